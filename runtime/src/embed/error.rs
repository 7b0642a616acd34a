//! Whatever goes wrong, as a value.

use std::{error, fmt};

use nga_host::Trap;

use crate::report::{Frame, Place, Report, Topic};

/// The result of anything that a session does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a closure has failed.
pub(super) type Cause = Box<dyn error::Error + Send + Sync>;

/// What sort of thing has gone wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The dictionary has no such word.
    UnknownWord,
    /// The program could not go on: it divided by zero, ran a stack dry, ran out of memory, met a
    /// file that failed, or gave up with `err:fail`.
    Trap,
    /// A source cannot be read, or ends inside a definition.
    Source,
    /// The program asked for something that has not been opened to it.
    Refused,
    /// The run has spent its fuel.
    OutOfFuel,
    /// A [`StopHandle`](crate::StopHandle) has stopped the run.
    Stopped,
    /// The program asked to end, with this status.
    Exit(i32),
    /// A word that is written in Rust has failed. Its error is this one's `source`.
    Closure,
    /// A value cannot be passed, or the stack does not hold the one that was asked for.
    Value,
    /// A session cannot be started as it was described, or its image cannot be saved.
    Setup,
}

/// An error. It is displayed as `retro` would print it, with its place and its backtrace.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    report: Report,
    source: Option<Cause>,
}

impl Error {
    /// What sort of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the place and the backtrace.
    pub fn message(&self) -> &str {
        &self.0.report.message
    }

    /// The token that was being interpreted. There is none if a word was called by name.
    pub fn place(&self) -> Option<&Place> {
        self.0.report.place.as_ref()
    }

    /// The words that were running, innermost first. The library's own helpers are left out.
    pub fn backtrace(&self) -> &[Frame] {
        &self.0.report.backtrace
    }

    /// An error that has no place in a program.
    pub(super) fn new(kind: ErrorKind, message: impl ToString) -> Self {
        let report = Report::error(Topic::Failure, None, message.to_string());
        Self(Box::new(Details { kind, report, source: None }))
    }

    pub(super) fn reported(mut report: Report) -> Self {
        if report.topic == Topic::UnknownWord {
            report.backtrace.retain(|frame| frame.word.as_deref() != Some("err:notfound"));
        }
        let kind = match report.topic {
            Topic::UnknownWord => ErrorKind::UnknownWord,
            Topic::Trap(Trap::OutOfFuel) => ErrorKind::OutOfFuel,
            Topic::Trap(_) | Topic::Failure | Topic::Notice => ErrorKind::Trap,
            Topic::Refusal => ErrorKind::Refused,
            Topic::Interrupt => ErrorKind::Stopped,
            Topic::Source => ErrorKind::Source,
        };
        Self(Box::new(Details { kind, report, source: None }))
    }

    /// The same error, as the work of a closure. One of our own keeps its kind.
    pub(super) fn caused_by(mut self, cause: Cause) -> Self {
        self.0.kind = cause.downcast_ref().map_or(ErrorKind::Closure, Self::kind);
        self.0.source = Some(cause);
        self
    }

    /// The same error, as it leaves a closure. `running` is the closure's word and then its callers.
    /// A run that a closure starts has those callers in its backtrace, but not the word itself.
    pub(super) fn passed_through(mut self, running: Vec<Frame>) -> Self {
        let backtrace = &mut self.0.report.backtrace;
        backtrace.truncate((backtrace.len() + 1).saturating_sub(running.len()));
        backtrace.extend(running);
        self
    }

    /// Whether it tells where it happened, and so needs nothing added on its way out.
    pub(super) fn is_complete(&self) -> bool {
        self.place().is_some() || !self.backtrace().is_empty()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.report.fmt(f)
    }
}

/// This is what a `main` that returns the error shows, so it is kept readable.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl error::Error for Error {
    fn source(&self) -> Option<&(dyn error::Error + 'static)> {
        self.0.source.as_deref().map(|cause| cause as _)
    }
}
