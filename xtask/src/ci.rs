//! `cargo xtask ci`: every check that a change must pass.

use std::path::Path;

use anyhow::Result;

use crate::shell;

/// Arguments to cargo, the quickest to fail first.
const STEPS: &[&str] = &[
    "fmt --all --check",
    "fmt --manifest-path fuzz/Cargo.toml --check",
    "--locked xtask bootstrap",
    "--locked xtask verify --vary",
    "--locked xtask seeds",
    "--locked xtask bench --check",
    "clippy --locked --workspace --all-targets -- -D warnings",
    "clippy --locked --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings",
    "test --locked --workspace",
    "doc --locked --workspace --lib --no-deps",
    "--locked xtask installs",
];

const SETTINGS: [(&str, &str); 3] = [
    ("RUSTDOCFLAGS", "-D warnings"),
    // Clippy links nothing, so libFuzzer need not be compiled for it.
    ("CUSTOM_LIBFUZZER_PATH", "unused/libfuzzer.a"),
    // `installs` builds the commands four times, which would take too long with full optimisation.
    ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0"),
];

/// Runs the steps in the checkout at `root`, stopping at the first that fails.
pub fn run(root: &Path) -> Result<()> {
    STEPS.iter().try_for_each(|step| {
        eprintln!("$ cargo {step}");
        shell::run(shell::cargo(root, step).envs(SETTINGS))
    })
}
