//! The real files, with all the rights of the process.

use std::env;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::file_system::{Access, FileSystem, Identity, Listed, Node, OpenFile};
use super::replace::replace;

/// Opens a real file.
pub type Opener = fn(&Path, Access) -> io::Result<File>;

pub struct Disk {
    open: Opener,
    /// The working folder, unless that is the process's own.
    folder: Option<PathBuf>,
}

impl Disk {
    /// The files as the process sees them. To change the working folder changes the process's, which
    /// the commands that a program starts will then have.
    pub fn of_process() -> Self {
        Self { open, folder: None }
    }

    /// The same files, with a working folder that no other session or thread shares.
    pub fn from(folder: impl Into<PathBuf>) -> Self {
        Self { open, folder: Some(folder.into()) }
    }

    /// The same files, opened in another way.
    pub fn opening_with(self, open: Opener) -> Self {
        Self { open, ..self }
    }

    /// The path by which the process reaches a file of the program's.
    pub fn path(&self, path: &Path) -> PathBuf {
        match &self.folder {
            Some(folder) if !path.as_os_str().is_empty() => folder.join(path),
            _ => path.into(),
        }
    }
}

impl FileSystem for Disk {
    fn open(&mut self, path: &Path, access: Access) -> io::Result<Box<dyn OpenFile>> {
        Ok(Box::new((self.open)(&self.path(path), access)?))
    }

    fn node(&mut self, path: &Path) -> io::Result<Node> {
        fs::metadata(self.path(path)).map(node)
    }

    fn delete(&mut self, path: &Path) -> io::Result<()> {
        fs::remove_file(self.path(path))
    }

    fn replace(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        replace(&self.path(path), bytes, false)
    }

    fn working_folder(&mut self) -> io::Result<PathBuf> {
        self.folder.as_ref().map_or_else(env::current_dir, fs::canonicalize)
    }

    fn enter(&mut self, path: &Path) -> io::Result<()> {
        if self.folder.is_none() {
            return env::set_current_dir(path);
        }
        if self.node(path)? != Node::Folder {
            return Err(ErrorKind::NotADirectory.into());
        }
        self.folder = Some(fs::canonicalize(self.path(path))?);
        Ok(())
    }

    fn list(&mut self) -> io::Result<Vec<Listed>> {
        let listed = |entry: fs::DirEntry| {
            Ok(Listed { name: entry.file_name(), is_folder: entry.file_type()?.is_dir() })
        };
        fs::read_dir(self.path(".".as_ref()))?.map(|entry| listed(entry?)).collect()
    }
}

impl OpenFile for File {
    fn node(&self) -> io::Result<Node> {
        Ok(match node(self.metadata()?) {
            Node::Special if self.is_terminal() => Node::Terminal,
            other => other,
        })
    }

    fn set_size(&mut self, size: u64) -> io::Result<()> {
        self.set_len(size)
    }
}

fn open(path: &Path, access: Access) -> io::Result<File> {
    let mut options = File::options();
    match access {
        Access::Read => options.read(true),
        Access::Write => options.write(true).create(true).truncate(true),
        Access::Append => options.append(true).create(true),
        Access::Update => options.read(true).write(true),
    };
    options.open(path)
}

fn node(about: Metadata) -> Node {
    if about.is_file() {
        Node::File {
            identity: Identity { device: about.dev(), inode: about.ino() },
            size: about.len(),
        }
    } else if about.is_dir() {
        Node::Folder
    } else {
        Node::Special
    }
}
