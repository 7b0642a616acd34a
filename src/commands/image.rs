//! `retro-image`: builds, checks and releases images, ours or anyone's.

use std::process::ExitCode;

use crate::embedded;
use clap::Parser;
use retro_bootstrap::cli::{Command, Project, exit_status};

/// Build and check RETRO images
///
/// Without flags, the sources are those of stages/plan.toml. Only in a folder that has no plan are
/// they the built-in ones.
#[derive(Parser)]
#[command(name = "retro-image", version)]
pub struct Options {
    #[command(subcommand)]
    command: Command,
}

pub fn main() -> ExitCode {
    exit_status(Options::parse().command.run(&Project::installed(&embedded::TREE)))
}
