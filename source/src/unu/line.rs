//! Lines, and the tokens in them.

use crate::diagnostic::Diagnostic;

/// A line of code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line<'a> {
    /// Where it is in the file, counted from 1.
    pub number: usize,
    /// Its bytes, without the line end.
    pub text: &'a [u8],
}

/// A run of bytes between blanks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    /// The number of the line it is on.
    pub line: usize,
    /// Which character of that line it starts at, counted from 1.
    pub column: usize,
    /// Its bytes.
    pub text: &'a [u8],
}

impl<'a> Line<'a> {
    /// Its tokens, in order.
    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> {
        let mut next_column = 1;
        self.text.split(is_blank).filter_map(move |text| {
            let column = next_column;
            next_column += characters(text) + 1;
            (!text.is_empty()).then_some(Token { line: self.number, column, text })
        })
    }
}

impl Token<'_> {
    /// An error at this token of a file.
    pub fn error(self, file: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic { column: Some(self.column), ..Diagnostic::at(file, self.line, message) }
    }
}

/// How many characters a text has. A byte that is no part of valid UTF-8 counts as one.
fn characters(text: &[u8]) -> usize {
    text.utf8_chunks().map(|it| it.valid().chars().count() + it.invalid().len()).sum()
}

pub fn whole_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

pub fn without_end(line: &[u8]) -> &[u8] {
    let text = line.strip_suffix(b"\n").unwrap_or(line);
    text.strip_suffix(b"\r").unwrap_or(text)
}

pub fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

/// The runs of bytes between the blanks of a line.
pub fn fields(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_blank).filter(|field| !field.is_empty())
}
