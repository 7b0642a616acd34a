//! Ctrl-C, which at the listener or in a tool stops the work in hand rather than the process.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::SIGINT;

use crate::fault::Fault;

static PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on, Ctrl-C only makes the next [`check`] fail.
pub fn catch() -> io::Result<()> {
    signal_hook::flag::register(SIGINT, Arc::clone(&PENDING)).map(drop)
}

/// Whatever may take long calls this now and then.
pub fn check() -> Result<(), Fault> {
    match PENDING.swap(false, Ordering::Relaxed) {
        true => Err(fault()),
        false => Ok(()),
    }
}

/// Whether Ctrl-C was typed since the last call. From the first call on, it does nothing else.
pub fn was_typed() -> bool {
    static TYPED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let typed = Arc::default();
        // If this fails, Ctrl-C goes on ending the process.
        signal_hook::flag::register(SIGINT, Arc::clone(&typed)).ok();
        typed
    });
    TYPED.swap(false, Ordering::Relaxed)
}

pub fn fault() -> Fault {
    Fault::Cause("interrupted".into())
}
