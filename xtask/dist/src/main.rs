//! Makes the release archive, and checks every way to install the commands.

mod archive;
mod crates;
mod installs;

use std::env;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use retro_bootstrap::cli::{self, Verdict};

/// Package the checkout that is the working folder
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Make a reproducible archive of the commands, their manuals and the image, in target/dist/
    Dist,
    /// Check every way to install the commands, and that the archive is reproducible
    Installs(installs::Options),
}

fn main() -> ExitCode {
    cli::exit_status(run(Task::parse()))
}

fn run(task: Task) -> Result<Verdict> {
    let root = env::current_dir()?;
    match task {
        Task::Dist => archive::run(&root),
        Task::Installs(options) => installs::check(&root, &options).map(|()| Verdict::Equal),
    }
}
