//! Launches the tasks that are packages of their own, so that no other task waits for them to be compiled.

use std::ffi::OsString;
use std::path::{self, Path};
use std::process::Command;

use anyhow::{Context, Result, bail};
use clap::Args;
use retro_bootstrap::cli::Verdict;
use xtask::shell;

use crate::pypi;

#[derive(Args)]
#[command(disable_help_flag = true)]
pub struct Options {
    /// The task's own options, which `--help` lists
    #[arg(allow_hyphen_values = true)]
    options: Vec<OsString>,
}

/// The command for `xtask/bench`, in the checkout at `root`.
pub fn bench(root: &Path, options: &Options) -> Result<Command> {
    let mut command = shell::cargo(root, "run --quiet --package retro-bench -- --foreign");
    command.arg(path::absolute(pypi::image(root)?)?).args(&options.options);
    Ok(command)
}

/// The command for a task of `xtask/dist`.
pub fn packaging(root: &Path, task: &str, options: &Options) -> Command {
    let mut command = shell::cargo(root, "run --quiet --package retro-dist --");
    command.arg(task).args(&options.options);
    command
}

/// Runs such a command. Its status is passed on, since that tells a difference from a failure.
pub fn run(mut command: Command) -> Result<Verdict> {
    match command.status().context("cannot run cargo")?.code() {
        Some(0) => Ok(Verdict::Equal),
        Some(1) => Ok(Verdict::Different),
        _ => bail!("the task failed"),
    }
}
