//! `cargo xtask bench`: launches `xtask/bench`, a package of its own so that no other task waits
//! for its optimised build.

use std::path::Path;

use anyhow::Result;
use clap::Args;

use crate::{pypi, shell};

#[derive(Args)]
#[group(multiple = false)]
pub struct Options {
    /// Compare the instruction counts with their ceilings, and time nothing
    #[arg(long)]
    check: bool,
    /// Set the ceilings a little above the present counts
    #[arg(long)]
    accept: bool,
    /// Choose the fused sequences anew, and rewrite engine/src/fused/sequences.in
    #[arg(long)]
    fuse: bool,
}

/// Runs the benchmark in the checkout at `root`.
pub fn run(root: &Path, options: &Options) -> Result<()> {
    let task = match options {
        Options { check: true, .. } => "check",
        Options { accept: true, .. } => "accept",
        Options { fuse: true, .. } => "fuse",
        _ => "table",
    };
    let image = std::path::absolute(pypi::image(root)?)?;
    let launch = "run --quiet --package retro-bench --";
    shell::run(shell::cargo(root, launch).arg(task).arg(image))
}
