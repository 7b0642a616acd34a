//! Puts a trap or an unknown word into words: where, what, and what to try.

use nga_engine::Machine;
use nga_host::address::HEAP_START;
use nga_host::{Cell, Trap};
use retro_source::bundle::Bundle;
use retro_source::diagnostic::{cite, quote};
use retro_source::explain::{self, FAILURE_SLOT};
use retro_source::{Severity, text};

use super::backtrace;
use super::hints::Hints;
use super::owners::Owners;
use super::parser;
use super::words::Words;
use crate::devices::cores::MAIN;
use crate::devices::peripherals::Peripherals;
use crate::fault::Fault;
use crate::reading::{Reading, STDIN};
use crate::report::{Frame, Place, Report, Topic};

const INCLUDES_SHOWN: usize = 5;

/// A session at the moment when something has gone wrong.
pub struct Scene<'a> {
    pub machine: &'a Machine,
    pub words: &'a Words,
    pub devices: &'a Peripherals,
}

impl Scene<'_> {
    /// A listener that reads its own tokens is wherever the keyboard is.
    pub fn place(&self) -> Place {
        match self.devices.readings.last() {
            Some(it) if !it.is_listener() || it.place.line != 0 => it.place.clone(),
            _ => Place { line: self.devices.keyboard.line, ..Place::of(STDIN) },
        }
    }

    /// The innermost listener, be it reading a file that it has included.
    fn listener(&self) -> Option<&Reading> {
        self.devices.readings.iter().rfind(|it| it.is_listener())
    }

    /// The report of a fault. `image` names what is running by itself, in case no source is being
    /// read. With none, the host has called a word.
    pub fn fault(&self, fault: &Fault, image: Option<&str>) -> Report {
        let (topic, mut cause) = match fault {
            Fault::Trap(trap) => (Topic::Trap(*trap), self.cause(*trap)),
            Fault::Refused(_) => (Topic::Refusal, fault.to_string()),
            Fault::Interrupted => (Topic::Interrupt, fault.to_string()),
            Fault::Cause(_) | Fault::Ended(_) => (Topic::Failure, fault.to_string()),
        };
        if self.devices.cores.current != MAIN {
            cause += &format!(" on core {}", self.devices.cores.current);
        }
        let in_image = |cause| match image {
            Some(name) => Report::error(
                topic,
                Some(Place::of(name)),
                format!("at cell {}: {cause}", self.machine.ip),
            ),
            None => Report { backtrace: self.backtrace(), ..Report::error(topic, None, cause) },
        };
        let Some(reading) = self.devices.readings.last() else { return in_image(cause) };
        let (place, token) = (self.place(), self.current_token(reading, &cause));
        let mut report = match token.as_deref() {
            // A listener was waiting for its next token.
            Some(b"") => return Report::error(topic, None, cause),
            Some(_) if reading.is_listener() && place.line == 0 => in_image(cause),
            _ => Report { token, ..Report::error(topic, Some(place), cause) },
        };
        if !matches!(fault, Fault::Trap(Trap::TokenTooLong(_))) {
            report.backtrace = self.backtrace();
        }
        report.block_line = parser::block_line(self.words, self.machine);
        let files = self.devices.readings.iter().rev().take_while(|it| !it.is_listener());
        let includers = files.skip(1).take(INCLUDES_SHOWN);
        report.notes.extend(includers.map(|it| format!("  included from {}", it.place)));
        report
    }

    /// A warning or an error that the image has sent.
    pub fn notice(&self, severity: Severity, text: String) -> Report {
        let block_line = parser::block_line(self.words, self.machine);
        Report { severity, block_line, ..Report::error(Topic::Notice, Some(self.place()), text) }
    }

    /// The token that the image has parsed, unless the cause starts by naming it. Failing that, it
    /// is what the host has fed, or what a listener has put in the TIB.
    fn current_token(&self, reading: &Reading, cause: &str) -> Option<Vec<u8>> {
        if let Some(token) = parser::token(self.words, self.machine) {
            return (!cause.starts_with(&quote(&token))).then_some(token);
        }
        if !reading.token.is_empty() {
            return Some(reading.token.clone());
        }
        self.words.dialect.own_reader.is_none().then(|| self.words.token_in_tib(self.machine))
    }

    /// The words that started a listener have no part in what is typed at it.
    pub fn backtrace(&self) -> Vec<Frame> {
        let listener = self.listener().filter(|_| self.devices.cores.current == MAIN);
        let skipped = listener.and_then(|it| it.listener_depth).unwrap_or(0);
        backtrace::frames(self.words, self.machine, skipped)
    }

    /// The cause of a trap, with an address or a text as the dialect has it.
    fn cause(&self, trap: Trap) -> String {
        let dialect = self.words.dialect;
        match (trap, self.machine.data_stack()) {
            (Trap::BadAddress(cell), _) => explain::cause(
                Trap::BadAddress(cell.wrapping_mul(dialect.style.addresses_per_cell())),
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
        let code = self.machine.memory().get(xt as usize..).unwrap_or_default();
        let &[first, target, ..] = code else { return false };
        let is_jump = Bundle::decode(first).is_some_and(|it| it.is("liju"));
        let leads_away = target != xt + 2 && target >= HEAP_START as Cell;
        self.words.dialect.hooks_not_found && is_jump && leads_away
    }

    /// The report of the unknown word in the TIB.
    pub fn unknown_word(&self, hints: Option<&Hints>) -> Report {
        let token = self.words.token_in_tib(self.machine);
        let place = self.devices.readings.last().map(|_| self.place());
        let message = format!("unknown word {}", cite(&token));
        let mut report = Report::error(Topic::UnknownWord, place, message);
        report.block_line = parser::block_line(self.words, self.machine);
        let Some(hints) = hints else { return report };
        let is_typed = self.devices.readings.last().is_some_and(Reading::is_listener);
        if let Some(hint) = hints.of(&token, &self.words.names(self.machine), is_typed) {
            report.message += &format!("; {hint}");
        }
        // A file's run fails as a whole, but a listener keeps the definition.
        if self.listener().is_some() && self.words.is_compiling(self.machine) {
            report.notes.push(match Owners::new(self.words, self.machine).unfinished_word() {
                Some(name) => {
                    format!("  {} is incomplete without it; define it again", quote(name))
                }
                None => "  the quotation is incomplete without it".into(),
            });
        }
        report
    }
}
