//! Releases: images frozen in `golden/releases/`, each with its hashes and its provenance.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::files::tree::Tree;
use crate::records::sums::{SUMS_FILE, Sums};
use crate::stages::stage::IMAGE_FILE;
use retro_analysis::hash::Hash;
use retro_source::Dialect;
use retro_source::ImageFile;

/// Where a tree keeps its releases, a folder each.
pub const RELEASES_FOLDER: &str = "golden/releases";

/// The versions of the releases in a tree, in name order.
pub fn versions(tree: &Tree) -> Result<Vec<String>> {
    if !tree.has_folder(RELEASES_FOLDER) {
        return Ok(Vec::new());
    }
    let files = tree.files_in(RELEASES_FOLDER)?;
    let folders = files.iter().filter_map(|file| {
        let folder = file.strip_prefix(RELEASES_FOLDER).ok()?.parent()?.iter().next()?;
        Some(folder.to_string_lossy().into_owned())
    });
    let mut versions: Vec<_> = folders.collect();
    versions.dedup();
    Ok(versions)
}

/// The image that a release offers as a seed: that of `dialect` if the release has one that runs
/// the tools, and otherwise that of the default dialect.
pub fn seed(trees: &[&Tree], version: &str, dialect: &Dialect) -> Result<ImageFile> {
    let tree = holder(trees, version)?;
    let own = if dialect.runs_tools { image(tree, version, dialect)? } else { None };
    let found = own.map_or_else(|| image(tree, version, Dialect::DEFAULT), |it| Ok(Some(it)))?;
    found.with_context(|| format!("release {version} has no image"))
}

/// The first tree that has a release.
fn holder<'a>(trees: &[&'a Tree], version: &str) -> Result<&'a Tree> {
    let folder = folder(version)?;
    let Some(tree) = trees.iter().find(|tree| tree.has_folder(&folder)) else {
        let mut known = trees.iter().map(|it| versions(it)).collect::<Result<Vec<_>>>()?.concat();
        known.sort();
        known.dedup();
        let known = if known.is_empty() { "none".into() } else { known.join(", ") };
        anyhow::bail!("there is no release {version}; {RELEASES_FOLDER}/ holds {known}");
    };
    Ok(tree)
}

/// A dialect's image in a release, if it has one. The image must match its hash.
pub fn image(tree: &Tree, version: &str, dialect: &Dialect) -> Result<Option<ImageFile>> {
    let folder = format!("{}/{}", folder(version)?, dialect.folder);
    if !tree.has_folder(&folder) {
        return Ok(None);
    }
    let list = format!("{folder}{SUMS_FILE}");
    let listed = Sums::read(tree, &list)?.get(IMAGE_FILE);
    let listed = listed.with_context(|| format!("{list}: there is no hash of {IMAGE_FILE}"))?;
    let file = tree.read(format!("{folder}{IMAGE_FILE}"))?;
    let hash = Hash::of(&file.bytes);
    ensure!(
        hash == listed,
        "{}: the image has changed since its release: its hash is {hash}, but {SUMS_FILE} has {listed}",
        file.name
    );
    Ok(Some(ImageFile::parse(file.name, &file.bytes)?))
}

/// The folder that a new release would get below `root`. It must not be there yet.
pub fn vacant_folder(root: &Path, version: &str) -> Result<String> {
    let folder = folder(version)?;
    let is_taken = fs::symlink_metadata(root.join(&folder)).is_ok();
    ensure!(!is_taken, "{folder}: the release exists already, and is never overwritten");
    Ok(folder)
}

fn folder(version: &str) -> Result<String> {
    let is_version = version.starts_with(|c: char| c.is_ascii_alphanumeric())
        && version.chars().all(|c| c.is_ascii_alphanumeric() || ".+-_".contains(c));
    ensure!(is_version, "{version:?} is not a version, such as 0.1.0 or 1.0.0-rc.1");
    Ok(format!("{RELEASES_FOLDER}/{version}"))
}
