//! The standard streams of a world.

use std::io::{self, ErrorKind, Read, Write};
use std::thread;
use std::time::Duration;

use nga_engine::Machine;

use super::file_system::OpenFile;
use crate::session::words::Words;

/// The most bytes that one read takes.
pub const READ_SIZE: usize = 1 << 14;

/// What came of waiting for input.
pub enum Typed {
    Bytes(Vec<u8>),
    Interrupt,
    /// A line editor met bytes that are not UTF-8, and gave up the line.
    Garbled,
    End,
}

pub trait Input: Send {
    /// Waits for some bytes.
    fn read(&mut self) -> io::Result<Typed>;

    /// The terminal that the input comes from, if it does.
    fn terminal(&mut self) -> Option<&mut dyn Terminal> {
        None
    }

    /// What a program finds when it opens `/dev/stdin`. It is only measured, and never read.
    fn as_file(&self) -> io::Result<Option<Box<dyn OpenFile>>> {
        Ok(None)
    }

    /// A listener begins. From here on, Ctrl-C should raise the world's stopper and no more.
    fn catch_interrupts(&mut self) {}
}

/// A session whose listener waits for a line.
#[derive(Clone, Copy)]
pub struct Listening<'a> {
    pub words: &'a Words,
    pub machine: &'a Machine,
    /// The float stack, bottom first.
    pub floats: &'a [f64],
    /// Whether the listener is to show nothing of its own accord.
    pub is_silent: bool,
}

/// Input from a person.
pub trait Terminal {
    /// Has a line edited, and gives it with its line feed. A tool's command goes into the history
    /// of this run. A line that a program asks for does not.
    fn edit_line(&mut self, prompt: &str, is_command: bool) -> io::Result<Typed>;

    /// The same, for a line of the listener. The terminal may show the user what it sees there.
    fn edit_code(&mut self, prompt: &str, listening: Listening) -> io::Result<Typed>;

    /// Reads one byte as soon as it is typed, without echo. `ready` runs once keys can be taken.
    fn read_key(&mut self, ready: &mut dyn FnMut()) -> io::Result<Typed>;

    /// Whether input comes by lines and is echoed, as it does until a program changes the modes.
    fn is_by_line(&self) -> bool;
}

pub trait Output: Write + Send {
    /// Whether a person sees it as it is written.
    fn is_terminal(&self) -> bool {
        false
    }

    /// The rows and columns of the terminal, which are 0 if there is none.
    fn size(&self) -> (u16, u16) {
        (0, 0)
    }

    /// What a program finds when it opens `/dev/stderr`. With nothing, the bytes are dropped.
    fn errors(&self) -> io::Result<Option<Box<dyn OpenFile>>> {
        Ok(None)
    }
}

/// Any reader, as input.
pub struct PlainInput<R>(pub R);

impl<R: Read + Send> Input for PlainInput<R> {
    fn read(&mut self) -> io::Result<Typed> {
        let mut bytes = vec![0; READ_SIZE];
        loop {
            match self.0.read(&mut bytes) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                count => {
                    bytes.truncate(count?);
                    return Ok(Typed::Bytes(bytes));
                }
            }
        }
    }
}

/// Any writer, as output.
pub struct PlainOutput<W>(pub W);

impl<W: Write + Send> Output for PlainOutput<W> {}

impl<W: Write> Write for PlainOutput<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// A writer that waits while its reader is behind, even if another program has set it not to block.
pub struct Patient<W>(pub W);

impl<W: Write> Write for Patient<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        until_taken(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        until_taken(|| self.0.flush())
    }
}

fn until_taken<T>(mut write: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    const PAUSE: Duration = Duration::from_millis(1);
    loop {
        match write() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(PAUSE),
            other => return other,
        }
    }
}
