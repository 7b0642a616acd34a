//! The lists of hashes that `sha256sum -c` reads.

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result};
use retro_analysis::Hash;

use crate::files::tree::Tree;
use crate::stages::run::Run;

/// The name of a list of hashes.
pub const SUMS_FILE: &str = "SHA256SUMS";

/// File names with their hashes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sums(pub Vec<(String, Hash)>);

impl Sums {
    /// The hashes of these files.
    pub fn of(files: &[(String, Vec<u8>)]) -> Self {
        Self(files.iter().map(|(name, bytes)| (name.clone(), Hash::of(bytes))).collect())
    }

    /// The hashes of every stage's files.
    pub fn of_run(run: &Run) -> Self {
        Self::of(&run.stage_files())
    }

    /// Reads the list in a file.
    pub fn read(tree: &Tree, path: impl AsRef<Path>) -> Result<Self> {
        let source = tree.read(path)?;
        Self::parse(&source.name, &String::from_utf8_lossy(&source.bytes))
    }

    /// Reads a list. `name` is what errors call it.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let entry = |line: &str| {
            let (digits, file) = line.trim().split_once(' ')?;
            let hash = Hash::parse(digits)?;
            Some((file.trim_start_matches([' ', '*']).to_owned(), hash))
        };
        let text = text.trim_start_matches('\u{feff}');
        (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty())
            .map(|(number, line)| {
                entry(line).with_context(|| {
                    format!("{name}:{number}: expected a SHA-256 hash and a file name")
                })
            })
            .collect::<Result<_>>()
            .map(Self)
    }

    /// The hash listed for a file.
    pub fn get(&self, file: &str) -> Option<Hash> {
        let found = self.0.iter().find(|(name, _)| name == file);
        found.map(|&(_, hash)| hash)
    }
}

impl fmt::Display for Sums {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut entries = self.0.iter();
        entries.try_for_each(|(name, hash)| writeln!(f, "{hash}  {name}"))
    }
}
