//! Tells the user of a trap or an unknown word: where, what, and what to try.

use std::fmt::Display;
use std::rc::Rc;

use nga_host::{Cell, Machine, Trap};
use retro_bootstrap::cli::streams;
use retro_bootstrap::source::diagnostic::{Diagnostic, cite, impostor};
use retro_bootstrap::stages::explain;

use super::backtrace;
use super::host::Host;
use super::listener::STDIN;
use crate::suggest;

/// `liju....`, with which a hook starts.
const JUMP: Cell = 1793;
/// Where the library starts, after the kernel and the TIB.
const LIBRARY: Cell = 1536;
const INCLUDES_SHOWN: usize = 5;
/// A hint costs a look at every name, so only so many unknown words get one, unless they are typed.
const MOST_HINTS: usize = 100;

/// A token in a source.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: Rc<str>,
    pub line: usize,
    pub token: Rc<[u8]>,
}

impl Host {
    /// Writes to standard error, after the output that came before it.
    pub fn warn(&mut self, message: impl Display) {
        // A failure to write shows again when the session finishes.
        self.console.end_line().ok();
        streams::report(message);
    }

    /// What to report of a trap: nothing for an exit, or if a run inside this one has reported it.
    pub fn take_cause(&mut self, machine: &Machine, trap: Trap) -> Option<String> {
        match (trap, self.cause.take()) {
            (Trap::Exit(_), _) => None,
            (Trap::Device, cause) => cause,
            _ => Some(explain::cause(trap, machine)),
        }
    }

    pub fn report_trap(&mut self, machine: &Machine, trap: Trap) {
        let Some(cause) = self.take_cause(machine, trap) else { return };
        let Place { file, line, token } = self.place(machine);
        if token.is_empty() {
            return self.warn(cause);
        }
        let mut lines = vec![
            Diagnostic {
                line: (line > 0).then_some(line),
                ..Diagnostic::new(&*file, format!("{}: {cause}", cite(&token)))
            }
            .to_string(),
        ];
        if !matches!(trap, Trap::TokenTooLong(_)) {
            lines.extend(backtrace::lines(self, machine));
        }
        let outer = self.places.iter().rev().skip(1).filter(|place| !place.token.is_empty());
        let outer = outer.map(|it| format!("  included from {}:{}", it.file, it.line));
        lines.extend(outer.take(INCLUDES_SHOWN));
        self.warn(lines.join("\n"));
    }

    /// The machine is at `err:notfound`. A program that has hooked it does its own reporting.
    pub fn report_unknown_word(&mut self, machine: &Machine) {
        let xt = machine.ip;
        if let Some(&[JUMP, target]) = machine.memory().get(xt as usize..xt as usize + 2)
            && target != xt + 2
            && target >= LIBRARY
        {
            return;
        }
        let token = self.token_in_tib(machine);
        self.unknown_words += 1;
        let wants_hint = self.unknown_words <= MOST_HINTS || self.keyboard.can_edit();
        let hint = (wants_hint && impostor(&token).is_none())
            .then(|| hint(&String::from_utf8_lossy(&token), &self.names(machine)));
        let message =
            format!("unknown word {}{}", cite(&token), hint.flatten().unwrap_or_default());
        let place = self.place(machine);
        self.warn(Diagnostic::at(&*place.file, place.line, message));
        self.met_unknown_word = true;
    }

    fn token_in_tib(&self, machine: &Machine) -> Vec<u8> {
        self.interpreter.and_then(|it| machine.string(it.tib).ok()).unwrap_or_default()
    }

    /// The listener reads its own tokens, so its place is wherever the keyboard and the TIB are.
    fn place(&self, machine: &Machine) -> Place {
        let fed = self.places.last().filter(|place| !place.token.is_empty());
        fed.cloned().unwrap_or_else(|| Place {
            file: STDIN.into(),
            line: self.keyboard.line,
            token: self.token_in_tib(machine).into(),
        })
    }
}

fn hint(token: &str, names: &[String]) -> Option<String> {
    let is_integer = |text: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let (prefix, rest) = token.split_at_checked(1).unwrap_or(("", token));
    let joined = format!("{token}\u{a0}");
    if let Some(name) = names.iter().find(|name| name.starts_with(&joined)) {
        return Some(format!("; the word defined is {}", cite(name.as_bytes())));
    }
    Some(match prefix {
        _ if is_integer(token) => format!("; a number starts with `#`, as in `#{token}`"),
        "#" if is_integer(rest) => "; a number must lie between -2147483648 and 2147483647".into(),
        "#" => "; after `#` comes a decimal number".into(),
        "." if !rest.is_empty() => "; after `.` comes a floating-point number".into(),
        ":" => "; the name follows `:` with no space, as in `:square`".into(),
        _ => {
            let takes_name = matches!(prefix, "@" | "!" | "|") && !rest.is_empty();
            let (prefix, name) = if takes_name { (prefix, rest) } else { ("", token) };
            let nearest = suggest::nearest(name, names.iter().map(String::as_str));
            format!("; did you mean `{prefix}{}`?", nearest.first()?)
        }
    })
}
