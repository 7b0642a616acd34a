//! An image as it is shipped inside a program: an array of numbers in C, Rust, Python or JavaScript.

use std::iter;

use nga_host::Cell;
use retro_source::Source;
use retro_source::diagnostic::{Diagnostic, quote};

/// `liju....`, the first cell of every RETRO image.
const JUMP: i64 = 1793;
/// What a language may write after a number, to give its type.
const SUFFIXES: [&str; 6] = ["LL", "L", "i32", "i64", "n", ""];
/// The preprocessor's words that would leave it open which numbers belong to an array.
const DIRECTIVES: [&str; 6] = ["if", "ifdef", "ifndef", "elif", "else", "include"];

/// A name, a number, a preprocessor line or a mark of punctuation.
#[derive(Clone, Copy)]
struct Lexeme<'a> {
    text: &'a str,
    line: usize,
}

/// `name = [`, and what follows the bracket.
struct Array<'a> {
    name: Lexeme<'a>,
    items: &'a [Lexeme<'a>],
}

/// The bytes of the image file that an array was made from, or nothing if the text holds no such array.
pub fn decode(source: &Source) -> Result<Option<Vec<u8>>, Diagnostic> {
    let text = String::from_utf8_lossy(source.text());
    let lexemes: Vec<_> = lexemes(&text).collect();
    let fault = |at: Lexeme, cause: String| Diagnostic::at(&source.name, at.line, cause);
    let array = match &likely_images(&lexemes)[..] {
        [] => return Ok(None),
        [array] => Array { ..*array },
        [first, second, ..] => {
            let cause = format!("a second image; the first is on line {}", first.name.line);
            return Err(fault(second.name, cause));
        }
    };
    let cells = array.cells().map_err(|(at, cause)| fault(at, cause))?;
    match declared_size(&lexemes, array.name.text) {
        Some((at, size)) if size != cells.len() as i64 => {
            let (name, count) = (array.name.text, cells.len());
            Err(fault(at, format!("{} is {size}, but {name} has {count} cells", at.text)))
        }
        _ => Ok(Some(to_bytes(&cells))),
    }
}

/// The arrays that start as a RETRO image does, or else those that are called an image.
fn likely_images<'a>(lexemes: &'a [Lexeme]) -> Vec<Array<'a>> {
    let signs = lexemes.iter().enumerate().filter(|(_, lexeme)| lexeme.text == "=");
    let arrays = signs.filter_map(|(at, _)| {
        Some(Array { name: name_before(&lexemes[..at])?, items: items_after(&lexemes[at + 1..])? })
    });
    let (certain, mut others): (Vec<_>, Vec<_>) =
        arrays.partition(|array| number(array.items[0].text) == Some(JUMP));
    others.retain(|array| array.name.text.to_lowercase().contains("image"));
    if certain.is_empty() { others } else { certain }
}

/// The name that a declaration gives. A size or a type may stand between it and the `=`.
fn name_before<'a>(before: &[Lexeme<'a>]) -> Option<Lexeme<'a>> {
    let line = before.last()?.line;
    let mut depth = 0;
    let mut name = None;
    let nearby = before.iter().rev().take(32).take_while(|lexeme| lexeme.line == line);
    for &lexeme in nearby {
        match lexeme.text {
            "]" | ")" => depth += 1,
            "[" | "(" => depth -= 1,
            _ if depth > 0 => {}
            ";" | "=" | "," => break,
            // What was taken for the name is a type, as in `IMAGE: Vec<i32>`.
            ":" => name = None,
            text if is_name(text) => name = name.or(Some(lexeme)),
            _ => {}
        }
    }
    name
}

/// What follows the bracket that opens a list of numbers. A wrapper such as `new Int32Array(` or
/// `&` may come first.
fn items_after<'a>(after: &'a [Lexeme]) -> Option<&'a [Lexeme<'a>]> {
    let is_wrapper = |text: &str| is_name(text) || "(&!.,:".contains(text);
    let line = after.first()?.line;
    let open = after.iter().take(16).position(|it| !is_wrapper(it.text) || it.line != line)?;
    let items = &after[open + 1..];
    let starts_as_number = |text: &str| text.starts_with(|c: char| c == '-' || c.is_ascii_digit());
    // `image = memory[0]` and `image = [0] * size` are no lists of cells.
    let is_list = starts_as_number(items.first()?.text) && items.get(1)?.text != "]";
    (["[", "{"].contains(&after[open].text) && is_list).then_some(items)
}

