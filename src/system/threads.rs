//! The only threads that a session starts.
//!
//! Looking up a host's name cannot be cut short, so a thread does it, which can be left behind.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use retro_runtime::internal::{Fault, GLANCE};

use crate::interrupt;

static LEFT_BEHIND: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

/// Runs `work` on a thread, and waits for it as long as `keep_waiting` allows.
pub fn run_aside<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
    keep_waiting: impl Fn() -> Result<(), Fault>,
) -> Result<T, Fault> {
    let (sender, receiver) = mpsc::channel();
    let worker = thread::Builder::new().spawn(move || drop(sender.send(work())));
    let worker = worker.map_err(|error| Fault::cannot("start a thread", error))?;
    loop {
        let answer = receiver.recv_timeout(GLANCE);
        if !matches!(answer, Err(RecvTimeoutError::Timeout)) {
            worker.join().ok();
            return answer.map_err(|error| Fault::cannot("hear from a thread", error));
        }
        if let Err(fault) = keep_waiting() {
            LEFT_BEHIND.lock().unwrap_or_else(PoisonError::into_inner).push(worker);
            return Err(fault);
        }
    }
}

/// Waits until every thread that was left behind has ended.
pub fn join_all() -> Result<(), Fault> {
    let mut workers = LEFT_BEHIND.lock().unwrap_or_else(PoisonError::into_inner);
    while !workers.iter().all(JoinHandle::is_finished) {
        interrupt::stopper().sleep(GLANCE)?;
    }
    workers.drain(..).for_each(|worker| drop(worker.join()));
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::*;

    #[test]
    fn a_thread_that_was_left_behind_is_waited_for() {
        static HAS_ENDED: AtomicBool = AtomicBool::new(false);
        let (release, released) = mpsc::channel::<()>();
        let work = move || {
            released.recv().ok();
            thread::sleep(GLANCE);
            HAS_ENDED.store(true, Ordering::SeqCst);
        };
        assert!(run_aside(work, || Err(Fault::Interrupted)).is_err());
        drop(release);
        join_all().unwrap();
        assert!(HAS_ENDED.load(Ordering::SeqCst));
    }
}
