//! The commands that `cargo xtask` and `retro-image` share.

pub mod arguments;
mod bootstrap;
mod diff;
mod golden;
mod init;
mod inspect;
mod project;
mod report;
mod show;
pub mod streams;
mod variations;
mod verify;

use std::process::ExitCode;

use anyhow::Result;
use clap::Subcommand;

pub use golden::{
    GOLDEN_FILE, GOLDEN_IMAGE, GOLDEN_MAP, bless, release, show_difference, verified_files,
};
pub use project::Project;

/// What a command found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// A job on the sources of an image.
#[derive(Debug, Subcommand)]
pub enum Command {
    /// Build the image in three stages, and compare them
    Bootstrap(bootstrap::Options),
    /// Rebuild the image and compare it with golden/ or with IMAGE, writing nothing
    Verify(verify::Options),
    /// Explain how two images differ, word by word
    Diff(diff::Options),
    /// Show an image's header, layout and dictionary, or disassemble one word
    Inspect(inspect::Options),
    /// Write out the sources with a plan, ready to change
    Init(init::Options),
    /// What `verify --vary` runs in each of its processes
    #[command(name = crate::stages::vary::COMMAND, hide = true)]
    Variation(variations::Options),
}

impl Command {
    /// Does the job.
    pub fn run(&self, project: &Project) -> Result<Verdict> {
        match self {
            Self::Bootstrap(options) => bootstrap::run(project, options),
            Self::Verify(options) => verify::run(project, options),
            Self::Diff(options) => diff::run(options),
            Self::Inspect(options) => inspect::run(options),
            Self::Init(options) => init::run(project, options),
            Self::Variation(options) => variations::build(options),
        }
    }
}
