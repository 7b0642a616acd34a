//! The calls on processes for which no library has a safe form that serves.

#![expect(unsafe_code, reason = "there is no safe fork, and nix knows no real-time signals")]

use nga_host::Cell;
use nix::errno::Errno;
use nix::libc;
use nix::unistd::{self, ForkResult};
use retro_runtime::internal::Fault;

use super::threads;

/// Gives the child's id, 0 in the child, or -1.
pub fn fork() -> Result<Cell, Fault> {
    threads::join_all()?;
    // SAFETY: a child may do anything if no other thread of its parent held a lock. Those of `threads`
    // have all been joined, and the main thread either runs the session or only waits for the one
    // that does. The line editor has none, and signals are dealt with in their handlers.
    Ok(match unsafe { unistd::fork() } {
        Ok(ForkResult::Parent { child }) => child.as_raw(),
        Ok(ForkResult::Child) => 0,
        Err(_) => -1,
    })
}

/// Waits for a child to end, in whatever way, and gives its id, or -1 if there is none.
pub fn wait() -> Cell {
    // SAFETY: `wait` takes a null pointer to mean that the status is not wanted.
    unsafe { libc::wait(std::ptr::null_mut()) }
}

/// A process that has ended already needs no signal.
pub fn kill(process: Cell, signal: Cell) -> Result<(), Fault> {
    // SAFETY: `kill` takes two plain numbers, and checks them itself.
    match Errno::result(unsafe { libc::kill(process, signal) }) {
        Ok(_) | Err(Errno::ESRCH) => Ok(()),
        Err(error) => {
            Err(Fault::cannot(format!("send signal {signal} to process {process}"), error.desc()))
        }
    }
}
