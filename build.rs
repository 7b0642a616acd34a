//! Embeds the sources, and the image that stage0 makes of them, so no stale image can ship.

use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result};
use retro_bootstrap::cli::{GOLDEN_FILE, GOLDEN_IMAGE, GOLDEN_MAP};
use retro_bootstrap::records::release::RELEASES_FOLDER;
use retro_bootstrap::source::plan::{PLAN_FILE, Plan};
use retro_bootstrap::source::tree::Tree;
use retro_bootstrap::stages::pipeline::stage0;

const FOLDERS: [&str; 2] = ["retro-src", RELEASES_FOLDER];
const FILES: [&str; 4] = [PLAN_FILE, GOLDEN_FILE, GOLDEN_IMAGE, GOLDEN_MAP];

fn main() {
    for input in FOLDERS.iter().chain(&FILES) {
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
    witness.built.remarks.iter().for_each(|remark| println!("cargo::warning={remark}"));
    fs::write(out.join("ngaImage"), witness.built.image.to_bytes())?;

    let mut files: Vec<_> = FILES.iter().map(PathBuf::from).filter(|it| it.exists()).collect();
    for folder in FOLDERS.iter().filter(|it| Tree::HERE.has_folder(it)) {
        files.extend(Tree::HERE.files_in(folder)?);
    }
    files.sort();
    let entry = |file: &PathBuf| {
        format!(
            "({file:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))),\n"
        )
    };
    let entries: String = files.iter().map(entry).collect();
    Ok(fs::write(out.join("tree.rs"), format!("&[\n{entries}]\n"))?)
}
