//! Unu: takes the fenced code out of a literate source file.
//!
//! `retro-src/tools/unu.retro` is its twin, and gives the same lines and the same messages.

use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// The longest line that the tools take, in bytes, without its end.
const LINE_LIMIT: usize = 131_071;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
const BINARY: &str = "a NUL byte: this is a binary file or an image, not source text";
const CR_ENDS: &str = "lines end in CR alone; save the file with LF or CRLF line ends";
const UNCLOSED: &str = "this block is never closed; it runs to the end of the file";
const NO_CODE: &str = "no code found; code goes between ~~~ lines";

/// The code of one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code {
    /// The lines between fences, blank ones included.
    pub lines: Vec<Line>,
    /// What was odd about the file.
    pub warnings: Vec<Diagnostic>,
}

/// A line of code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// Where it is in the file, counted from 1.
    pub number: usize,
    /// Its bytes, without the line end.
    pub text: Vec<u8>,
}

/// A run of bytes between blanks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    /// The number of the line it is on.
    pub line: usize,
    /// Its bytes.
    pub text: &'a [u8],
}

impl Code {
    /// Every token, in order.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        self.lines.iter().flat_map(|Line { number, text }| {
            fields(text).map(|text| Token { line: *number, text })
        })
    }
}

/// Extracts the code blocks, and with `tests` the blocks in backticks too.
///
/// # Errors
///
/// The file is UTF-16, UTF-32 or binary, its lines end in CR alone, or a line is too long.
pub fn extract(source: &Source, tests: bool) -> Result<Code, Diagnostic> {
    let mut code = Code::default();
    scan(source, tests, LINE_LIMIT, &mut code).map(|()| code)
}

/// As [`extract`], with lines of any length, for programs that no RETRO tool has to read.
///
/// # Errors
///
/// The file is UTF-16, UTF-32 or binary, or its lines end in CR alone.
pub fn extract_script(source: &Source, tests: bool) -> Result<Code, Diagnostic> {
    let mut code = Code::default();
    scan(source, tests, source.bytes.len(), &mut code).map(|()| code)
}

/// The code before the file's first fault, and that fault. The RETRO tools act on each line as
/// they read it, so a twin that is to stop at the same line works through this code first.
pub(crate) fn extract_until_fault(source: &Source) -> (Code, Result<(), Diagnostic>) {
    let mut code = Code::default();
    let outcome = scan(source, false, LINE_LIMIT, &mut code);
    (code, outcome)
}

fn scan(source: &Source, tests: bool, limit: usize, code: &mut Code) -> Result<(), Diagnostic> {
    let Source { name, bytes } = source;
    if let Some(encoding) = wide_encoding(bytes) {
        let message = format!("the file is {encoding}; save it as UTF-8");
        return Err(Diagnostic::new(name, message));
    }
    let body = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    let mut opened_at = None;
    let mut has_block = false;
    for (number, whole) in (1..).zip(body.split_inclusive(|&byte| byte == b'\n')) {
        let text = whole.strip_suffix(b"\n").unwrap_or(whole);
        let text = text.strip_suffix(b"\r").unwrap_or(text);
        check_line(text, limit, whole.len() == body.len())
            .map_err(|cause| Diagnostic::at(name, number, cause))?;
        if is_fence(text, tests) {
            has_block = true;
            opened_at = opened_at.xor(Some(number));
        } else if opened_at.is_some() {
            let text = text.to_vec();
            code.lines.push(Line { number, text });
        }
    }
    let warning = match opened_at {
        Some(line) => Some(Diagnostic::at(name, line, UNCLOSED)),
        None => (!has_block).then(|| Diagnostic::new(name, NO_CODE)),
    };
    code.warnings.extend(warning.map(Diagnostic::warning));
    Ok(())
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

/// Refuses a line that is not text. Only the first byte past the limit is looked at, because
/// the twin stops reading there.
fn check_line(text: &[u8], limit: usize, is_whole_file: bool) -> Result<(), String> {
    let seen = &text[..text.len().min(limit + 1)];
    let too_long = text.len() > limit;
    if seen.contains(&0) {
        Err(BINARY.into())
    } else if (is_whole_file || too_long) && has_text_after_cr(seen) {
        Err(CR_ENDS.into())
    } else if too_long {
        Err(format!("the line is longer than the limit of {limit} bytes"))
    } else {
        Ok(())
    }
}

fn has_text_after_cr(text: &[u8]) -> bool {
    let mut from_cr = text.iter().skip_while(|&&byte| byte != b'\r');
    from_cr.any(|byte| !is_blank(byte))
}

fn is_fence(text: &[u8], tests: bool) -> bool {
    let mut fields = fields(text);
    match (fields.next(), fields.next()) {
        (Some(b"```"), None) => tests,
        (Some(field), None) => field.len() >= 3 && field.iter().all(|&byte| byte == b'~'),
        _ => false,
    }
}

pub(crate) fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

/// The runs of bytes between the blanks of a line.
pub(crate) fn fields(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_blank).filter(|field| !field.is_empty())
}
