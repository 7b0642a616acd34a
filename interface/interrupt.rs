//! Ctrl-C at the listener, which stops the running word rather than the process.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use crate::fault::Fault;

static PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on, Ctrl-C only makes the next [`check`] fail.
pub fn catch() -> io::Result<()> {
    signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&PENDING)).map(drop)
}

/// Whatever may take long calls this now and then.
pub fn check() -> Result<(), Fault> {
    match PENDING.swap(false, Ordering::Relaxed) {
        true => Err(fault()),
        false => Ok(()),
    }
}

pub fn fault() -> Fault {
    Fault::Cause("interrupted".into())
}
