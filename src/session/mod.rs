//! A running image on real devices: it takes source files, and explains what goes wrong.
//!
//! Each module uses only those before it: `words`, `code`, `backtrace`, `hints`, `report`,
//! `served`, `state`, `host`, and last `listener` and `reader`.

mod backtrace;
mod code;
mod hints;
mod host;
mod listener;
mod reader;
mod report;
mod served;
mod state;
mod words;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use nga_engine::{Engine, Machine};
use nga_host::{Cell, Image, Interpreter, Limits};
use retro_bootstrap::cli::streams;
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::Source;
use retro_source::diagnostic::quote;
use retro_source::dialect::habits::Leftovers;
use retro_source::unu::Fences;
use signal_hook::consts::SIGPIPE;

use crate::devices::table::Table;
use crate::devices::{Surroundings, System};
use crate::embedded;
pub use crate::fault::Ended;
use crate::fault::Fault;
use crate::program::{Form, Program};
use crate::reading::{Place, Reading};
use host::Host;
pub use listener::Listener;
use reader::Reader;
use served::Served;
use state::State;
use words::Words;

/// How many of the values left on the stack a warning shows.
const LEFTOVERS_SHOWN: usize = 20;

/// The machine that a session is to have.
#[derive(Clone, Debug)]
pub struct Setup {
    /// If there is none, it is read from the image.
    pub dialect: Option<&'static Dialect>,
    pub engine: Engine,
    pub limits: Limits,
    pub surroundings: Surroundings,
}

impl Setup {
    /// `arguments` are the script's name and then its arguments.
    pub fn new(arguments: Vec<Vec<u8>>) -> Self {
        let surroundings = Surroundings { arguments, ..Surroundings::default() };
        Self { dialect: None, engine: Engine::default(), limits: Limits::RETRO, surroundings }
    }
}

pub struct Session {
    machine: Machine,
    host: Host,
    /// Present if the image reads its own lines.
    reader: Option<Reader>,
}

/// What a source has compiled to.
pub struct Compiled {
    pub image: Image,
    /// The files that it included on the way.
    pub included: Vec<PathBuf>,
}

impl Session {
    /// Starts an image that has a dictionary.
    pub fn start(file: &ImageFile, setup: Setup) -> Result<Self> {
        let (interpreter, machine) = file.load(setup.limits)?;
        let (name, own) = (&file.name, Dialect::of(file.image.cells()));
        if let Some(asked) = setup.dialect.filter(|it| it.feeding != own.feeding) {
            bail!("{name}: this is an image of dialect {own}, which cannot run as {asked}");
        }
        Self::around(file, Some(interpreter), machine, setup).run_load_hook(file)
    }

    /// Starts a dialect's own image. That was built as its load hook would leave it.
    pub fn start_built_in(dialect: &'static Dialect, setup: Setup) -> Result<Self> {
        let file = embedded::image_of(dialect)?;
        let (interpreter, machine) = file.load(setup.limits)?;
        let setup = Setup { dialect: Some(dialect), ..setup };
        Ok(Self::around(&file, Some(interpreter), machine, setup))
    }

    /// Starts any image, with or without a dictionary.
    pub fn start_any(file: &ImageFile, setup: Setup) -> Result<Self> {
        if Interpreter::check(&file.image).is_ok() {
            return Self::start(file, setup);
        }
        let machine =
            nga_host::Machine::new(&file.image, setup.limits).context(file.name.clone())?;
        Ok(Self::around(file, None, machine, setup))
    }

    fn around(
        file: &ImageFile,
        interpreter: Option<Interpreter>,
        machine: nga_host::Machine,
        setup: Setup,
    ) -> Self {
        let (cells, mut machine) = (file.image.cells(), Machine::new(machine, setup.engine));
        let built_as = if interpreter.is_some() { Dialect::of(cells) } else { Dialect::DEFAULT };
        let dialect = setup.dialect.unwrap_or(built_as);
        let table = Table::of(dialect, cells, interpreter.map(|it| it.dictionary));
        let system = System::new(table, dialect.encoding, setup.surroundings);
        let words = Words::new(dialect, built_as, interpreter, &mut machine);
        let reader = words.reads_lines().then(|| Reader::of(&machine));
        Self { host: Host::new(State::new(system, words, &machine, &file.name)), machine, reader }
    }

    /// The cell is a hook only by the image's own dialect, whichever one it is run in.
    fn run_load_hook(mut self, file: &ImageFile) -> Result<Self> {
        let cells = file.image.cells();
        let hook = Dialect::of(cells).load_hook.and_then(|cell| cells.get(cell));
        if let Some(&xt) = hook.filter(|&&xt| xt != 0) {
            let started = self.host.call(&mut self.machine, xt).is_ok();
            ensure!(started, "{}: the image does not start", file.name);
        }
        Ok(self)
    }

    /// The form that the source files of the session's dialect have.
    pub fn form(&self, tests: bool) -> Form {
        if self.reader.is_some() { Form::Plain } else { Form::Literate(Fences::usual(tests)) }
    }

    /// Runs the code of a file, and its test blocks too if asked.
    pub fn run(&mut self, source: &Source, tests: bool) -> Result<(), Ended> {
        self.run_program(&Program::new(source.clone(), self.form(tests)))
    }

    pub fn run_program(&mut self, program: &Program) -> Result<(), Ended> {
        let Self { host, machine, reader } = self;
        let outcome = match reader {
            Some(reader) => reader.run_file(host, machine, program),
            None => host.feed_file(machine, program),
        };
        self.after_abort(outcome)
    }

