//! Divides an image into words, and the stretches that belong to none.
//!
//! In the library a word's body follows its header. In the kernel it lies at the word's xt, and
//! runs up to whatever starts next.

use std::collections::{BTreeMap, HashMap};

use nga_host::{Cell, ImageError, Interpreter};

use crate::image::headers::{Header, Reader};
use crate::image::map::Map;
use crate::image::place::Span;
pub use crate::image::regions::KERNEL_END as TIB;
use crate::image::regions::{IMAGE_HEADER, KERNEL_END};
use crate::image::text;
use crate::image::word::{Kind, Word};
use crate::source::diagnostic::escape;
use crate::source::dialect::habits::Encoding;
use crate::source::dialect::headers::{EXTRA, HeaderLayout};
use nga_host::address::{self, TIB_END};
pub use nga_host::address::{DICTIONARY, HEAP};

/// Where the TIB lies, unless the image names another place.
const USUAL_TIB: Span = Span { start: address::TIB, end: TIB_END + 1 };

/// The parts of an image.
#[derive(Clone, Debug)]
pub(crate) struct Layout<'a> {
    pub cells: &'a [Cell],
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

/// What starts at an address.
enum Start {
    Header(usize),
    Body(usize),
    Other(Kind, String),
}

impl<'a> Layout<'a> {
    /// The words, without their lines. `defined` are headers known to exist.
    pub fn of(cells: &'a [Cell], map: Option<&Map>, defined: &[usize]) -> Result<Self, ImageError> {
        let Interpreter { dictionary, tib, tib_end, .. } = Interpreter::of(cells)?;
        let tib = Span { start: tib.max(0) as usize, end: tib_end.max(tib).max(0) as usize + 1 };
        let reader = Reader::new(cells, dictionary);
        let headers = headers_of(reader, cells.len(), defined);
        let compiled =
            headers.iter().find(|it| it.address >= KERNEL_END && it.xt as usize == it.end);
        let library = compiled.map_or(cells.len(), |it| it.address);
        let mut starts = starts(cells, &headers, library, tib, map);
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
        Ok(Self {
            cells,
            headers: reader.layout,
            encoding: reader.encoding,
            tib,
            library,
            words,
            owners,
        })
    }

    /// An image whose dictionary cannot be read is a single part.
    pub fn undivided(cells: &'a [Cell]) -> Self {
        let all = Word::new(Kind::Outside, "the image".into(), Span { start: 0, end: cells.len() });
        let (headers, owners) = (HeaderLayout::OF_2019, vec![0; cells.len()]);
        Self {
            cells,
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
            word.place = label.or_else(|| map.place(start));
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
        Some((at, text::hash(name.strip_suffix(&[0]).unwrap_or(name))))
    }

    /// The string that a value points to, if it does.
    pub fn text_at(&self, value: Cell) -> Option<&'a [Cell]> {
        let is_printable = |&cell: &Cell| text::is_printable(cell, self.encoding);
        let text = text::at(self.cells, value).filter(|_| value >= IMAGE_HEADER as Cell)?;
        (!text.is_empty() && text.iter().all(is_printable)).then_some(text)
    }

    /// The same, between quotes.
    pub fn quoted_at(&self, value: Cell) -> Option<String> {
        Some(text::quoted(self.text_at(value)?, self.encoding))
    }

    /// The cells between the kernel's last header and the library.
    pub fn gap(&self) -> Span {
        let ends = self.words.iter().filter_map(|word| Some(word.header?.end));
        let start = ends.filter(|&end| end <= self.library).max().unwrap_or(self.library);
        Span { start, end: self.library }
    }

    /// The cells of the TIB that hold what tokens left there. A kernel that has outgrown its room
    /// may reach into the usual TIB, and its words are no such cells.
    pub fn scratch(&self) -> Vec<usize> {
        let is_scratch = |&at: &usize| {
            self.word_at(at).is_some_and(|part| {
                let is_header = part.header.is_some_and(|it| it.cells().contains(&at));
                let is_room = part.kind != Kind::Word || self.tib != USUAL_TIB && !is_header;
                is_room && at >= IMAGE_HEADER && text::is_byte(self.cells[at])
            })
        };
        self.tib.cells().take(text::LONGEST + 1).filter(is_scratch).collect()
    }

    /// The part that holds a cell.
    pub fn word_at(&self, address: usize) -> Option<&Word> {
        Some(&self.words[*self.owners.get(address)?])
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

/// The headers that are whole and do not overlap.
fn headers_of(reader: Reader, size: usize, defined: &[usize]) -> Vec<Header> {
    let mut headers = reader.all();
    let inside = defined.iter().filter(|&&at| at < size.saturating_sub(EXTRA));
    headers.extend(inside.map(|&at| reader.read(at, true)));
    headers.sort_by_key(|it| (it.address, it.hidden));
    let mut free = IMAGE_HEADER;
    headers.retain(|it| {
        let fits = it.address >= free && it.address + reader.layout.name < it.end;
        free = if fits { it.end } else { free };
        fits
    });
    headers
}

fn word_of(header: &Header) -> Word {
    let body = Span { start: header.end, end: header.end };
    Word { hidden: header.hidden, ..Word::new(Kind::Word, escape(&header.name), body) }
}

/// Where two things claim an address, the one that comes first here has it.
fn starts(
    cells: &[Cell],
    headers: &[Header],
    library: usize,
    tib: Span,
    map: Option<&Map>,
) -> BTreeMap<usize, Start> {
    let outside = |name: &str| Start::Other(Kind::Outside, name.into());
    let is_free = |at: usize| {
        let before = headers[..headers.partition_point(|it| it.address <= at)].last();
        (IMAGE_HEADER..library).contains(&at) && before.is_none_or(|it| it.end <= at)
    };
    let mut starts = BTreeMap::from([(0, outside("the image header"))]);
    starts.extend(headers.iter().enumerate().map(|(index, it)| (it.address, Start::Header(index))));
    let (kernel, compiled) = headers.split_at(headers.partition_point(|it| it.address < library));
    for (index, header) in kernel.iter().enumerate().filter(|(_, it)| is_free(it.xt as usize)) {
        starts.entry(header.xt as usize).or_insert(Start::Body(index));
    }
    for label in map.iter().flat_map(|map| &map.labels).filter(|it| is_free(it.address)) {
        let name = escape(label.name.as_bytes());
        starts.entry(label.address).or_insert(Start::Other(Kind::Label, name));
    }
    if library < cells.len() {
        let last = starts.range(..library).next_back().map_or(0, |(&at, _)| at + 1);
        let last = last.max(kernel.last().map_or(0, |it| it.end));
        let limit = match tib.start {
            address::TIB => last.max(KERNEL_END),
            start if (last..library).contains(&start) => start,
            _ => library,
        };
        let used = (last..limit).rfind(|&at| cells[at] != 0).map_or(last, |at| at + 1);
        starts.entry(limit).or_insert(outside("the TIB"));
        starts.entry(used).or_insert(outside("the space after the kernel"));
        let heap = (cells[HEAP] as usize).max(headers.last().map_or(0, |it| it.end));
        starts.entry(heap).or_insert(outside("the end of the image"));
    }
    for (index, header) in compiled.iter().enumerate() {
        starts.entry(header.end).or_insert(Start::Body(kernel.len() + index));
    }
    starts.entry(IMAGE_HEADER).or_insert(outside("the cells before the first word"));
    for header in kernel {
        let name = format!("the cells after the header of {}", escape(&header.name));
        starts.entry(header.end).or_insert(outside(&name));
    }
    starts
}
