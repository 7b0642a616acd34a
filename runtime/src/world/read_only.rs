//! A read-only view of real files, through which a program can change nothing.

use std::io;
use std::path::{Component, Path, PathBuf};

use super::disk::Disk;
use super::file_system::{Access, FileSystem, Listed, Node, OpenFile, Refusal};

pub struct ReadOnly {
    disk: Disk,
    /// The folder that the view is confined to, if any, with no link in its path.
    root: Option<PathBuf>,
}

impl ReadOnly {
    /// A view of every file that the process can read, from its working folder.
    pub fn everywhere() -> Self {
        Self { disk: Disk::from("."), root: None }
    }

    /// A view of one folder and all below it. That folder is the working one.
    pub fn within(folder: &Path) -> io::Result<Self> {
        let mut disk = Disk::from(".");
        disk.enter(folder)?;
        Ok(Self { root: Some(disk.working_folder()?), disk })
    }

    /// Refuses a path that leads out of the view, be it by `..` or by a link.
    fn check_inside(&self, path: &Path) -> io::Result<()> {
        match &self.root {
            Some(root) if !resolve(&self.disk.path(path)).starts_with(root) && path != "" => {
                Err(Refusal::error("it lies outside the folder that the program may read"))
            }
            _ => Ok(()),
        }
    }
}

impl FileSystem for ReadOnly {
    fn open(&mut self, path: &Path, access: Access) -> io::Result<Box<dyn OpenFile>> {
        if access != Access::Read {
            return Err(read_only());
        }
        // To read a pipe would use it up, and a device may never answer.
        if self.node(path)? == Node::Special {
            return Err(Refusal::error("the program may read only regular files"));
        }
        self.disk.open(path, access)
    }

    fn node(&mut self, path: &Path) -> io::Result<Node> {
        self.check_inside(path)?;
        self.disk.node(path)
    }

    fn delete(&mut self, _: &Path) -> io::Result<()> {
        Err(read_only())
    }

    fn replace(&mut self, _: &Path, _: &[u8]) -> io::Result<()> {
        Err(read_only())
    }

    fn working_folder(&mut self) -> io::Result<PathBuf> {
        self.disk.working_folder()
    }

    fn enter(&mut self, path: &Path) -> io::Result<()> {
        self.check_inside(path)?;
        self.disk.enter(path)
    }

    fn list(&mut self) -> io::Result<Vec<Listed>> {
        self.disk.list()
    }
}

fn read_only() -> io::Error {
    Refusal::error("the program may read files, but not change them")
}

/// Where a path leads, even if its last parts are missing. So a refusal does not tell what exists.
fn resolve(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = resolved.pop(),
            _ => resolved.push(part),
        }
        resolved = resolved.canonicalize().unwrap_or(resolved);
    }
    resolved
}
