//! What a command found, and the exit status that says so.

use std::process::ExitCode;

use anyhow::Result;

use super::streams;

/// What a command found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Exit status 0.
    Equal,
    /// Exit status 1.
    Different,
}

impl From<Verdict> for ExitCode {
    fn from(verdict: Verdict) -> Self {
        Self::from(verdict as u8)
    }
}

/// Turns a command's result into its exit status. An error is reported, and gives 2.
pub fn exit_status(result: Result<impl Into<ExitCode>>) -> ExitCode {
    result.map(Into::into).unwrap_or_else(|error| {
        streams::report(error);
        ExitCode::from(2)
    })
}
