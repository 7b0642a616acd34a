//! `cargo xtask ci`: every check that a change must pass.
//!
//! The tasks run as the programs that the tests' build leaves, so that nothing is compiled twice.

use std::env;
use std::path::Path;

use anyhow::Result;
use xtask::shell;

use crate::{pypi, version};

/// Command lines, the quickest to fail first.
const STEPS: &[&str] = &[
    "cargo fmt --all --check",
    "cargo fmt --manifest-path fuzz/Cargo.toml --check",
    "cargo build --locked --workspace --all-targets --profile test",
    "xtask bootstrap --all",
    "xtask verify --all --vary",
    "xtask seeds",
    "retro-bench --check --foreign PYPI",
    "cargo clippy --locked --workspace --all-targets UNOPTIMISED -- -D warnings",
    "cargo clippy --locked --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings",
    "cargo test --locked --workspace",
    "cargo test --locked --workspace --test commands the_pypi_image -- --ignored",
    "cargo doc --locked --workspace --lib --no-deps",
    "luacheck --quiet tests",
    "xtask web",
    "npm run check",
    "npm test",
    "retro-dist installs --quick",
];

/// What the words in capitals stand for.
const PLACEHOLDERS: [(&str, &str); 2] = [
    ("PYPI", pypi::CACHE),
    // Clippy compiles the engine once more for the build script, which never runs it.
    ("UNOPTIMISED", "--config profile.dev.package.nga-engine.opt-level=0"),
];

const SETTINGS: [(&str, &str); 2] = [
    ("RUSTDOCFLAGS", "-D warnings"),
    // Clippy links nothing, so libFuzzer need not be compiled for it.
    ("CUSTOM_LIBFUZZER_PATH", "unused/libfuzzer.a"),
];

/// Runs the steps in the checkout at `root`, stopping at the first that fails.
pub fn run(root: &Path) -> Result<()> {
    version::check(root, env!("CARGO_PKG_VERSION"))?;
    let programs = env::current_exe()?.with_file_name("../debug");
    for step in STEPS {
        let step =
            PLACEHOLDERS.iter().fold(step.to_string(), |step, (word, it)| step.replace(word, it));
        eprintln!("$ {step}");
        let (program, arguments) = step.split_once(' ').unwrap_or((&step, ""));
        let mut command = match program {
            "cargo" => shell::cargo(root, arguments),
            "luacheck" => shell::command(program, root, arguments),
            "npm" => shell::command(program, &root.join("web"), arguments),
            _ => shell::command(programs.join(program), root, arguments),
        };
        shell::run(command.envs(SETTINGS))?;
    }
    Ok(())
}
