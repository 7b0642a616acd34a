//! What a run measures, how thoroughly, and the command lines of our own programs.

use std::env;
use std::num::NonZeroU32;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Args;
use nga_engine::Engine;

use crate::inputs;
use crate::programs::{Kind, Program};
use crate::runner::{Line, Runner, Time};

/// The lines of the file that a slow program reads, which then has more than two megabytes.
const LARGE_FILE_LINES: usize = 50_000;
const LARGE_FILE: &str = "large.txt";

#[derive(Args)]
#[group(id = "timed")]
pub struct Options {
    /// Compare with the commands in this folder, which are those of an earlier build
    #[arg(long, value_name = "DIR")]
    against: Option<PathBuf>,
    /// Measure the commands in this folder, instead of building the checkout's
    #[arg(long, value_name = "DIR")]
    commands: Option<PathBuf>,
    /// Divide all work by N, for a trial whose figures mean little
    #[arg(long, value_name = "N", default_value = "1")]
    divide: NonZeroU32,
    /// Put the tables in docs/performance.md
    #[arg(long, conflicts_with = "divide")]
    pub publish: bool,
}

pub struct Bench {
    pub runner: Runner,
    /// The folder of the commands that are measured.
    pub ours: PathBuf,
    /// The folder of those that they are compared with.
    pub earlier: Option<PathBuf>,
    pub divisor: u32,
}

impl Bench {
    pub fn new(options: &Options) -> Result<Self> {
        let earlier = options.against.as_deref().map(commands_in).transpose()?;
        let ours = options.commands.as_deref().map_or_else(build_release, commands_in)?;
        let runner = Runner::new()?;
        runner.write(inputs::lines())?;
        runner.write(inputs::text(LARGE_FILE, LARGE_FILE_LINES))?;
        Ok(Self { runner, ours, earlier, divisor: options.divide.get() })
    }

    pub fn version(&self, commands: &Path) -> Result<String> {
        self.runner.words(&Line::new(commands.join("retro"), &["--version"]))
    }

    /// The size of some work, in this run.
    pub fn scaled(&self, size: usize) -> usize {
        size.div_ceil(self.divisor as usize)
    }

    /// The best time of each command.
    pub fn race(&self, turns: u32, lines: &[Line]) -> Result<Vec<Time>> {
        self.runner.race(turns.div_ceil(self.divisor), lines)
    }

    /// The command that runs a program on the `retro` in a folder.
    pub fn retro(&self, commands: &Path, program: Program, engine: Engine) -> Result<Line> {
        let (file, rounds) = (self.runner.write(program.source()?)?, program.rounds.to_string());
        let rest: &[&str] = match program.kind {
            Kind::Kernel => &[&file],
            Kind::Application(_) => &[&file, &rounds],
            Kind::Slow => &["--dialect", "2026", &file, LARGE_FILE],
        };
        Ok(Line::new(commands.join("retro"), &[&["--engine", engine.name()], rest].concat()))
    }

    /// One of our commands on an engine.
    pub fn command(&self, name: &str, engine: Engine, arguments: &[&str]) -> Line {
        Line::new(self.ours.join(name), &[&["--engine", engine.name()], arguments].concat())
    }
}

fn commands_in(folder: &Path) -> Result<PathBuf> {
    ensure!(folder.join("retro").is_file(), "{}: there is no `retro` here", folder.display());
    Ok(path::absolute(folder)?)
}

/// Builds the checkout's commands and the program that embeds RETRO, and gives their folder.
fn build_release() -> Result<PathBuf> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["build", "--quiet", "--release", "--bins"]);
    let status =
        cargo.args(["--package", "retro-selfhost", "--package", "retro-bench"]).status()?;
    ensure!(status.success(), "cannot build the release commands");
    let this = env::current_exe()?;
    Ok(this.ancestors().nth(2).context("there is no target folder")?.join("release"))
}
