//! Standard input, a byte or a character at a time.

use std::collections::VecDeque;
use std::io;

use nga_host::Cell;
use retro_source::text;

use super::console::Console;
use crate::fault::Fault;
use crate::world::streams::{Input, Listening, Typed};

pub const BACKSPACE: u8 = 8;
pub const DELETE: u8 = 127;
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// How input is taken from a terminal.
#[derive(Clone, Copy)]
enum Mode {
    /// As the terminal delivers it.
    Plain,
    Edited,
    Keys {
        echo: bool,
    },
}

pub struct Keyboard {
    pub input: Box<dyn Input>,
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
    /// Whether the input is source text, of which nothing has been read yet.
    may_have_mark: bool,
    waiting: VecDeque<u8>,
    /// Whether a person is to edit the next line, as a command.
    pub is_command_due: bool,
    /// Whether the user has ended the input, and the next read has yet to hear of it.
    has_ended: bool,
    /// How many characters of the current token have been echoed.
    echoed: usize,
}

impl Keyboard {
    pub fn new(input: Box<dyn Input>) -> Self {
        Self {
            input,
            line: 0,
            events: 0,
            reads_past_end: 0,
            forgives_interrupts: false,
            mode: Mode::Plain,
            within_line: false,
            may_have_mark: false,
            waiting: VecDeque::new(),
            is_command_due: false,
            has_ended: false,
            echoed: 0,
        }
    }

    pub fn is_terminal(&mut self) -> bool {
        self.input.terminal().is_some()
    }

    /// Has lines edited from here on, if both input and output are a terminal.
    pub fn use_editor(&mut self, console: &Console) {
        if matches!(self.mode, Mode::Plain) && console.is_terminal() && self.is_terminal() {
            self.mode = Mode::Edited;
        }
    }

    /// Has each key taken as soon as it is typed, if the input is a terminal.
    pub fn use_keys(&mut self, echo: bool) {
        if self.is_terminal() {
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

    /// Makes the next line a command, if a person is to edit it.
    pub fn expect_command(&mut self) {
        self.is_command_due = matches!(self.mode, Mode::Edited) && self.waiting.is_empty();
    }

    /// If a command is due, has it edited as a line of the listener.
    pub fn await_code(&mut self, console: &mut Console, listening: Listening) -> Result<(), Fault> {
        if std::mem::take(&mut self.is_command_due)
            && let Some(terminal) = self.input.terminal()
        {
            let typed = terminal.edit_code(&console.take_prompt()?, listening).map_err(failure)?;
            self.has_ended = matches!(typed, Typed::End);
            self.receive(typed)?;
        }
        Ok(())
    }

    /// Says that what comes next is text. If that is the start of the input, and an editor has put a
    /// byte-order mark there, it is skipped.
    pub fn expect_text(&mut self) {
        self.may_have_mark = self.events == 0 && !self.is_terminal();
    }

    fn skip_mark(&mut self, console: &mut Console) -> Result<(), Fault> {
        for (ahead, &byte) in BYTE_ORDER_MARK.iter().enumerate() {
            if self.peek(ahead, console)? != Some(byte) {
                return Ok(());
            }
        }
        self.waiting.drain(..BYTE_ORDER_MARK.len());
        Ok(())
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
        if std::mem::take(&mut self.may_have_mark) {
            self.skip_mark(console)?;
        }
        if self.waiting.len() <= ahead {
            let typed = self.wait(console)?;
            self.receive(typed)?;
        }
        Ok(self.waiting.get(ahead).copied())
    }

    fn receive(&mut self, typed: Typed) -> Result<(), Fault> {
        match typed {
            Typed::Bytes(bytes) => self.waiting.extend(bytes),
            Typed::End => {}
            Typed::Interrupt => self.give_up_line(Fault::Interrupted)?,
            Typed::Garbled => {
                let cause = "the line is dropped, since the terminal did not send UTF-8";
                self.give_up_line(Fault::Cause(cause.into()))?;
            }
        }
        Ok(())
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
            && (self.is_ready() || !self.is_terminal())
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
        let is_command = std::mem::take(&mut self.is_command_due);
        if std::mem::take(&mut self.has_ended) {
            return Ok(Typed::End);
        }
        match (self.mode, self.input.terminal()) {
            (Mode::Keys { echo }, Some(terminal)) => {
                let typed = terminal.read_key(&mut || drop(console.flush())).map_err(failure)?;
                if let (Typed::Bytes(keys), true) = (&typed, echo) {
                    keys.iter().try_for_each(|&key| self.echo(key, console))?;
                }
                Ok(typed)
            }
            // A program that has changed the terminal's modes gets what it asked for.
            (Mode::Edited, Some(terminal)) if is_command || terminal.is_by_line() => {
                terminal.edit_line(&console.take_prompt()?, is_command).map_err(failure)
            }
            _ => {
                console.flush()?;
                let typed = self.input.read().map_err(failure)?;
                if self.is_terminal() {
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

fn failure(error: io::Error) -> Fault {
    Fault::cannot("read standard input", error)
}
