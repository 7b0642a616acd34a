//! Embeds the sources, and the images that stage0 makes of them, so no stale image can ship.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use retro_bootstrap::records::golden::Golden;
use retro_bootstrap::records::release::RELEASES_FOLDER;
use retro_bootstrap::source::dialect::Dialect;
use retro_bootstrap::source::plan::Plan;
use retro_bootstrap::source::tree::{SOURCES_FOLDER, Tree};
use retro_bootstrap::stages::witness::stage0_unmapped;

fn main() {
    if let Err(error) = embed() {
        println!("cargo::error={error:#}");
    }
}

/// A build script runs in its package's folder.
fn embed() -> Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").context("cargo did not set OUT_DIR")?);
    fs::write(out.join("tree.rs"), tree()?)?;
    Ok(fs::write(out.join("images.rs"), images(&out)?)?)
}

/// Rust for a slice of each embedded file's path and contents, in name order.
fn tree() -> Result<String> {
    let mut files = Vec::new();
    for folder in [SOURCES_FOLDER, RELEASES_FOLDER] {
        println!("cargo::rerun-if-changed={folder}");
        if Tree::HERE.has_folder(folder) {
            files.extend(Tree::HERE.files_in(folder)?);
        }
    }
    for dialect in Dialect::ALL {
        for file in Golden::files(dialect).into_iter().chain([dialect.plan_file()]) {
            println!("cargo::rerun-if-changed={file}");
            files.extend(Some(PathBuf::from(file)).filter(|it| it.exists()));
        }
    }
    files.sort();
    let entry = |file: &PathBuf| {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/", {file:?})"#);
        format!("({file:?}, include_bytes!({path})),\n")
    };
    Ok(format!("&[\n{}]\n", files.iter().map(entry).collect::<String>()))
}

/// Builds each dialect's image into `out`, and gives Rust for a slice of their names and bytes.
fn images(out: &Path) -> Result<String> {
    let mut entries = String::new();
    for dialect in Dialect::ALL {
        let built = stage0_unmapped(&Plan::of_dialect(&Tree::HERE, dialect)?)?;
        built.remarks.iter().for_each(|remark| println!("cargo::warning={remark}"));
        let (name, file) = (dialect.name, format!("/ngaImage-{dialect}"));
        fs::write(out.join(&file[1..]), built.image.to_bytes())?;
        entries += &format!("({name:?}, include_bytes!(concat!(env!(\"OUT_DIR\"), {file:?}))),\n");
    }
    Ok(format!("&[\n{entries}]\n"))
}
