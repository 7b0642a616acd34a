//! The Unix device. Its operations on processes are left to the world's [`System`].

use std::time::Duration;

use nga_host::Cell;
pub use nga_host::device::unix::EXIT;

use super::call::{Call, Request, given};
use super::clock;
use super::files::OpenFiles;
use super::system::System;
use crate::fault::{Ended, Fault};
use crate::world::clock::Clock;

/// The operations on processes run from the first to this one, but for [`EXIT`].
const LAST_ON_PROCESSES: Cell = 10;
/// `h -`
pub const CLOSE_PIPE: Cell = 11;
/// `s length h -`
pub const WRITE: Cell = 12;
/// `path -`
pub const CHANGE_FOLDER: Cell = 13;
/// `name buffer -`
pub const GET_VARIABLE: Cell = 14;
/// `setting -`
pub const PUT_VARIABLE: Cell = 15;
/// `seconds -`
pub const SLEEP: Cell = 16;
/// `command -`. Where a device has this, it has none of those that follow.
const EXECUTE: Cell = 17;
/// `n -`
pub const PRINT_NUMBER: Cell = 17;
/// `s -`
pub const PRINT_TEXT: Cell = 18;
/// The operations of the clock, from the timestamp to the local second.
pub const CLOCK_FIRST: Cell = 19;
pub const CLOCK_LAST: Cell = 25;

pub fn invoke(
    call: &mut Call,
    files: &mut OpenFiles,
    clock: Option<&dyn Clock>,
    system: Option<&mut (dyn System + 'static)>,
    executes: bool,
) -> Result<Option<Request>, Fault> {
    match call.pop()? {
        EXIT => return Err(Ended::Exit(call.pop()?).into()),
        operation @ 0..=LAST_ON_PROCESSES => return given(system)?.process(operation, call, files),
        CLOSE_PIPE => files.close(call.pop()?, call.console)?,
        WRITE => write(call, files)?,
        CHANGE_FOLDER => change_folder(call, files)?,
        GET_VARIABLE => {
            let (buffer, name) = (call.pop()?, call.pop_name()?);
            let value = given(call.environment.as_ref())?.get(&name).unwrap_or_default();
            call.store_text(buffer, value.as_encoded_bytes())?;
        }
        PUT_VARIABLE => {
            let setting = call.pop_text()?;
            given(call.environment.as_mut())?.put(&setting);
        }
        SLEEP => {
            files.hand_over(call.console)?;
            let seconds = call.pop()?.try_into().unwrap_or(0);
            call.stopper.sleep(Duration::from_secs(seconds))?;
        }
        EXECUTE if executes => return given(system)?.process(EXECUTE, call, files),
        other if executes => return Err(Fault::unknown_operation(other)),
        PRINT_NUMBER => {
            let number = call.pop()?;
            call.console.write(number.to_string().as_bytes())?;
        }
        PRINT_TEXT => {
            let text = call.pop_text()?;
            call.console.write(&text)?;
        }
        operation @ CLOCK_FIRST..=CLOCK_LAST => {
            clock::invoke(call, given(clock)?, operation - CLOCK_FIRST)?
        }
        other => return Err(Fault::unknown_operation(other)),
    }
    Ok(None)
}

fn write(call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
    let (handle, length, start) = (call.pop()?, call.pop()?, call.pop()?);
    if length > 0 {
        files.write_cells(handle, start, length as usize, call)?;
    }
    files.flush_one(handle, call.console)
}

fn change_folder(call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
    let path = call.pop_name()?;
    let entered = files.file_system()?.enter(path.as_ref());
    entered.map_err(|error| Fault::of_files(format!("enter the folder {}", path.display()), error))
}
