//! Standard output, buffered: by lines on a terminal, and by blocks elsewhere.

use std::io::{self, BufWriter, ErrorKind, Write};

use crate::fault::{Ended, Fault};
use crate::report::Report;
use crate::world::streams::Output;

/// An unfinished line longer than this is no prompt.
const LONGEST_PROMPT: usize = 1024;
/// When so many reports have been kept, further warnings are dropped, and an error replaces the last.
const MOST_KEPT: usize = 10_000;

/// Whoever hears of errors and warnings as they happen.
pub type Reporter = Box<dyn FnMut(&Report) + Send>;

pub struct Console {
    out: BufWriter<Box<dyn Output>>,
    is_terminal: bool,
    /// Whether anything has been written since the last flush.
    is_dirty: bool,
    /// On a terminal, the text since the last line feed, and how much of it has been written.
    open_line: Vec<u8>,
    shown: usize,
    reporter: Option<Reporter>,
    /// The reports that no reporter was there to hear.
    pub reports: Vec<Report>,
}

impl Console {
    pub fn new(output: Box<dyn Output>, reporter: Option<Reporter>) -> Self {
        Self {
            is_terminal: output.is_terminal(),
            out: BufWriter::new(output),
            is_dirty: false,
            open_line: Vec::new(),
            shown: 0,
            reporter,
            reports: Vec::new(),
        }
    }

    pub fn output(&self) -> &dyn Output {
        &**self.out.get_ref()
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if !self.is_terminal {
            self.is_dirty = true;
            return self.out.write_all(bytes).map_err(failure);
        }
        for &byte in bytes {
            self.open_line.push(byte);
            if byte == b'\n' || self.open_line.len() > LONGEST_PROMPT {
                self.flush()?;
                self.forget_line();
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<(), Fault> {
        if !self.is_dirty && !self.is_terminal {
            return Ok(());
        }
        let unshown = std::mem::replace(&mut self.shown, self.open_line.len())..;
        self.out
            .write_all(&self.open_line[unshown])
            .and_then(|()| self.out.flush())
            .map_err(failure)?;
        self.is_dirty = false;
        Ok(())
    }

    /// Flushes, and makes a message that follows on a terminal start on a line of its own.
    pub fn end_line(&mut self) -> Result<(), Fault> {
        if self.open_line.is_empty() { self.flush() } else { self.write(b"\n") }
    }

    /// Passes a report on, after the output that came before it.
    pub fn report(&mut self, report: Report) {
        // A failure to write shows again when the session finishes.
        self.end_line().ok();
        match (&mut self.reporter, self.reports.len()) {
            (Some(reporter), _) => reporter(&report),
            (None, ..MOST_KEPT) => self.reports.push(report),
            (None, _) if report.is_warning() => {}
            (None, kept) => self.reports[kept - 1] = report,
        }
    }

    /// Takes the unfinished line, for a line editor to draw as its prompt.
    pub fn take_prompt(&mut self) -> Result<String, Fault> {
        let prompt = String::from_utf8_lossy(&self.open_line).into_owned();
        if self.shown > 0 {
            self.out.write_all(b"\r").map_err(failure)?;
        }
        self.forget_line();
        self.flush().and(Ok(prompt))
    }

    /// Notes that the cursor has moved to a new line.
    pub fn forget_line(&mut self) {
        self.open_line.clear();
        self.shown = 0;
    }
}

fn failure(error: io::Error) -> Fault {
    match error.kind() {
        ErrorKind::BrokenPipe => Ended::ReaderGone.into(),
        _ => Fault::cannot("write to standard output", error),
    }
}
