//! What is measured in other processes: our release commands, `gforth-fast` and C.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use nga_engine::Engine;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use retro_source::Dialect;
use tempfile::TempDir;

use crate::programs::{self, Program};
use crate::workloads::{self, FOREIGN_MODULES};

/// The task under which this program measures another's memory.
pub const PEAK: &str = "peak";
const START_UPS: u32 = 100;

// The files in the scratch folder.
const EMPTY: &str = "empty";
const FOREIGN: &str = "foreign.nga";
const LIBRARY: &str = "library.retro";
const OUTPUT: &str = "output";

/// A program and its arguments.
pub type Line = Vec<OsString>;

/// The processor time that a command took, and the words that it printed.
pub struct Ran {
    pub ms: f64,
    pub words: Vec<u8>,
}

/// A folder for the commands to run in.
pub struct Outside {
    scratch: TempDir,
    release: PathBuf,
    foreign: PathBuf,
}

fn line(program: impl Into<OsString>, arguments: &[&str]) -> Line {
    [program.into()].into_iter().chain(arguments.iter().map(OsString::from)).collect()
}

fn is_installed(program: &str) -> bool {
    Command::new(program).arg("--version").output().is_ok()
}

/// The processor time of all the commands that have ended.
fn children_ms() -> Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e3)
}

impl Outside {
    /// Builds the release commands.
    pub fn new(foreign: &Path) -> Result<Self> {
        let status = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
            .args(["build", "--quiet", "--release"])
            .args(["--bin", "retro", "--bin", "retro-extend", "--bin", "retro-image"])
            .status()?;
        ensure!(status.success(), "cannot build the release commands");
        let this = env::current_exe()?;
        let release = this.ancestors().nth(2).context("there is no target folder")?.join("release");
        let (scratch, lines) = (tempfile::tempdir()?, programs::lines());
        fs::write(scratch.path().join(lines.name), lines.bytes)?;
        fs::write(scratch.path().join(LIBRARY), workloads::library(FOREIGN_MODULES)?.bytes)?;
        fs::write(scratch.path().join(EMPTY), "")?;
        Ok(Self { scratch, release, foreign: foreign.into() })
    }

    pub fn retro(&self, program: Program, engine: Engine) -> Result<Line> {
        let source = program.source()?;
        fs::write(self.scratch.path().join(&source.name), source.bytes)?;
        Ok(line(self.release.join("retro"), &["--engine", engine.name(), &source.name]))
    }

    pub fn empty(&self, dialect: &Dialect, engine: Engine) -> Line {
        let arguments = ["--engine", engine.name(), "--dialect", dialect.name, EMPTY];
        line(self.release.join("retro"), &arguments)
    }

    pub fn bootstrap(&self, engine: Engine) -> Line {
        line(self.release.join("retro-image"), &["bootstrap", "--engine", engine.name()])
    }

    /// The command changes its image, so this makes a fresh copy for one run.
    pub fn extend_foreign(&self, engine: Engine) -> Result<Line> {
        fs::write(self.scratch.path().join(FOREIGN), fs::read(&self.foreign)?)?;
        Ok(line(self.release.join("retro-extend"), &["--engine", engine.name(), FOREIGN, LIBRARY]))
    }

    /// A program's twin on `gforth-fast`, if that is installed.
    pub fn gforth(&self, program: Program) -> Result<Option<Line>> {
        // Given a bare name, gforth may find a file of its own.
        let (file, rounds) = (format!("./{}.fs", program.name), program.rounds);
        fs::write(self.scratch.path().join(&file), programs::read(&file)?)?;
        let arguments = ["-e", &format!("{rounds} constant rounds"), &file, "-e", "bye"];
        Ok(is_installed("gforth-fast").then(|| line("gforth-fast", &arguments)))
    }

    /// A program's twin in C, if it has one and there is a compiler.
    pub fn c(&self, program: Program) -> Result<Option<Line>> {
        let source = Path::new(programs::FOLDER).join(program.name).with_extension("c");
        if !source.exists() || !is_installed("cc") {
            return Ok(None);
        }
        let binary = self.scratch.path().join(program.name);
        let mut cc = Command::new("cc");
        cc.args(["-O2", &format!("-DROUNDS={}", program.rounds), "-o"]).arg(&binary);
        ensure!(cc.arg(&source).arg("-lm").status()?.success(), "cannot compile {source:?}");
        Ok(Some(line(binary, &[])))
    }

    /// The fastest of some runs.
    pub fn best(&self, line: &Line, repeats: u32) -> Result<Ran> {
        let mut ms = f64::MAX;
        for _ in 0..repeats {
            let before = children_ms()?;
            self.run(line)?;
            ms = ms.min(children_ms()? - before);
        }
        let output = fs::read(self.scratch.path().join(OUTPUT))?;
        let words = output.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        Ok(Ran { ms, words: words.collect::<Vec<_>>().join(&b' ') })
    }

    /// The best time on the native engine over the best on the fused one, which take turns.
    pub fn native_over_fused(
        &self,
        repeats: u32,
        line: impl Fn(Engine) -> Result<Line>,
    ) -> Result<f64> {
        let (mut native, mut fused) = (f64::MAX, f64::MAX);
        for _ in 0..repeats {
            native = native.min(self.best(&line(Engine::Native)?, 1)?.ms);
            fused = fused.min(self.best(&line(Engine::Fused)?, 1)?.ms);
        }
        Ok(native / fused)
    }

    /// The least time by the clock, in milliseconds, from spawning an empty script to its end.
    pub fn start_up(&self, dialect: &Dialect) -> Result<f64> {
        let (line, mut best) = (self.empty(dialect, Engine::Native), f64::MAX);
        for _ in 0..START_UPS {
            let start = Instant::now();
            self.run(&line)?;
            best = best.min(start.elapsed().as_secs_f64() * 1e3);
        }
        Ok(best)
    }

    /// A command's peak resident size, in megabytes.
    pub fn peak(&self, command: &Line) -> Result<f64> {
        let helper = [line(env::current_exe()?, &[PEAK]), command.clone()].concat();
        Ok(str::from_utf8(&self.best(&helper, 1)?.words)?.parse::<f64>()? / 1e6)
    }

    fn run(&self, line: &Line) -> Result<()> {
        let output = fs::File::create(self.scratch.path().join(OUTPUT))?;
        let mut command = Command::new(&line[0]);
        let ran = command.args(&line[1..]).current_dir(&self.scratch).stdout(output).output()?;
        let errors = String::from_utf8_lossy(&ran.stderr);
        ensure!(ran.status.success(), "{line:?} failed:\n{errors}");
        Ok(())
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
