//! The flag by which a run is cut short from outside: by another thread, or by Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::fault::Fault;

/// How long a wait goes on before it looks at the flag.
pub const GLANCE: Duration = Duration::from_millis(50);

#[derive(Clone, Debug, Default)]
pub struct Stopper(pub Arc<AtomicBool>);

impl Stopper {
    /// Makes the next [`Self::check`] fail.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whatever may take long calls this now and then.
    pub fn check(&self) -> Result<(), Fault> {
        // Reading is far cheaper than swapping, and nearly always enough.
        let is_raised = self.0.load(Ordering::Relaxed) && self.0.swap(false, Ordering::Relaxed);
        if is_raised { Err(Fault::Interrupted) } else { Ok(()) }
    }

    pub fn sleep(&self, time: Duration) -> Result<(), Fault> {
        let start = Instant::now();
        while let Some(left) = time.checked_sub(start.elapsed()) {
            thread::sleep(left.min(GLANCE));
            self.check()?;
        }
        Ok(())
    }
}
