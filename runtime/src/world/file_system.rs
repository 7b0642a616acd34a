//! What the devices need of a world's files.

use std::error::Error;
use std::ffi::OsString;
use std::fmt;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

/// How a file is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    /// Makes the file, or empties it.
    Write,
    /// Makes the file if need be, and writes only at its end.
    Append,
    /// Reads and writes a file that is there.
    Update,
}

/// What lies at a path, or behind a handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// A regular file, which is the only kind that has a size and can seek.
    File {
        identity: Identity,
        size: u64,
    },
    Folder,
    Terminal,
    /// A pipe or a device, which may keep its reader waiting.
    Special,
}

/// Two handles with the same identity are on the same file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    pub device: u64,
    pub inode: u64,
}

/// A name in a folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Listed {
    pub name: OsString,
    pub is_folder: bool,
}

/// Relative paths start from the working folder.
pub trait FileSystem: Send {
    fn open(&mut self, path: &Path, access: Access) -> io::Result<Box<dyn OpenFile>>;
    fn node(&mut self, path: &Path) -> io::Result<Node>;
    fn delete(&mut self, path: &Path) -> io::Result<()>;
    /// Replaces a file whole, or leaves it as it was.
    fn replace(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()>;
    fn working_folder(&mut self) -> io::Result<PathBuf>;
    /// Changes the working folder.
    fn enter(&mut self, path: &Path) -> io::Result<()>;
    /// The names in the working folder, in any order.
    fn list(&mut self) -> io::Result<Vec<Listed>>;

    /// Serves `image:save`.
    fn save_image(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.replace(path, bytes)
    }
}

pub trait OpenFile: Read + Write + Seek + Send {
    fn node(&self) -> io::Result<Node>;
    fn set_size(&mut self, size: u64) -> io::Result<()>;
}

/// The cause of an error by which a world refuses something. A program can go on from any other
/// error of a file, as from one that is missing, but a refusal ends its run.
#[derive(Debug)]
pub struct Refusal(String);

impl Refusal {
    pub fn error(cause: impl Into<String>) -> io::Error {
        io::Error::new(ErrorKind::PermissionDenied, Self(cause.into()))
    }

    pub fn is_in(error: &io::Error) -> bool {
        error.get_ref().is_some_and(|cause| cause.is::<Self>())
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for Refusal {}
