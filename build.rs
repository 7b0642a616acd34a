//! Embeds the sources, the plans, the golden files and the releases, for use outside a checkout.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use walkdir::{DirEntry, WalkDir};

/// A build script runs in its package's folder.
fn main() -> Result<(), Box<dyn Error>> {
    let mut files = Vec::new();
    for folder in ["retro-src", "golden"] {
        println!("cargo::rerun-if-changed={folder}");
        files.extend(files_in(folder, |entry| entry.file_name() != "snapshots")?);
    }
    // All else in that folder is what builds have left there.
    for plan in files_in("stages", |_| true)?.into_iter().filter(|it| it.ends_with("plan.toml")) {
        println!("cargo::rerun-if-changed={}", plan.display());
        files.push(plan);
    }
    files.sort();
    let entry = |file: &PathBuf| {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/", {file:?})"#);
        format!("({file:?}, include_bytes!({path})),\n")
    };
    let slice = format!("&[\n{}]\n", files.iter().map(entry).collect::<String>());
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("tree.rs"), slice)?)
}

/// The files in and below a folder, but for hidden ones and those that are not `wanted`.
fn files_in(folder: &str, wanted: fn(&DirEntry) -> bool) -> walkdir::Result<Vec<PathBuf>> {
    let is_hidden = |entry: &DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(folder).into_iter();
    let entries = entries.filter_entry(|entry| wanted(entry) && !is_hidden(entry));
    let paths = entries.map(|entry| entry.map(DirEntry::into_path));
    paths.filter(|path| !path.as_ref().is_ok_and(|path| path.is_dir())).collect()
}
