//! The folder of a finishing script: read-only, with a record of all that is read and saved.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use retro_runtime::internal::{Access, FileSystem, Listed, Node, OpenFile, ReadOnly, Refusal};
use retro_source::diagnostic::file_name;
use retro_source::plan::Finish;
use retro_source::{Diagnostic, Source};

use crate::files::portable::resolve;
use crate::files::tree::Tree;
use crate::stages::threads::lock;

/// A file that a finishing script has read.
#[derive(Clone, Debug)]
pub struct FileRead {
    /// Its path within the script's folder.
    pub path: PathBuf,
    /// Its contents, under the name that the user knows it by.
    pub source: Source,
}

/// The files as the script sees them.
pub struct WatchedFolder {
    view: ReadOnly,
    /// Where the folder lies, with no link in its path.
    root: PathBuf,
    /// What the user calls it.
    name: PathBuf,
    ledger: Ledger,
}

/// What has been read and saved. Its clones share it.
#[derive(Clone, Default)]
pub struct Ledger(Arc<Mutex<Entries>>);

#[derive(Default)]
struct Entries {
    files: Vec<FileRead>,
    /// For each name by which the script has asked for one of those files, its index.
    names: HashMap<String, usize>,
    saved: Option<Vec<u8>>,
}

impl Ledger {
    /// Which of the files the script means by a name.
    pub fn index_of(&self, name: &str) -> Option<usize> {
        lock(&self.0).names.get(name).copied()
    }

    /// What the user calls the file that the script knows by this name.
    pub fn full_name(&self, name: &str) -> String {
        let entries = lock(&self.0);
        entries.names.get(name).map_or(name, |&index| &entries.files[index].source.name).into()
    }

    /// The files in the order in which they were first read, and the image that was saved last.
    pub fn close(self) -> (Vec<FileRead>, Option<Vec<u8>>) {
        let Entries { files, saved, .. } = std::mem::take(&mut *lock(&self.0));
        (files, saved)
    }
}

impl WatchedFolder {
    /// Opens the folder, and reads the script in it under the name by which that knows itself.
    pub fn with_script(finish: &Finish) -> Result<(Self, Source), Diagnostic> {
        let name = Tree::HERE.shorten(&finish.folder);
        let open = || {
            let mut view = ReadOnly::within(&Path::new(".").join(&finish.folder_on_disk))?;
            io::Result::Ok((view.working_folder()?, view))
        };
        let (root, view) = open().map_err(|error| {
            Diagnostic::new(file_name(&name), format!("cannot enter the folder: {error}"))
        })?;
        let mut folder = Self { view, root, name, ledger: Ledger::default() };
        let path = Path::new(&finish.script);
        let script = Source::read_from(folder.name_of(path), folder.open(path, Access::Read))?;
        Ok((folder, Source { name: file_name(path), ..script }))
    }

    pub fn ledger(&self) -> Ledger {
        self.ledger.clone()
    }

    fn name_of(&self, within: &Path) -> String {
        file_name(&Tree::HERE.shorten(&self.name.join(within)))
    }

    /// Records a file, on which the image may depend from here on.
    fn note(&mut self, path: &Path) -> io::Result<()> {
        let full = resolve(self.view.working_folder()?.join(path));
        let within = match full.strip_prefix(&self.root) {
            Ok(within) => within.to_owned(),
            // The path has come back in through a link.
            Err(_) => full.canonicalize()?.strip_prefix(&self.root).unwrap_or(path).to_owned(),
        };
        let name = self.name_of(&within);
        let entries = &mut *lock(&self.ledger.0);
        let known = entries.files.iter().position(|file| file.path == within);
        if known.is_none() {
            let source = Source::read_from(name, Ok(self.view.open(path, Access::Read)?));
            let source = source.map_err(|error| Refusal::error(error.message))?;
            entries.files.push(FileRead { path: within, source });
        }
        entries.names.insert(file_name(path), known.unwrap_or(entries.files.len() - 1));
        Ok(())
    }
}

impl FileSystem for WatchedFolder {
    fn open(&mut self, path: &Path, access: Access) -> io::Result<Box<dyn OpenFile>> {
        let file = self.view.open(path, access)?;
        self.node(path)?;
        Ok(file)
    }

    /// Even the size of a file is an input.
    fn node(&mut self, path: &Path) -> io::Result<Node> {
        let node = self.view.node(path)?;
        if let Node::File { .. } = node {
            self.note(path)?;
        }
        Ok(node)
    }

    fn delete(&mut self, path: &Path) -> io::Result<()> {
        self.view.delete(path)
    }

    fn replace(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.view.replace(path, bytes)
    }

    fn working_folder(&mut self) -> io::Result<PathBuf> {
        Err(Refusal::error("an image must not depend on where it is built"))
    }

    fn enter(&mut self, path: &Path) -> io::Result<()> {
        self.view.enter(path)
    }

    /// So is the name of a file.
    fn list(&mut self) -> io::Result<Vec<Listed>> {
        let mut names = self.view.list()?;
        names.retain(|it| !it.name.as_encoded_bytes().starts_with(b"."));
        names.sort();
        names.iter().try_for_each(|it| self.node(it.name.as_ref()).map(drop))?;
        Ok(names)
    }

    /// The image is kept whatever its path, and nothing is written.
    fn save_image(&mut self, _: &Path, bytes: &[u8]) -> io::Result<()> {
        lock(&self.ledger.0).saved = Some(bytes.into());
        Ok(())
    }
}
