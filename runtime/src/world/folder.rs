//! A folder in memory, which a program and its host can both read and write.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::file_system::{Access, FileSystem, Identity, Listed, Node, OpenFile};

/// A program cannot make a folder hold more bytes than this, names included.
const CAPACITY: usize = 256 << 20;
/// What a file costs beside its name and its bytes.
const OVERHEAD: usize = 128;

/// A folder in memory. A clone is the same folder, so the host can keep one to see what a program
/// has written.
///
/// A name with `/` in it makes the folders that it mentions. A program can fill it to 256 MiB, and
/// then finds the disk full.
#[derive(Clone, Debug, Default)]
pub struct Folder {
    /// By absolute path.
    files: Arc<Mutex<BTreeMap<PathBuf, Arc<Contents>>>>,
    used: Arc<AtomicUsize>,
}

impl Folder {
    /// An empty folder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes or replaces a file.
    pub fn insert(&self, name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        self.put(absolute("/".as_ref(), name.as_ref()), bytes.into());
    }

    /// The bytes of a file, if there is one of this name.
    pub fn get(&self, name: impl AsRef<Path>) -> Option<Vec<u8>> {
        let contents = lock(&self.files).get(&absolute("/".as_ref(), name.as_ref()))?.clone();
        Some(lock(&contents.bytes).clone())
    }

    /// The names of all files, in order.
    pub fn names(&self) -> Vec<PathBuf> {
        lock(&self.files).keys().map(|path| path.components().skip(1).collect()).collect()
    }

    fn put(&self, path: PathBuf, bytes: Vec<u8>) -> Arc<Contents> {
        let overhead = OVERHEAD + path.as_os_str().len();
        self.used.fetch_add(overhead + bytes.len(), Ordering::Relaxed);
        let contents =
            Arc::new(Contents { bytes: bytes.into(), overhead, used: self.used.clone() });
        lock(&self.files).insert(path, contents.clone());
        contents
    }
}

/// A file's bytes. They count against the folder for as long as a name or a handle leads to them.
#[derive(Debug)]
struct Contents {
    bytes: Mutex<Vec<u8>>,
    overhead: usize,
    used: Arc<AtomicUsize>,
}

impl Contents {
    fn resize(&self, bytes: &mut Vec<u8>, size: u64) -> io::Result<()> {
        let size = usize::try_from(size).unwrap_or(usize::MAX);
        check_room(&self.used, size.saturating_sub(bytes.len()))?;
        self.used.fetch_add(size, Ordering::Relaxed);
        self.used.fetch_sub(bytes.len(), Ordering::Relaxed);
        if size < bytes.len() {
            bytes.truncate(size);
            bytes.shrink_to_fit();
        }
        bytes.resize(size, 0);
        Ok(())
    }

    fn node(&self) -> Node {
        let identity = Identity { device: 0, inode: std::ptr::from_ref(self).addr() as u64 };
        Node::File { identity, size: lock(&self.bytes).len() as u64 }
    }
}

impl Drop for Contents {
    fn drop(&mut self) {
        self.used.fetch_sub(self.overhead + lock(&self.bytes).len(), Ordering::Relaxed);
    }
}

/// A [`Folder`] as one session sees it, which is as the root of all files.
pub struct InFolder {
    folder: Folder,
    working: PathBuf,
}

impl InFolder {
    pub fn new(folder: Folder) -> Self {
        Self { folder, working: "/".into() }
    }

    /// The file at a path, or nothing if a folder is there.
    fn find(&self, path: &Path) -> io::Result<Option<Arc<Contents>>> {
        let (full, files) = (absolute(&self.working, path), lock(&self.folder.files));
        match files.range(full.clone()..).next() {
            _ if path == "" => Err(ErrorKind::NotFound.into()),
            Some((name, contents)) if *name == full => Ok(Some(contents.clone())),
            Some((name, _)) if name.starts_with(&full) => Ok(None),
            _ if self.working.starts_with(&full) => Ok(None),
            _ => Err(ErrorKind::NotFound.into()),
        }
    }

    fn file(&self, path: &Path) -> io::Result<Arc<Contents>> {
        self.find(path)?.ok_or(ErrorKind::IsADirectory.into())
    }

