//! An image as text, word by word: calls and addresses by name, strings as text.

mod decode;
pub(crate) mod reading;
mod render;

use std::collections::{BTreeSet, HashMap};

use nga_host::{Cell, Image, ImageError};

use crate::hash::Hash;
use crate::layout::Layout;
use crate::map::Map;
use crate::word::{Kind, Word};
use reading::{Reading, Value};

/// An image, read as words.
#[derive(Clone, Debug)]
pub struct Listing<'a> {
    /// The image, or the lower halves of its cells if they have 64 bits.
    pub image: &'a Image,
    /// Its cells in full, if they have 64 bits.
    pub wide: Option<&'a [i64]>,
    /// The map, if one was given and fits.
    pub map: Option<&'a Map>,
    /// Why the dictionary cannot be read. The whole image is then one part.
    pub fault: Option<ImageError>,
    pub(crate) layout: Layout<'a>,
    /// One for each cell.
    pub(crate) readings: Vec<Reading>,
}

impl<'a> Listing<'a> {
    /// Lists any image. A map of another image is passed over.
    pub fn of(image: &'a Image, map: Option<&'a Map>) -> Self {
        let map = map.filter(|map| map.fits(image));
        Self::with_headers(image, map, &map.map(Map::headers).unwrap_or_default())
    }

    /// The same image, listed with a map that was made from another image's.
    pub(crate) fn with_borrowed(&self, map: &'a Map) -> Self {
        Self::with_headers(self.image, Some(map), &map.headers()).widened(self.wide)
    }

    /// The listing of an image with 64-bit cells, made from that of its lower halves.
    pub(crate) fn widened(mut self, wide: Option<&'a [i64]>) -> Self {
        self.wide = wide;
        let Some(wide) = wide else { return self };
        for line in self.layout.words.iter_mut().flat_map(|word| &mut word.lines) {
            for at in line.cells.cells().filter(|&at| !is_narrow(wide[at])) {
                line.text += &format!("  (64 bits: {})", wide[at]);
            }
        }
        self
    }

    /// The words of an image in which headers are known to start at the addresses `defined`, without
    /// their lines.
    pub fn outline(image: &'a Image, map: &'a Map, defined: &[usize]) -> Vec<Word> {
        let mut listing = Self::divided(image, Some(map), defined);
        listing.adopt(Some(map));
        listing.layout.words
    }

    /// Lists an image in which headers are known to start at the addresses `defined`.
    fn with_headers(image: &'a Image, map: Option<&'a Map>, defined: &[usize]) -> Self {
        let mut listing = Self::divided(image, map, defined);
        listing.adopt(map);
        listing.write_lines();
        listing
    }

    /// The same image, divided and written as without a map, so as to compare with one that is.
    pub(crate) fn without_labels(&self) -> Self {
        let mut listing = Self::divided(self.image, None, &[]);
        listing.write_lines();
        listing.adopt(self.map);
        listing.widened(self.wide)
    }

    fn divided(image: &'a Image, map: Option<&'a Map>, defined: &[usize]) -> Self {
        let (layout, fault) = match Layout::of(image.cells(), map, defined) {
            Ok(layout) => (layout, None),
            Err(fault) => (Layout::undivided(image.cells()), Some(fault)),
        };
        let readings = decode::readings(&layout, map);
        Self { image, wide: None, map, fault, layout, readings }
    }

    /// Takes in what a map knows of each cell and word.
    fn adopt(&mut self, map: Option<&'a Map>) {
        self.map = map;
        if let Some(map) = map {
            self.readings.iter_mut().enumerate().for_each(|(at, it)| it.learn(map.known(at)));
            self.layout.place_words(map);
        }
    }

    fn write_lines(&mut self) {
        let lines = render::lines(&self.layout, &self.readings);
        self.layout.words.iter_mut().zip(lines).for_each(|(word, lines)| word.lines = lines);
    }

    /// Its parts, by rising address.
    pub fn words(&self) -> &[Word] {
        &self.layout.words
    }

