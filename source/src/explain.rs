//! Puts into words why a token stopped the machine.

use nga_host::address::HEAP;
use nga_host::{Cell, Machine, Trap};

use crate::diagnostic::{Diagnostic, cite};
use crate::unu::Token;

/// `err:fail` gives up by invoking this slot, which no machine has, with its cause underneath.
pub const FAILURE_SLOT: Cell = 2000;

/// The cause of a trap, as the program's author would put it.
pub fn cause(trap: Trap, machine: &Machine) -> String {
    let memory = machine.memory();
    let heap_is_full = memory.get(HEAP).is_some_and(|&heap| heap as i64 >= memory.len() as i64);
    match (trap, machine.data_stack()) {
        (Trap::UnknownDevice(FAILURE_SLOT), &[.., text, FAILURE_SLOT]) => {
            match machine.string(text) {
                Ok(text) if !text.is_empty() => String::from_utf8_lossy(&text).into_owned(),
                _ => trap.to_string(),
            }
        }
        (Trap::BadAddress(_), _) if heap_is_full => "out of memory".into(),
        _ => trap.to_string(),
    }
}

/// An error that names file, line and token.
pub fn at_token(file: &str, token: Token, cause: &str) -> Diagnostic {
    token.error(file, format!("{}: {cause}", cite(token.text)))
}

/// The error for a token that the image does not know.
pub fn unknown_word(file: &str, token: Token) -> Diagnostic {
    token.error(file, format!("unknown word {}", cite(token.text)))
}
