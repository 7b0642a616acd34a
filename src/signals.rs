//! Changes to what a signal does, for which no library has a safe form.

#![expect(unsafe_code, reason = "a signal's action has no safe getter or setter")]

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::ptr;

use nix::libc::{self, SIGINT, SIGQUIT, sigaction};

fn action_of(signal: c_int) -> Option<sigaction> {
    let mut action = MaybeUninit::uninit();
    // SAFETY: without a new action, `sigaction` only fills in the old one, and does if it gives 0.
    unsafe {
        (sigaction(signal, ptr::null(), action.as_mut_ptr()) == 0).then(|| action.assume_init())
    }
}

/// `action` must come from [`action_of`], with its own handler or one that is safe in a signal.
fn set_action(signal: c_int, action: &sigaction) {
    // SAFETY: this module passes only such actions.
    unsafe { sigaction(signal, action, ptr::null_mut()) };
}

/// Whether whoever started the process, as `nohup` does, wants it to survive the signal.
pub fn is_ignored(signal: c_int) -> bool {
    action_of(signal).is_some_and(|it| it.sa_sigaction == libc::SIG_IGN)
}

/// Has the signal end any wait in the system, which would otherwise go on after its handler.
pub fn let_end_waits(signal: c_int) {
    if let Some(mut action) = action_of(signal) {
        action.sa_flags &= !libc::SA_RESTART;
        set_action(signal, &action);
    }
}

/// Runs a `command` that alone is to get Ctrl-C and Ctrl-\, as POSIX asks of `system`.
///
/// The signals get a handler that does nothing. If they were ignored, the command would inherit that.
pub fn leave_keys_to<T>(command: impl FnOnce() -> T) -> T {
    extern "C" fn nothing(_: c_int) {}
    let heeded = [SIGINT, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal));
    let usual: Vec<_> = heeded.filter_map(|signal| Some((signal, action_of(signal)?))).collect();
    for &(signal, mut action) in &usual {
        (action.sa_sigaction, action.sa_flags) = (nothing as *const () as usize, libc::SA_RESTART);
        set_action(signal, &action);
    }
    let result = command();
    usual.iter().for_each(|(signal, action)| set_action(*signal, action));
    result
}
