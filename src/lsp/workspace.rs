//! The documents that the editor has open, and the programs that they are parts of.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, anyhow, ensure};
use lsp_types::{TextDocumentContentChangeEvent, Uri};
use retro_bootstrap::files::disk;
use retro_source::unu::{self, Kind};
use retro_source::{BYTE_ORDER_MARK, Dialect, Source};

use super::includers::Includers;
use super::text::{Text, Unit};
use super::uri;
use super::view::View;
use crate::check::{self, Checked, Request};
use crate::tools::flags::DialectFlag;

/// How many instructions a program's top-level code may run. It is checked at every pause in typing.
const FUEL: u64 = 2_000_000;
/// A larger file would keep the editor waiting.
const LARGEST: usize = 4 << 20;
/// The most programs that are searched for the uses of a word.
const MOST_PROGRAMS: usize = 50;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    text: String,
}

/// Whether a program is loaded with its test blocks. They use its words, so they count when those are
/// looked for. But such a block may be a mere sample, so nothing is reported in it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tests {
    With,
    Without,
}

#[derive(Default)]
pub struct Workspace {
    /// The dialect that is asked for, if one is.
    pub dialect: Option<&'static Dialect>,
    pub folders: Vec<PathBuf>,
    pub unit: Unit,
    pub documents: BTreeMap<PathBuf, Document>,
    includers: Includers,
    /// The folders whose files `includers` has read.
    searched: Vec<PathBuf>,
    /// By the file that loads all the others.
    programs: HashMap<(PathBuf, Tests), Result<Rc<Checked>, String>>,
}

impl Workspace {
    pub fn open(&mut self, uri: Uri, version: i32, text: String) {
        self.documents.insert(uri::path_of(&uri), Document { uri, version, text });
        self.forget();
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.remove(&uri::path_of(uri));
        self.forget();
    }

    pub fn change(
        &mut self,
        uri: &Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Result<()> {
        let path = uri::path_of(uri);
        let document = self.documents.get_mut(&path).context("that document is not open")?;
        document.version = version;
        for change in changes {
            let text = Text::new(document.text.as_bytes(), 0, self.unit);
            let [start, end] = change.range.map_or([0, document.text.len()], |it| {
                [it.start, it.end].map(|it| text.offset(it))
            });
            document.text.replace_range(start.min(end)..end.max(start), &change.text);
        }
        let source = self.source(&path)?;
        let loads_others = self.includers.read(&path, &source);
        let is_untouched = |it: &Rc<Checked>| !loads_others && View::index_of(it, &path).is_none();
        self.programs.retain(|_, program| program.as_ref().is_ok_and(is_untouched));
        Ok(())
    }

    /// Files may have changed on the disk.
    pub fn forget(&mut self) {
        self.programs.clear();
        self.includers.forget();
        self.searched.clear();
    }

    /// What the editor calls a file.
    pub fn uri_of(&self, path: &Path) -> Result<Uri> {
        let path = uri::identity(path);
        self.documents.get(&path).map_or_else(|| uri::of_path(&path), |it| Ok(it.uri.clone()))
    }

    /// A file as the nearest program that loads it sees it, or else as a program by itself.
    pub fn view(&mut self, path: &Path, tests: Tests) -> Result<View> {
        let has_tests = || {
            let source = self.source(path).ok()?;
            unu::extract_script(&source, true)
                .ok()?
                .blocks()
                .iter()
                .find(|it| it.kind == Kind::Test)
                .map(drop)
        };
        // Only the outermost file's tests are loaded.
        if tests == Tests::With && has_tests().is_some() {
            let alone = self.view_from(path, path, tests)?;
            if alone.program.findings.iter().all(|it| it.problem != check::Problem::UnknownWord) {
                return Ok(alone);
            }
        }
        let outer = self
            .outermost(path)
            .into_iter()
            .find_map(|it| self.view_from(&it, path, Tests::Without).ok());
        outer.map_or_else(|| self.view_from(path, path, tests), Ok)
    }

    /// Every program that loads a file, with the tests of each.
    pub fn programs_with(&mut self, path: &Path) -> Vec<View> {
        let mut roots = self.outermost(path);
        roots.extend(self.documents.keys().cloned().chain([path.into()]));
        roots.iter().filter_map(|root| self.view_from(root, path, Tests::With).ok()).collect()
    }

    /// Another file of the same program.
    pub fn sibling(&self, program: &Rc<Checked>, index: usize) -> View {
        let file = &program.files[index];
        let is_open = self.documents.contains_key(&uri::identity(&file.path));
        let has_mark = !is_open && file.text.starts_with(BYTE_ORDER_MARK);
        let unseen = if has_mark { BYTE_ORDER_MARK.len() } else { 0 };
        View { program: Rc::clone(program), index, unseen, unit: self.unit }
    }

    fn view_from(&mut self, root: &Path, path: &Path, tests: Tests) -> Result<View> {
        let key = (root.to_owned(), tests);
        if !self.programs.contains_key(&key) {
            let checked =
                self.check(root, tests).map(Rc::new).map_err(|error| format!("{error:#}"));
            self.programs.insert(key.clone(), checked);
        }
        let program = self.programs[&key].as_ref().map_err(|cause| anyhow!("{cause}"))?;
        Ok(self.sibling(
            program,
            View::index_of(program, path).context("the program does not load that file")?,
        ))
    }

    fn check(&self, root: &Path, tests: Tests) -> Result<Checked> {
        let source = self.source(root)?;
        ensure!(
            source.bytes.len() <= LARGEST,
            "a file of more than {} MiB is not checked here; run retro-check",
            LARGEST >> 20
        );
        let unsaved =
            self.documents.iter().map(|(path, it)| (path.clone(), it.text.clone().into_bytes()));
        let folder = self.folders.iter().map(PathBuf::as_path).find(|it| root.starts_with(it));
        check::check(&Request {
            unsaved: unsaved.collect(),
            folder: folder.or(root.parent()).filter(|it| it.is_dir()).map(Path::to_owned),
            tests: tests == Tests::With,
            fuel: FUEL,
            ..Request::new(self.dialect_of(root, source)?, vec![root.into()])
        })
    }

    fn dialect_of(&self, path: &Path, source: Source) -> Result<&'static Dialect> {
        let known = self
            .dialect
            .or_else(|| Dialect::by_extension(path).filter(|&it| it != Dialect::DEFAULT));
        DialectFlag { dialect: known }.chosen([source])
    }

    fn source(&self, path: &Path) -> Result<Source> {
        match self.documents.get(path) {
            Some(document) => Ok(Source::new(path.to_string_lossy(), document.text.clone())),
            None => Ok(disk::source(path)?),
        }
    }

    /// The files that may be the start of a program which loads this one. They are looked for in the
    /// editor's folders, and beside and above the file.
    fn outermost(&mut self, path: &Path) -> Vec<PathBuf> {
        let whole = self.folders.iter().map(|folder| (folder.clone(), usize::MAX));
        let near = path.ancestors().skip(1).take(2).map(|folder| (folder.to_owned(), 1));
        for (folder, depth) in whole.chain(near).collect::<Vec<_>>() {
            if self.searched.contains(&folder) {
                continue;
            }
            for file in self.includers.unread_in(&folder, depth).iter().chain(self.documents.keys())
            {
                self.source(file).map(|source| self.includers.read(file, &source)).ok();
            }
            self.searched.push(folder);
        }
        let mut roots = self.includers.outermost(path);
        roots.truncate(MOST_PROGRAMS);
        roots
    }
}
