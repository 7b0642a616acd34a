//! A running image in its world: it takes source files, and explains what goes wrong.
//!
//! Each module uses only those before it: `words`, `blueprint`, `owners`, `backtrace`, `damage`,
//! `hints`, `parser`, `scene`, `served`, `unclosed`, `state`, `observer`, `host`, `listener`,
//! `front` and `reader`.

pub mod backtrace;
pub mod blueprint;
mod damage;
mod front;
mod hints;
pub mod host;
mod leftovers;
pub mod listener;
pub mod observer;
pub mod owners;
mod parser;
mod reader;
pub mod scene;
mod served;
pub mod state;
mod unclosed;
pub mod words;

use std::any::Any;
use std::collections::BTreeSet;
use std::path::PathBuf;

use nga_engine::{Engine, Machine};
use nga_host::{Cell, Image, Limits};
use retro_source::diagnostic::quote;
use retro_source::unu::Fences;
use retro_source::{Diagnostic, Dialect, Source};

use crate::devices::meter::Meter;
use crate::devices::peripherals::Peripherals;
use crate::fault::{Ended, Fault};
use crate::program::{Form, Program};
use crate::reading::Reading;
use crate::report::{Report, Topic};
use crate::world::World;
use blueprint::Blueprint;
use front::{Front, HostReads};
use host::Host;
use listener::Listener;
use observer::Observer;
use reader::ImageReads;
use state::{Manner, SessionState};

/// The machine that a session is to have, and the world around it.
pub struct Setup {
    pub world: World,
    pub engine: Engine,
    pub limits: Limits,
    /// How many bundles may run in all.
    pub fuel: u64,
    pub manner: Manner,
    /// The type of the device in each slot, in place of those that the image would get.
    pub device_types: Option<Vec<Cell>>,
}

impl Setup {
    /// The machine that `retro` has.
    pub fn new(world: World) -> Self {
        Self {
            world,
            engine: Engine::default(),
            limits: Limits::RETRO,
            fuel: u64::MAX,
            manner: Manner::Program,
            device_types: None,
        }
    }
}

pub struct Session {
    pub machine: Machine,
    pub host: Host,
    front: Box<dyn Front>,
}

/// What a source has compiled to.
pub struct Compiled {
    pub image: Image,
    /// The files that it included on the way.
    pub included: BTreeSet<PathBuf>,
}

/// How a process should end after a session.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// 1 after an unknown word, 2 after an error, or else what the program asked for.
    Code(u8),
    /// Nobody reads the output any more.
    ReaderGone,
}

impl Session {
    pub fn start(blueprint: &Blueprint, setup: Setup) -> Result<Self, Diagnostic> {
        let (name, dialect) = (&blueprint.file.name, blueprint.dialect());
        let table = match &setup.device_types {
            None => blueprint.table.clone(),
            Some(types) => blueprint.table.only(types).map_err(|kind| {
                Diagnostic::new(name, format!("dialect {dialect} has no device of type {kind}"))
            })?,
        };
        let mut machine = blueprint.load(setup.limits, setup.engine)?;
        let meter = Meter::new(setup.fuel, &mut machine);
        let devices = Peripherals::new(table, dialect.encoding, meter, setup.world);
        let mut host =
            Host::new(SessionState::new(devices, blueprint.words.clone(), setup.manner, name));
        if let Some(xt) = blueprint.load_hook {
            host.call(&mut machine, xt)
                .or(Err(Diagnostic::new(name, "the image does not start")))?;
        }
        let front: Box<dyn Front> = match dialect.own_reader {
            Some(_) => Box::new(ImageReads::of(&machine)),
            None => Box::new(HostReads),
        };
        Ok(Self { machine, host, front })
    }

    /// Starts a dialect's own image.
    pub fn start_built_in(dialect: &'static Dialect, setup: Setup) -> Result<Self, Diagnostic> {
        Self::start(Blueprint::built_in(dialect)?, setup)
    }

