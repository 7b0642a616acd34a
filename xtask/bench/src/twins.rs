//! The programs' twins in other languages: how each is run, and that they are sound.

use std::process::Command;
use std::{env, path};

use anyhow::{Result, ensure};
use nga_host::Image;

use crate::job::Job;
use crate::programs::{self, HELD_OUT_APPLICATIONS, HELD_OUT_KERNELS, Kind, Program};
use crate::programs::{TUNED_APPLICATIONS, TUNED_KERNELS};
use crate::runner::{self, Line, Runner};

/// The twins are compared on this share of an application's rounds.
const CHECKED_SHARE: u32 = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Rival {
    LuaJit,
    Gforth,
    C,
}

impl Rival {
    pub const ALL: [Self; 3] = [Self::LuaJit, Self::Gforth, Self::C];

    /// Its name in a table.
    pub fn title(self) -> &'static str {
        match self {
            Self::LuaJit => "LuaJIT",
            Self::Gforth => "gforth",
            Self::C => "C",
        }
    }

    /// The first line of what it says of itself, if it is installed.
    pub fn version(self) -> Option<String> {
        let (program, flag) = match self {
            Self::LuaJit => ("luajit", "-v"),
            Self::Gforth => ("gforth-fast", "--version"),
            Self::C => ("cc", "--version"),
        };
        let said = Command::new(program).arg(flag).output().ok()?;
        let said = String::from_utf8([said.stdout, said.stderr].concat()).ok()?;
        said.lines().next()?.split(" -- ").next().map(String::from)
    }

    fn extension(self) -> &'static str {
        match self {
            Self::LuaJit => "lua",
            Self::Gforth => "fs",
            Self::C => "c",
        }
    }

    /// The command that runs a program's twin, if there is one and this rival is installed.
    pub fn line(self, runner: &Runner, program: Program) -> Result<Option<Line>> {
        let source = path::absolute(program.path(self.extension()))?;
        if !source.exists() || self.version().is_none() {
            return Ok(None);
        }
        let (source, rounds) = (&*source.to_string_lossy(), &*program.rounds.to_string());
        Ok(Some(match self {
            Self::LuaJit => Line::new("luajit", &[source, rounds]),
            Self::Gforth => {
                let constant = format!("{rounds} constant rounds");
                Line::new("gforth-fast", &["-e", &constant, source, "-e", "bye"])
            }
            Self::C => {
                let binary = runner.path(program.name);
                let mut cc = Command::new("cc");
                cc.args(["-O2", "-Wall", "-Wextra", "-Werror", source, "-lm", "-o"]).arg(&binary);
                if program.kind == Kind::Kernel {
                    cc.arg(format!("-DROUNDS={rounds}"));
                }
                ensure!(cc.status()?.success(), "{source} does not compile without warnings");
                Line::new(binary, &[rounds])
            }
        }))
    }
}

/// Lints the twins in Lua and C, and sees that each application prints what its twins do. What
/// needs a missing tool is left out, except in CI.
pub fn check(image: &Image) -> Result<()> {
    let runner = Runner::new()?;
    lint_lua()?;
    for kernel in TUNED_KERNELS.into_iter().chain(HELD_OUT_KERNELS) {
        Rival::C.line(&runner, kernel)?;
    }
    for application in TUNED_APPLICATIONS.into_iter().chain(HELD_OUT_APPLICATIONS) {
        let short = application.shortened(CHECKED_SHARE);
        let ours = Job::program(image, short)?.run()?;
        for rival in [Rival::LuaJit, Rival::C] {
            let Some(twin) = rival.line(&runner, short)? else {
                leave_out(&format!("the twin of {} for {}", short.name, rival.title()))?;
                continue;
            };
            let is_alike = runner.words(&twin)?.as_bytes() == runner::words_of(&ours.output);
            let (twin, program) = (short.path(rival.extension()), short.path("retro"));
            ensure!(is_alike, "{} does not print what {} does", twin.display(), program.display());
        }
    }
    Ok(())
}

fn lint_lua() -> Result<()> {
    let mut luacheck = Command::new("luacheck");
    match luacheck.args([".", "--quiet", "--no-color"]).current_dir(programs::APPLICATIONS).output()
    {
        Ok(ran) => ensure!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stdout)),
        Err(_) => leave_out("luacheck")?,
    }
    Ok(())
}

fn leave_out(what: &str) -> Result<()> {
    ensure!(env::var_os("CI").is_none(), "cannot run {what}");
    eprintln!("warning: cannot run {what}, so that is left out");
    Ok(())
}
