//! `cargo xtask ci`: every check that a change must pass.

use std::env;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Arguments to cargo, the quickest to fail first.
const STEPS: [&str; 8] = [
    "fmt --all --check",
    "--locked xtask bootstrap",
    "--locked xtask verify --vary",
    "--locked xtask seeds",
    "--locked xtask bench --check",
    "clippy --locked --workspace --all-targets -- -D warnings",
    "test --locked --workspace",
    "doc --locked --workspace --lib --no-deps",
];

/// Runs the steps in the checkout at `root`, stopping at the first that fails.
pub fn run(root: &Path) -> Result<()> {
    let cargo = env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
    for step in STEPS {
        eprintln!("$ cargo {step}");
        let status = Command::new(&cargo)
            .args(step.split(' '))
            .env("RUSTDOCFLAGS", "-D warnings")
            .current_dir(root)
            .status()
            .context("cannot run cargo")?;
        ensure!(status.success(), "`cargo {step}` failed");
    }
    Ok(())
}