    pub fn dialect(&self) -> &'static Dialect {
        self.host.state.words.dialect
    }

    /// Has an observer follow the session from here on.
    pub fn observe(&mut self, observer: impl Observer) {
        self.host.observer = Some(Box::new(observer));
    }

    /// Takes the observer back, with all that it has seen.
    pub fn take_observer<T: Observer>(&mut self) -> Option<T> {
        let observer: Box<dyn Any> = self.host.observer.take()?;
        observer.downcast().ok().map(|it| *it)
    }

    /// Takes the errors and warnings so far, in a world that has no reporter.
    pub fn take_reports(&mut self) -> Vec<Report> {
        std::mem::take(&mut self.host.state.devices.console.reports)
    }

    /// Runs the code of a file, and its test blocks too if asked.
    pub fn run(&mut self, source: &Source, tests: bool) -> Result<(), Ended> {
        let form = Form::of(self.dialect(), Fences::usual(tests));
        self.run_program(&Program::new(source.clone(), form))
    }

    pub fn run_program(&mut self, program: &Program) -> Result<(), Ended> {
        let outcome = self.front.run_file(&mut self.host, &mut self.machine, program);
        self.after_abort(outcome)
    }

    /// As [`Self::run_program`], but the host feeds the code in even where the image has a reader
    /// of its own. Only so does such an image keep its new headers when it is saved.
    pub fn feed_program(&mut self, program: &Program) -> Result<(), Ended> {
        let outcome = self.host.feed_file(&mut self.machine, program);
        self.after_abort(outcome)
    }

    /// Runs one word of the program `name`.
    pub fn run_word(&mut self, name: &str, word: &[u8]) -> Result<(), Ended> {
        let Self { host, machine, front } = self;
        let outcome =
            host.reading(Reading::named(name), |host| front.run_word(host, machine, word));
        self.after_abort(outcome)
    }

    /// Runs the listener until its input ends.
    pub fn listen(&mut self, listener: Listener) -> Result<(), Ended> {
        self.host.state.is_silent = listener.silent;
        self.front.listen(&mut self.host, &mut self.machine, listener)
    }

    /// Runs the word that the jump in cell 0 leads to, which is usually the image's listener.
    pub fn run_entry(&mut self) -> Result<(), Ended> {
        let outcome = self.front.run_entry(&mut self.host, &mut self.machine);
        self.after_abort(outcome)
    }

    /// Runs the image `name` from cell 0 with empty stacks, to its end.
    pub fn run_from_start(&mut self, name: &str) -> Result<(), Ended> {
        let outcome = self.front.run_alone(&mut self.host, &mut self.machine);
        if outcome == Err(Ended::Exit(0)) {
            self.report_leftovers(name);
        }
        outcome
    }

    /// Runs a source, and gives the image that results, in which `entry` must be a word.
    pub fn compile(mut self, source: &Source, entry: &[u8]) -> Result<Compiled, Box<Report>> {
        let form = Form::of(self.dialect(), Fences::default());
        let outcome = self.feed_program(&Program::new(source.clone(), form));
        let refuse = |cause: &str| Err(Box::new(Diagnostic::new(&source.name, cause).into()));
        let state = &mut self.host.state;
        if let Err(Fault::Cause(cause)) = state.devices.flush() {
            return Err(Report::error(Topic::Failure, None, cause).into());
        }
        let has_errors =
            state.has_complaints || state.unknown_words > 0 || state.met_open_definition;
        if let Err(Ended::Exit(_)) = outcome {
            return refuse("it exits while it is being compiled");
        } else if outcome.is_err() || has_errors {
            return refuse("nothing is written, since the source has errors");
        } else if state.words.find(&self.machine, entry).is_none() {
            return refuse(&format!("the entry word {} is not defined", quote(entry)));
        }
        leftovers::warn(state, &self.machine, &source.name);
        match Image::saved_from(self.machine.memory()) {
            Ok(image) => Ok(Compiled { image, included: std::mem::take(&mut state.included) }),
            Err(error) => refuse(&error.to_string()),
        }
    }

    /// Empties the stacks and stops compiling, so that the session can go on after an error.
    pub fn recover(&mut self) {
        self.host.state.recover(&mut self.machine);
    }

    /// `abort` has left every file, and that is all that it ends.
    fn after_abort(&mut self, outcome: Result<(), Ended>) -> Result<(), Ended> {
        if outcome != Err(Ended::Aborted) {
            return outcome;
        }
        self.host.state.reset(&mut self.machine);
        Ok(())
    }

    /// Deals with the values that the script `name` has left on the stack, as its dialect does.
    pub fn report_leftovers(&mut self, name: &str) {
        leftovers::settle(&mut self.host.state, &self.machine, name);
    }

    /// Writes out what is buffered, and tells what the `outcome` of the last run comes to.
    pub fn finish(&mut self, outcome: Result<(), Ended>) -> Status {
        let state = &mut self.host.state;
        let outcome = match state.devices.flush() {
            Ok(()) => outcome,
            Err(Fault::Ended(ended)) => Err(ended),
            Err(fault) => {
                state.devices.console.report(Report::error(
                    Topic::Failure,
                    None,
                    fault.to_string(),
                ));
                Err(Ended::Failed)
            }
        };
        match outcome {
            Err(Ended::ReaderGone) => Status::ReaderGone,
            Err(Ended::Failed) => Status::Code(2),
            Err(Ended::Exit(status)) if status != 0 => Status::Code(status as u8),
            _ => Status::Code(state.has_complaints.into()),
        }
    }
}
