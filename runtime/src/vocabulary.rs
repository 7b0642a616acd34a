//! The names that a dialect of RETRO 12 has built in.

use std::collections::HashSet;

use nga_host::Dictionary;
use retro_source::Dialect;
use retro_source::text;

use crate::images;
use crate::renames::Renames;

/// What the name of a word starts with, if it takes the tokens that begin with one character.
const SIGIL_NAMESPACES: [&str; 2] = ["prefix:", "sigil:"];
/// The sigils that are followed by the name of a word.
const BEFORE_A_NAME: &[u8] = b"&@!|";

pub struct Vocabulary {
    pub dialect: &'static Dialect,
    names: HashSet<Vec<u8>>,
    /// The names of its sigils.
    sigils: Vec<Vec<u8>>,
}

impl Vocabulary {
    /// Only a dialect with sigils has one.
    pub fn of(dialect: &'static Dialect) -> Option<Self> {
        let file = dialect.has_sigils.then(|| images::of(dialect))?.ok()?;
        let (cells, dictionary) = (file.image.cells(), Dictionary::of(file.image.cells()).ok()?);
        let name = |header| text::encode(dialect.encoding, dictionary.name(cells, header));
        let names: HashSet<_> = Dictionary::headers(cells).map(name).collect();
        let sigils = names.iter().filter(|name| is_sigil(name)).cloned().collect();
        Some(Self { dialect, names, sigils })
    }

    /// Those of the dialects other than this one.
    pub fn of_others(dialect: &Dialect) -> impl Iterator<Item = Self> {
        Dialect::ALL.iter().filter(move |other| **other != dialect).filter_map(|it| Self::of(it))
    }

    /// Whether a sigil of this name would work here.
    pub fn takes_sigil(&self, name: &[u8]) -> bool {
        let namespace = SIGIL_NAMESPACES.iter().find(|it| name.starts_with(it.as_bytes()));
        namespace.is_some_and(|it| self.names.contains(format!("{it}:").as_bytes()))
    }

    /// Whether the token, and the word that it names, mean something here.
    pub fn knows(&self, token: &[u8]) -> bool {
        match name_in(token) {
            name if name.len() < token.len() => self.names.contains(name),
            _ if self.sigils.iter().any(|sigil| sigil_takes(sigil, token)) => true,
            name => self.names.contains(name),
        }
    }
}

/// The word that a token names: itself, or what follows `&`, `@`, `!` or `|`.
pub fn name_in(token: &[u8]) -> &[u8] {
    match token {
        [first, name @ ..] if !name.is_empty() && BEFORE_A_NAME.contains(first) => name,
        _ => token,
    }
}

/// Whether a word of this name takes the tokens that begin with some character.
pub fn is_sigil(name: &[u8]) -> bool {
    character_of(name).is_some()
}

/// Whether a word of this name takes this token.
pub fn sigil_takes(name: &[u8], token: &[u8]) -> bool {
    character_of(name).and_then(|it| token.strip_prefix(it)).is_some_and(|rest| !rest.is_empty())
}

/// The one byte, or the one character of UTF-8, that a sigil is named for.
fn character_of(name: &[u8]) -> Option<&[u8]> {
    let rest = SIGIL_NAMESPACES.iter().find_map(|it| name.strip_prefix(it.as_bytes()))?;
    let is_one = rest.len() == 1 || str::from_utf8(rest).is_ok_and(|it| it.chars().count() == 1);
    is_one.then_some(rest)
}

/// What one dialect calls a word of another, if it has the word under a name of its own.
pub fn translate(name: &str, from: &Dialect, to: &Dialect) -> Option<String> {
    let (from, to) = (Renames::of(from), Renames::of(to));
    to.new_name(from.old_name(name)).filter(|&it| it != name).map(String::from)
}
