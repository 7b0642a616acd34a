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

/// `installs` builds the commands four times, which would take too long with full optimisation.
const SETTINGS: [(&str, &str); 2] =
    [("RUSTDOCFLAGS", "-D warnings"), ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0")];

/// Runs the steps in the checkout at `root`, stopping at the first that fails.
pub fn run(root: &Path) -> Result<()> {
    STEPS.iter().try_for_each(|step| {
        eprintln!("$ cargo {step}");
        shell::run(shell::cargo(root, step).envs(SETTINGS))
    })
}
