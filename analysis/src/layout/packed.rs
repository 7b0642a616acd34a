//! Where the parts start in an image whose headers lie apart from all code, in rooms of their own.

use std::collections::BTreeMap;

use nga_host::address::HEAP;
use nga_host::{Cell, Dictionary};

use super::arrangement::{Arrangement, Survey, TextForm};
use super::starts::{Outline, Start, Starts, add_labels, outside};
use crate::word::Word;
use retro_source::Dialect;
use retro_source::headers::Header;
use retro_source::headers::HeaderLayout;
use retro_source::headers::packed::{code_cell, made};
use retro_source::regions::IMAGE_HEADER;

/// The arrangement of RetroForth 9.2.
#[derive(Debug)]
pub(super) struct Packed;

impl Arrangement for Packed {
    fn text_form(&self) -> TextForm {
        TextForm::Counted
    }

    fn counts_bytes(&self) -> bool {
        true
    }

    fn defining_cell(&self, word: &Word) -> usize {
        word.header.unwrap_or(word.body).start
    }

    fn gap_start(&self, _: &[Word], library: usize) -> usize {
        library
    }

    fn headers_for_host(&self, cells: &[Cell]) -> Vec<usize> {
        Dictionary::headers(cells).collect()
    }

    fn legend(&self, _: HeaderLayout) -> String {
        "the addresses below count cells; the Forth's own count bytes".into()
    }

    fn region_of_headers(&self) -> Option<&'static str> {
        Some("the headers")
    }
}

pub(super) fn outline(Survey { cells, tib, map, .. }: Survey) -> Outline {
    let layout = Dialect::of(cells).headers;
    let mut headers = made(cells);
    let mut free = IMAGE_HEADER;
    headers.retain(|it| {
        let fits = it.address - layout.link >= free;
        free = if fits { it.end } else { free };
        fits
    });
    // The kernel ends with a few headers in the layout that every host reads.
    let (for_host, kernel_end) =
        (Dictionary::headers(cells).min(), Dictionary::headers(cells).max());
    let is_free = |at: usize| {
        let before = headers[..headers.partition_point(|it| it.address - layout.link <= at)].last();
        at >= IMAGE_HEADER && !tib.cells().contains(&at) && before.is_none_or(|it| it.end <= at)
    };
    let mut starts = Starts::from([(0, outside("the image header"))]);
    let header_starts = headers.iter().map(|it| it.address - layout.link);
    starts.extend(header_starts.enumerate().map(|(index, at)| (at, Start::Header(index))));
    let bodies = bodies(&headers, kernel_end.unwrap_or_default());
    let mut bodies =
        bodies.into_iter().filter(|&(at, _)| is_free(at) && at < cells.len()).collect::<Vec<_>>();
    bodies.retain(|(at, _)| !starts.contains_key(at));
    let library =
        bodies.iter().map(|&(at, _)| at).find(|&at| Some(at) > kernel_end).unwrap_or(cells.len());
    starts.extend(bodies.into_iter().map(|(at, index)| (at, Start::Body(index))));
    add_labels(&mut starts, map, |at| at < library && is_free(at));
    let is_outside_headers = |&(at, _): &(usize, &str)| {
        let before = headers[..headers.partition_point(|it| it.address - layout.link <= at)].last();
        at >= IMAGE_HEADER && before.is_none_or(|it| it.end <= at)
    };
    let stretches = [(tib.start, "the TIB"), (IMAGE_HEADER, "the cells before the first word")]
        .into_iter()
        .chain(for_host.map(|at| (at, "the headers for the host")))
        .chain([(cells[HEAP] as usize, "the end of the image")])
        .chain(headers.iter().map(|it| (it.end, "the room for headers")));
    for (at, name) in stretches.filter(is_outside_headers) {
        starts.entry(at).or_insert_with(|| outside(name));
    }
    Outline { layout, headers, library, starts }
}

/// The index of the header that owns the cells from each address on.
///
/// Code belongs to its oldest header. The value of a data word is its address only if it lies
/// between the code of older words and that of newer ones, since a constant may be any number.
fn bodies(headers: &[Header], kernel_end: usize) -> BTreeMap<usize, usize> {
    let indexed = || headers.iter().enumerate().rev();
    let code: BTreeMap<usize, usize> = indexed()
        .filter(|(_, it)| !it.is_data)
        .map(|(index, it)| (it.xt as usize, index))
        .collect();
    let first_compiled = code.range(kernel_end..).map(|(_, &index)| index).min();
    let is_address = |&(at, index): &(usize, usize)| match first_compiled {
        Some(first) if index > first => {
            let (below, above) = (code.range(..at).next_back(), code.range(at..).next());
            at > kernel_end
                && below.is_some_and(|(_, &older)| older < index)
                && above.is_none_or(|(_, &newer)| newer > index)
        }
        _ => true,
    };
    let data = indexed().filter(|(_, it)| it.is_data);
    let data = data.map(|(index, it)| (code_cell(it.xt) as usize, index)).filter(is_address);
    data.chain(code.iter().map(|(&at, &index)| (at, index))).collect()
}
