//! `retro-image`: the commands of `cargo xtask` that need no checkout.

use std::process::ExitCode;

use clap::Parser;
use retro_bootstrap::cli::{Command, Project, exit_status};
use retro_selfhost::embedded;

/// Build and check RETRO images
///
/// Without flags, the sources are those of stages/plan.toml, or else the embedded ones.
#[derive(Parser)]
#[command(name = "retro-image", version)]
pub struct Options {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    exit_status(Options::parse().command.run(&Project::installed(&embedded::TREE)))
}
