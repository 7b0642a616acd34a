//! Puts a trap or an unknown word into words: where, what, and what to try.

use nga_engine::Machine;
use nga_host::address::HEAP_START;
use nga_host::{Cell, Trap};
use retro_source::bundle::Bundle;
use retro_source::diagnostic::{cite, quote};
use retro_source::explain::{self, FAILURE_SLOT};
use retro_source::headers::CELL_BYTES;
use retro_source::text;

use super::backtrace;
use super::code::Code;
use super::hints::Hints;
use super::words::Words;
use crate::devices::System;
use crate::devices::cores::MAIN;
use crate::fault::Fault;
use crate::reading::{Place, Reading, STDIN};

const INCLUDES_SHOWN: usize = 5;

/// A session at the moment when something has gone wrong.
pub struct Scene<'a> {
    pub machine: &'a Machine,
    pub words: &'a Words,
    pub system: &'a System,
}

impl Scene<'_> {
    /// A listener that reads its own tokens is wherever the keyboard is.
    pub fn place(&self) -> Place {
        match self.system.readings.last() {
            Some(it) if !it.is_listener() || self.words.reads_lines() => it.place.clone(),
            _ => Place { file: STDIN.into(), line: self.system.keyboard.line },
        }
    }

    /// The innermost listener, be it reading a file that it has included.
    fn listener(&self) -> Option<&Reading> {
        self.system.readings.iter().rfind(|it| it.is_listener())
    }

    /// The report of a fault. `image` names what is running, in case no source is being read.
    pub fn fault(&self, fault: &Fault, image: &str) -> String {
        let mut cause = match fault {
            Fault::Trap(trap) => self.cause(*trap),
            Fault::Cause(cause) => cause.clone(),
            Fault::Ended(_) => return String::new(),
        };
        if self.system.cores.current != MAIN {
            cause += &format!(" on core {}", self.system.cores.current);
        }
        let in_image = format!("{image}: at cell {}: {cause}", self.machine.ip);
        let Some(reading) = self.system.readings.last() else { return in_image };
        let place = self.place();
        let headline = match &self.current_token(reading)[..] {
            _ if self.words.reads_lines() && reading.token.is_empty() => {
                format!("{place}: {cause}")
            }
            // A listener was waiting for its next token.
            b"" => return cause,
            _ if reading.is_listener() && place.line == 0 => in_image,
            token => format!("{place}: {}: {cause}", cite(token)),
        };
        let mut lines = vec![headline];
        if !matches!(fault, Fault::Trap(Trap::TokenTooLong(_))) {
            lines.extend(self.backtrace());
        }
        let files = self.system.readings.iter().rev().take_while(|it| !it.is_listener());
        let includers = files.skip(1).take(INCLUDES_SHOWN);
        lines.extend(includers.map(|it| format!("  included from {}", it.place)));
        lines.join("\n")
    }

    /// The token that the host has fed, or else the one that the image has read.
    fn current_token(&self, reading: &Reading) -> Vec<u8> {
        match reading.token.is_empty() {
            true => self.words.token_in_tib(self.machine),
            false => reading.token.clone(),
        }
    }

    /// The words that started a listener have no part in what is typed at it.
    fn backtrace(&self) -> Vec<String> {
        let listener = self.listener().filter(|_| self.system.cores.current == MAIN);
        let skipped = listener.and_then(|it| it.listener_depth).unwrap_or(0);
        backtrace::lines(self.words, self.machine, skipped)
    }

    /// The cause of a trap, with an address or a text as the dialect has it.
    fn cause(&self, trap: Trap) -> String {
        let dialect = self.words.dialect;
        match (trap, self.machine.data_stack()) {
            (Trap::BadAddress(cell), _) if dialect.headers.is_packed => explain::cause(
                Trap::BadAddress(cell.wrapping_mul(CELL_BYTES as Cell)),
                self.machine,
            ),
            (Trap::UnknownDevice(FAILURE_SLOT), &[.., cause, FAILURE_SLOT])
                if let Ok(cause) =
                    text::string_at(dialect.encoding, self.machine.memory(), cause)
                    && !cause.is_empty() =>
            {
                String::from_utf8_lossy(&cause).into_owned()
            }
            _ => explain::cause(trap, self.machine),
        }
    }

    /// The machine is at `err:notfound`. A program that has hooked it does its own reporting.
    pub fn is_hooked(&self) -> bool {
        let xt = self.machine.ip;
        let Some(&[first, target]) = self.machine.memory().get(xt as usize..xt as usize + 2) else {
            return false;
        };
        let is_jump = Bundle::decode(first).is_some_and(|it| it.is("liju"));
        is_jump && target != xt + 2 && target >= HEAP_START as Cell && !self.words.reads_lines()
    }

    /// The report of the unknown word in the TIB.
    pub fn unknown_word(&self, hints: Option<&Hints>) -> String {
        let token = self.words.token_in_tib(self.machine);
        let mut report = format!("{}: unknown word {}", self.place(), cite(&token));
        let Some(hints) = hints else { return report };
        let is_typed = self.system.readings.last().is_some_and(Reading::is_listener);
        if let Some(hint) = hints.of(&token, &self.words.names(self.machine), is_typed) {
            report += &format!("; {hint}");
        }
        // A file's run fails as a whole, but a listener keeps the definition.
        if self.listener().is_some() && self.words.is_compiling(self.machine) {
            report += &match Code::new(self.words, self.machine).unfinished_word() {
                Some(name) => {
                    format!("\n  {} is incomplete without it; define it again", quote(name))
                }
                None => "\n  the quotation is incomplete without it".into(),
            };
        }
        report
    }
}
