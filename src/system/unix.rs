//! The Unix device's operations on processes.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{self, Stdio};
use std::sync::Arc;

use nga_host::Cell;
use nga_host::device::mode;
use nix::errno::Errno;
use retro_runtime::internal::{Call, Environment, Fault, Open, OpenFiles, Request, Stream};

use super::processes;
use crate::signals;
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
/// `command -`, with no shell.
const EXECUTE: Cell = 17;

pub fn invoke(
    operation: Cell,
    call: &mut Call,
    files: &mut OpenFiles,
) -> Result<Option<Request>, Fault> {
    if operation != GET_PID {
        files.hand_over(call.console)?;
    }
    let environment = &call.environment.as_deref().cloned().unwrap_or_default();
    match operation {
        SYSTEM => system(&call.pop_name()?, environment)?,
        FORK => call.push(processes::fork()?)?,
        EXEC_0..=EXEC_3 => exec(call, operation - EXEC_0, environment)?,
        GET_PID => call.push(process::id() as Cell)?,
        WAIT => call.push(processes::wait())?,
        KILL => {
            let (signal, process) = (call.pop()?, call.pop()?);
            processes::kill(process, signal)?;
        }
        OPEN_PIPE => {
            let (mode, line) = (call.pop()?, call.pop_name()?);
            call.push(files.add(&line, |_| pipe(&line, mode, environment))?)?;
        }
        EXECUTE => return execute(call, environment),
        other => return Err(Fault::unknown_operation(other)),
    }
    Ok(None)
}

fn system(line: &OsStr, environment: &Environment) -> Result<(), Fault> {
    let ran = signals::leave_keys_to(|| environment.shell(line).status());
    ran.map(drop).map_err(|error| Fault::cannot(format!("run {}", line.display()), error))
}

/// As after a shell command, the run goes on if there is no such program.
fn execute(call: &mut Call, environment: &Environment) -> Result<Option<Request>, Fault> {
    let line = call.pop_text()?;
    let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let mut words = words.map(OsStr::from_bytes);
    let Some(program) = words.next() else { return Ok(None) };
    let failure =
        signals::leave_keys_to(|| environment.command(program).args(words).status()).err();
    Ok(failure.map(|error| Request::Warn(format!("cannot run {}: {error}", program.display()))))
}

fn pipe(line: &OsStr, mode: Cell, environment: &Environment) -> io::Result<Open> {
    let mut child = match mode {
        mode::READ => environment.shell(line).stdout(Stdio::piped()).spawn(),
        mode::WRITE | mode::APPEND => environment.shell(line).stdin(Stdio::piped()).spawn(),
        _ => Err(io::Error::other("a pipe is either read or written")),
    }?;
    let end = child.stdout.take().map(OwnedFd::from).or(child.stdin.take().map(OwnedFd::from));
    let stream = Stream::new(Box::new(File::from(end.ok_or(io::ErrorKind::BrokenPipe)?)))?;
    Ok(Open::new(line, mode, stream, Some(child)))
}

fn exec(call: &mut Call, count: Cell, environment: &Environment) -> Result<(), Fault> {
    let arguments = (0..count).map(|_| call.pop_name()).collect::<Result<Vec<_>, _>>()?;
    let name = call.pop_name()?;
    let exec =
        |path: &OsStr| environment.command(path).arg0(&name).args(arguments.iter().rev()).exec();
    // The new program will not know to give the terminal back.
    modes::restore();
    if !name.as_bytes().contains(&b'/') {
        // If the working folder has no such program, this comes back and `PATH` is tried.
        drop(exec(Path::new(".").join(&name).as_ref()));
    }
    let error = exec(&name);
    // The attempt has made a broken pipe fatal at once, as the new program would have expected.
    signal_hook::flag::register(signal_hook::consts::SIGPIPE, Arc::default()).ok();
    call.push(error.raw_os_error().unwrap_or(Errno::EINVAL as Cell))
}
