//! Output that is kept for the embedding program to take.

use std::io::{self, Write};
use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The most bytes that are kept.
const LIMIT: usize = 64 << 20;

/// A clone keeps the same bytes.
#[derive(Clone, Default)]
pub struct Capture(Arc<Mutex<Vec<u8>>>);

impl Capture {
    pub fn take(&self) -> Vec<u8> {
        mem::take(&mut self.bytes())
    }

    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Capture {
    fn write(&mut self, new: &[u8]) -> io::Result<usize> {
        let mut bytes = self.bytes();
        if bytes.len() >= LIMIT {
            return Err(io::Error::other(format!("{} MiB of it have not been taken", LIMIT >> 20)));
        }
        bytes.write(new)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
