//! Releases: images frozen in a golden folder, each with its hashes and its provenance.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use retro_analysis::Hash;
use retro_source::diagnostic::file_name;
use retro_source::{Dialect, ImageFile};

use crate::files::tree::Tree;
use crate::records::sums::{SUMS_FILE, Sums};
use crate::stages::stage::IMAGE_FILE;

/// Where our own tree keeps its releases.
pub const RELEASES_FOLDER: &str = "golden/releases";
/// In the release of an image that cannot run the tools, the image that ran them.
pub const CARRIER_FILE: &str = "carrier";

/// A folder of releases, with a folder for each version.
#[derive(Clone, Debug)]
pub struct Releases {
    tree: Tree,
    path: PathBuf,
    /// Whether a release has a folder for each dialect. If not, it is one plan's alone.
    is_shared: bool,
}

impl Releases {
    /// Those of our own tree.
    pub fn of(tree: &Tree) -> Self {
        Self { tree: tree.clone(), path: RELEASES_FOLDER.into(), is_shared: true }
    }

    /// Those in a golden folder that the dialects share.
    pub fn shared(tree: &Tree, golden: &Path) -> Self {
        Self { is_shared: true, ..Self::own(tree, golden) }
    }

    /// Those in the golden folder of one plan.
    pub fn own(tree: &Tree, golden: &Path) -> Self {
        Self { tree: tree.clone(), path: golden.join("releases"), is_shared: false }
    }

    /// The versions, in name order.
    pub fn versions(&self) -> Result<Vec<String>> {
        if !self.tree.has_folder(&self.path) {
            return Ok(Vec::new());
        }
        let files = self.tree.files_in(&self.path)?;
        let version = |file: &PathBuf| {
            let folder = file.strip_prefix(&self.path).ok()?.parent()?.iter().next()?;
            Some(folder.to_string_lossy().into_owned())
        };
        let mut versions: Vec<_> = files.iter().filter_map(version).collect();
        versions.dedup();
        Ok(versions)
    }

    /// What reports call a release.
    pub fn describe(&self, version: &str) -> String {
        match self.tree {
            Tree::Embedded(_) => format!("the built-in release {version}"),
            Tree::Folder(_) => format!("{}/", file_name(&self.path.join(version))),
        }
    }

    /// Where the files of a dialect go within a release: nowhere deeper, or in a folder and a `/`.
    pub fn part_for(&self, dialect: &Dialect) -> &'static str {
        if self.is_shared { dialect.folder } else { "" }
    }

    /// The image that a release offers as the seed for a dialect: the one that ran its tools.
    pub fn seed(&self, version: &str, dialect: &Dialect) -> Result<ImageFile> {
        let release = self.folder(version)?;
        if !self.tree.has_folder(&release) {
            let known = self.versions()?;
            let known = if known.is_empty() { "none".into() } else { known.join(", ") };
            bail!("there is no release {version}; {}/ holds {known}", file_name(&self.path));
        }
        let part = release.join(dialect.folder);
        let has_part = self.tree.has_folder(&part);
        let own = if has_part { &part } else { &release };
        if Sums::read(&self.tree, own.join(SUMS_FILE))?.get(CARRIER_FILE).is_some() {
            return self.checked(own, CARRIER_FILE);
        }
        self.checked(if dialect.runs_tools { own } else { &release }, IMAGE_FILE)
    }

    /// A dialect's image in a release, if it has one.
    pub fn image(&self, version: &str, dialect: &Dialect) -> Result<Option<ImageFile>> {
        let folder = self.folder(version)?.join(self.part_for(dialect));
        self.tree.has_folder(&folder).then(|| self.checked(&folder, IMAGE_FILE)).transpose()
    }

    /// Where a new release would lie on the disk. Nothing must be there yet.
    pub fn vacant_folder(&self, version: &str) -> Result<PathBuf> {
        let folder = self.folder(version)?;
        let on_disk = self.tree.on_disk(&folder).context("the built-in releases cannot change")?;
        let (name, is_free) = (file_name(&folder), on_disk.symlink_metadata().is_err());
        ensure!(is_free, "{name}: the release exists already, and is never overwritten");
        Ok(on_disk)
    }

    /// Reads an image, which must match its hash.
    fn checked(&self, folder: &Path, name: &str) -> Result<ImageFile> {
        let list = folder.join(SUMS_FILE);
        let listed = Sums::read(&self.tree, &list)?.get(name);
        let unlisted = || format!("{}: there is no hash of {name}", file_name(&list));
        let listed = listed.with_context(unlisted)?;
        let file = self.tree.read(folder.join(name))?;
        let hash = Hash::of(&file.bytes);
        ensure!(
            hash == listed,
            "{}: the image has changed since its release: its hash is {hash}, but {SUMS_FILE} has {listed}",
            file.name
        );
        Ok(ImageFile::parse(file.name, &file.bytes)?)
    }

    fn folder(&self, version: &str) -> Result<PathBuf> {
        let is_version = version.starts_with(|c: char| c.is_ascii_alphanumeric())
            && version.chars().all(|c| c.is_ascii_alphanumeric() || ".+-_".contains(c));
        ensure!(is_version, "{version:?} is not a version, such as 0.1.0 or 1.0.0-rc.1");
        Ok(self.path.join(version))
    }
}
