//! Embeds the sources, and the image that stage0 makes of them, so no stale image can ship.

use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result};
use retro_bootstrap::internal::cli::GOLDEN_FILE;
use retro_bootstrap::internal::pipeline::stage0;
use retro_bootstrap::internal::plan::{PLAN_FILE, Plan};
use retro_bootstrap::internal::tree::Tree;

const SOURCES: &str = "retro-src";

fn main() {
    for input in [SOURCES, PLAN_FILE, GOLDEN_FILE] {
        println!("cargo::rerun-if-changed={input}");
    }
    if let Err(error) = embed() {
        println!("cargo::error={error:#}");
    }
}

/// A build script runs in its package's folder.
fn embed() -> Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").context("cargo did not set OUT_DIR")?);
    let witness = stage0(&Plan::read(&Tree::HERE, PLAN_FILE)?)?;
    witness.remarks.iter().for_each(|remark| println!("cargo::warning={remark}"));
    fs::write(out.join("ngaImage"), witness.built.image.to_bytes())?;

    let mut files = Tree::HERE.files_in(SOURCES)?;
    files.extend([PLAN_FILE, GOLDEN_FILE].map(PathBuf::from).into_iter().filter(|it| it.exists()));
    let entry = |file: &PathBuf| {
        format!(
            "({file:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))),\n"
        )
    };
    let entries: String = files.iter().map(entry).collect();
    Ok(fs::write(out.join("tree.rs"), format!("&[\n{entries}]\n"))?)
}
