//! The tasks that `cargo xtask` and `retro-image` share.

use anyhow::Result;
use clap::Subcommand;

use super::project::Project;
use super::verdict::Verdict;
use super::{bless, bootstrap, conformance, diff, init, inspect, release, variations, verify};

/// A job on the sources of an image.
#[derive(Debug, Subcommand)]
pub enum Command {
    /// Build the image in three stages, and compare them
    Bootstrap(bootstrap::Options),
    /// Rebuild the image and compare it with its golden files or with IMAGE, writing nothing
    Verify(verify::Options),
    /// Accept the image that the sources give as the golden one, with its snapshots
    Bless(bless::Options),
    /// Verify the image, then freeze it in its golden folder, under releases/VERSION/
    Release(release::Options),
    /// Explain how two images differ, word by word
    Diff(diff::Options),
    /// Show an image's header, layout and dictionary, or disassemble one word
    Inspect(inspect::Options),
    /// Write out the sources with a plan, ready to change
    Init(init::Options),
    /// Write an image that tests a port of the machine, and prints the results as TAP
    Conformance(conformance::Options),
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
            Self::Bless(options) => bless::run(project, options),
            Self::Release(options) => release::run(project, options),
            Self::Diff(options) => diff::run(options),
            Self::Inspect(options) => inspect::run(options),
            Self::Init(options) => init::run(project, options),
            Self::Conformance(options) => conformance::run(project, options),
            Self::Variation(options) => variations::build(options),
        }
    }
}
