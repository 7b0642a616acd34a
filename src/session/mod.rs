//! A running RETRO on real devices: it takes source files, and explains what goes wrong.

mod backtrace;
mod host;
mod listener;
mod report;
mod sandbox;

use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use nga_host::{Cell, Image, Limits, Machine, Trap};
use retro_bootstrap::cli::streams;
use retro_bootstrap::image::file::ImageFile;
use retro_bootstrap::source::diagnostic::{Diagnostic, quote};
use retro_bootstrap::source::file::Source;

use host::Host;
pub use listener::Listener;
use report::Place;

/// How many of the values left on the stack are shown.
const LEFTOVERS_SHOWN: usize = 20;

pub struct Session {
    machine: Machine,
    host: Host,
}

/// The program is over: it asked to be, or an error has been reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ended {
    Exit(Cell),
    Failed,
}

impl Session {
    /// `arguments` are the script's name and then its arguments.
    pub fn new(image: &ImageFile, limits: Limits, arguments: Vec<Vec<u8>>) -> Result<Self> {
        let (interpreter, machine) = image.load(limits)?;
        let host = Host::new(Some(interpreter), &machine, arguments);
        Ok(Self { machine, host })
    }

    /// As [`Self::new`], for any image, with or without a dictionary.
    pub fn of_any_image(file: &ImageFile, limits: Limits, arguments: Vec<Vec<u8>>) -> Result<Self> {
        let (interpreter, machine) = match file.load(limits) {
            Ok((interpreter, machine)) => (Some(interpreter), machine),
            Err(_) => (None, Machine::new(&file.image, limits).context(file.name.clone())?),
        };
        Ok(Self { host: Host::new(interpreter, &machine, arguments), machine })
    }

    /// With `true`, denies the program files, processes, the environment and the network.
    pub fn sandboxed(mut self, is_sandboxed: bool) -> Self {
        self.host.is_sandboxed = is_sandboxed;
        self
    }

    /// Runs the image `name` from cell 0 to its end.
    pub fn run_from_start(mut self, name: &str) -> ExitCode {
        let ended = self.host.run_from_start(&mut self.machine, name).into();
        if ended == Ended::Exit(0) {
            self.report_leftovers(name);
        }
        self.finish(Err(ended))
    }

    /// Runs one word of the program `name`.
    pub fn run_word(&mut self, name: &str, word: &[u8]) -> Result<(), Ended> {
        let place = Place { file: name.into(), line: 0, token: word.into() };
        self.host.feed(&mut self.machine, place).map_err(Ended::from)
    }

    /// Runs a source, and gives the image that results, in which `entry` must be a word.
    pub fn compile(mut self, source: &Source, entry: &[u8]) -> Result<Image> {
        let (outcome, name) = (self.run(source, false), &source.name);
        self.host.flush_all().map_err(anyhow::Error::msg)?;
        ensure!(
            !matches!(outcome, Err(Ended::Exit(_))),
            "{name}: it exits while it is being compiled"
        );
        let failed =
            outcome.is_err() || self.host.met_unknown_word || self.host.met_open_definition;
        ensure!(!failed, "{name}: nothing is written, since the source has errors");
        let found = self.host.find(&self.machine, entry);
        ensure!(found.is_some(), "{name}: the entry word {} is not defined", quote(entry));
        self.report_leftovers(name);
        Image::saved_from(self.machine.memory()).context(name.clone())
    }

    /// Runs the code blocks of a file, and its test blocks too if asked.
    pub fn run(&mut self, source: &Source, tests: bool) -> Result<(), Ended> {
        self.host.run_source(&mut self.machine, source, tests).map_err(Ended::from)
    }

    /// Runs the listener until its input ends.
    pub fn listen(&mut self, listener: Listener) -> Result<(), Ended> {
        self.host.start_listener(&mut self.machine, listener).map_err(Ended::from)
    }

    /// Empties the stacks and stops compiling, so that the session can go on after an error.
    pub fn recover(&mut self) {
        self.host.recover(&mut self.machine);
    }

    /// Warns of the values that the script `name` has left on the stack.
    pub fn report_leftovers(&mut self, name: &str) {
        let stack = self.machine.data_stack();
        let hidden = stack.len().saturating_sub(LEFTOVERS_SHOWN);
        let values: String = stack[hidden..].iter().map(|n| format!(" {n}")).collect();
        let count = match stack.len() {
            0 => return,
            1 => "1 value is".into(),
            count => format!("{count} values are"),
        };
        let more = if hidden > 0 { " ..." } else { "" };
        let message = format!("{count} left on the stack:{more}{values}");
        self.host.warn(Diagnostic::new(name, message).warning());
    }

    /// Writes out what is buffered, and gives the status: 1 after an unknown word, 2 after an error.
    pub fn finish(mut self, outcome: Result<(), Ended>) -> ExitCode {
        let flushed = self.host.flush_all();
        if let Err(cause) = &flushed {
            streams::report(cause);
        }
        ExitCode::from(match outcome {
            _ if flushed.is_err() => 2,
            Err(Ended::Failed) => 2,
            Err(Ended::Exit(status)) if status != 0 => status as u8,
            _ => self.host.met_unknown_word.into(),
        })
    }
}

impl From<Trap> for Ended {
    fn from(trap: Trap) -> Self {
        match trap {
            Trap::Exit(status) => Self::Exit(status),
            _ => Self::Failed,
        }
    }
}
