//! Runs RETRO on behalf of Rust, from the outside or from within a closure.

use std::panic::{self, AssertUnwindSafe};

use nga_engine::Machine;
use nga_host::{Cell, Trap};
use retro_source::Source;
use retro_source::diagnostic::cite;

use super::bridge::{Callee, Failure};
use super::definitions;
use super::error::{Cause, Error, ErrorKind, Result};
use super::exchange::Exchange;
use super::values::{FromRetro, IntoRetro};
use crate::devices::meter::Meter;
use crate::fault::{Ended, Fault};
use crate::program::{Form, Program};
use crate::session::host::Host;
use crate::suggest;

/// Each run inside another takes some of the thread's own stack.
const DEEPEST: usize = 64;
/// What errors call a string of code.
const STRING: &str = "<string>";

/// The session, as a closure sees it while RETRO is calling that closure.
///
/// A run that it starts spends the fuel of the run around it. If that run fails, the data stack is
/// cut back to the depth that it had, and the closure may pass the error on or deal with it.
pub struct Context<'a> {
    pub(super) host: &'a mut Host,
    pub(super) machine: &'a mut Machine,
}

impl Context<'_> {
    /// Runs some code, and takes its results from the stacks. See [`Retro::eval`](crate::Retro::eval).
    pub fn eval<R: FromRetro>(&mut self, code: &str) -> Result<R> {
        match self.host.state.words.dialect.own_reader {
            Some(reader) if self.host.bridge.depth > 0 => self.call(reader.evaluator, code),
            _ => self.run_program(&Program::new(Source::new(STRING, code), Form::Plain)),
        }
    }

    /// Calls a word by name. See [`Retro::call`](crate::Retro::call).
    pub fn call<R: FromRetro>(&mut self, word: &str, arguments: impl IntoRetro) -> Result<R> {
        self.run(|this| {
            let Callee { xt, class, .. } = this.look_up(word)?;
            (arguments, xt).push(&mut this.exchange())?;
            this.run_code(class)
        })
    }

    /// Calls a quotation or another xt, such as one that the closure was given as an `i32`.
    pub fn call_xt<R: FromRetro>(&mut self, xt: i32, arguments: impl IntoRetro) -> Result<R> {
        self.run(|this| {
            arguments.push(&mut this.exchange())?;
            this.run_code(this.host.state.words.dialect.style.cell_of(xt))
        })
    }

    /// Puts values on the stacks.
    pub fn push(&mut self, values: impl IntoRetro) -> Result<()> {
        let held = self.host.bridge.scratch.held();
        let result = values.push(&mut self.exchange());
        self.host.bridge.scratch.release(held);
        result
    }

    /// Takes values from the stacks.
    pub fn pop<R: FromRetro>(&mut self) -> Result<R> {
        R::pop(&mut self.exchange())
    }
}

