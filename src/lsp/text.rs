//! Places in a text, as offsets of bytes and as the protocol counts them.

use std::ops;

use lsp_types::{Position, PositionEncodingKind, Range};

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub enum Unit {
    Utf8,
    /// The protocol's default, in which a character beyond U+FFFF counts twice.
    #[default]
    Utf16,
    Utf32,
}

impl Unit {
    /// The first of those that the editor offers, with its name.
    pub fn agreed(offered: &[PositionEncodingKind]) -> (Self, PositionEncodingKind) {
        let known = |kind: &PositionEncodingKind| match kind.as_str() {
            "utf-8" => Some((Self::Utf8, kind.clone())),
            "utf-16" => Some((Self::Utf16, kind.clone())),
            "utf-32" => Some((Self::Utf32, kind.clone())),
            _ => None,
        };
        offered.iter().find_map(known).unwrap_or((Self::Utf16, PositionEncodingKind::UTF16))
    }

    /// How much a byte adds to a column. A character counts at its first byte.
    fn width(self, byte: u8) -> u32 {
        match (self, byte) {
            (Self::Utf8, _) => 1,
            (_, 0x80..0xC0) => 0,
            (Self::Utf16, 0xF0..) => 2,
            _ => 1,
        }
    }
}

/// Every so many bytes, the column is noted, so that a very long line is not counted over and over.
const STRIDE: usize = 256;

/// A text, with its lines found. They end in LF, CRLF or CR.
pub struct Text<'a> {
    bytes: &'a [u8],
    unit: Unit,
    starts: Vec<usize>,
    /// The width of the text before each multiple of [`STRIDE`].
    widths: Vec<u32>,
}

impl<'a> Text<'a> {
    /// The first line starts at `first`, which is past whatever the editor does not show.
    pub fn new(bytes: &'a [u8], first: usize, unit: Unit) -> Self {
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        let later = (first..bytes.len()).filter(ends_line).map(|at| at + 1);
        let mut widths = vec![0];
        for stretch in bytes.chunks(STRIDE) {
            widths.push(
                widths[widths.len() - 1] + stretch.iter().map(|&it| unit.width(it)).sum::<u32>(),
            );
        }
        Self { bytes, unit, starts: [first].into_iter().chain(later).collect(), widths }
    }

    /// The bytes of each line, without its end.
    pub fn lines(&self) -> impl Iterator<Item = ops::Range<usize>> {
        (0..self.starts.len()).map(|line| self.line(line))
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.clamp(self.starts[0], self.bytes.len());
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, self.width_before(offset) - self.width_before(self.starts[line]))
    }

    pub fn range(&self, bytes: ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// A place beyond its line stands for the end of that, and one within a character for its end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let (line, mut column) = (self.line(line as usize), 0);
        let is_reached = |&at: &usize| {
            let starts_character = !matches!(self.bytes[at], 0x80..0xC0);
            let before = column;
            column += self.unit.width(self.bytes[at]);
            starts_character && before >= character
        };
        line.clone().find(is_reached).unwrap_or(line.end)
    }

    fn line(&self, line: usize) -> ops::Range<usize> {
        let start = |line: usize| self.starts.get(line).copied().unwrap_or(self.bytes.len());
        let whole = &self.bytes[start(line)..start(line.saturating_add(1))];
        let ending = whole.iter().rev().take_while(|&&byte| byte == b'\n' || byte == b'\r').count();
        start(line)..start(line) + whole.len() - ending
    }

    fn width_before(&self, offset: usize) -> u32 {
        let rest = &self.bytes[offset - offset % STRIDE..offset];
        self.widths[offset / STRIDE] + rest.iter().map(|&byte| self.unit.width(byte)).sum::<u32>()
    }
}