    fn create(&self, path: &Path, bytes: &[u8]) -> io::Result<Arc<Contents>> {
        let full = absolute(&self.working, path);
        if path == "" {
            return Err(ErrorKind::NotFound.into());
        } else if matches!(self.find(path), Ok(None)) {
            return Err(ErrorKind::IsADirectory.into());
        } else if full.ancestors().skip(1).any(|it| lock(&self.folder.files).contains_key(it)) {
            return Err(ErrorKind::NotADirectory.into());
        }
        check_room(&self.folder.used, full.as_os_str().len() + bytes.len())?;
        Ok(self.folder.put(full, bytes.into()))
    }
}

impl FileSystem for InFolder {
    fn open(&mut self, path: &Path, access: Access) -> io::Result<Box<dyn OpenFile>> {
        let may_create = matches!(access, Access::Write | Access::Append);
        let contents = match self.file(path) {
            Err(error) if may_create && error.kind() == ErrorKind::NotFound => {
                self.create(path, b"")
            }
            other => other,
        }?;
        let mut file = FileInMemory { contents, position: 0, appends: access == Access::Append };
        if access == Access::Write {
            file.set_size(0)?;
        }
        Ok(Box::new(file))
    }

    fn node(&mut self, path: &Path) -> io::Result<Node> {
        Ok(self.find(path)?.map_or(Node::Folder, |contents| contents.node()))
    }

    fn delete(&mut self, path: &Path) -> io::Result<()> {
        self.file(path)?;
        lock(&self.folder.files).remove(&absolute(&self.working, path));
        Ok(())
    }

    fn replace(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.create(path, bytes).map(drop)
    }

    fn working_folder(&mut self) -> io::Result<PathBuf> {
        Ok(self.working.clone())
    }

    fn enter(&mut self, path: &Path) -> io::Result<()> {
        if self.find(path)?.is_some() {
            return Err(ErrorKind::NotADirectory.into());
        }
        self.working = absolute(&self.working, path);
        Ok(())
    }

    fn list(&mut self) -> io::Result<Vec<Listed>> {
        let listed = |path: &PathBuf| {
            let mut below = path.strip_prefix(&self.working).ok()?.iter();
            Some(Listed { name: below.next()?.into(), is_folder: below.next().is_some() })
        };
        let names: BTreeSet<_> = lock(&self.folder.files).keys().filter_map(listed).collect();
        Ok(names.into_iter().collect())
    }
}

struct FileInMemory {
    contents: Arc<Contents>,
    position: u64,
    appends: bool,
}

impl OpenFile for FileInMemory {
    fn node(&self) -> io::Result<Node> {
        Ok(self.contents.node())
    }

    fn set_size(&mut self, size: u64) -> io::Result<()> {
        self.contents.resize(&mut lock(&self.contents.bytes), size)
    }
}

impl Read for FileInMemory {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = lock(&self.contents.bytes);
        let count = bytes.get(self.position as usize..).unwrap_or_default().read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Write for FileInMemory {
    fn write(&mut self, new: &[u8]) -> io::Result<usize> {
        let mut bytes = lock(&self.contents.bytes);
        let start = if self.appends { bytes.len() as u64 } else { self.position };
        let end = start.saturating_add(new.len() as u64);
        if end > bytes.len() as u64 {
            self.contents.resize(&mut bytes, end)?;
        }
        bytes[start as usize..end as usize].copy_from_slice(new);
        self.position = end;
        Ok(new.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for FileInMemory {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
            SeekFrom::End(by) => (lock(&self.contents.bytes).len() as u64).checked_add_signed(by),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

fn check_room(used: &AtomicUsize, more: usize) -> io::Result<()> {
    let is_full = more > 0 && used.load(Ordering::Relaxed).saturating_add(more) > CAPACITY;
    if is_full { Err(ErrorKind::StorageFull.into()) } else { Ok(()) }
}

/// A path from the root, without `.` or `..`. As on a disk, the root is its own parent.
fn absolute(working: &Path, path: &Path) -> PathBuf {
    let mut full = working.to_owned();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => _ = full.pop(),
            _ => full.push(part),
        }
    }
    full
}

/// No lock here is held while anything can panic, so a poisoned one is still sound.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