impl<'a> Array<'a> {
    /// Its numbers, or else the place and the cause of a fault.
    fn cells(&self) -> Result<Vec<i64>, (Lexeme<'a>, String)> {
        let is_end = |lexeme: &Lexeme| ["]", "}"].contains(&lexeme.text);
        let unclosed = || (self.name, format!("the array {} is cut short", self.name.text));
        let end = self.items.iter().position(is_end).ok_or_else(unclosed)?;
        let wrong = |at: Lexeme<'a>, wanted: &str| {
            let found = quote(at.text.as_bytes());
            (at, format!("the array {} needs {wanted} here, not {found}", self.name.text))
        };
        let cell = |item: &[Lexeme<'a>]| {
            let cell = number(item[0].text).ok_or_else(|| wrong(item[0], "a decimal number"))?;
            match item.get(1) {
                Some(&next) if next.text != "," => Err(wrong(next, "a comma")),
                _ => Ok(cell),
            }
        };
        self.items[..end].chunks(2).map(cell).collect()
    }
}

/// The count that C keeps beside an array, as in `ngaImageCells = 9`. A machine loads that many.
fn declared_size<'a>(lexemes: &[Lexeme<'a>], array: &str) -> Option<(Lexeme<'a>, i64)> {
    let name = format!("{array}Cells");
    lexemes.windows(4).find_map(|it| {
        let is_count = it[0].text == name && it[1].text == "=" && it[3].text == ";";
        Some((it[0], number(it[2].text).filter(|_| is_count)?))
    })
}

/// Cells take eight bytes if any of them needs that.
fn to_bytes(cells: &[i64]) -> Vec<u8> {
    let narrow: Option<Vec<Cell>> = cells.iter().map(|&cell| cell.try_into().ok()).collect();
    match narrow {
        Some(cells) => cells.into_iter().flat_map(Cell::to_le_bytes).collect(),
        None => cells.iter().flat_map(|cell| cell.to_le_bytes()).collect(),
    }
}

/// A leading 0 is refused, since C takes such a number for octal.
fn number(text: &str) -> Option<i64> {
    let text = SUFFIXES.iter().find_map(|suffix| text.strip_suffix(suffix))?;
    let digits = text.strip_prefix('-').unwrap_or(text);
    text.parse().ok().filter(|_| digits == "0" || !digits.starts_with('0'))
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Cuts a text up, and leaves out its blanks, comments and strings.
fn lexemes(mut rest: &str) -> impl Iterator<Item = Lexeme<'_>> {
    let mut line = 1;
    iter::from_fn(move || {
        loop {
            let (length, counts) = next_piece(rest)?;
            let lexeme = Lexeme { text: &rest[..length], line };
            rest = &rest[length..];
            line += lexeme.text.matches('\n').count();
            if counts {
                return Some(lexeme);
            }
        }
    })
}

/// The length of the piece that starts a text, and whether that piece means anything.
fn next_piece(text: &str) -> Option<(usize, bool)> {
    let first = text.chars().next()?;
    let after = &text[first.len_utf8()..];
    let line_end = || text.find(['\n', '\r']).unwrap_or(text.len());
    let word = |text: &str| text.find(|c: char| !c.is_alphanumeric() && c != '_');
    let word = |text: &str| word(text).unwrap_or(text.len());
    Some(match first {
        '/' if after.starts_with('/') => (line_end(), false),
        '/' if after.starts_with('*') => {
            (text[2..].find("*/").map_or(text.len(), |end| end + 4), false)
        }
        '#' if !after.starts_with('[') => (line_end(), DIRECTIVES.contains(&&after[..word(after)])),
        // A lifetime of Rust opens no string.
        '&' if after.starts_with('\'') => (2, false),
        '"' | '\'' => match after.find([first, '\n']) {
            Some(end) if after[end..].starts_with(first) => (end + 2, false),
            _ => (1, false),
        },
        '-' => (1 + word(after), true),
        _ if word(text) > 0 => (word(text), true),
        _ => (first.len_utf8(), !first.is_whitespace()),
    })
}
