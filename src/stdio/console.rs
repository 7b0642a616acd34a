//! Standard output, buffered: by lines on a terminal, and by blocks elsewhere.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};

use retro_bootstrap::cli::streams;

use crate::fault::{Ended, Fault};

/// An unfinished line longer than this is no prompt.
const LONGEST_PROMPT: usize = 1024;

pub struct Console {
    out: BufWriter<Stdout>,
    is_terminal: bool,
    /// On a terminal, the text since the last line feed, and how much of it has been written.
    open_line: Vec<u8>,
    shown: usize,
}

impl Default for Console {
    fn default() -> Self {
        let (out, is_terminal) = (BufWriter::new(io::stdout()), io::stdout().is_terminal());
        Self { out, is_terminal, open_line: Vec::new(), shown: 0 }
    }
}

impl Console {
    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if !self.is_terminal {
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
        let unshown = std::mem::replace(&mut self.shown, self.open_line.len())..;
        self.out
            .write_all(&self.open_line[unshown])
            .and_then(|()| self.out.flush())
            .map_err(failure)
    }

    /// Flushes, and makes a message that follows on a terminal start on a line of its own.
    pub fn end_line(&mut self) -> Result<(), Fault> {
        if self.open_line.is_empty() { self.flush() } else { self.write(b"\n") }
    }

    /// Writes to standard error, after the output that came before it.
    pub fn warn(&mut self, message: impl Display) {
        // A failure to write shows again when the session finishes.
        self.end_line().ok();
        streams::report(message);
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
