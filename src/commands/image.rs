//! `retro-image`: the commands of `cargo xtask` that need no checkout.

use std::process::ExitCode;

use crate::embedded;
use clap::Parser;
use retro_bootstrap::cli::{Command, Project, exit_status};

/// Build and check RETRO images
///
/// Without flags, the sources are those of stages/plan.toml, or else the embedded ones.
#[derive(Parser)]
#[command(name = "retro-image", version)]
pub struct Options {
    #[command(subcommand)]
    command: Command,
}

pub fn main() -> ExitCode {
    exit_status(Options::parse().command.run(&Project::installed(&embedded::TREE)))
}
