//! What `retro --sandbox` lets a program do. Whatever is not listed here is refused.

use nga_host::{Cell, Machine};

use super::listener::LISTENER;
use crate::devices::{
    FILES, FLOATS, FOLDERS, GOPHER, IMAGE, KEYBOARD, OUTPUT, RANDOM, SCRIPTING, UNIX,
};
use crate::fault::Fault;

/// Checks a device call before any of it happens. The operation is on top of the stack.
pub fn check(kind: Cell, machine: &Machine) -> Result<(), Fault> {
    let refused = match (kind, machine.data_stack().last()) {
        (OUTPUT | KEYBOARD | FLOATS | RANDOM, _) => return Ok(()),
        // Its arguments and its name.
        (SCRIPTING, Some(0 | 1 | 3)) => return Ok(()),
        // Exit, sleep, printing and the clock.
        (UNIX, Some(6 | 16..=25)) => return Ok(()),
        (LISTENER, Some(0 | 1)) => return Ok(()),
        (FILES | FOLDERS | IMAGE | SCRIPTING, _) | (UNIX, Some(11..=13)) => "files",
        (GOPHER, _) => "network",
        (UNIX, Some(14 | 15)) => "environment",
        _ => "processes or signals",
    };
    Err(Fault::Cause(format!("the sandbox allows no {refused}")))
}
