//! Every header in an image: those on the dictionary chain, and those that a scope has unlinked.

use std::collections::HashSet;

use nga_host::{Cell, Dictionary};

use crate::image::regions::IMAGE_HEADER;
use crate::image::text;
use crate::source::dialect::Dialect;
use crate::source::dialect::habits::Encoding;
use crate::source::dialect::headers::{CLASS, EXTRA, HeaderLayout, XT};
use nga_host::address::HEAP;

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
    /// Its name, as a source spells it.
    pub name: Vec<u8>,
    /// Whether it is off the chain.
    pub hidden: bool,
}

/// The headers in the memory of any dialect, oldest first. A broken dictionary has none.
pub fn of(cells: &[Cell]) -> Vec<Header> {
    Dictionary::of(cells).map_or(Vec::new(), |dictionary| all(cells, dictionary))
}

/// The headers, by rising address.
pub fn all(cells: &[Cell], dictionary: Dictionary) -> Vec<Header> {
    Reader::new(cells, dictionary).all()
}

/// Reads the headers of one image.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    cells: &'a [Cell],
    pub layout: HeaderLayout,
    pub encoding: Encoding,
}

impl<'a> Reader<'a> {
    pub fn new(cells: &'a [Cell], dictionary: Dictionary) -> Self {
        Self { cells, layout: HeaderLayout::of(dictionary), encoding: Dialect::of(cells).encoding }
    }

    /// Reads the header at an address, whose link, xt and class must be in the image.
    pub fn read(self, address: usize, hidden: bool) -> Header {
        let (cells, name) = (self.cells, self.name(address));
        let end = (address + self.layout.name + name.len() + 1).min(cells.len());
        let (xt, class) = (cells[address + XT], cells[address + CLASS]);
        Header { address, end, xt, class, name: text::bytes(name, self.encoding), hidden }
    }

    fn name(self, header: usize) -> &'a [Cell] {
        let rest = self.cells.get(header + self.layout.name..).unwrap_or_default();
        &rest[..rest.iter().take(text::LONGEST).take_while(|&&cell| cell != 0).count()]
    }

    /// The headers, by rising address.
    ///
    /// Unlinking a header leaves its cells as they were. So a hidden one still links to an older
    /// header, has a printable name, and has a word as its class or else holds the hash of that
    /// name. Nothing else does so by chance.
    pub fn all(self) -> Vec<Header> {
        let cells = self.cells;
        let mut known = HashSet::new();
        let chain = Dictionary::headers(cells).take_while(|&it| known.insert(it as Cell));
        let mut headers = self.visible(chain.collect());
        let mut words: HashSet<Cell> = headers.iter().flat_map(|it| [it.xt, it.class]).collect();
        let heap = cells.get(HEAP).map_or(0, |&heap| heap.max(0) as usize);
        let mut address = IMAGE_HEADER;
        while address < heap.min(cells.len().saturating_sub(self.layout.name)) {
            let (link, class) = (cells[address], cells[address + CLASS]);
            if known.contains(&(address as Cell)) {
                address += EXTRA;
            } else if (1..address as Cell).contains(&link)
                && known.contains(&link)
                && (class > 0 && words.contains(&class) || self.holds_its_hash(address))
                && self.has_printable_name(address)
            {
                let header = self.read(address, true);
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
    fn visible(self, mut chain: Vec<usize>) -> Vec<Header> {
        chain.sort_unstable();
        let nexts = chain.iter().skip(1).copied().chain([self.cells.len()]);
        let read = |(&address, next): (&usize, usize)| {
            Self { cells: &self.cells[..next.max(address + EXTRA)], ..self }.read(address, false)
        };
        chain.iter().zip(nexts).map(read).collect()
    }

    fn holds_its_hash(self, header: usize) -> bool {
        let stored = self.layout.hash().map(|offset| self.cells[header + offset]);
        stored.is_some_and(|it| it == text::hash(self.name(header)) as Cell)
    }

    fn has_printable_name(self, header: usize) -> bool {
        let name = self.cells[header + self.layout.name..].iter().take(text::LONGEST);
        let mut name = name.take_while(|&&cell| cell != 0).peekable();
        name.peek().is_some() && name.all(|&cell| text::is_printable(cell, self.encoding))
    }
}
