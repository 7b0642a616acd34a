//! `cargo xtask ci`: every check that a change must pass.

use std::path::Path;

use anyhow::Result;

use crate::shell;

/// Arguments to cargo, the quickest to fail first.
const STEPS: &[&str] = &[
    "fmt --all --check",
    "--locked xtask bootstrap",
    "--locked xtask verify --vary",
    "--locked xtask seeds",
    "--locked xtask bench --check",
    "clippy --locked --workspace --all-targets -- -D warnings",
    "test --locked --workspace",
    "doc --locked --workspace --lib --no-deps",
    "--locked xtask installs",
];

/// Runs the steps in the checkout at `root`, stopping at the first that fails.
pub fn run(root: &Path) -> Result<()> {
    STEPS.iter().try_for_each(|step| {
        eprintln!("$ cargo {step}");
        shell::run(shell::cargo(root, step).env("RUSTDOCFLAGS", "-D warnings"))
    })
}
