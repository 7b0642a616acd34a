//! What a session has to say of a program: where, what, and which words led there.

use std::fmt;
use std::sync::Arc;

use nga_host::Trap;
use retro_source::diagnostic::{cite, quote};
use retro_source::{Diagnostic, Severity};

/// The most frames that are looked at as one round of a recursion.
const LONGEST_CYCLE: usize = 12;
/// The most lines that a backtrace is shown in.
const MOST_LINES: usize = 24;

/// A place in a source. It is displayed as `file:line`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The name of the source.
    pub file: Arc<str>,
    /// The line, counted from 1, or 0 for the source as a whole.
    pub line: usize,
    /// The character of that line, counted from 1, or 0 for the line as a whole.
    pub column: usize,
}

/// A line of the blocks in RetroForth 9.2's editor. Both numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockLine {
    pub block: usize,
    pub line: usize,
}

/// A word that was running when something went wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Its name, if it has one, with any control characters escaped.
    pub word: Option<String>,
    /// Whether the code that was running is a quotation, within that word or on its own.
    pub is_quotation: bool,
    /// Where the word was defined, unless it came with the image.
    pub defined_at: Option<Place>,
}

/// What a report is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    UnknownWord,
    Trap(Trap),
    /// A device has failed.
    Failure,
    /// The world does not allow what the program asked for.
    Refusal,
    Interrupt,
    /// The text of a source, or something that it leaves open.
    Source,
    /// The image itself has found a fault, and has gone on.
    Notice,
}

/// An error or a warning. It is displayed as the commands print it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub topic: Topic,
    pub severity: Severity,
    pub place: Option<Place>,
    /// The text in the blocks that was being run from that place.
    pub block_line: Option<BlockLine>,
    /// The token that was being interpreted, unless the message names it.
    pub token: Option<Vec<u8>>,
    pub message: String,
    /// The words that were running, innermost first.
    pub backtrace: Vec<Frame>,
    /// Lines to follow all that.
    pub notes: Vec<String>,
}

impl Place {
    /// A source as a whole.
    pub(crate) fn of(file: &str) -> Self {
        Self { file: file.into(), line: 0, column: 0 }
    }

    pub(crate) fn is_on_line_of(&self, other: &Self) -> bool {
        self.line == other.line && self.file == other.file
    }
}

impl Report {
    pub fn error(topic: Topic, place: Option<Place>, message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        let (backtrace, notes) = (Vec::new(), Vec::new());
        Self { topic, severity, place, block_line: None, token: None, message, backtrace, notes }
    }

    pub fn warning(topic: Topic, place: Place, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(topic, Some(place), message) }
    }

    pub fn is_warning(&self) -> bool {
        self.severity == Severity::Warning
    }
}

impl From<Diagnostic> for Report {
    fn from(Diagnostic { file, line, column, severity, message }: Diagnostic) -> Self {
        let place =
            Place { file: file.into(), line: line.unwrap_or(0), column: column.unwrap_or(0) };
        Self { severity, ..Self::error(Topic::Source, Some(place), message) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            0 => write!(f, "{}", self.file),
            line => write!(f, "{}:{line}", self.file),
        }
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.word, self.is_quotation) {
            (None, true) => write!(f, "a quotation")?,
            (None, false) => write!(f, "a word without a name")?,
            (Some(word), true) => write!(f, "a quotation in {}", quote(word.as_bytes()))?,
            (Some(word), false) => write!(f, "{}", quote(word.as_bytes()))?,
        }
        self.defined_at.iter().try_for_each(|place| write!(f, ", defined at {place}"))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.place.iter().try_for_each(|place| write!(f, "{place}: "))?;
        match (self.severity, self.topic) {
            (Severity::Warning, _) => write!(f, "warning: ")?,
            (Severity::Error, Topic::Notice) => write!(f, "error: ")?,
            (Severity::Error, _) => {}
        }
        if let Some(BlockLine { block, line }) = self.block_line {
            write!(f, "block {block}, line {line}: ")?;
        }
        self.token.iter().try_for_each(|token| write!(f, "{}: ", cite(token)))?;
        write!(f, "{}", self.message)?;
        let backtrace = backtrace_lines(&self.backtrace);
        backtrace.iter().chain(&self.notes).try_for_each(|line| write!(f, "\n{line}"))
    }
}

fn backtrace_lines(frames: &[Frame]) -> Vec<String> {
    let mut lines = fold(frames);
    if lines.len() > MOST_LINES {
        let left_out = lines.len() - MOST_LINES;
        let middle = MOST_LINES / 2..lines.len() - MOST_LINES / 2;
        lines.splice(middle, [format!("  ... {left_out} more")]);
    }
    lines
}

/// Shows one round of each run of frames that repeats, with its count.
fn fold(mut frames: &[Frame]) -> Vec<String> {
    let mut lines = Vec::new();
    while !frames.is_empty() {
        let rounds =
            |length| frames.chunks(length).take_while(|it| *it == &frames[..length]).count();
        let cycles = (1..=LONGEST_CYCLE.min(frames.len())).map(|length| (length, rounds(length)));
        let best = cycles.filter(|&(_, rounds)| rounds > 2).rev().max_by_key(|(a, b)| a * b);
        let (length, rounds) = best.unwrap_or((1, 1));
        lines.extend(frames[..length].iter().map(|frame| format!("  in {frame}")));
        match (length, rounds - 1) {
            (_, 0) => {}
            (1, more) => lines.push(format!("  ... repeated {more} more times")),
            (_, more) => lines.push(format!("  ... these {length} repeated {more} more times")),
        }
        frames = &frames[length * rounds..];
    }
    lines
}
