//! The headers of RETRO 12, which have one character of their name in each cell.

use std::collections::HashSet;

use nga_host::{Cell, Dictionary};

use super::header::Header;
use super::layout::HeaderLayout;
use super::style::{Position, Style};
use crate::bundle::Bundle;
use crate::dialect::habits::Encoding;
use crate::regions::IMAGE_HEADER;
use crate::strings;
use crate::text;
use nga_host::address::{DICTIONARY, HEAP};

/// The style of RETRO 12: a header is followed by its code, and addresses count cells.
#[derive(Debug)]
pub struct Chained;

impl Style for Chained {
    fn addresses_per_cell(&self) -> Cell {
        1
    }

    fn keeps_headers_apart(&self) -> bool {
        false
    }

    fn headers(&self, cells: &[Cell], dictionary: Dictionary, text: Encoding) -> Vec<Header> {
        Reader::new(cells, dictionary, text).all()
    }

    fn newest(&self, cells: &[Cell]) -> usize {
        cells.get(DICTIONARY).map_or(0, |&header| header.max(0) as usize)
    }

    fn find(
        &self,
        cells: &[Cell],
        dictionary: Dictionary,
        text: Encoding,
        name: &[u8],
    ) -> Option<Header> {
        let name = text::decode(text, name);
        let is_it = |&header: &usize| dictionary.name(cells, header).eq(name.iter().copied());
        let header = Dictionary::headers(cells).find(is_it)?;
        Some(Reader::new(cells, dictionary, text).read(header, false))
    }

    fn names(&self, cells: &[Cell], dictionary: Dictionary, text: Encoding) -> Vec<Vec<u8>> {
        let mut seen = HashSet::new();
        let chain = Dictionary::headers(cells).take_while(|&header| seen.insert(header));
        chain.map(|header| text::encode(text, dictionary.name(cells, header))).collect()
    }

    /// A word runs to its first return, but for the jumps over its quotations and strings.
    fn position(&self, cells: &[Cell], xt: usize, address: usize) -> Position {
        let mut at = xt;
        while at < address {
            let Some(bundle) = Bundle::at(cells, at) else { return Position::After };
            let next = at + 1 + bundle.literals();
            match cells.get(at + 1) {
                _ if address < next => return Position::Body,
                _ if bundle.has("re") => return Position::After,
                Some(&target) if bundle.is("liju") => at = next.max(target.max(0) as usize),
                _ => at = next,
            }
        }
        if at == address { Position::Body } else { Position::Quotation }
    }
}

/// Reads the headers of one image.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    cells: &'a [Cell],
    pub layout: HeaderLayout,
    pub encoding: Encoding,
    /// The xt of the class of variables and constants.
    data_class: Option<Cell>,
}

impl<'a> Reader<'a> {
    pub fn new(cells: &'a [Cell], dictionary: Dictionary, encoding: Encoding) -> Self {
        let layout = HeaderLayout::of(dictionary);
        Self { cells, layout, encoding, data_class: dictionary.find(cells, b"class:data") }
    }

    /// Reads the header at an address, whose link, xt and class must be in the image.
    pub fn read(self, address: usize, hidden: bool) -> Header {
        let (cells, name) = (self.cells, self.name(address));
        let end = (address + self.layout.name + name.len() + 1).min(cells.len());
        let (xt, class) = (cells[address + self.layout.xt()], cells[address + self.layout.class()]);
        let (name, is_data) = (strings::bytes(name, self.encoding), Some(class) == self.data_class);
        Header { address, end, xt, class, name, hidden, is_data }
    }

    fn name(self, header: usize) -> &'a [Cell] {
        let rest = self.cells.get(header + self.layout.name..).unwrap_or_default();
        &rest[..rest.iter().take(strings::LONGEST).take_while(|&&cell| cell != 0).count()]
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
        let code = |it: &Header| [Some(it.class), (!it.is_data).then_some(it.xt)];
        let mut words: HashSet<Cell> = headers.iter().flat_map(code).flatten().collect();
        // Where the visible headers have hashes, a hidden one has its own or none yet.
        let hash =
            self.layout.hash().filter(|_| headers.iter().any(|it| self.holds_its_hash(it.address)));
        let heap = cells.get(HEAP).map_or(0, |&heap| heap.max(0) as usize);
        let mut address = IMAGE_HEADER;
        while address < heap.min(cells.len().saturating_sub(self.layout.name)) {
            let (link, class) = (cells[address], cells[address + self.layout.class()]);
            if known.contains(&(address as Cell)) {
                address += self.layout.class() + 1;
            } else if (1..address as Cell).contains(&link)
                && known.contains(&link)
                && (class > 0
                    && words.contains(&class)
                    && hash.is_none_or(|it| cells[address + it] == 0)
                    || self.holds_its_hash(address))
                && self.has_printable_name(address)
            {
                let header = self.read(address, true);
                known.insert(address as Cell);
                words.extend(code(&header).into_iter().flatten());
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
            Self { cells: &self.cells[..next.max(address + self.layout.class() + 1)], ..self }
                .read(address, false)
        };
        chain.iter().zip(nexts).map(read).collect()
    }

    fn holds_its_hash(self, header: usize) -> bool {
        let stored = self.layout.hash().and_then(|offset| self.cells.get(header + offset).copied());
        // Ruling bytes out first spares a long text from being hashed once for each of its cells.
        stored.is_some_and(|it| {
            !strings::is_byte(it)
                && self.has_printable_name(header)
                && it == strings::hash(self.name(header)) as Cell
        })
    }

    fn has_printable_name(self, header: usize) -> bool {
        let name = self.cells.iter().skip(header + self.layout.name).take(strings::LONGEST);
        let mut name = name.take_while(|&&cell| cell != 0).peekable();
        name.peek().is_some() && name.all(|&cell| strings::is_printable(cell, self.encoding))
    }
}
