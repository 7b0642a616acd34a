//! Standard output, buffered: by lines on a terminal, and by blocks elsewhere.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};

use nga_host::Trap;

use crate::fault::Fault;

/// An unfinished line longer than this is no prompt.
const LONGEST_PROMPT: usize = 1024;

pub struct Console {
    out: BufWriter<Stdout>,
    is_terminal: bool,
    /// What a terminal shows since the last line feed.
    open_line: Vec<u8>,
}

impl Default for Console {
    fn default() -> Self {
        let out = io::stdout();
        Self { is_terminal: out.is_terminal(), out: BufWriter::new(out), open_line: Vec::new() }
    }
}

impl Console {
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.out.write_all(bytes).map_err(failure)?;
        if self.is_terminal {
            for &byte in bytes {
                self.open_line.push(byte);
                if byte == b'\n' || self.open_line.len() > LONGEST_PROMPT {
                    self.open_line.clear();
                    self.flush()?;
                }
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<(), Fault> {
        self.out.flush().map_err(failure)
    }

    /// The text to the left of a terminal's cursor, which the caller is about to finish.
    pub fn take_open_line(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.open_line)
    }
}

fn failure(error: io::Error) -> Fault {
    match error.kind() {
        // The reader has had enough, as `head` does.
        ErrorKind::BrokenPipe => Trap::Exit(0).into(),
        _ => Fault::Cause(format!("cannot write to standard output: {error}")),
    }
}
