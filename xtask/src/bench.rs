//! `cargo xtask bench`: launches `xtask/bench`, a package of its own so that no other task waits
//! for it to be compiled.

use std::ffi::OsString;
use std::path::Path;

use anyhow::Result;
use clap::Args;

use crate::{pypi, shell};

#[derive(Args)]
#[command(disable_help_flag = true)]
pub struct Options {
    /// The benchmark's own options, which `--help` lists
    #[arg(allow_hyphen_values = true)]
    options: Vec<OsString>,
}

/// Runs the benchmark in the checkout at `root`.
pub fn run(root: &Path, options: &Options) -> Result<()> {
    let image = std::path::absolute(pypi::image(root)?)?;
    let launch = "run --quiet --package retro-bench -- --foreign";
    shell::run(shell::cargo(root, launch).arg(image).args(&options.options))
}
