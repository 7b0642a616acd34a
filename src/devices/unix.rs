//! The Unix device: processes, pipes and the environment.

use std::ffi::OsStr;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{self, Stdio};
use std::sync::Arc;
use std::time::Duration;
use std::{env, io};

use nga_host::Cell;
use nga_host::device::mode;
pub use nga_host::device::unix::EXIT;
use nix::errno::Errno;

use super::call::{Call, Request};
use super::environment::Environment;
use super::files::{Files, Open};
use super::stream::Stream;
use super::{clock, processes};
use crate::fault::{Ended, Fault};
use crate::interrupt;
use crate::stdio::modes;

/// `command -`
const SYSTEM: Cell = 0;
/// `- pid`
const FORK: Cell = 1;
/// `path arguments... - error`, with from none to three arguments.
const EXEC_0: Cell = 2;
const EXEC_3: Cell = 5;
/// `- pid`
const GET_PID: Cell = 7;
/// `- pid`
const WAIT: Cell = 8;
/// `pid signal -`
const KILL: Cell = 9;
/// `command mode - h`
const OPEN_PIPE: Cell = 10;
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
const PRINT_TEXT: Cell = 18;
/// The operations of the clock, from the timestamp to the local second.
const CLOCK_FIRST: Cell = 19;
pub const CLOCK_LAST: Cell = 25;

pub fn invoke(
    call: &mut Call,
    files: &mut Files,
    environment: &mut Environment,
    executes: bool,
) -> Result<Option<Request>, Fault> {
    let operation = call.pop()?;
    if matches!(operation, SYSTEM..=EXEC_3 | WAIT | KILL | OPEN_PIPE | SLEEP) {
        files.hand_over(call.console)?;
    }
    match operation {
        SYSTEM => system(&call.pop_name()?, environment)?,
        FORK => call.push(processes::fork()?)?,
        EXEC_0..=EXEC_3 => exec(call, operation - EXEC_0, environment)?,
        EXIT => return Err(Ended::Exit(call.pop()?).into()),
        GET_PID => call.push(process::id() as Cell)?,
        WAIT => call.push(processes::wait())?,
        KILL => {
            let (signal, process) = (call.pop()?, call.pop()?);
            processes::kill(process, signal)?;
        }
        OPEN_PIPE => {
            let (mode, line) = (call.pop()?, call.pop_name()?);
            call.push(files.add(&line, || pipe(&line, mode, environment)))?;
        }
        CLOSE_PIPE => files.close(call.pop()?, call.console)?,
        WRITE => write(call, files)?,
        CHANGE_FOLDER => change_folder(&call.pop_name()?)?,
        GET_VARIABLE => {
            let (buffer, name) = (call.pop()?, call.pop_name()?);
            call.store_text(buffer, environment.get(&name).unwrap_or_default().as_bytes())?;
        }
        PUT_VARIABLE => environment.put(&call.pop_text()?),
        SLEEP => interrupt::sleep(Duration::from_secs(call.pop()?.try_into().unwrap_or(0)))?,
        EXECUTE if executes => return execute(call, files, environment),
        other if executes => return Err(Fault::unknown_operation(other)),
        PRINT_NUMBER => {
            let number = call.pop()?;
            call.console.write(number.to_string().as_bytes())?;
        }
        PRINT_TEXT => {
            let text = call.pop_text()?;
            call.console.write(&text)?;
        }
        CLOCK_FIRST..=CLOCK_LAST => {
            call.push(clock::read(operation - CLOCK_FIRST, environment)?)?
        }
        other => return Err(Fault::unknown_operation(other)),
    }
    Ok(None)
}

fn system(line: &OsStr, environment: &Environment) -> Result<(), Fault> {
    let ran = environment.shell(line).status();
    ran.map(drop).map_err(|error| Fault::cannot(format!("run {}", line.display()), error))
}

/// As after a shell command, the run goes on if there is no such program.
fn execute(
    call: &mut Call,
    files: &mut Files,
    environment: &Environment,
) -> Result<Option<Request>, Fault> {
    files.hand_over(call.console)?;
    let line = call.pop_text()?;
    let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let mut words = words.map(OsStr::from_bytes);
    let Some(program) = words.next() else { return Ok(None) };
    let failure = environment.command(program).args(words).status().err();
    Ok(failure.map(|error| Request::Warn(format!("cannot run {}: {error}", program.display()))))
}

fn pipe(line: &OsStr, mode: Cell, environment: &Environment) -> io::Result<Open> {
    let mut child = match mode {
        mode::READ => environment.shell(line).stdout(Stdio::piped()).spawn(),
        mode::WRITE | mode::APPEND => environment.shell(line).stdin(Stdio::piped()).spawn(),
        _ => Err(io::Error::other("a pipe is either read or written")),
    }?;
    let end = child.stdout.take().map(OwnedFd::from).or(child.stdin.take().map(OwnedFd::from));
    let stream = Stream::new(end.ok_or(io::ErrorKind::BrokenPipe)?.into())?;
    Ok(Open::new(line, mode, stream, Some(child)))
}

fn exec(call: &mut Call, count: Cell, environment: &Environment) -> Result<(), Fault> {
    let arguments = (0..count).map(|_| call.pop_name()).collect::<Result<Vec<_>, _>>()?;
    let mut command = environment.command(call.pop_name()?);
    // The new program will not know to give the terminal back.
    modes::restore();
    let error = command.args(arguments.iter().rev()).exec();
    // The attempt has made a broken pipe fatal at once, as the new program would have expected.
    signal_hook::flag::register(signal_hook::consts::SIGPIPE, Arc::default()).ok();
    call.push(error.raw_os_error().unwrap_or(Errno::EINVAL as Cell))
}

fn write(call: &mut Call, files: &mut Files) -> Result<(), Fault> {
    let (handle, length, start) = (call.pop()?, call.pop()?, call.pop()?);
    if length > 0 {
        files.write_cells(handle, start, length as usize, call)?;
    }
    files.flush_one(handle, call.console)
}

fn change_folder(path: &OsStr) -> Result<(), Fault> {
    env::set_current_dir(path)
        .map_err(|error| Fault::cannot(format!("enter the folder {}", path.display()), error))
}
