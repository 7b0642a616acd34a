//! Unu: takes the fenced code out of a literate source file.
//!
//! `retro-src/tools/unu.retro` is its twin, and gives the same lines and the same messages.

mod fences;
mod line;
mod oddities;
mod walk;

use crate::diagnostic::Diagnostic;
use crate::file::Source;

pub use fences::{Fence, Fences, Kind};
use line::whole_lines;
pub use line::{Line, Token, fields, is_blank};
use oddities::Oddities;
use walk::{Role, Walk};

/// The longest line that the tools take, in bytes, without its end.
const LINE_LIMIT: usize = 131_071;

const BINARY: &str = "a NUL byte: this is a binary file or an image, not source text";
pub const CR_ENDS: &str = "lines end in CR alone; save the file with LF or CRLF line ends";

/// The code of one file. It is picked out of the text on demand, and takes no memory of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code<'a> {
    text: &'a [u8],
    /// How many lines of the file come before the text.
    lines_before: usize,
    /// How many lines of the text are known to be sound.
    sound_lines: usize,
    /// None if every line is code.
    fences: Option<Fences>,
    /// What was odd about the file.
    pub warnings: Vec<Diagnostic>,
}

/// What stands between two fences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block<'a> {
    /// Which kind of fence opened it.
    pub kind: Kind,
    /// The line of that fence.
    pub line: usize,
    /// Its lines, with the numbers that they have in the file.
    pub code: Code<'a>,
}

impl<'a> Code<'a> {
    /// The lines between fences, blank ones included.
    pub fn lines(&self) -> impl Iterator<Item = Line<'a>> + use<'a> {
        let lines = self.walk().take(self.sound_lines);
        lines.filter_map(|(line, role)| (role == Role::Code).then_some(line))
    }

    /// The same lines, block by block. A file without fences is one block of code, at line 0.
    pub fn blocks(&self) -> Vec<Block<'a>> {
        if self.fences.is_none() {
            return vec![Block { kind: Kind::Code, line: self.lines_before, code: self.clone() }];
        }
        let (mut walk, mut blocks) = (self.walk(), Vec::new());
        for _ in 0..self.sound_lines {
            match (walk.next(), blocks.last_mut()) {
                (Some((Line { number: line, .. }, Role::Opens(kind))), _) => {
                    let code = Self { text: walk.rest(), lines_before: line, ..Self::default() };
                    blocks.push(Block { kind, line, code });
                }
                (Some((_, Role::Code)), Some(block)) => block.code.sound_lines += 1,
                _ => {}
            }
        }
        blocks
    }

    fn walk(&self) -> Walk<'a> {
        Walk::new(self.text, self.lines_before, self.fences.clone())
    }

    /// Every token, in order.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        self.lines().flat_map(Line::tokens)
    }
}

/// Extracts the code blocks, and with `tests` the blocks in backticks too.
///
/// # Errors
///
/// The file is UTF-16, UTF-32 or binary, its lines end in CR alone, or a line is too long.
pub fn extract(source: &Source, tests: bool) -> Result<Code<'_>, Diagnostic> {
    whole(scan(source, Some(Fences::usual(tests)), LINE_LIMIT))
}

/// As [`extract`], with lines of any length, for programs that no RETRO tool has to read.
///
/// # Errors
///
/// The file is UTF-16, UTF-32 or binary, or its lines end in CR alone.
pub fn extract_script(source: &Source, tests: bool) -> Result<Code<'_>, Diagnostic> {
    extract_fenced(source, &Fences::usual(tests))
}

/// As [`extract_script`], with any fences.
pub fn extract_fenced<'a>(source: &'a Source, fences: &Fences) -> Result<Code<'a>, Diagnostic> {
    whole(scan(source, Some(fences.clone()), source.bytes.len()))
}

/// As [`extract_script`], for a file that is all code and has no fences.
pub fn extract_plain(source: &Source) -> Result<Code<'_>, Diagnostic> {
    whole(scan(source, None, source.bytes.len()))
}

/// The code before the file's first fault, and that fault. The RETRO tools act on each line as
/// they read it, so a twin that is to stop at the same line works through this code first.
pub fn extract_until_fault(source: &Source) -> (Code<'_>, Result<(), Diagnostic>) {
    scan(source, Some(Fences::default()), LINE_LIMIT)
}

/// A fault, and under it the warnings so far, which may explain it: a fence with a label, for one,
/// turns the prose that follows into code.
pub fn with_warnings(mut fault: Diagnostic, warnings: &[Diagnostic]) -> Diagnostic {
    fault.message.extend(warnings.iter().map(|warning| format!("\n{warning}")));
    fault
}

fn whole((code, outcome): (Code<'_>, Result<(), Diagnostic>)) -> Result<Code<'_>, Diagnostic> {
    outcome.map(|()| code)
}

/// Checks a file line by line, up to its end or its first fault.
fn scan(
    source @ Source { name, bytes }: &Source,
    fences: Option<Fences>,
    limit: usize,
) -> (Code<'_>, Result<(), Diagnostic>) {
    let mut code = Code { fences, ..Code::default() };
    if let Some(encoding) = wide_encoding(bytes) {
        let message = format!("the file is {encoding}; save it as UTF-8");
        return (code, Err(Diagnostic::new(name, message)));
    }
    code.text = source.text();
    let is_one_line = whole_lines(code.text).nth(1).is_none();
    let mut oddities = Oddities::default();
    for (line, role) in code.walk() {
        if let Err(cause) = check_line(line.text, limit, is_one_line) {
            return (code, Err(Diagnostic::at(name, line.number, cause)));
        }
        code.sound_lines += 1;
        if let Some(fences) = &code.fences {
            code.warnings.extend(oddities.follow(name, fences, line, role));
        }
    }
    if let Some(fences) = &code.fences {
        code.warnings.extend(oddities.finish(name, fences));
    }
    (code, Ok(()))
}

/// Knows UTF-16 and UTF-32 by a byte-order mark, or by the zeros that pad ASCII characters.
fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [1..=255, 0, 0, 0, ..] | [0, 0, 0, 1..=255, ..] => Some("UTF-32"),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Some("UTF-16"),
        [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..] => Some("UTF-16"),
        _ => None,
    }
}

/// Refuses a line that is not text, or in which a CR may hide a fence. Only the first byte past
/// the limit is looked at, because the twin stops reading there.
fn check_line(text: &[u8], limit: usize, is_whole_file: bool) -> Result<(), String> {
    let seen = &text[..text.len().min(limit + 1)];
    let too_long = text.len() > limit;
    let has_tildes = || seen.windows(3).any(|it| it == b"~~~");
    if seen.contains(&0) {
        Err(BINARY.into())
    } else if is_split_by_cr(seen) && (is_whole_file || too_long || has_tildes()) {
        Err(CR_ENDS.into())
    } else if too_long {
        Err(format!("the line is longer than the limit of {limit} bytes"))
    } else {
        Ok(())
    }
}

/// Whether a CR has text on both sides.
pub fn is_split_by_cr(text: &[u8]) -> bool {
    let from_text = text.iter().skip_while(|byte| is_blank(byte));
    let mut from_cr = from_text.skip_while(|&&byte| byte != b'\r');
    text.contains(&b'\r') && from_cr.any(|byte| !is_blank(byte))
}
