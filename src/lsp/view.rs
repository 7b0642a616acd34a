//! One file, as a program that loads it sees it.

use std::path::Path;
use std::rc::Rc;

use lsp_types::Position;

use super::text::{Text, Unit};
use super::uri;
use crate::check::{Checked, Definition, File, Token};

#[derive(Clone)]
pub struct View {
    pub program: Rc<Checked>,
    /// The file's place among those of the program.
    pub index: usize,
    /// The bytes at its start that the editor does not show.
    pub unseen: usize,
    pub unit: Unit,
}

impl View {
    /// The place of a file among those of a program, if the program loads it.
    pub fn index_of(program: &Checked, path: &Path) -> Option<usize> {
        program.files.iter().position(|file| uri::identity(&file.path) == path)
    }

    pub fn file(&self) -> &File {
        &self.program.files[self.index]
    }

    pub fn text(&self) -> Text<'_> {
        Text::new(&self.file().text, self.unseen, self.unit)
    }

    /// The token at a place, and the word that it uses or makes.
    pub fn word_at(&self, position: Position) -> Option<(&Token, &Definition)> {
        let token = self.program.token_at(self.index, self.text().offset(position))?;
        Some((token, &self.program.definitions[token.definition?]))
    }
}

/// The bytes of a token that spell a name.
pub fn name_in(token: &Token) -> std::ops::Range<usize> {
    token.span.start + token.sigil..token.span.end
}
