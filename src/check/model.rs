//! What a check gives: the files with their tokens, the definitions, and the findings.

use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;

use retro_analysis::effects::Verdict;
use retro_source::{BYTE_ORDER_MARK, Dialect};

/// All that is known of a program.
#[derive(Debug)]
pub struct Checked {
    pub dialect: &'static Dialect,
    /// The files that were named or included, in the order in which they were first read.
    pub files: Vec<File>,
    /// The words of the image, and then the program's own in the order of their making.
    pub definitions: Vec<Definition>,
    /// By file and place.
    pub findings: Vec<Finding>,
    /// The top-level code that could not be run to its end.
    pub skipped: Vec<Skipped>,
    /// What is odd about the files, or kept the check from being complete.
    pub warnings: Vec<String>,
}

/// Some bytes of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// An index into [`Checked::files`].
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Debug)]
pub struct File {
    /// What messages call it.
    pub name: String,
    pub path: PathBuf,
    pub text: Vec<u8>,
    /// Its code, in order. All else is prose.
    pub tokens: Vec<Token>,
    /// Where each line starts.
    lines: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub span: Span,
    pub role: Role,
    /// How many of its bytes come before a name: 1 in `&name`, `:name` and `'Name var`.
    pub sigil: usize,
    /// The word that it uses or makes, as an index into [`Checked::definitions`].
    pub definition: Option<usize>,
    /// How many values are on the data stack after it, if every path agrees.
    pub depth: Option<isize>,
    /// When it was last read, counted in tokens over all the files.
    pub(super) step: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Definition,
    Use,
    Number,
    String,
    Comment,
    /// It is unknown, or some word has taken it as its input.
    Other,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub kind: Kind,
    pub is_built_in: bool,
    /// Whether the end of a scope hides it.
    pub is_private: bool,
    /// The token that names it, with its sigil.
    pub token: Option<Span>,
    /// From that token to its `;`, or to the word that made it.
    pub extent: Option<Span>,
    /// The comments that follow its name.
    pub comment: Option<String>,
    /// What its code does, if it is the program's own and has any.
    pub effect: Option<Verdict>,
    /// The steps at which its name is known.
    pub(super) visible: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// It runs while a definition is compiled, or has a class of the program's own.
    Macro,
    Variable,
    Constant,
}

/// A mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub problem: Problem,
    pub span: Span,
    pub message: String,
    /// A few words to stand under the span.
    pub label: String,
    /// Another place in the same file that has a part in it.
    pub related: Option<(Span, String)>,
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Problem {
    UnknownWord,
    MissingFile,
    Unclosed,
    Unopened,
    StackComment,
    UnevenBranches,
    UnevenLoop,
    NotCode,
    TemporaryString,
}

#[derive(Clone, Debug)]
pub struct Skipped {
    pub span: Span,
    pub cause: String,
}

impl Checked {
    /// The token that holds an offset, or ends there.
    pub fn token_at(&self, file: usize, offset: usize) -> Option<&Token> {
        let tokens = &self.files.get(file)?.tokens;
        let token = tokens.get(tokens.partition_point(|it| it.span.end < offset))?;
        (token.span.start <= offset).then_some(token)
    }

    /// The words that a token at some place could use, newest first and each name once.
    pub fn visible_at(&self, file: usize, offset: usize) -> Vec<&Definition> {
        let tokens = self.files.get(file).map_or(&[][..], |it| &it.tokens);
        let (before, after) = tokens.split_at(tokens.partition_point(|it| it.span.end < offset));
        let step = after.iter().find_map(|it| it.step);
        let step = step.or_else(|| Some(before.iter().rev().find_map(|it| it.step)? + 1));
        let mut names = HashSet::new();
        let is_visible = |it: &&Definition| it.visible.contains(&step.unwrap_or(0));
        let visible = self.definitions.iter().rev().filter(is_visible);
        visible.filter(|it| names.insert(&it.name)).collect()
    }
}

impl Span {
    pub fn bytes(self) -> Range<usize> {
        self.start..self.end
    }

    /// From the start of this span to the end of a later one, if that is in the same file.
    pub fn through(self, last: Self) -> Self {
        if last.file == self.file { Self { end: last.end.max(self.end), ..self } } else { self }
    }
}

impl File {
    pub(super) fn new(name: String, path: PathBuf, text: Vec<u8>) -> Self {
        let first = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let later = text.iter().zip(1..).filter(|it| *it.0 == b'\n').map(|it| it.1);
        let lines = [first].into_iter().chain(later).collect();
        Self { name, path, text, tokens: Vec::new(), lines }
    }

    /// Both count from 1, and the column counts characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let line = self.lines.partition_point(|&start| start <= offset).max(1);
        let before = self.text.get(self.lines[line - 1]..offset).unwrap_or_default();
        (line, String::from_utf8_lossy(before).chars().count() + 1)
    }

    /// The bytes of a line, with its end.
    pub fn line(&self, number: usize) -> Range<usize> {
        let start = |index: usize| self.lines.get(index).copied().unwrap_or(self.text.len());
        start(number.saturating_sub(1))..start(number)
    }
}

impl Finding {
    pub(super) fn new(problem: Problem, span: Span, message: String, label: &str) -> Self {
        Self { problem, span, message, label: label.into(), related: None, help: None }
    }

    pub(super) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(super) fn with_related(self, span: Span, label: impl Into<String>) -> Self {
        let is_apart = span.file == self.span.file && span != self.span;
        Self { related: is_apart.then(|| (span, label.into())), ..self }
    }
}

impl Problem {
    /// What the JSON and the heading of a finding call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::UnknownWord => "unknown-word",
            Self::MissingFile => "missing-file",
            Self::Unclosed => "unclosed",
            Self::Unopened => "unopened",
            Self::StackComment => "stack-comment",
            Self::UnevenBranches => "uneven-branches",
            Self::UnevenLoop => "uneven-loop",
            Self::NotCode => "not-code",
            Self::TemporaryString => "temporary-string",
        }
    }
}