    /// The part that holds a cell.
    pub fn word_at(&self, address: usize) -> Option<&Word> {
        self.layout.word_at(address)
    }

    /// The word that holds the class of a word.
    pub fn class_of(&self, word: &Word) -> Option<&Word> {
        let class = word.header?.start + self.layout.headers.class();
        self.word_at(self.layout.field_target(class) as usize)
    }

    /// Where the code of a word starts, unless it is data or has no header.
    pub(crate) fn code_of(&self, word: &Word) -> Option<Cell> {
        let header = word.header.filter(|_| !word.is_data)?;
        Some(self.layout.field_target(header.start + self.layout.headers.xt()))
    }

    /// The word whose code or variable an alias stands for, and how many cells into it.
    pub fn original_of(&self, alias: &Word) -> Option<(&Word, usize)> {
        let at = alias.header?.start + self.layout.headers.xt();
        let (index, target) = self.layout.target(self.layout.field_target(at))?;
        let word = &self.words()[index];
        let is_elsewhere = word.kind != Kind::Outside && !std::ptr::eq(word, alias);
        let class = |word: &Word| self.class_of(word).map(|it| it.body.start);
        // A constant may equal the address of a variable by chance, but hardly one in the library.
        let is_address = match self.readings[at].guess {
            Value::Either => {
                let is_known = self.readings[at].value == Value::Address;
                let is_likely =
                    self.readings[at].value == Value::Either && target >= self.layout.library;
                (is_known || is_likely) && target == word.body.start && class(word) == class(alias)
            }
            value => value == Value::Address,
        };
        (is_elsewhere && is_address && word.body.cells().contains(&target))
            .then(|| (word, target - word.body.start))
    }

    pub(crate) fn cells(&self) -> &'a [Cell] {
        self.image.cells()
    }

    /// The hash of the image's file.
    pub fn hash(&self) -> Hash {
        match self.wide {
            Some(wide) => {
                Hash::of(&wide.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<_>>())
            }
            None => Hash::of_image(self.image),
        }
    }

    /// The 64-bit cells that are not what a 32-bit build accounts for. That is the same number in
    /// every cell but a header's hash, which wraps later.
    pub fn stray_halves(&self) -> Vec<usize> {
        let Some(wide) = self.wide else { return Vec::new() };
        let hashes: HashMap<_, _> =
            self.words().iter().filter_map(|word| self.layout.name_hash(word.header?)).collect();
        let is_stray = |at: &usize| !is_narrow(wide[*at]) && hashes.get(at) != Some(&wide[*at]);
        (0..wide.len()).filter(is_stray).collect()
    }

    /// A 64-bit cell's place, its value and its two halves.
    pub(crate) fn describe_halves(&self, at: usize) -> String {
        let cell = self.wide.map_or(self.cells()[at].into(), |wide| wide[at]);
        let (upper, lower) = (cell >> Cell::BITS, cell as Cell);
        format!("{}: {cell} (upper half {upper}, lower half {lower})", self.describe_cell(at))
    }

    /// A cell's address, with the part that holds it and the line that laid it down.
    pub(crate) fn describe_cell(&self, at: usize) -> String {
        let part = self.words()[self.layout.owners[at]].short_name();
        let place = self.map.and_then(|map| map.place(at)).map(|place| format!(" ({place})"));
        format!("cell {at}, in {part}{}", place.unwrap_or_default())
    }

    /// The names of the parts that hold these cells, each once.
    pub(crate) fn names_at(&self, cells: impl Iterator<Item = usize>) -> Vec<String> {
        let parts: BTreeSet<_> = cells.map(|at| self.layout.owners[at]).collect();
        parts.into_iter().map(|index| self.words()[index].name.clone()).collect()
    }
}

/// Whether a 64-bit cell is the sign extension of its lower half.
fn is_narrow(cell: i64) -> bool {
    Cell::try_from(cell).is_ok()
}
