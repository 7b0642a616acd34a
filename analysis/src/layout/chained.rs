//! Where the parts of a RETRO 12 image start.
//!
//! In the library a word's body follows its header. In the kernel it lies at the word's xt.

use nga_host::Cell;
use nga_host::address::{HEAP, TIB};

use super::arrangement::{Arrangement, Survey, TextForm};
use super::starts::{Outline, Start, Starts, add_labels, outside};
use crate::map::Map;
use crate::place::Span;
use crate::word::Word;
use retro_source::Dialect;
use retro_source::diagnostic::escape;
use retro_source::headers::chained::Reader;
use retro_source::headers::{Header, HeaderLayout};
use retro_source::regions::{IMAGE_HEADER, KERNEL_END};

/// The arrangement of RETRO 12.
#[derive(Debug)]
pub(super) struct Chained;

impl Arrangement for Chained {
    fn text_form(&self) -> TextForm {
        TextForm::Terminated
    }

    fn counts_bytes(&self) -> bool {
        false
    }

    fn defining_cell(&self, word: &Word) -> usize {
        word.range().start
    }

    fn gap_start(&self, words: &[Word], library: usize) -> usize {
        let ends = words.iter().filter_map(|word| Some(word.header?.end));
        ends.filter(|&end| end <= library).max().unwrap_or(library)
    }

    fn headers_for_host(&self, _: &[Cell]) -> Vec<usize> {
        Vec::new()
    }

    fn legend(&self, headers: HeaderLayout) -> String {
        format!("a name starts {} cells into its header", headers.name)
    }

    fn region_of_headers(&self) -> Option<&'static str> {
        None
    }
}

pub(super) fn outline(Survey { cells, dictionary, tib, map, defined }: Survey) -> Outline {
    let reader = Reader::new(cells, dictionary, Dialect::of(cells).encoding);
    let headers = headers_of(reader, cells.len(), defined);
    let compiled = headers.iter().find(|it| it.address >= KERNEL_END && it.xt as usize == it.end);
    let library = compiled.map_or(cells.len(), |it| it.address);
    let starts = starts(cells, &headers, library, tib, map);
    Outline { layout: reader.layout, headers, library, starts }
}

/// The headers that are whole and do not overlap.
fn headers_of(reader: Reader, size: usize, defined: &[usize]) -> Vec<Header> {
    let mut headers = reader.all();
    let inside = defined.iter().filter(|&&at| at < size.saturating_sub(reader.layout.name));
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

fn starts(
    cells: &[Cell],
    headers: &[Header],
    library: usize,
    tib: Span,
    map: Option<&Map>,
) -> Starts {
    let is_free = |at: usize| {
        let before = headers[..headers.partition_point(|it| it.address <= at)].last();
        (IMAGE_HEADER..library).contains(&at) && before.is_none_or(|it| it.end <= at)
    };
    let mut starts = Starts::from([(0, outside("the image header"))]);
    starts.extend(headers.iter().enumerate().map(|(index, it)| (it.address, Start::Header(index))));
    let (kernel, compiled) = headers.split_at(headers.partition_point(|it| it.address < library));
    for (index, header) in kernel.iter().enumerate().filter(|(_, it)| is_free(it.xt as usize)) {
        starts.entry(header.xt as usize).or_insert(Start::Body(index));
    }
    // What tokens leave in a TIB behind the kernel belongs to no label.
    let kernel_end = kernel.last().map_or(0, |it| it.end);
    let has_own_tib = library < cells.len() && tib.start != TIB && tib.start >= kernel_end;
    add_labels(&mut starts, map, |at| is_free(at) && !(has_own_tib && tib.cells().contains(&at)));
    if library < cells.len() {
        let last = starts.range(..library).next_back().map_or(0, |(&at, _)| at + 1);
        let last = last.max(kernel_end);
        let limit = match tib.start {
            TIB => last.max(KERNEL_END),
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
