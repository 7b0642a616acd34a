//! The Unix device: processes, pipes, the environment and the clock.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{self, Command, Stdio};
use std::sync::Arc;
use std::{env, io};

use nga_host::{Cell, Machine, Trap};
use nix::errno::Errno;
use nix::sys::signal::{self, Signal};
use nix::sys::wait;
use nix::unistd::{self, ForkResult, Pid};

use super::files::{APPEND, Files, Open, READ, WRITE};
use super::stream::Stream;
use super::{cannot, clock, pop_name, pop_string};
use crate::console::Console;
use crate::fault::Fault;

#[derive(Default)]
pub struct Unix {
    /// The variables that the program has set or removed. The process's own stay as they are.
    environment: BTreeMap<OsString, Option<OsString>>,
}

impl Unix {
    pub fn invoke(
        &mut self,
        machine: &mut Machine,
        files: &mut Files,
        console: &mut Console,
    ) -> Result<(), Fault> {
        let operation = machine.pop()?;
        if matches!(operation, 0..=5 | 8..=10 | 16) {
            files.hand_over(console)?;
        }
        match operation {
            0 => self.system(&pop_name(machine)?)?,
            1 => machine.push(fork())?,
            2..=5 => self.exec(machine, operation - 2)?,
            6 => return Err(Trap::Exit(machine.pop()?).into()),
            7 => machine.push(process::id() as Cell)?,
            8 => machine.push(wait::wait().ok().and_then(|it| it.pid()).map_or(-1, Pid::as_raw))?,
            9 => kill(machine.pop()?, machine.pop()?)?,
            10 => {
                let (mode, line) = (machine.pop()?, pop_name(machine)?);
                machine.push(files.add(&line, || self.pipe(&line, mode)))?;
            }
            11 => files.close(machine.pop()?, console)?,
            12 => write(machine, files, console)?,
            13 => change_folder(&pop_name(machine)?)?,
            14 => {
                let (buffer, name) = (machine.pop()?, pop_name(machine)?);
                let value =
                    self.environment.get(&name).cloned().unwrap_or_else(|| env::var_os(name));
                machine.store_string(buffer, value.unwrap_or_default().as_bytes())?;
            }
            15 => self.set_variable(&pop_string(machine)?),
            16 => clock::sleep(machine.pop()?)?,
            17 => console.write(machine.pop()?.to_string().as_bytes())?,
            18 => console.write(&pop_string(machine)?)?,
            19..=25 => {
                let zone = self.environment.get(OsStr::new("TZ")).and_then(Option::as_deref);
                machine.push(clock::now(zone)[operation as usize - 19])?;
            }
            other => return Err(Trap::UnknownOperation(other).into()),
        }
        Ok(())
    }

    /// `NAME=value` sets a variable, and `NAME` alone removes it.
    fn set_variable(&mut self, setting: &[u8]) {
        let mut parts =
            setting.splitn(2, |&c| c == b'=').map(|it| OsStr::from_bytes(it).to_owned());
        self.environment.insert(parts.next().unwrap_or_default(), parts.next());
    }

    fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        for (name, value) in &self.environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }

    fn shell(&self, line: &OsStr) -> Command {
        let mut command = self.command("/bin/sh");
        command.arg("-c").arg(line);
        command
    }

    fn system(&self, line: &OsStr) -> Result<(), Fault> {
        self.shell(line)
            .status()
            .map(drop)
            .map_err(|it| cannot(format!("run {}", line.display()), it))
    }

    fn pipe(&self, line: &OsStr, mode: Cell) -> io::Result<Open> {
        let mut child = match mode {
            READ => self.shell(line).stdout(Stdio::piped()).spawn(),
            WRITE | APPEND => self.shell(line).stdin(Stdio::piped()).spawn(),
            _ => Err(io::Error::other("a pipe is either read or written")),
        }?;
        let end = child.stdout.take().map(OwnedFd::from).or(child.stdin.take().map(OwnedFd::from));
        let stream = Stream::new(end.ok_or(io::ErrorKind::BrokenPipe)?.into())?;
        Ok(Open::new(line, mode, stream, Some(child)))
    }

    /// `path arguments... - error`, where it returns at all.
    fn exec(&self, machine: &mut Machine, count: Cell) -> Result<(), Fault> {
        let arguments = (0..count).map(|_| pop_name(machine)).collect::<Result<Vec<_>, _>>()?;
        let error = self.command(pop_name(machine)?).args(arguments.iter().rev()).exec();
        // The attempt has made a broken pipe fatal, as the new program would have expected.
        signal_hook::flag::register(signal_hook::consts::SIGPIPE, Arc::default()).ok();
        Ok(machine.push(error.raw_os_error().unwrap_or(Errno::EINVAL as Cell))?)
    }
}

/// Gives the child's id, 0 in the child, or -1.
#[expect(unsafe_code, reason = "there is no safe fork")]
fn fork() -> Cell {
    // SAFETY: the child must not need a lock that another thread holds. The only other thread is
    // one that an abandoned gopher request has left connecting. It runs only the C library's
    // allocator and resolver, and the C library makes its allocator usable in a child.
    match unsafe { unistd::fork() } {
        Ok(ForkResult::Parent { child }) => child.as_raw(),
        Ok(ForkResult::Child) => 0,
        Err(_) => -1,
    }
}

/// A process that has ended already needs no signal.
fn kill(number: Cell, process: Cell) -> Result<(), Fault> {
    let signal = (number != 0).then(|| Signal::try_from(number)).transpose();
    match signal.and_then(|signal| signal::kill(Pid::from_raw(process), signal)) {
        Ok(()) | Err(Errno::ESRCH) => Ok(()),
        Err(error) => {
            Err(cannot(format!("send signal {number} to process {process}"), error.desc()))
        }
    }
}

/// `s length h -`
fn write(machine: &mut Machine, files: &mut Files, console: &mut Console) -> Result<(), Fault> {
    let (handle, length, start) = (machine.pop()?, machine.pop()?, machine.pop()?);
    for address in start..start.saturating_add(length) {
        let cell = machine.memory().get(address as usize).ok_or(Trap::BadAddress(address))?;
        files.write(handle, *cell as u8, console)?;
    }
    files.flush_one(handle, console)
}

fn change_folder(path: &OsStr) -> Result<(), Fault> {
    env::set_current_dir(path)
        .map_err(|it| cannot(format!("enter the folder {}", path.display()), it))
}
