//! What is measured in other processes: our release commands, gforth and PyPI's machine.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use nga_host::Image;
use nix::sys::resource::{UsageWho, getrusage};
use tempfile::TempDir;

use crate::workloads::{self, PROGRAMS_FOLDER};

/// The task under which this program measures another's memory.
pub const PEAK: &str = "peak";
const PYTHON_MODULE: &str = "retroforth.retroforth";

/// A folder for the commands to run in.
pub struct Outside {
    scratch: TempDir,
    release: PathBuf,
}

impl Outside {
    /// Builds the release commands.
    pub fn new() -> Result<Self> {
        let status = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
            .args(["build", "--quiet", "--release", "--bin", "retro", "--bin", "retro-image"])
            .status()?;
        ensure!(status.success(), "cannot build the release commands");
        let this = env::current_exe()?;
        let release = this.ancestors().nth(2).context("there is no target folder")?.join("release");
        let (scratch, lines) = (tempfile::tempdir()?, workloads::lines());
        fs::write(scratch.path().join(lines.name), lines.bytes)?;
        fs::write(scratch.path().join("empty.retro"), "~~~\n~~~\n")?;
        Ok(Self { scratch, release })
    }

    /// The time of one of our commands, from spawning it to its end, and its peak in megabytes.
    pub fn ours(&self, name: &str, argument: &str, repeats: u32) -> Result<(Duration, f64)> {
        let program = self.release.join(name);
        let (_, time) = self.best(Command::new(&program).arg(argument), repeats)?;
        let mut helper = Command::new(env::current_exe()?);
        let (bytes, _) = self.best(helper.arg(PEAK).arg(program).arg(argument), 1)?;
        Ok((time, bytes.parse::<f64>()? / 1e6))
    }

    pub fn has_gforth(&self) -> bool {
        self.best(Command::new("gforth").arg("--version"), 1).is_ok()
    }

    pub fn has_python_machine(&self) -> bool {
        let import = format!("import {PYTHON_MODULE}");
        self.best(Command::new("python3").args(["-B", "-c", &import]), 1).is_ok()
    }

    /// The time of a program's rounds on gforth.
    pub fn gforth(&self, image: &Image, name: &str, rounds: u32) -> Result<Duration> {
        let file = Path::new(PROGRAMS_FOLDER).join(format!("{name}.fs")).canonicalize()?;
        self.rounds(image, name, rounds, |rounds| {
            let mut gforth = Command::new("gforth");
            gforth
                .args(["-e", &format!("{rounds} constant rounds")])
                .arg(&file)
                .args(["-e", "bye"]);
            self.best(&mut gforth, 3)
        })
    }

    /// The time of one round on PyPI's machine, with its own image, multiplied by `rounds`.
    pub fn python(&self, image: &Image, name: &str, rounds: u32) -> Result<Duration> {
        let one = self.rounds(image, name, 1, |rounds| {
            let source = workloads::program_source(name, rounds)?;
            fs::write(self.scratch.path().join(&source.name), source.bytes)?;
            self.best(Command::new("python3").args(["-B", "-m", PYTHON_MODULE, &source.name]), 2)
        });
        Ok(one? * rounds)
    }

    /// How much longer `run` takes with so many rounds than with none. It must print what we do.
    fn rounds(
        &self,
        image: &Image,
        name: &str,
        rounds: u32,
        run: impl Fn(u32) -> Result<(String, Duration)>,
    ) -> Result<Duration> {
        let (ours, _) = workloads::program(image, name, rounds)?.on_host()?;
        let (ours, (theirs, time)) = (str::from_utf8(&ours.output)?.trim(), run(rounds)?);
        ensure!(theirs == ours, "{name} prints {theirs:?} there, and {ours:?} here");
        Ok(time.saturating_sub(run(0)?.1))
    }

    /// What a command prints, and the least time that it takes.
    fn best(&self, command: &mut Command, repeats: u32) -> Result<(String, Duration)> {
        let (mut printed, mut best) = (Vec::new(), Duration::MAX);
        for _ in 0..repeats {
            let start = Instant::now();
            let ran = command.current_dir(&self.scratch).output()?;
            best = best.min(start.elapsed());
            let errors = String::from_utf8_lossy(&ran.stderr);
            ensure!(ran.status.success(), "{}", errors.lines().last().unwrap_or("it failed"));
            printed = ran.stdout;
        }
        Ok((String::from_utf8_lossy(&printed).trim().into(), best))
    }
}

/// Prints a command's peak resident size in bytes. A child's peak starts from its parent's size,
/// and all children share one figure, so this needs a small process of its own.
pub fn print_peak(program: &str, arguments: &[&str]) -> Result<()> {
    let status = Command::new(program).args(arguments).stdout(Stdio::null()).status()?;
    ensure!(status.success(), "{program} failed");
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    println!("{}", getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() * unit);
    Ok(())
}
