//! SHA-256 hashes, and the lists of them that `sha256sum -c` reads.

use std::fmt;

use anyhow::{Context, Result};
use serde::{Serialize, Serializer};
use sha2::{Digest, Sha256};

use crate::tree::Tree;

/// The name of a list of hashes.
pub const SUMS_FILE: &str = "SHA256SUMS";

/// The SHA-256 hash of a file. A precision shortens it: `{:.8}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hash([u8; 32]);

impl Hash {
    /// Hashes a file's contents.
    pub fn of(bytes: &[u8]) -> Self {
        Self(Sha256::digest(bytes).into())
    }
}

impl fmt::Display for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}

impl Serialize for Hash {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// File names with their hashes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sums(pub Vec<(String, Hash)>);

impl Sums {
    /// The hashes of these files.
    pub fn of(files: &[(String, Vec<u8>)]) -> Self {
        Self(files.iter().map(|(name, bytes)| (name.clone(), Hash::of(bytes))).collect())
    }

    /// Reads the list in a file.
    pub fn read(tree: &Tree, path: &str) -> Result<Self> {
        let source = tree.read(path)?;
        Self::parse(&source.name, &String::from_utf8_lossy(&source.bytes))
    }

    /// Reads a list. `name` is what errors call it.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let entry = |line: &str| {
            let (digits, file) = line.trim().split_once(' ')?;
            let hash = Hash(hex::decode(digits).ok()?.try_into().ok()?);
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
