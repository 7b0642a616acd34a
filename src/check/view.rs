//! The files that a program sees while it is checked: the real ones, read-only, under an editor's
//! unsaved text.

use std::collections::HashMap;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use retro_runtime::internal::{Access, FileSystem, Identity, Listed, Node, OpenFile, ReadOnly};

pub struct View {
    disk: ReadOnly,
    /// By absolute path.
    unsaved: HashMap<PathBuf, Arc<[u8]>>,
}

/// An unsaved text that has been opened.
struct Buffer(Cursor<Arc<[u8]>>);

impl View {
    pub fn new(folder: Option<&Path>, unsaved: &HashMap<PathBuf, Vec<u8>>) -> io::Result<Self> {
        let mut view = Self { disk: ReadOnly::everywhere(), unsaved: HashMap::new() };
        folder.map_or(Ok(()), |folder| view.disk.enter(folder))?;
        for (path, text) in unsaved {
            let path = absolute(&view.working_folder()?, path);
            view.unsaved.insert(path, text[..].into());
        }
        Ok(view)
    }

    fn buffer(&mut self, path: &Path) -> Option<Buffer> {
        if self.unsaved.is_empty() {
            return None;
        }
        let path = absolute(&self.working_folder().ok()?, path);
        Some(Buffer(Cursor::new(self.unsaved.get(&path)?.clone())))
    }
}

/// A path from the root, with no `.` or `..` in it.
pub fn absolute(folder: &Path, path: &Path) -> PathBuf {
    let mut whole = PathBuf::new();
    for part in folder.join(path).components() {
        match part {
            Component::ParentDir => _ = whole.pop(),
            _ => whole.push(part),
        }
    }
    whole
}

impl FileSystem for View {
    fn open(&mut self, path: &Path, access: Access) -> io::Result<Box<dyn OpenFile>> {
        match self.buffer(path).filter(|_| access == Access::Read) {
            Some(buffer) => Ok(Box::new(buffer)),
            None => self.disk.open(path, access),
        }
    }

    fn node(&mut self, path: &Path) -> io::Result<Node> {
        self.buffer(path).map_or_else(|| self.disk.node(path), |buffer| buffer.node())
    }

    fn delete(&mut self, path: &Path) -> io::Result<()> {
        self.disk.delete(path)
    }

    fn replace(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.disk.replace(path, bytes)
    }

    fn working_folder(&mut self) -> io::Result<PathBuf> {
        self.disk.working_folder()
    }

    fn enter(&mut self, path: &Path) -> io::Result<()> {
        self.disk.enter(path)
    }

    fn list(&mut self) -> io::Result<Vec<Listed>> {
        self.disk.list()
    }
}

impl OpenFile for Buffer {
    fn node(&self) -> io::Result<Node> {
        let text = self.0.get_ref();
        let identity = Identity { device: u64::MAX, inode: text.as_ptr().addr() as u64 };
        Ok(Node::File { identity, size: text.len() as u64 })
    }

    fn set_size(&mut self, _: u64) -> io::Result<()> {
        Err(io::ErrorKind::PermissionDenied.into())
    }
}

impl Read for Buffer {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes)
    }
}

impl Seek for Buffer {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

impl Write for Buffer {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::PermissionDenied.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