    /// Runs one word of the program `name`.
    pub fn run_word(&mut self, name: &str, word: &[u8]) -> Result<(), Ended> {
        let Self { host, machine, reader } = self;
        let outcome = host.reading(Reading::named(name), |host| match reader {
            Some(reader) => reader.serve(host, machine, Served::of_lines([(0, word)])),
            None => host.feed(machine, word),
        });
        self.after_abort(outcome)
    }

    /// Runs the listener until its input ends.
    pub fn listen(&mut self, listener: Listener) -> Result<(), Ended> {
        let Self { host, machine, reader } = self;
        match reader {
            Some(reader) => reader.listen(host, machine, listener.is_requested, listener.silent),
            None => listener.start(host, machine),
        }
    }

    /// Runs the word that the jump in cell 0 leads to, which is usually the image's listener.
    pub fn run_entry(&mut self) -> Result<(), Ended> {
        if self.reader.is_some() {
            return self.listen(Listener::default());
        }
        let Self { host, machine, .. } = self;
        let outcome = host.reading(Reading::of_listener(0), |host| host.call(machine, 0));
        self.after_abort(outcome)
    }

    /// Runs the image `name` from cell 0 with empty stacks, to its end.
    pub fn run_from_start(mut self, name: &str) -> ExitCode {
        let outcome = match self.reader {
            Some(_) => self.run_entry(),
            None => Err(self.host.run_bare(&mut self.machine)),
        };
        if outcome == Err(Ended::Exit(0)) {
            self.report_leftovers(name);
        }
        self.finish(outcome)
    }

    /// Runs a source, and gives the image that results, in which `entry` must be a word.
    pub fn compile(mut self, source: &Source, entry: &[u8]) -> Result<Compiled> {
        // An image keeps the headers of the lines that it is fed, and not of those that it reads.
        let program = Program::new(source.clone(), self.form(false));
        let outcome = self.host.feed_file(&mut self.machine, &program);
        let (outcome, name) = (self.after_abort(outcome), &source.name);
        let state = &mut self.host.state;
        if let Err(Fault::Cause(cause)) = state.system.flush() {
            bail!(cause);
        }
        let exits = matches!(outcome, Err(Ended::Exit(_)));
        ensure!(!exits, "{name}: it exits while it is being compiled");
        let has_errors =
            state.has_complaints || state.unknown_words > 0 || state.met_open_definition;
        ensure!(
            outcome.is_ok() && !has_errors,
            "{name}: nothing is written, since the source has errors"
        );
        let found = state.words.find(&self.machine, entry);
        ensure!(found.is_some(), "{name}: the entry word {} is not defined", quote(entry));
        let included = std::mem::take(&mut state.included);
        self.warn_of_leftovers(name);
        let image = Image::saved_from(self.machine.memory()).context(name.clone())?;
        Ok(Compiled { image, included })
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
        match self.host.state.words.dialect.leftovers {
            Leftovers::Warned => self.warn_of_leftovers(name),
            Leftovers::Printed => self.print_leftovers(),
            Leftovers::Ignored => {}
        }
    }

    fn print_leftovers(&mut self) {
        let Some((top, rest)) = self.machine.data_stack().split_last() else { return };
        let rest: String = rest.iter().map(|n| format!("{n} ")).collect();
        let text = format!("\nStack: {rest}[ TOS: {top} ]\n");
        // A failure to write shows again when the session finishes.
        self.host.state.system.console.write(text.as_bytes()).ok();
    }

    /// Gives a warning for each line whose values are still on the stack. Those that came from
    /// no line are put down to `name`.
    fn warn_of_leftovers(&mut self, name: &str) {
        let State { value_places, system, .. } = &mut self.host.state;
        let mut stack = self.machine.data_stack();
        value_places.resize(stack.len(), Place { file: name.into(), line: 0 });
        for places in value_places.chunk_by(PartialEq::eq) {
            let (values, rest) = stack.split_at(places.len());
            system.console.warn(format!("{}: warning: {}", places[0], describe_leftovers(values)));
            stack = rest;
        }
    }

    /// Writes out what is buffered, and gives the status: 1 after an unknown word, 2 after an
    /// error. If nobody reads the output any more, the process dies of SIGPIPE, as any filter does.
    pub fn finish(mut self, outcome: Result<(), Ended>) -> ExitCode {
        let state = &mut self.host.state;
        let (has_complaints, flushed) = (state.has_complaints, state.system.flush());
        drop(self);
        let outcome = match flushed {
            Ok(()) => outcome,
            Err(Fault::Ended(ended)) => Err(ended),
            Err(Fault::Trap(_)) => Err(Ended::Failed),
            Err(Fault::Cause(cause)) => {
                streams::report(cause);
                Err(Ended::Failed)
            }
        };
        if outcome == Err(Ended::ReaderGone) {
            signal_hook::low_level::emulate_default_handler(SIGPIPE).ok();
        }
        ExitCode::from(match outcome {
            Err(Ended::Failed | Ended::ReaderGone) => 2,
            Err(Ended::Exit(status)) if status != 0 => status as u8,
            _ => has_complaints.into(),
        })
    }
}

/// Says how many values are left, and shows those nearest the top.
fn describe_leftovers(values: &[Cell]) -> String {
    let hidden = values.len().saturating_sub(LEFTOVERS_SHOWN);
    let shown: String = values[hidden..].iter().map(|n| format!(" {n}")).collect();
    let count = match values.len() {
        1 => "1 value is".into(),
        count => format!("{count} values are"),
    };
    let more = if hidden > 0 { " ..." } else { "" };
    format!("{count} left on the stack:{more}{shown}")
}
