//! Every header in an image: those on the dictionary chain, and those that a scope has unlinked.

use std::collections::HashSet;

use nga_host::{Cell, Dictionary};

use crate::image::regions::HEAP;

/// No name is longer than a token.
const LONGEST_NAME: usize = 1024;

/// A word's header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// Where the header starts.
    pub address: usize,
    /// The address just after its name's 0.
    pub end: usize,
    /// The word's code or value.
    pub xt: Cell,
    /// The xt of its class.
    pub class: Cell,
    /// The low byte of each cell of its name.
    pub name: Vec<u8>,
    /// Whether it is off the chain.
    pub hidden: bool,
}

impl Header {
    /// Reads the header at an address, whose first three cells must be in the image.
    pub(crate) fn read(
        cells: &[Cell],
        dictionary: Dictionary,
        address: usize,
        hidden: bool,
    ) -> Self {
        let name: Vec<u8> =
            dictionary.name(cells, address).take(LONGEST_NAME).map(|c| c as u8).collect();
        let end = (address + dictionary.name_offset + name.len() + 1).min(cells.len());
        Self { address, end, xt: cells[address + 1], class: cells[address + 2], name, hidden }
    }
}

/// The headers in the memory of any dialect, oldest first. A broken dictionary has none.
pub fn of(cells: &[Cell]) -> Vec<Header> {
    Dictionary::of(cells).map_or(Vec::new(), |dictionary| all(cells, dictionary))
}

/// The headers, by rising address.
///
/// Unlinking a header leaves its cells as they were. So a hidden one still links to an older
/// header, has a word as its class, and has a printable name, which nothing else does by chance.
pub fn all(cells: &[Cell], dictionary: Dictionary) -> Vec<Header> {
    let mut known = HashSet::new();
    let chain = Dictionary::headers(cells).take_while(|&address| known.insert(address as Cell));
    let mut headers = visible(cells, dictionary, chain.collect());
    let mut words: HashSet<Cell> = headers.iter().flat_map(|it| [it.xt, it.class]).collect();
    let heap = cells.get(HEAP).map_or(0, |&heap| heap.max(0) as usize);
    let mut address = 5;
    while address < heap.min(cells.len().saturating_sub(dictionary.name_offset)) {
        let (link, class) = (cells[address], cells[address + 2]);
        if known.contains(&(address as Cell)) {
            address += 3;
        } else if (1..address as Cell).contains(&link)
            && known.contains(&link)
            && class > 0
            && words.contains(&class)
            && has_printable_name(cells, dictionary, address)
        {
            let header = Header::read(cells, dictionary, address, true);
            known.insert(address as Cell);
            words.insert(header.xt);
            address = header.end;
            headers.push(header);
        } else {
            address += 1;
        }
    }
    headers.sort_by_key(|header| header.address);
    headers
}

/// A name ends where the next header starts, or headers that overlap would each copy the rest.
fn visible(cells: &[Cell], dictionary: Dictionary, mut chain: Vec<usize>) -> Vec<Header> {
    chain.sort_unstable();
    let nexts = chain.iter().skip(1).copied().chain([cells.len()]);
    let read = |(&address, next): (&usize, usize)| {
        Header::read(&cells[..next.max(address + 3)], dictionary, address, false)
    };
    chain.iter().zip(nexts).map(read).collect()
}

fn has_printable_name(cells: &[Cell], dictionary: Dictionary, header: usize) -> bool {
    let mut name = dictionary.name(cells, header).take(LONGEST_NAME).peekable();
    name.peek().is_some() && name.all(|c| matches!(c, 32..=126 | 128..=255))
}
