//! Unu: takes the fenced code out of a literate source file.
//!
//! `retro-src/tools/unu.retro` is its twin, and gives the same lines and the same messages.

use crate::source::diagnostic::Diagnostic;
use crate::source::file::{BYTE_ORDER_MARK, Source};

/// The longest line that the tools take, in bytes, without its end.
const LINE_LIMIT: usize = 131_071;

/// What an editor does not show, and so may lie around a fence: blanks, a form feed, Ctrl-Z, a
/// no-break space in UTF-8 or Latin-1, and the byte-order mark of a file joined to another.
const UNSEEN: [&[u8]; 8] =
    [b" ", b"\t", b"\r", b"\x0C", b"\x1A", b"\xC2\xA0", b"\xA0", BYTE_ORDER_MARK];

const BINARY: &str = "a NUL byte: this is a binary file or an image, not source text";
pub(crate) const CR_ENDS: &str = "lines end in CR alone; save the file with LF or CRLF line ends";
const UNCLOSED: &str = "this block is never closed; it runs to the end of the file";
const NO_CODE: &str = "no code found; code goes between ~~~ lines";

/// The code of one file. It is picked out of the text on demand, and takes no memory of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code<'a> {
    /// As much of the file as is known to be sound.
    text: &'a [u8],
    tests: bool,
    /// What was odd about the file.
    pub warnings: Vec<Diagnostic>,
}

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
    /// Its bytes.
    pub text: &'a [u8],
}

impl<'a> Code<'a> {
    /// The lines between fences, blank ones included.
    pub fn lines(&self) -> impl Iterator<Item = Line<'a>> + use<'a> {
        let (tests, mut is_open) = (self.tests, false);
        (1..).zip(whole_lines(self.text)).filter_map(move |(number, whole)| {
            let text = without_end(whole);
            let is_fence = is_fence(text, tests);
            is_open ^= is_fence;
            (is_open && !is_fence).then_some(Line { number, text })
        })
    }

    /// Every token, in order.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        self.lines().flat_map(|Line { number, text }| {
            fields(text).map(move |text| Token { line: number, text })
        })
    }
}

/// Extracts the code blocks, and with `tests` the blocks in backticks too.
///
/// # Errors
///
/// The file is UTF-16, UTF-32 or binary, its lines end in CR alone, or a line is too long.
pub fn extract(source: &Source, tests: bool) -> Result<Code<'_>, Diagnostic> {
    let mut code = Code::default();
    scan(source, tests, LINE_LIMIT, &mut code).map(|()| code)
}

/// As [`extract`], with lines of any length, for programs that no RETRO tool has to read.
///
/// # Errors
///
/// The file is UTF-16, UTF-32 or binary, or its lines end in CR alone.
pub fn extract_script(source: &Source, tests: bool) -> Result<Code<'_>, Diagnostic> {
    let mut code = Code::default();
    scan(source, tests, source.bytes.len(), &mut code).map(|()| code)
}

/// The code before the file's first fault, and that fault. The RETRO tools act on each line as
/// they read it, so a twin that is to stop at the same line works through this code first.
pub(crate) fn extract_until_fault(source: &Source) -> (Code<'_>, Result<(), Diagnostic>) {
    let mut code = Code::default();
    let outcome = scan(source, false, LINE_LIMIT, &mut code);
    (code, outcome)
}

fn scan<'a>(
    source @ Source { name, bytes }: &'a Source,
    tests: bool,
    limit: usize,
    code: &mut Code<'a>,
) -> Result<(), Diagnostic> {
    if let Some(encoding) = wide_encoding(bytes) {
        let message = format!("the file is {encoding}; save it as UTF-8");
        return Err(Diagnostic::new(name, message));
    }
    let body = source.text();
    let mut opened_at = None;
    let mut has_block = false;
    code.tests = tests;
    for (number, whole) in (1..).zip(whole_lines(body)) {
        let text = without_end(whole);
        check_line(text, limit, whole.len() == body.len())
            .map_err(|cause| Diagnostic::at(name, number, cause))?;
        code.text = &body[..code.text.len() + whole.len()];
        if is_fence(text, tests) {
            has_block = true;
            opened_at = opened_at.xor(Some(number));
        }
    }
    let warning = match opened_at {
        Some(line) => Some(Diagnostic::at(name, line, UNCLOSED)),
        None => (!has_block).then(|| Diagnostic::new(name, NO_CODE)),
    };
    code.warnings.extend(warning.map(Diagnostic::warning));
    Ok(())
}

fn whole_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn without_end(line: &[u8]) -> &[u8] {
    let text = line.strip_suffix(b"\n").unwrap_or(line);
    text.strip_suffix(b"\r").unwrap_or(text)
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
pub(crate) fn is_split_by_cr(text: &[u8]) -> bool {
    let from_text = text.iter().skip_while(|byte| is_blank(byte));
    let mut from_cr = from_text.skip_while(|&&byte| byte != b'\r');
    text.contains(&b'\r') && from_cr.any(|byte| !is_blank(byte))
}

fn is_fence(text: &[u8], tests: bool) -> bool {
    let text = skip_unseen(text);
    let run = |mark: u8| text.iter().take_while(|&&byte| byte == mark).count();
    let marks = match text.first() {
        Some(b'~') => run(b'~'),
        Some(b'`') if tests && run(b'`') == 3 => 3,
        _ => 0,
    };
    marks >= 3 && skip_unseen(&text[marks..]).is_empty()
}

fn skip_unseen(mut text: &[u8]) -> &[u8] {
    while !text.first().is_some_and(u8::is_ascii_graphic)
        && let Some(rest) = UNSEEN.iter().find_map(|unseen| text.strip_prefix(*unseen))
    {
        text = rest;
    }
    text
}

pub(crate) fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

/// The runs of bytes between the blanks of a line.
pub(crate) fn fields(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_blank).filter(|field| !field.is_empty())
}
