//! Which files include which, as far as their text tells.
//!
//! A part of a program may use words from the parts before it, so it is checked as its program
//! loads it. This finds the candidates, by file name alone, and the check shows which are right.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use retro_source::{Dialect, Source, unu};
use walkdir::{DirEntry, WalkDir};

use super::uri;

/// A search of folders gives up after so many names, in case it was started in a very large one.
const MOST_NAMES: usize = 20_000;
/// The words that load the file whose name is the string before them.
const LOADERS: [&[u8]; 2] = [b"include", b"library:load"];

#[derive(Default)]
pub struct Includers {
    /// For each file, the names of those that it loads, without folder and extension.
    loads: HashMap<PathBuf, BTreeSet<String>>,
}

impl Includers {
    /// The source files in a folder, to a certain depth, that have not been read yet.
    pub fn unread_in(&self, folder: &Path, depth: usize) -> Vec<PathBuf> {
        let is_shown =
            |it: &DirEntry| it.depth() == 0 || !it.file_name().as_encoded_bytes().starts_with(b".");
        let is_source =
            |it: &DirEntry| Dialect::by_extension(it.path()).is_some() && it.path().is_file();
        let entries = WalkDir::new(folder).max_depth(depth).into_iter().filter_entry(is_shown);
        let files = entries.take(MOST_NAMES).flatten().filter(is_source);
        files.map(|it| uri::identity(it.path())).filter(|it| !self.loads.contains_key(it)).collect()
    }

    /// Notes what a file loads, and tells whether that has changed.
    pub fn read(&mut self, path: &Path, source: &Source) -> bool {
        let code = unu::extract_script(source, true).unwrap_or_default();
        let (mut names, mut literal) = (BTreeSet::new(), None);
        for token in code.tokens().map(|token| token.text) {
            let name = literal.filter(|_| LOADERS.contains(&token));
            names.extend(name.map(|name| stem(String::from_utf8_lossy(name).as_ref().as_ref())));
            literal = token.strip_prefix(b"'");
        }
        self.loads.insert(path.into(), names.clone()) != Some(names)
    }

    /// Has the files read again when they are next looked for.
    pub fn forget(&mut self) {
        self.loads.clear();
    }

    /// The files that may load this one, directly or through others, and that nothing loads in turn.
    /// Those that lie nearest to it come first.
    pub fn outermost(&self, path: &Path) -> Vec<PathBuf> {
        let (mut waiting, mut seen, mut found) = (vec![path], BTreeSet::from([path]), Vec::new());
        while let Some(next) = waiting.pop() {
            let name = stem(next);
            let loaders =
                self.loads.iter().filter(|&(file, names)| file != next && names.contains(&name));
            let loaders: Vec<_> = loaders.map(|(file, _)| file.as_path()).collect();
            if loaders.is_empty() && next != path {
                found.push(next.to_owned());
            }
            waiting.extend(loaders.into_iter().filter(|&it| seen.insert(it)));
        }
        let shared = |file: &Path| file.iter().zip(path).take_while(|(a, b)| a == b).count();
        found.sort_by_key(|file| (usize::MAX - shared(file), file.iter().count(), file.clone()));
        found
    }
}

/// In a string, an underscore may stand for a space.
fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().replace('_', " ")
}
