//! Ctrl-C, which at the listener or in a tool stops the work in hand rather than the process.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

use nix::errno::Errno;
use nix::fcntl::{self, OFlag};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::stat::Mode;
use retro_runtime::internal::{Access, Fault, GLANCE, Stopper};
use signal_hook::consts::SIGINT;

use crate::signals;

static PENDING: LazyLock<Stopper> = LazyLock::new(Stopper::default);
static IS_CAUGHT: AtomicBool = AtomicBool::new(false);

/// From here on, Ctrl-C only ends a wait for a pipe, and makes the next [`check`] fail.
pub fn catch() {
    static CATCH: Once = Once::new();
    CATCH.call_once(|| {
        raise_on_control_c(&PENDING.0);
        signals::let_end_waits(SIGINT);
    });
}

/// Whether Ctrl-C was typed since the last call. From the first call on, it does nothing else.
pub fn was_typed() -> bool {
    static TYPED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let typed = Arc::default();
        raise_on_control_c(&typed);
        typed
    });
    TYPED.swap(false, Ordering::Relaxed)
}

/// If this fails, Ctrl-C goes on ending the process.
fn raise_on_control_c(flag: &Arc<AtomicBool>) {
    if signal_hook::flag::register(SIGINT, Arc::clone(flag)).is_ok() {
        IS_CAUGHT.store(true, Ordering::SeqCst);
    }
}

/// Whether the process survives Ctrl-C. A signal handler may ask.
pub fn is_caught() -> bool {
    IS_CAUGHT.load(Ordering::SeqCst)
}

/// What Ctrl-C raises, once it is caught.
pub fn stopper() -> &'static Stopper {
    &PENDING
}

/// Whatever may take long calls this now and then.
pub fn check() -> Result<(), Fault> {
    PENDING.check()
}

/// Waits until a file is ready for one of `events`, or has failed.
pub fn wait_for(file: impl AsFd, events: PollFlags) -> Result<(), Fault> {
    let mut watched = [PollFd::new(file.as_fd(), events)];
    let glance = PollTimeout::try_from(GLANCE).unwrap_or(PollTimeout::ZERO);
    while matches!(poll(&mut watched, glance), Ok(0) | Err(Errno::EINTR)) {
        check()?;
    }
    Ok(())
}

/// Opens a file. A named pipe waits for its other end, and Rust's library would wait on after Ctrl-C.
pub fn open(path: &Path, access: Access) -> io::Result<File> {
    let flags = match access {
        Access::Read => OFlag::O_RDONLY,
        Access::Write => OFlag::O_WRONLY | OFlag::O_CREAT | OFlag::O_TRUNC,
        Access::Append => OFlag::O_WRONLY | OFlag::O_CREAT | OFlag::O_APPEND,
        Access::Update => OFlag::O_RDWR,
    };
    let flags = flags | OFlag::O_CLOEXEC;
    #[cfg(target_os = "linux")]
    let flags = flags | OFlag::O_LARGEFILE;
    Ok(fcntl::open(path, flags, Mode::from_bits_truncate(0o666))?.into())
}
