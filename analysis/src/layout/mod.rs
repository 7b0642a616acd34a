//! Divides an image into words, and the stretches that belong to none.

mod arrangement;
mod chained;
mod packed;
mod starts;

use std::collections::HashMap;

use nga_host::address::{TIB, TIB_END};
use nga_host::{Cell, ImageError, Interpreter};

use crate::map::Map;
use crate::place::Span;
use crate::word::{Kind, Word};
use retro_source::Dialect;
use retro_source::diagnostic::escape;
use retro_source::dialect::habits::Encoding;
use retro_source::headers::Header;

pub(crate) use arrangement::TextForm;
use arrangement::{Arrangement, Divide, Survey};
use retro_source::headers::packed::code_cell;
use retro_source::headers::{CELL_BYTES, HeaderLayout};
use retro_source::regions::IMAGE_HEADER;
use retro_source::strings;
use starts::{Outline, Start};

/// Where the TIB lies, unless the image names another place.
const USUAL_TIB: Span = Span { start: TIB, end: TIB_END + 1 };

/// A field of a header shows this many characters of a string, which many headers may share.
const SHORT_TEXT: usize = 100;

/// The parts of an image.
#[derive(Clone, Debug)]
pub(crate) struct Layout<'a> {
    pub cells: &'a [Cell],
    pub arrangement: &'static dyn Arrangement,
    /// How the headers are laid out.
    pub headers: HeaderLayout,
    /// What a cell of a string holds.
    pub encoding: Encoding,
    /// The token input buffer, which may lie beyond the image.
    pub tib: Span,
    /// The address of the first header that the kernel compiled, or the size of a bare kernel.
    pub library: usize,
    /// By rising address.
    pub words: Vec<Word>,
    /// For each cell, the index of its word.
    pub owners: Vec<usize>,
}

impl<'a> Layout<'a> {
    /// The words, without their lines. `defined` are headers known to exist.
    pub fn of(cells: &'a [Cell], map: Option<&Map>, defined: &[usize]) -> Result<Self, ImageError> {
        let Interpreter { dictionary, tib, tib_end, .. } = Interpreter::of(cells)?;
        let tib = Span { start: tib.max(0) as usize, end: tib_end.max(tib).max(0) as usize + 1 };
        let Dialect { style, encoding, .. } = *Dialect::of(cells);
        let (arrangement, divide): (&dyn Arrangement, Divide) = match style.keeps_headers_apart() {
            true => (&packed::Packed, packed::outline),
            false => (&chained::Chained, chained::outline),
        };
        let Outline { layout, headers, library, mut starts } =
            divide(Survey { cells, dictionary, tib, map, defined });
        starts.retain(|&at, _| at < cells.len());
        let mut words: Vec<_> = headers.iter().map(word_of).collect();
        let ends = starts.keys().skip(1).copied().chain([cells.len()]);
        for ((&start, what), end) in starts.iter().zip(ends) {
            let span = Span { start, end };
            match what {
                Start::Header(index) => words[*index].header = Some(span),
                Start::Body(index) => words[*index].body = span,
                Start::Other(kind, name) => words.push(Word::new(*kind, name.clone(), span)),
            }
        }
        words.sort_by_key(|word| word.range().start);
        let mut owners = vec![0; cells.len()];
        for (index, word) in words.iter().enumerate() {
            word.addresses().for_each(|at| owners[at] = index);
        }
        Ok(Self { cells, arrangement, headers: layout, encoding, tib, library, words, owners })
    }

    /// An image whose dictionary cannot be read is a single part.
    pub fn undivided(cells: &'a [Cell]) -> Self {
        let all = Word::new(Kind::Outside, "the image".into(), Span { start: 0, end: cells.len() });
        let (headers, owners) = (HeaderLayout::OF_2019, vec![0; cells.len()]);
        Self {
            cells,
            arrangement: &chained::Chained,
            headers,
            encoding: Encoding::Bytes,
            tib: Span::default(),
            library: 0,
            words: vec![all],
            owners,
        }
    }

