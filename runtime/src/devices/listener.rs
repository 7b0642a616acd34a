//! The listener device, our own: what a loop that talks to a person needs of its host.

use nga_host::Cell;

use super::call::{Call, Request, given};
use super::files::OpenFiles;
use super::system::System;
use crate::fault::Fault;

/// `q -`. Runs a listener's loop, and again after each error.
pub const KEEP_ALIVE: Cell = 0;
/// `-`. Comes before each command is read, which then has editing and history.
pub const BEGIN_LINE: Cell = 1;
/// `- f`. Tells a program that minds Ctrl-C itself whether it was typed.
const WAS_INTERRUPTED: Cell = 2;
/// `h -`. Has a file closed if an error cuts the running word short.
pub const GUARD: Cell = 3;
/// `-`. Comes after each token, while that is still in the TIB.
pub const END_TOKEN: Cell = 4;

pub fn invoke(
    call: &mut Call,
    files: &mut OpenFiles,
    system: Option<&mut (dyn System + 'static)>,
) -> Result<Option<Request>, Fault> {
    match call.pop()? {
        KEEP_ALIVE => return Ok(Some(Request::KeepAlive(call.pop()?))),
        BEGIN_LINE => return Ok(Some(Request::BeginLine)),
        WAS_INTERRUPTED => call.push_flag(given(system)?.was_interrupted())?,
        GUARD => files.guard(call.pop()?),
        END_TOKEN => return Ok(Some(Request::EndToken)),
        other => return Err(Fault::unknown_operation(other)),
    }
    Ok(None)
}
