//! Standard input, a byte or a character at a time.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};

use nga_host::Cell;
use nix::poll::PollFlags;
use retro_source::text;

use super::console::Console;
use super::editor::{self, Editor, Typed};
use super::modes;
use crate::fault::Fault;
use crate::interrupt;

pub const BACKSPACE: u8 = 8;
pub const DELETE: u8 = 127;
const BUFFER: usize = 1 << 14;

/// How input is taken from a terminal.
#[derive(Default)]
enum Mode {
    /// As the terminal delivers it.
    #[default]
    Plain,
    Edited(Box<Editor>),
    Keys {
        echo: bool,
    },
}

#[derive(Default)]
pub struct Keyboard {
    /// The line that the last byte came from, counted from 1.
    pub line: usize,
    /// Counts the bytes read and the times that Ctrl-C was typed instead.
    pub events: u64,
    /// How many reads in a row have met the end of the input.
    pub reads_past_end: usize,
    /// Whether Ctrl-C only empties the line that is being edited.
    pub forgives_interrupts: bool,
    mode: Mode,
    within_line: bool,
    waiting: VecDeque<u8>,
    /// Set while the next line is a command, to the names that it can complete.
    names: Option<Vec<String>>,
    /// How many characters of the current token have been echoed.
    echoed: usize,
}

impl Keyboard {
    /// Has lines edited from here on, if both input and output are a terminal.
    pub fn use_editor(&mut self, console: &Console) -> Result<(), Fault> {
        if matches!(self.mode, Mode::Plain) && console.is_terminal() && io::stdin().is_terminal() {
            self.mode = Mode::Edited(Box::new(Editor::open().map_err(failure)?));
        }
        Ok(())
    }

    /// Has each key taken as soon as it is typed, if the input is a terminal.
    pub fn use_keys(&mut self, echo: bool) {
        if io::stdin().is_terminal() {
            self.mode = Mode::Keys { echo };
        }
    }

    /// Whether the next read can be answered without waiting.
    pub fn is_ready(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn is_within_line(&self) -> bool {
        self.within_line
    }

    /// Whether the next read will have a person edit a line.
    pub fn is_about_to_edit(&self) -> bool {
        matches!(self.mode, Mode::Edited(_)) && self.waiting.is_empty()
    }

    /// Makes the next line a command, which has history and completes `names`.
    pub fn expect_command(&mut self, names: Vec<String>) {
        self.names = Some(names);
    }

    /// The next byte, or `None` at the end of the input.
    pub fn read(&mut self, console: &mut Console) -> Result<Option<u8>, Fault> {
        self.peek(0, console)?;
        Ok(self.take())
    }

    /// The next code point, or `None` at the end of the input.
    pub fn read_character(&mut self, console: &mut Console) -> Result<Option<Cell>, Fault> {
        let character = text::next_character(|ahead| self.peek(ahead, console))?;
        for _ in 0..character.map_or(1, |(_, length)| length) {
            self.take();
        }
        Ok(character.map(|(cell, _)| cell))
    }

    /// The byte that lies so many `ahead`, once the ones before it have been peeked at.
    pub fn peek(&mut self, ahead: usize, console: &mut Console) -> Result<Option<u8>, Fault> {
        if self.waiting.len() <= ahead {
            match self.wait(console)? {
                Typed::Bytes(bytes) => self.waiting.extend(bytes),
                Typed::End => {}
                Typed::Interrupt => self.give_up_line(interrupt::fault())?,
                Typed::Garbled => {
                    let cause = "the line is dropped, since the terminal did not send UTF-8";
                    self.give_up_line(Fault::Cause(cause.into()))?;
                }
            }
        }
        Ok(self.waiting.get(ahead).copied())
    }

    /// Moves past a byte that has been peeked at.
    pub fn take(&mut self) -> Option<u8> {
        let byte = self.waiting.pop_front();
        self.events += u64::from(byte.is_some());
        self.reads_past_end = if byte.is_some() { 0 } else { self.reads_past_end + 1 };
        self.line += usize::from(byte.is_some() && !self.within_line);
        self.within_line = byte.is_some_and(|byte| byte != b'\n');
        byte
    }

    /// Drops the current line up to its line feed, without waiting for a user to finish it.
    pub fn skip_to_line_end(&mut self, console: &mut Console) -> Result<(), Fault> {
        while self.within_line
            && (self.is_ready() || !io::stdin().is_terminal())
            && self.peek(0, console)?.is_some_and(|byte| byte != b'\n')
        {
            self.take();
        }
        Ok(())
    }

    /// As [`Self::skip_to_line_end`], and drops the line feed too.
    pub fn skip_line(&mut self, console: &mut Console) -> Result<(), Fault> {
        self.skip_to_line_end(console)?;
        if self.within_line {
            self.take();
        }
        Ok(())
    }

    fn give_up_line(&mut self, fault: Fault) -> Result<(), Fault> {
        (self.within_line, self.events) = (false, self.events + 1);
        if !self.forgives_interrupts {
            return Err(fault);
        }
        self.waiting.push_back(b'\n');
        Ok(())
    }

    fn wait(&mut self, console: &mut Console) -> Result<Typed, Fault> {
        let names = self.names.take();
        match &mut self.mode {
            &mut Mode::Keys { echo } => {
                let typed = editor::key(|| drop(console.flush())).map_err(failure)?;
                if let (Typed::Bytes(key), true) = (&typed, echo) {
                    self.echo(key[0], console)?;
                }
                Ok(typed)
            }
            // A program that has changed the terminal's modes gets what it asked for.
            Mode::Edited(editor) if names.is_some() || modes::is_by_line() => {
                editor.line(&console.take_prompt()?, names).map_err(failure)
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
    if interrupt::wait_for(io::stdin(), PollFlags::POLLIN).is_err() {
        return Ok(Typed::Interrupt);
    }
    let mut bytes = vec![0; BUFFER];
    let count = nix::unistd::read(io::stdin(), &mut bytes).map_err(|it| failure(it.into()))?;
    bytes.truncate(count);
    Ok(Typed::Bytes(bytes))
}

fn failure(error: io::Error) -> Fault {
    Fault::cannot("read standard input", error)
}
