//! Standard input, a byte at a time.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};

use crate::console::Console;
use crate::fault::Fault;
use crate::interrupt;
use crate::terminal::{Terminal, Typed};

/// How long a wait for input goes without looking for Ctrl-C.
const PATIENCE_MS: u16 = 200;
const BACKSPACE: u8 = 8;
const DELETE: u8 = 127;

/// How the listener takes input from a terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Lines,
    Keys {
        echo: bool,
    },
}

#[derive(Default)]
pub struct Keyboard {
    pub mode: Mode,
    /// The line that the last byte came from, counted from 1.
    pub line: usize,
    /// Counts the bytes read and the times that Ctrl-C was typed instead.
    pub events: u64,
    within_line: bool,
    waiting: VecDeque<u8>,
    terminal: Option<Terminal>,
    /// Set while the next line is the listener's, to the names that it can complete.
    names: Option<Vec<String>>,
    /// How many characters of the current token have been echoed.
    echoed: usize,
}

impl Keyboard {
    /// Takes charge of the terminal, if the input is one.
    pub fn attach(&mut self, console: &Console) -> Result<(), Fault> {
        let wanted = self.mode != Mode::Lines || console.is_terminal();
        if self.terminal.is_none() && wanted && io::stdin().is_terminal() {
            self.terminal = Some(Terminal::open().map_err(failure)?);
        }
        Ok(())
    }

    /// Whether the next read can be answered without waiting.
    pub fn is_ready(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn can_edit(&self) -> bool {
        self.terminal.is_some() && self.waiting.is_empty()
    }

    /// Has the next line edited. A line that a program asks for is read plainly.
    pub fn edit_next_line(&mut self, names: Vec<String>) {
        self.names = Some(names);
    }

    /// The next byte, or `None` at the end of the input.
    pub fn read(&mut self, console: &mut Console) -> Result<Option<u8>, Fault> {
        if self.waiting.is_empty() {
            match self.wait(console)? {
                Typed::Bytes(bytes) => self.waiting = bytes.into(),
                Typed::Interrupt => {
                    (self.within_line, self.events) = (false, self.events + 1);
                    return Err(interrupt::fault());
                }
                Typed::End => {}
            }
        }
        let byte = self.waiting.pop_front();
        self.events += u64::from(byte.is_some());
        self.line += usize::from(byte.is_some() && !self.within_line);
        self.within_line = byte.is_some_and(|byte| byte != b'\n');
        Ok(byte)
    }

    /// Drops what is left of the current line, without waiting for a user to finish it.
    pub fn skip_line(&mut self, console: &mut Console) -> Result<(), Fault> {
        while self.within_line && !(self.waiting.is_empty() && io::stdin().is_terminal()) {
            self.read(console)?;
        }
        self.within_line = false;
        Ok(())
    }

    fn wait(&mut self, console: &mut Console) -> Result<Typed, Fault> {
        match (&mut self.terminal, self.mode, self.names.take()) {
            (Some(terminal), Mode::Keys { echo }, _) => {
                let typed = terminal.key(|| drop(console.flush())).map_err(failure)?;
                if let (Typed::Bytes(key), true) = (&typed, echo) {
                    self.echo(key[0], console)?;
                }
                Ok(typed)
            }
            (Some(terminal), Mode::Lines, Some(names)) => {
                terminal.line(&console.take_prompt()?, names).map_err(failure)
            }
            _ => {
                console.flush()?;
                let typed = read_plainly()?;
                if io::stdin().is_terminal() {
                    console.forget_line();
                }
                Ok(typed)
            }
        }
    }

    fn echo(&mut self, key: u8, console: &mut Console) -> Result<(), Fault> {
        let (echoed, shown): (_, &[u8]) = match key {
            BACKSPACE | DELETE if self.echoed == 0 => (0, b""),
            BACKSPACE | DELETE => (self.echoed - 1, b"\x08 \x08"),
            _ if key.is_ascii_whitespace() => (0, &[key]),
            _ => (self.echoed + 1, &[key]),
        };
        self.echoed = echoed;
        console.write(shown)
    }
}

/// Reads what there is, which is nothing only at the end of the input.
fn read_plainly() -> Result<Typed, Fault> {
    let input = io::stdin();
    let mut watched = [PollFd::new(input.as_fd(), PollFlags::POLLIN)];
    while matches!(poll(&mut watched, PATIENCE_MS), Ok(0) | Err(Errno::EINTR)) {
        if interrupt::check().is_err() {
            return Ok(Typed::Interrupt);
        }
    }
    let mut bytes = vec![0; 1 << 14];
    let count = nix::unistd::read(&input, &mut bytes).map_err(|error| failure(error.into()))?;
    bytes.truncate(count);
    Ok(Typed::Bytes(bytes))
}

fn failure(error: io::Error) -> Fault {
    Fault::Cause(format!("cannot read standard input: {error}"))
}
