//! Strings in an image: one character a cell, ended by 0.

use nga_host::Cell;

use crate::diagnostic::escape;
use crate::dialect::habits::Encoding;

/// No name or kept string is longer than a token.
pub const LONGEST: usize = 1024;

/// The characters of the string at an address, if a 0 ends them soon enough.
pub fn at(cells: &[Cell], address: Cell) -> Option<&[Cell]> {
    let rest = cells.get(usize::try_from(address).ok()?..)?;
    Some(&rest[..rest.iter().take(LONGEST).position(|&cell| cell == 0)?])
}

/// Whether a cell holds a byte, as a tool that takes bytes for signed or unsigned leaves it.
pub fn is_byte(cell: Cell) -> bool {
    (-128..=255).contains(&cell)
}

/// Whether a cell can be a character of a string.
pub fn is_character(cell: Cell, encoding: Encoding) -> bool {
    cell != 0 && (is_byte(cell) || code_point(cell, encoding).is_some())
}

/// Whether it is one that can be seen.
pub fn is_printable(cell: Cell, encoding: Encoding) -> bool {
    is_character(cell, encoding) && !matches!(cell, 0..32 | 127)
}

fn code_point(cell: Cell, encoding: Encoding) -> Option<char> {
    char::from_u32(cell as u32).filter(|_| encoding == Encoding::CodePoints)
}

/// The characters as code points, unless they are bytes. Extend feeds bytes to any image, so cells
/// that spell valid UTF-8 are taken for that.
fn as_code_points(cells: &[Cell], encoding: Encoding) -> Option<String> {
    let bytes: Option<Vec<u8>> = cells.iter().map(|&cell| cell.try_into().ok()).collect();
    if bytes.is_some_and(|bytes| str::from_utf8(&bytes).is_ok()) {
        return None;
    }
    cells.iter().map(|&cell| code_point(cell, encoding)).collect()
}

/// A name as a source spells it.
pub fn bytes(cells: &[Cell], encoding: Encoding) -> Vec<u8> {
    let low_bytes = || cells.iter().map(|&cell| cell as u8).collect();
    as_code_points(cells, encoding).map_or_else(low_bytes, String::into_bytes)
}

/// A string between quotes, fit for a terminal. A cell that is no character shows as `\{N}`.
pub fn quoted(cells: &[Cell], encoding: Encoding) -> String {
    if let Some(text) = as_code_points(cells, encoding) {
        return format!("\"{}\"", escape(text.as_bytes()));
    }
    let fits = |cell: Cell| u8::try_from(cell).is_ok();
    let runs = cells.chunk_by(|&a, &b| fits(a) && fits(b)).map(|run| {
        let bytes: Vec<_> = run.iter().map(|&cell| cell as u8).collect();
        if fits(run[0]) { escape(&bytes) } else { format!("\\{{{}}}", run[0]) }
    });
    format!("\"{}\"", runs.collect::<String>())
}

/// What `s:hash` gives with 64-bit cells. Its lower half is what it gives with 32.
pub fn hash(cells: &[Cell]) -> i64 {
    cells.iter().fold(5381, |hash: i64, &cell| hash.wrapping_mul(33).wrapping_add(cell.into()))
}
