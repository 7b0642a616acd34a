//! Runs commands in a scratch folder, and measures their time and memory.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, iter};

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use retro_source::Source;
use tempfile::TempDir;

/// The flag with which this program measures another's memory.
const PEAK: &str = "--peak";
const OUTPUT: &str = "output";

/// A command, and what it reads and makes. Its files are in the scratch folder.
#[derive(Clone, Debug)]
pub struct Line {
    words: Vec<OsString>,
    /// The file that is its standard input.
    input: Option<&'static str>,
    product: Product,
}

/// What a command makes, on which its rivals must agree.
#[derive(Clone, Debug)]
pub enum Product {
    /// The words that it prints, however they are spaced.
    Words,
    File(&'static str),
    /// A file that it changes, which is a fresh copy of another for each run.
    Changed {
        file: &'static str,
        original: PathBuf,
    },
    /// Something that may differ between rivals.
    Unchecked,
}

/// How long a command took, in milliseconds.
#[derive(Clone, Copy)]
pub struct Time {
    pub processor: f64,
    pub clock: f64,
}

pub struct Runner {
    scratch: TempDir,
}

impl Line {
    pub fn new(program: impl Into<OsString>, arguments: &[&str]) -> Self {
        let words = iter::once(program.into()).chain(arguments.iter().map(OsString::from));
        Self { words: words.collect(), input: None, product: Product::Words }
    }

    pub fn reading(self, file: &'static str) -> Self {
        Self { input: Some(file), ..self }
    }

    pub fn making(self, product: Product) -> Self {
        Self { product, ..self }
    }
}

impl Runner {
    pub fn new() -> Result<Self> {
        Ok(Self { scratch: tempfile::tempdir()? })
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Puts a file in the scratch folder, and gives its name.
    pub fn write(&self, file: Source) -> Result<String> {
        fs::write(self.path(&file.name), file.bytes)?;
        Ok(file.name)
    }

    /// The best time of each command. They take turns, so that a busy spell slows them all alike,
    /// and must make the same.
    pub fn race(&self, turns: u32, lines: &[Line]) -> Result<Vec<Time>> {
        let mut best = vec![Time { processor: f64::MAX, clock: f64::MAX }; lines.len()];
        let mut agreed = None;
        for (index, line) in (0..turns).flat_map(|_| lines.iter().enumerate()) {
            let (time, product) = (self.run(line)?, self.product(line)?);
            let is_alike = *agreed.get_or_insert_with(|| product.clone()) == product;
            ensure!(is_alike, "{:?} and {:?} disagree", lines[0].words, line.words);
            best[index].processor = best[index].processor.min(time.processor);
            best[index].clock = best[index].clock.min(time.clock);
        }
        Ok(best)
    }

    /// The words that a command prints, with one space between them.
    pub fn words(&self, line: &Line) -> Result<String> {
        self.run(line)?;
        Ok(String::from_utf8(self.product(line)?)?)
    }

    /// A command's peak resident size, in megabytes.
    pub fn peak(&self, line: &Line) -> Result<f64> {
        let mut helper = Line::new(env::current_exe()?, &[PEAK]);
        helper.words.extend(line.words.iter().cloned());
        Ok(self.words(&helper)?.parse::<f64>()? / 1e6)
    }

    fn run(&self, line: &Line) -> Result<Time> {
        if let Product::Changed { file, original } = &line.product {
            fs::write(self.path(file), fs::read(original)?)?;
        }
        let input = line.input.map(|name| File::open(self.path(name))).transpose()?;
        let mut command = Command::new(&line.words[0]);
        command.args(&line.words[1..]).current_dir(&self.scratch);
        command.stdin(input.map_or(Stdio::null(), Stdio::from));
        command.stdout(File::create(self.path(OUTPUT))?);

        let (before, start) = (children_ms()?, Instant::now());
        let ran = command.output().with_context(|| format!("cannot run {:?}", line.words[0]))?;
        let clock = start.elapsed().as_secs_f64() * 1e3;
        let errors = String::from_utf8_lossy(&ran.stderr);
        ensure!(ran.status.success(), "{:?} failed:\n{errors}", line.words);
        Ok(Time { processor: children_ms()? - before, clock })
    }

    fn product(&self, line: &Line) -> Result<Vec<u8>> {
        Ok(match line.product {
            Product::Words => words_of(&fs::read(self.path(OUTPUT))?),
            Product::File(file) | Product::Changed { file, .. } => fs::read(self.path(file))?,
            Product::Unchecked => Vec::new(),
        })
    }
}

/// A text with one space between its words.
pub fn words_of(text: &[u8]) -> Vec<u8> {
    let words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(&b' ')
}

/// The processor time of all the commands that have ended.
fn children_ms() -> Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e3)
}

/// Prints a command's peak resident size in bytes. A child's peak starts from its parent's size,
/// and all children share one figure, so this needs a small process of its own.
pub fn print_peak(program: &OsString, arguments: &[OsString]) -> Result<()> {
    let status = Command::new(program).args(arguments).stdout(Stdio::null()).status()?;
    ensure!(status.success(), "{program:?} failed");
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    println!("{}", getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() * unit);
    Ok(())
}
