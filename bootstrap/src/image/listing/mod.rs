//! An image as text, word by word: calls and addresses by name, strings as text.

mod decode;
pub(crate) mod reading;
mod render;

use nga_host::{Cell, Image, ImageError};

use crate::image::layout::Layout;
use crate::image::map::Map;
use crate::image::word::Word;
use reading::Reading;

/// An image, read as words.
#[derive(Clone, Debug)]
pub struct Listing<'a> {
    /// The image.
    pub image: &'a Image,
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
        let defined: Vec<_> =
            map.iter().flat_map(|it| &it.words).map(|it| it.header.start).collect();
        Self::with_headers(image, map, &defined)
    }

    /// Lists an image in which headers are known to start at the addresses `defined`.
    pub(crate) fn with_headers(image: &'a Image, map: Option<&'a Map>, defined: &[usize]) -> Self {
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
        listing
    }

    fn divided(image: &'a Image, map: Option<&'a Map>, defined: &[usize]) -> Self {
        let (layout, fault) = match Layout::of(image.cells(), map, defined) {
            Ok(layout) => (layout, None),
            Err(fault) => (Layout::undivided(image.cells()), Some(fault)),
        };
        let readings = decode::readings(&layout, map);
        Self { image, map, fault, layout, readings }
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
        self.word_at(self.cells()[word.header?.start + 2] as usize)
    }

    pub(crate) fn cells(&self) -> &'a [Cell] {
        self.image.cells()
    }
}
