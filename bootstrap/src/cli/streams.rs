//! Standard output and standard error, as every command writes to them.

use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result};
use retro_runtime::internal::Patient;

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = Patient(io::stdout().lock());
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub fn report(message: impl std::fmt::Display) {
    writeln!(Patient(io::stderr()), "{message:#}").ok();
}
