//! The benchmark. `cargo xtask bench` runs it in the checkout; `docs/performance.md` explains it.

mod ceilings;
mod fuse;
mod inputs;
mod job;
mod markdown;
mod programs;
mod report;
mod runner;
mod targets;
mod timed;
mod twins;
mod workloads;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, Parser};
use retro_bootstrap::cli::{self, Verdict};

use workloads::Suite;

/// Measure instruction counts, speed and memory against their targets
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Options {
    #[command(flatten)]
    task: Task,
    #[command(flatten)]
    timed: timed::Options,
    /// The foreign image, which `xtask` fetches
    #[arg(long, hide = true)]
    foreign: Option<PathBuf>,
    /// Print the peak memory of this command
    #[arg(long, hide = true, num_args = 1.., allow_hyphen_values = true)]
    peak: Vec<OsString>,
}

/// What is done in place of a timed run.
#[derive(Args)]
#[group(multiple = false, conflicts_with = "timed")]
struct Task {
    /// Compare the instruction counts with their ceilings, check the twins, and time nothing
    #[arg(long)]
    check: bool,
    /// Set the ceilings a little above the present counts
    #[arg(long)]
    accept: bool,
    /// Choose the fused sequences anew, and rewrite engine/src/fused/sequences.in
    #[arg(long)]
    fuse: bool,
}

fn main() -> ExitCode {
    cli::exit_status(run(&Options::parse()).map(|()| Verdict::Equal))
}

fn run(options: &Options) -> Result<()> {
    if let Some((program, arguments)) = options.peak.split_first() {
        return runner::print_peak(program, arguments);
    }
    let foreign = options.foreign.as_ref().context("run this through `cargo xtask bench`")?;
    match options.task {
        Task { check: true, .. } => {
            let suite = Suite::new(foreign)?;
            twins::check(suite.image())?;
            ceilings::check(&suite)
        }
        Task { accept: true, .. } => ceilings::accept(&Suite::new(foreign)?),
        Task { fuse: true, .. } => fuse::rewrite(&Suite::new(foreign)?),
        _ => timed::run(&options.timed, foreign),
    }
}