    /// Tells each word where it is defined.
    pub fn place_words(&mut self, map: &Map) {
        let labels: HashMap<_, _> = map.labels.iter().map(|it| (it.address, it)).collect();
        for word in self.words.iter_mut().filter(|word| word.kind != Kind::Outside) {
            let start = word.range().start;
            let label = labels.get(&start).and_then(|label| map.place_of(label));
            word.place = label.or_else(|| map.place(self.arrangement.defining_cell(word)));
        }
    }

    /// The cells of a header that hold its name, with the 0.
    pub fn name_in(&self, header: Span) -> Span {
        Span { start: header.start + self.headers.name, ..header }
    }

    /// The address of a header's hash, and what a build with 64-bit cells puts there.
    pub fn name_hash(&self, header: Span) -> Option<(usize, i64)> {
        let name = &self.cells[self.name_in(header).cells()];
        let at = header.start + self.headers.hash()?;
        Some((at, strings::hash(name.strip_suffix(&[0]).unwrap_or(name))))
    }

    /// The string that a value points to, if it does.
    pub fn text_at(&self, value: Cell) -> Option<&'a [Cell]> {
        let is_printable = |&cell: &Cell| strings::is_printable(cell, self.encoding);
        let text = strings::at(self.cells, value).filter(|_| value >= IMAGE_HEADER as Cell)?;
        (!text.is_empty() && text.iter().all(is_printable)).then_some(text)
    }

    /// The same between quotes, clipped if it is long.
    pub fn quoted_at(&self, value: Cell) -> Option<String> {
        let text = self.text_at(value)?;
        let shown = &text[..text.len().min(SHORT_TEXT)];
        Some(
            strings::quoted(shown, self.encoding)
                + if shown.len() < text.len() { "..." } else { "" },
        )
    }

    /// The cells between the kernel's last header and the library, where headers lie among the code.
    pub fn gap(&self) -> Span {
        Span { start: self.arrangement.gap_start(&self.words, self.library), end: self.library }
    }

    /// The cells of the TIB that hold what tokens left there. A kernel that has outgrown its room
    /// may reach into the usual TIB, and its words are no such cells.
    pub fn scratch(&self) -> Vec<usize> {
        let is_scratch = |&at: &usize| {
            self.word_at(at).is_some_and(|part| {
                let is_header = part.header.is_some_and(|it| it.cells().contains(&at));
                let is_room = part.kind != Kind::Word || self.tib != USUAL_TIB && !is_header;
                is_room && at >= IMAGE_HEADER && strings::is_byte(self.cells[at])
            })
        };
        self.tib.cells().take(strings::LONGEST + 1).filter(is_scratch).collect()
    }

    /// The part that holds a cell.
    pub fn word_at(&self, address: usize) -> Option<&Word> {
        Some(&self.words[*self.owners.get(address)?])
    }

    /// The cell that a byte address stands for: the next whole one if a word starts there, as for
    /// an xt, or else the one that holds the byte.
    pub fn cell_of_byte(&self, address: Cell) -> Cell {
        let code = code_cell(address);
        if self.is_entry(code as usize) { code } else { address.div_euclid(CELL_BYTES as Cell) }
    }

    /// The cell that a field of a header points to.
    pub fn field_target(&self, field: usize) -> Cell {
        let value = self.cells[field];
        if self.arrangement.counts_bytes() { self.cell_of_byte(value) } else { value }
    }

    /// The word whose header has a link in this cell.
    pub fn linker_at(&self, at: usize) -> Option<&Word> {
        let is_link =
            |header: Span| (header.start..=header.start + self.headers.link).contains(&at);
        self.word_at(at).filter(|word| word.header.is_some_and(is_link))
    }

    /// The index of the part that a value points into, and that address.
    pub fn target(&self, value: Cell) -> Option<(usize, usize)> {
        let address = usize::try_from(value).ok()?;
        Some((*self.owners.get(address)?, address))
    }

    /// Whether a word's or a label's body starts at an address.
    pub fn is_entry(&self, address: usize) -> bool {
        let starts = |word: &Word| word.kind != Kind::Outside && word.body.start == address;
        address >= IMAGE_HEADER && self.word_at(address).is_some_and(starts)
    }
}

fn word_of(header: &Header) -> Word {
    let body = Span { start: header.end, end: header.end };
    let Header { hidden, is_data, .. } = *header;
    Word { hidden, is_data, ..Word::new(Kind::Word, escape(&header.name), body) }
}
