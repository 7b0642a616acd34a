//! Divides an image into words, and the stretches that belong to none.
//!
//! In the library a word's body follows its header. In the kernel it lies at the word's xt, and
//! runs up to whatever starts next.

use std::collections::BTreeMap;

use nga_host::{Cell, Dictionary};

use crate::image::headers::{self, Header};
use crate::image::listing::{Kind, Span, Word};
use crate::image::map::Map;
use crate::source::diagnostic::escape;

/// How many cells come before any word: a jump, its target, `Dictionary`, `Heap` and `Version`.
pub(crate) const IMAGE_HEADER: usize = 5;
/// The address of the variable `Dictionary`.
pub const DICTIONARY: usize = 2;
/// The address of the variable `Heap`.
pub const HEAP: usize = 3;
/// Where a kernel is expected to end, and the text input buffer to start.
pub const TIB: usize = 1024;

/// The parts of an image.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// Where a name lies in a header; 0 if the dictionary cannot be read.
    pub name_offset: usize,
    /// The address of the first header that the kernel compiled, or the size of a bare kernel.
    pub library: usize,
    /// For each cell, the index of its word.
    pub owners: Vec<usize>,
}

/// What starts at an address.
enum Start {
    Header(usize),
    Body(usize),
    Other(Kind, String),
}

/// The words by rising address, without their lines. `defined` are headers known to exist.
pub(crate) fn divide(
    cells: &[Cell],
    dictionary: Dictionary,
    map: Option<&Map>,
    defined: &[usize],
) -> (Layout, Vec<Word>) {
    let headers = headers_of(cells, dictionary, defined);
    let compiled = headers.iter().find(|it| it.address >= TIB && it.xt as usize == it.end);
    let library = compiled.map_or(cells.len(), |it| it.address);
    let mut starts = starts(cells, &headers, library, map);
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
    (Layout { name_offset: dictionary.name_offset, library, owners }, words)
}

/// The headers that are whole and do not overlap.
fn headers_of(cells: &[Cell], dictionary: Dictionary, defined: &[usize]) -> Vec<Header> {
    let mut headers = headers::all(cells, dictionary);
    let inside = defined.iter().filter(|&&at| at < cells.len().saturating_sub(3));
    headers.extend(inside.map(|&at| Header::read(cells, dictionary, at, true)));
    headers.sort_by_key(|it| (it.address, it.hidden));
    let mut free = IMAGE_HEADER;
    headers.retain(|it| {
        let fits = it.address >= free && it.address + dictionary.name_offset < it.end;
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
        let limit = if last <= TIB { TIB } else { last };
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
