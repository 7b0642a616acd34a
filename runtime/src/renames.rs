//! The names that a dialect gives to the words of the chapters that it shares with the default one.

use retro_source::unu;
use retro_source::{Dialect, Source};

use crate::images;

/// The word that ends each row of the table, and how the new name of a hidden word starts.
const RENAME: &str = "rx:rename";
const HIDDEN: &str = "rx:";

/// Old names, each with its new one.
pub struct Renames(Vec<(String, String)>);

impl Renames {
    /// Reads a dialect's table, in which each row is `=OLD =NEW rx:rename`.
    pub fn of(dialect: &Dialect) -> Self {
        // The image was built from this text, so it has no fault.
        let source = Source::new("", images::renames(dialect));
        let code = unu::extract(&source, false).unwrap_or_default();
        let tokens: Vec<_> = code.tokens().map(|it| String::from_utf8_lossy(it.text)).collect();
        let name = |token: &str| token.strip_prefix('=').map(String::from);
        let rows = tokens.windows(3).filter(|row| row[2] == RENAME);
        Self(rows.filter_map(|row| name(&row[0]).zip(name(&row[1]))).collect())
    }

    /// What the dialect calls a word of the default one. None if it hides that word.
    pub fn new_name<'a>(&'a self, old: &'a str) -> Option<&'a str> {
        let new = self.0.iter().find(|row| row.0 == old).map_or(old, |row| &row.1);
        Some(new).filter(|it| !it.starts_with(HIDDEN))
    }

    /// What the default dialect calls a word of this one.
    pub fn old_name<'a>(&'a self, new: &'a str) -> &'a str {
        self.0.iter().find(|row| row.1 == new).map_or(new, |row| &row.0)
    }

    /// Source text with the new names, also where they follow `&`, `|` or `'`.
    pub fn in_code(&self, code: &str) -> String {
        let token = |token: &str| {
            let name = token.strip_prefix(['&', '|', '\'']).unwrap_or(token);
            let prefix = &token[..token.len() - name.len()];
            format!("{prefix}{}", self.new_name(name).unwrap_or(name))
        };
        code.split(' ').map(token).collect::<Vec<_>>().join(" ")
    }

    /// Prose with the new names in whatever stands between backticks.
    pub fn in_prose(&self, prose: &str) -> String {
        let parts = prose.split('`').zip([false, true].into_iter().cycle());
        let part =
            |(text, is_code): (&str, _)| if is_code { self.in_code(text) } else { text.into() };
        parts.map(part).collect::<Vec<_>>().join("`")
    }
}
