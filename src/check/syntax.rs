//! How the source of a dialect looks. The image does the real reading; this only tells which token
//! plays which part.

use std::ops::Range;

use retro_source::Dialect;
use retro_source::dialect::habits::Feeding;
use retro_source::unu::{self, Line};

use super::model::Role;

/// Some bytes of a line, and their role if the text alone tells it.
pub type Lexeme = (Range<usize>, Role);

pub struct Syntax {
    pub split: fn(Line) -> Vec<Lexeme>,
    /// Whether the host feeds each token by itself, so that the cells of each are known.
    pub feeds_tokens: bool,
    /// How the names of the words start that handle a token by its first character.
    pub sigil_words: &'static [&'static str],
    /// The first characters that are built in, and stand before a name.
    pub prefixes: &'static [u8],
    /// The word before a name that starts a definition, if the name has no sigil for that.
    pub colon: Option<&'static [u8]>,
    pub open_scope: &'static [u8],
    pub reveal: Option<&'static [u8]>,
    pub close_scope: &'static [u8],
    /// The words that open a quotation, each with the one that closes it.
    pub brackets: &'static [(&'static [u8], &'static [u8])],
    pub hook: &'static [u8],
    pub push: &'static str,
    /// The classes of the words that are compiled, and run later.
    pub plain_classes: &'static [&'static str],
    /// The words whose effect depends on whether a definition is being compiled.
    pub compiler_words: &'static [&'static str],
}

const RETRO_12: Syntax = Syntax {
    split: split_at_blanks,
    feeds_tokens: true,
    sigil_words: &["prefix:", "sigil:"],
    prefixes: b"",
    colon: None,
    open_scope: b"{{",
    reveal: Some(b"---reveal---"),
    close_scope: b"}}",
    brackets: &[(b"[", b"]"), (b"{", b"}")],
    hook: b"hook",
    push: "push",
    plain_classes: &["class:word", "class:primitive"],
    compiler_words: &["Compiler", "compiling?", "class:word", "class:primitive", "class:data"],
};

const CLASSIC: Syntax = Syntax {
    split: split_classic,
    feeds_tokens: false,
    sigil_words: &[],
    prefixes: b"@!+-~`",
    colon: Some(b":"),
    open_scope: b"loc:",
    reveal: None,
    close_scope: b";loc",
    brackets: &[],
    hook: b"vector",
    push: ">r",
    plain_classes: &[".forth", ".inline"],
    compiler_words: &["state", ".forth", ".inline", ".macro", ".data", "literal?"],
};

/// The words of classic Forth that take the text up to some character, and what that text is.
const PARSERS: [(&[u8], u8, Role); 7] = [
    (b"(", b')', Role::Comment),
    (b"|", b'\n', Role::Comment),
    (b"s\"", b'"', Role::String),
    (b".\"", b'"', Role::String),
    (b"z\"", b'"', Role::String),
    (b"\"", b'"', Role::String),
    (b"{", b'}', Role::String),
];
/// After these comes a name, even if it is that of such a word.
const BEFORE_NAMES: [&[u8]; 8] = [b":", b"'", b"[']", b"x:", b"c:", b"x'", b"char", b"prior"];

impl Syntax {
    pub fn of(dialect: &Dialect) -> &'static Self {
        match dialect.feeding {
            Feeding::Tokens => &RETRO_12,
            Feeding::Lines => &CLASSIC,
        }
    }
}

/// The role of a token with one of the standard sigils that make a value or a remark.
pub fn role_of_sigil(sigil: u8) -> Option<Role> {
    match sigil {
        b'#' | b'$' | b'.' | b'`' => Some(Role::Number),
        b'\'' | b'"' => Some(Role::String),
        b'(' => Some(Role::Comment),
        _ => None,
    }
}

/// Whether a token of classic Forth that names no word is a number.
pub fn looks_like_number(token: &[u8]) -> bool {
    match token.strip_prefix(b"-").unwrap_or(token) {
        [b'\'', _] => true,
        [b'$' | b'#' | b'%' | b'&', digits @ ..] => digits.iter().all(u8::is_ascii_hexdigit),
        digits => digits.first().is_some_and(u8::is_ascii_digit),
    }
}

fn next_word(text: &[u8], from: usize) -> Option<Range<usize>> {
    let start = (from..text.len()).find(|&at| !unu::is_blank(&text[at]))?;
    Some(start..(start..text.len()).find(|&at| unu::is_blank(&text[at])).unwrap_or(text.len()))
}

fn split_at_blanks(line: Line) -> Vec<Lexeme> {
    let words = std::iter::successors(next_word(line.text, 0), |it| next_word(line.text, it.end));
    words.map(|word| (word, Role::Other)).collect()
}

fn split_classic(Line { text, number }: Line) -> Vec<Lexeme> {
    if number == 1 && text.starts_with(b"#!") {
        return vec![(0..text.len(), Role::Comment)];
    }
    let (mut lexemes, mut at, mut is_name) = (Vec::new(), 0, false);
    while let Some(word) = next_word(text, at) {
        let parser = PARSERS.iter().find(|it| it.0 == &text[word.clone()] && !is_name);
        is_name = !is_name && BEFORE_NAMES.contains(&&text[word.clone()]);
        let closing = |last| (word.end..text.len()).find(|&it| text[it] == last);
        at = parser.map_or(word.end, |it| closing(it.1).map_or(text.len(), |it| it + 1));
        lexemes.push((word.start..at, parser.map_or(Role::Other, |it| it.2)));
    }
    lexemes
}
