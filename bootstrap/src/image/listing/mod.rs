//! An image as text, word by word: calls and addresses by name, strings as text.

mod decode;
mod render;
mod views;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

use nga_host::{Cell, Dictionary, Image, ImageError};
use serde::{Deserialize, Serialize, Serializer};

pub(crate) use decode::{Reading, Value};
pub use views::{Disassembly, Overview};

use crate::image::layout::{self, IMAGE_HEADER, Layout};
use crate::image::map::Map;
use crate::source::diagnostic::escape;

/// A reference shows this many bytes of a name, so that many uses of a long one stay cheap.
const SHORT_NAME: usize = 64;

/// The cells from `start` up to, but without, `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    /// The first address.
    pub start: usize,
    /// The address after the last.
    pub end: usize,
}

impl Span {
    /// Its addresses.
    pub fn cells(self) -> Range<usize> {
        self.start..self.end
    }
}

/// A line of a source file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    /// The file, as the map names it. It is escaped wherever it is written.
    #[serde(serialize_with = "escaped")]
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
}

fn escaped<S: Serializer>(file: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&escape(file.as_bytes()))
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", escape(self.file.as_bytes()), self.line)
    }
}

/// What a part of an image is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// It has a header.
    Word,
    /// Kernel code or data that only a map can name.
    Label,
    /// It belongs to no word.
    Outside,
}

/// A part of an image. Every cell belongs to one.
#[derive(Clone, Debug)]
pub struct Word {
    /// Its name, fit for a terminal; or what it is, if it is outside any word.
    pub name: String,
    /// Whether it is a word proper.
    pub kind: Kind,
    /// Whether its header is off the dictionary chain.
    pub hidden: bool,
    /// Its header, which in the kernel lies apart from the body.
    pub header: Option<Span>,
    /// Its code or data. A constant has none.
    pub body: Span,
    /// Where it is defined, if there is a map.
    pub place: Option<Place>,
    /// Its header and body as text.
    pub lines: Vec<Line>,
}

/// A line of a listing.
#[derive(Clone, Debug)]
pub struct Line {
    /// The cells that it shows; none for a label.
    pub cells: Span,
    /// The text, indented by the depth of quotations.
    pub text: String,
}

impl Word {
    pub(crate) fn new(kind: Kind, name: String, body: Span) -> Self {
        Self { name, kind, hidden: false, header: None, body, place: None, lines: Vec::new() }
    }

    /// Its name as other words refer to it: clipped, if it is long.
    pub(crate) fn short_name(&self) -> Cow<'_, str> {
        match self.name.split_at(self.name.floor_char_boundary(SHORT_NAME)) {
            (whole, "") => whole.into(),
            (start, _) => format!("{start}...").into(),
        }
    }

    /// Its body, with the header if that comes just before.
    pub fn range(&self) -> Span {
        let header = self.header.filter(|header| header.end == self.body.start);
        Span { start: header.map_or(self.body.start, |it| it.start), end: self.body.end }
    }

    /// The addresses of its header, then of its body.
    pub(crate) fn addresses(&self) -> impl Iterator<Item = usize> + use<> {
        self.header.unwrap_or_default().cells().chain(self.body.cells())
    }
}

/// The name, then the lines. With a map, this holds no address and no line number.
impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.name)?;
        self.lines.iter().try_for_each(|line| writeln!(f, "  {}", line.text))
    }
}

/// An image, read as words.
#[derive(Clone, Debug)]
pub struct Listing<'a> {
    /// The image.
    pub image: &'a Image,
    /// The map, if one was given and fits.
    pub map: Option<&'a Map>,
    /// Its parts, by rising address.
    pub words: Vec<Word>,
    /// Why the dictionary cannot be read. The whole image is then one part.
    pub fault: Option<ImageError>,
    pub(crate) layout: Layout,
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
        let cells = image.cells();
        let dictionary = Dictionary::of(cells);
        let (layout, words) = match dictionary {
            Ok(dictionary) => layout::divide(cells, dictionary, map, defined),
            Err(_) => {
                let all = Span { start: 0, end: cells.len() };
                let layout = Layout { owners: vec![0; cells.len()], ..Layout::default() };
                (layout, vec![Word::new(Kind::Outside, "the image".into(), all)])
            }
        };
        let fault = dictionary.err();
        let mut listing = Self { image, map, words, fault, layout, readings: Vec::new() };
        listing.readings = decode::readings(&listing);
        listing
    }

    /// Takes in what a map knows of each cell and word.
    fn adopt(&mut self, map: Option<&'a Map>) {
        self.map = map;
        if let Some(map) = map {
            self.readings.iter_mut().enumerate().for_each(|(at, it)| it.learn(map.known(at)));
            let labels: HashMap<_, _> = map.labels.iter().map(|it| (it.address, it)).collect();
            for word in self.words.iter_mut().filter(|word| word.kind != Kind::Outside) {
                let start = word.range().start;
                let label = labels.get(&start).and_then(|label| map.place_of(label));
                word.place = label.or_else(|| map.place(start));
            }
        }
    }

    fn write_lines(&mut self) {
        let lines = render::lines(self);
        self.words.iter_mut().zip(lines).for_each(|(word, lines)| word.lines = lines);
    }

    /// The part that holds a cell.
    pub fn word_at(&self, address: usize) -> Option<&Word> {
        Some(&self.words[*self.layout.owners.get(address)?])
    }

    /// The word that holds the class of a word.
    pub fn class_of(&self, word: &Word) -> Option<&Word> {
        self.word_at(self.cells()[word.header?.start + 2] as usize)
    }

    pub(crate) fn cells(&self) -> &'a [Cell] {
        self.image.cells()
    }

    /// The part that a value points into, and that address.
    pub(crate) fn target(&self, value: Cell) -> Option<(usize, usize)> {
        let address = usize::try_from(value).ok()?;
        Some((*self.layout.owners.get(address)?, address))
    }

    /// Whether a word's or a label's body starts at an address.
    pub(crate) fn is_entry(&self, address: usize) -> bool {
        let starts = |word: &Word| word.kind != Kind::Outside && word.body.start == address;
        address >= IMAGE_HEADER && self.word_at(address).is_some_and(starts)
    }
}
