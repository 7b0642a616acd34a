//! A tree of sources laid out as the checkout is, on disk or inside the executable.

use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use retro_source::Source;
use retro_source::diagnostic::{Diagnostic, file_name};
use retro_source::plan::Files;
use walkdir::WalkDir;

use crate::files::disk;

/// Where a tree keeps everything that is written in Muri or Forth.
pub const SOURCES_FOLDER: &str = "retro-src";

/// Where files come from. Paths are relative to the tree, and sources are named after them.
#[derive(Clone, Debug)]
pub enum Tree {
    /// A folder on disk.
    Folder(PathBuf),
    /// Paths and contents, in name order.
    Embedded(&'static [(&'static str, &'static [u8])]),
}

impl Tree {
    /// The current folder.
    pub const HERE: Self = Self::Folder(PathBuf::new());

    /// Reads one file.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Source, Diagnostic> {
        let path = path.as_ref();
        let name = file_name(&self.shorten(path));
        match self {
            Self::Folder(root) => match disk::source(root.join(path)) {
                Ok(source) => Ok(Source { name, ..source }),
                Err(error) => Err(Diagnostic { file: name, ..error }),
            },
            Self::Embedded(files) => {
                match files.iter().find(|(file, _)| Path::new(file) == Path::new(&name)) {
                    Some(&(_, bytes)) => Ok(Source::new(name, bytes)),
                    None => Err(Diagnostic::new(name, "there is no such embedded file")),
                }
            }
        }
    }

    /// Where a path lies, unless the tree is inside the executable.
    pub fn on_disk(&self, path: &Path) -> Option<PathBuf> {
        match self {
            Self::Folder(root) if root.join(path) == Path::new("") => Some(".".into()),
            Self::Folder(root) => Some(root.join(path)),
            Self::Embedded(_) => None,
        }
    }

    /// Whether anything has that name, even if it cannot be read.
    pub fn has_file(&self, path: &Path) -> bool {
        match self.on_disk(path) {
            Some(path) => path.symlink_metadata().is_ok(),
            None => self.read(path).is_ok(),
        }
    }

    /// Whether `path` names a folder.
    pub fn has_folder(&self, path: impl AsRef<Path>) -> bool {
        match self {
            Self::Folder(root) => root.join(path).is_dir(),
            Self::Embedded(files) => {
                let path = self.shorten(path.as_ref());
                let mut files = files.iter().map(|(file, _)| Path::new(file));
                files.any(|file| file.starts_with(&path) && file != path)
            }
        }
    }

    /// The files in and below a folder, in name order. Links are followed. Hidden files, such as
    /// editors leave behind, are passed over.
    pub fn files_in(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Diagnostic> {
        let folder = self.shorten(folder.as_ref());
        match self {
            Self::Folder(root) => walk(&root.join(&folder))
                .map(|files| files.iter().map(|file| folder.join(file)).collect())
                .map_err(|error| {
                    Diagnostic::new(
                        file_name(&folder),
                        format!("cannot read the folder: {error:#}"),
                    )
                }),
            Self::Embedded(files) => {
                let paths = files.iter().map(|(file, _)| PathBuf::from(file));
                Ok(paths.filter(|path| path.starts_with(&folder)).collect())
            }
        }
    }

    /// Turns `stages/../retro-src` into `retro-src`, unless a symbolic link makes them differ.
    pub fn shorten(&self, path: &Path) -> PathBuf {
        let is_link =
            |path: &Path| matches!(self, Self::Folder(root) if root.join(path).is_symlink());
        let mut short = PathBuf::new();
        for part in path.components() {
            if part == Component::ParentDir && short.file_name().is_some() && !is_link(&short) {
                short.pop();
            } else {
                short.push(part);
            }
        }
        short
    }
}

impl Files for Tree {
    fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
        self.read(path)
    }

    fn list(&self, path: &Path) -> Result<Option<Vec<PathBuf>>, Diagnostic> {
        self.has_folder(path).then(|| self.files_in(path)).transpose()
    }

    fn locate(&self, path: &Path) -> PathBuf {
        self.on_disk(path).unwrap_or_else(|| path.into())
    }
}

fn walk(folder: &Path) -> Result<Vec<PathBuf>> {
    // An empty path is the current folder.
    let folder = Path::new(".").join(folder);
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
    let entries = WalkDir::new(&folder).min_depth(1).follow_links(true).sort_by_file_name();
    let mut files = Vec::new();
    for entry in entries.into_iter().filter_entry(|it| !is_hidden(it.path())) {
        let path = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            Err(error) => match error.path() {
                Some(path) if error.depth() > 0 && is_hidden(path) => continue,
                // A link that leads nowhere is a fault only if it is read.
                Some(path) if path.is_symlink() && !path.exists() => path.to_owned(),
                _ => return Err(error.into()),
            },
        };
        files.push(path.strip_prefix(&folder)?.to_owned());
    }
    Ok(files)
}