impl Context<'_> {
    pub(super) fn run_program<R: FromRetro>(&mut self, program: &Program) -> Result<R> {
        self.host.bridge.known.clear();
        self.run(|this| {
            let outcome = this.host.feed_file(this.machine, program);
            this.conclude(outcome)
        })
    }

    /// Serves a word that is written in Rust.
    pub(super) fn serve(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<(), Cause>,
    ) -> Result<(), Fault> {
        let cause = match panic::catch_unwind(AssertUnwindSafe(|| work(self))) {
            _ if self.host.bridge.panic.is_some() => return Err(Ended::Failed.into()),
            Ok(Ok(())) => return Ok(()),
            Ok(Err(cause)) => cause,
            Err(payload) => {
                self.host.bridge.panic = Some(payload);
                return Err(Ended::Failed.into());
            }
        };
        let (failure, fault) = match cause.downcast::<Error>() {
            Ok(error) if error.is_complete() => {
                let running = self.host.state.scene(self.machine).backtrace();
                (Failure::PassedOn(error.passed_through(running)), Ended::Failed.into())
            }
            Ok(error) => fresh(error),
            Err(cause) => fresh(cause),
        };
        self.host.bridge.failure = Some(failure);
        Err(fault)
    }

    fn exchange(&mut self) -> Exchange<'_> {
        Exchange::new(self.machine, &mut self.host.bridge.scratch, self.host.state.words.dialect)
    }

    /// Does one run and takes its results, or else leaves the session fit for the next.
    fn run<R: FromRetro>(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<R> {
        let bridge = &mut self.host.bridge;
        if bridge.depth == DEEPEST {
            let cause = format!("Rust and RETRO call each other more than {DEEPEST} deep");
            return Err(Error::new(ErrorKind::Trap, cause));
        }
        let (is_outermost, held) = (bridge.depth == 0, bridge.scratch.held());
        let values = self.machine.data_stack().len();
        if is_outermost {
            self.host.state.devices.meter =
                Meter::new(bridge.fuel.unwrap_or(u64::MAX), self.machine);
        }
        self.host.bridge.depth += 1;
        let result = self.check_stopper().and_then(|()| work(self)).and_then(|()| self.pop());
        self.host.bridge.depth -= 1;
        self.host.bridge.scratch.release(held);
        match (is_outermost, result) {
            (true, result) => self.end_outermost(result),
            (false, result) => result.inspect_err(|error| self.unwind_to(values, error)),
        }
    }

    fn end_outermost<R>(&mut self, result: Result<R>) -> Result<R> {
        let flushed = self.host.state.devices.flush();
        let result = result
            .and_then(|it| flushed.map(|()| it).map_err(|it| Error::new(ErrorKind::Trap, it)));
        if result.is_err() {
            self.host.state.recover(self.machine);
            self.host.state.devices.stopper.check().ok();
        }
        match self.host.bridge.panic.take() {
            Some(payload) => panic::resume_unwind(payload),
            None => result,
        }
    }

    /// A run inside another has failed. A closure may ignore that, but cannot undo a stop.
    fn unwind_to(&mut self, values: usize, error: &Error) {
        while self.machine.data_stack().len() > values && self.machine.pop().is_ok() {}
        if error.kind() == ErrorKind::Stopped {
            self.host.state.devices.stopper.raise();
        }
    }

    fn check_stopper(&self) -> Result<()> {
        self.host
            .state
            .devices
            .stopper
            .check()
            .map_err(|fault| Error::new(ErrorKind::Stopped, fault))
    }

    fn run_code(&mut self, address: Cell) -> Result<()> {
        let outcome = self.host.call(self.machine, address);
        self.conclude(outcome)
    }

    fn conclude(&mut self, outcome: Result<(), Ended>) -> Result<()> {
        let error = match outcome {
            Ok(()) | Err(Ended::Handled) => return Ok(()),
            Err(Ended::Aborted) => {
                self.host.state.reset(self.machine);
                return Ok(());
            }
            Err(Ended::Exit(status)) => Error::new(ErrorKind::Exit(status), Trap::Exit(status)),
            Err(Ended::ReaderGone) => Error::new(ErrorKind::Trap, Fault::from(Ended::ReaderGone)),
            Err(Ended::Failed) => self.take_error(),
        };
        definitions::abandon(self.host, self.machine);
        Err(error)
    }

    fn take_error(&mut self) -> Error {
        let reports = &mut self.host.state.devices.console.reports;
        let report = reports.extract_if(.., |it| !it.is_warning()).last();
        let error = report.map_or_else(
            || Error::new(ErrorKind::Closure, "a closure has panicked"),
            Error::reported,
        );
        match self.host.bridge.failure.take() {
            Some(Failure::PassedOn(error)) => error,
            Some(Failure::Fresh(cause)) => error.caused_by(cause),
            None => error,
        }
    }

    fn look_up(&mut self, name: &str) -> Result<Callee> {
        let (words, memory) = (&self.host.state.words, self.machine.memory());
        let newest = words.dialect.style.newest(memory);
        let fields = |header: usize| memory.get(header..)?.first_chunk().copied();
        let known = &mut self.host.bridge.known;
        if let Some(&callee) =
            known.get(name).filter(|it| it.newest == newest && it.fields == fields(it.header))
        {
            return Ok(callee);
        }
        let Some(header) = words.header(self.machine, name.as_bytes()) else {
            return Err(unknown_word(name, &words.names(self.machine)));
        };
        let unit = if header.is_data { 1 } else { words.dialect.style.addresses_per_cell() };
        let (xt, class) = (header.xt.wrapping_mul(unit), header.class);
        let callee =
            Callee { xt, class, header: header.address, fields: fields(header.address), newest };
        known.insert(name.into(), callee);
        Ok(callee)
    }
}

fn fresh(cause: Cause) -> (Failure, Fault) {
    let fault = Fault::Cause(cause.to_string());
    (Failure::Fresh(cause), fault)
}

fn unknown_word(name: &str, names: &[String]) -> Error {
    let nearest = suggest::nearest(name, names.iter().map(String::as_str));
    let hint = nearest.first().map(|it| format!("; did you mean `{it}`?")).unwrap_or_default();
    Error::new(ErrorKind::UnknownWord, format!("unknown word {}{hint}", cite(name.as_bytes())))
}
