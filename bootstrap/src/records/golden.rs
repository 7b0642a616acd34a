//! A golden folder: the hashes that a plan's sources must give, and the image that has them.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use retro_analysis::{MAP_FILE, Map};
use retro_source::diagnostic::file_name;
use retro_source::{Dialect, ImageFile};

use super::release::Releases;
use super::sums::{SUMS_FILE, Sums};
use crate::files::tree::Tree;
use crate::stages::stage::{IMAGE_FILE, as_written};

/// Where a plan keeps its golden files and its releases.
#[derive(Clone, Debug)]
pub struct GoldenFolder {
    tree: Tree,
    path: PathBuf,
    /// The plan's releases.
    pub releases: Releases,
}

/// What the sources of one plan must give.
#[derive(Debug)]
pub struct Golden {
    /// What reports call its files.
    pub name: String,
    /// The hashes of each stage's files.
    pub sums: Sums,
    /// The image that has those hashes, kept to explain a difference by.
    pub image: Option<ImageFile>,
    /// Its map. Prose moves lines without changing the image, so `verify` does not check it.
    pub map: Option<Map>,
}

impl GoldenFolder {
    /// That of a plan which names none. The dialects share `golden/` in `root`, and its releases.
    pub fn usual(tree: &Tree, root: &Path, dialect: &Dialect) -> Self {
        let path = root.join(Golden::folder(dialect));
        let releases = Releases::shared(tree, &root.join(Golden::folder(Dialect::DEFAULT)));
        Self { tree: tree.clone(), path, releases }
    }

    /// The one that a plan names.
    pub fn named(tree: &Tree, path: &Path) -> Self {
        let path = tree.shorten(path);
        Self { tree: tree.clone(), releases: Releases::own(tree, &path), path }
    }

    /// Where it lies, unless it is built in.
    pub fn on_disk(&self) -> Option<PathBuf> {
        self.tree.on_disk(&self.path)
    }

    /// Whether it has been filled.
    pub fn has_hashes(&self) -> bool {
        self.tree.has_file(&self.path.join(SUMS_FILE))
    }

    /// Reads its files. Only the hashes have to be there.
    pub fn read(&self) -> Result<Golden> {
        let sums = Sums::read(&self.tree, self.path.join(SUMS_FILE))?;
        let read = |file| self.tree.read(self.path.join(file)).ok();
        let image = read(IMAGE_FILE).map(|it| as_written(it.name, &it.bytes)).transpose()?;
        let map = read(MAP_FILE).and_then(|it| Map::parse(&it).ok());
        Ok(Golden { name: self.to_string(), sums, image, map })
    }
}

/// Its path with a `/` at the end, unless it is built in.
impl fmt::Display for GoldenFolder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.tree, file_name(&self.path).trim_end_matches('/')) {
            (Tree::Embedded(_), _) => write!(f, "the built-in golden files"),
            (_, "") => write!(f, "./"),
            (_, path) => write!(f, "{path}/"),
        }
    }
}

impl Golden {
    /// The folder of our own tree that holds a dialect's golden files, with a `/` at its end.
    pub fn folder(dialect: &Dialect) -> String {
        format!("golden/{}", dialect.folder)
    }

    /// The paths of the hashes, the image and the map in that folder.
    pub fn files(dialect: &Dialect) -> [String; 3] {
        [SUMS_FILE, IMAGE_FILE, MAP_FILE].map(|file| Self::folder(dialect) + file)
    }

    /// Reads the files in that folder.
    pub fn read(tree: &Tree, dialect: &Dialect) -> Result<Self> {
        GoldenFolder::usual(tree, Path::new(""), dialect).read()
    }
}
