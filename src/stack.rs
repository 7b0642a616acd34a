//! Gives a command enough of the processor's stack, however little `ulimit -s` allows.
//!
//! Files that include each other, and listeners inside each other, nest on that stack.

use std::mem::MaybeUninit;
use std::process::{self, ExitCode};
use std::{panic, thread};

use nix::libc;
use nix::sys::signal::SigSet;

/// Well above what the deepest nesting takes, even in a build that is not optimised.
const ENOUGH: usize = 2 << 20;

/// Runs a command, on a thread of its own only if the main one has too little stack.
pub fn with_enough(command: fn() -> ExitCode) -> ExitCode {
    if limit().is_none_or(|bytes| bytes >= ENOUGH as libc::rlim_t) {
        return command();
    }
    // The child of a fork has only this thread, which must therefore end the process itself.
    let run = move || exit(command());
    let Ok(worker) = thread::Builder::new().stack_size(ENOUGH).spawn(run) else { return command() };
    // A signal must reach the thread whose wait it is to end.
    SigSet::all().thread_block().ok();
    worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
}

fn exit(status: ExitCode) -> ExitCode {
    let number = (0..=u8::MAX).find(|&it| ExitCode::from(it) == status);
    number.map_or(status, |it| process::exit(it.into()))
}

#[expect(unsafe_code, reason = "Rust's library cannot ask for a limit")]
fn limit() -> Option<libc::rlim_t> {
    let mut limits = MaybeUninit::uninit();
    // SAFETY: `getrlimit` fills in one `rlimit` through the pointer if it gives 0.
    unsafe {
        (libc::getrlimit(libc::RLIMIT_STACK, limits.as_mut_ptr()) == 0)
            .then(|| limits.assume_init().rlim_cur)
    }
}
