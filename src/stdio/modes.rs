//! The terminal's modes, and the promise that the user gets them back however the process ends.

#![expect(unsafe_code, reason = "signal handlers and the terminal's size have no safe form")]

use std::ffi::c_int;
use std::io;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use nix::libc;
use nix::sys::termios::{self, LocalFlags, SetArg, SpecialCharacterIndices, Termios};
use nix::unistd::getpid;
use signal_hook::consts::signal::*;
use signal_hook::low_level;

use crate::interrupt;
use crate::signals::is_ignored;

/// The signals that end a process, and that someone may well send to it.
const FATAL: [c_int; 9] =
    [SIGHUP, SIGINT, SIGQUIT, SIGABRT, SIGALRM, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU];
const NOBODY: i32 = 0;
/// Has a terminal stop marking what is pasted, and leaves the line that was being edited.
const STOP_EDITING: &[u8] = b"\x1B[?2004l\r\n";

/// The modes as the user had them.
static USUAL: OnceLock<libc::termios> = OnceLock::new();
/// The process that owes the user those modes. A forked child is not it, and leaves them alone.
static DEBTOR: AtomicI32 = AtomicI32::new(NOBODY);
/// Whether the line editor has had the terminal mark what is pasted.
static MARKS_PASTES: AtomicBool = AtomicBool::new(false);

pub fn get() -> io::Result<Termios> {
    Ok(termios::tcgetattr(io::stdin())?)
}

/// Changes the modes until [`restore`], or a fatal signal.
pub fn set(modes: &Termios) -> io::Result<()> {
    take_on_debt()?;
    Ok(termios::tcsetattr(io::stdin(), SetArg::TCSANOW, modes)?)
}

/// Runs `work`, which may change the modes but leaves them as it found them.
pub fn borrow<T>(work: impl FnOnce() -> T) -> io::Result<T> {
    let debtor = take_on_debt()?;
    let result = work();
    DEBTOR.store(debtor, Ordering::SeqCst);
    Ok(result)
}

/// As [`borrow`], for the line editor.
pub fn borrow_for_editing<T>(edit: impl FnOnce() -> T) -> io::Result<T> {
    MARKS_PASTES.store(true, Ordering::SeqCst);
    let result = borrow(edit);
    MARKS_PASTES.store(false, Ordering::SeqCst);
    result
}

/// Gives the user's modes back, if this process has changed them. A signal handler may call it.
pub fn restore() {
    let this = getpid().as_raw();
    if DEBTOR.load(Ordering::SeqCst) == this
        && let Some(usual) = USUAL.get()
    {
        // SAFETY: the pointer is to a `termios` that lives for ever, and is only read.
        unsafe { libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, usual) };
        DEBTOR.store(NOBODY, Ordering::SeqCst);
    }
}

/// The same modes, but each key arrives as it is typed, and is not echoed.
pub fn by_key(mut modes: Termios) -> Termios {
    modes.local_flags -= LocalFlags::ICANON | LocalFlags::ECHO;
    modes.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
    modes.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
    modes
}

/// The same modes, but input comes by lines, and is echoed.
pub fn by_line(mut modes: Termios) -> Termios {
    modes.local_flags |= LocalFlags::ICANON | LocalFlags::ECHO;
    modes
}

pub fn is_by_line() -> bool {
    get().is_ok_and(|modes| modes.local_flags.contains(LocalFlags::ICANON | LocalFlags::ECHO))
}

/// The rows and columns of standard output, which are 0 if it is no terminal.
pub fn size() -> (u16, u16) {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request writes one `winsize` through the pointer, or fails and writes nothing.
    unsafe { libc::ioctl(libc::STDOUT_FILENO, libc::TIOCGWINSZ, &raw mut size) };
    (size.ws_row, size.ws_col)
}

/// Makes this process the debtor, and gives the one before.
fn take_on_debt() -> io::Result<i32> {
    if USUAL.get().is_none() {
        USUAL.set(get()?.into()).ok();
        for signal in FATAL.into_iter().filter(|&signal| !is_ignored(signal)) {
            // SAFETY: the handler reads atomics and calls `write`, `getpid`, `tcsetattr` and
            // signal-hook's default action, all of which are safe within a signal.
            unsafe { low_level::register(signal, move || die_of(signal)) }?;
        }
    }
    Ok(DEBTOR.swap(getpid().as_raw(), Ordering::SeqCst))
}

fn die_of(signal: c_int) {
    if signal != SIGINT || !interrupt::is_caught() {
        if MARKS_PASTES.load(Ordering::SeqCst) {
            // SAFETY: the pointer and the length are those of a constant.
            unsafe {
                libc::write(libc::STDOUT_FILENO, STOP_EDITING.as_ptr().cast(), STOP_EDITING.len())
            };
        }
        restore();
        low_level::emulate_default_handler(signal).ok();
    }
}
