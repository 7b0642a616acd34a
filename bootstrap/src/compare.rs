//! Finds where an image first differs from stage0's, and says what lies there.

use std::collections::BTreeMap;
use std::fmt;

use nga_host::{Cell, Dictionary, Image};

use crate::diagnostic::quote;
use crate::extend::Extended;
use crate::image_file::ImageFile;
use crate::muri::Assembly;
use crate::source::Source;

/// What the first cells of an image hold.
const IMAGE_HEADER: [&str; 5] =
    ["the opening jump", "the entry point", "`Dictionary`", "`Heap`", "`Version`"];

/// What lies where in stage0's image. Each entry holds from its address up to the next.
#[derive(Debug, Default)]
pub struct Map {
    parts: BTreeMap<usize, String>,
    lines: BTreeMap<usize, String>,
}

impl Map {
    /// Maps a kernel: a word by its name, and a routine without a header by its label.
    pub fn of_kernel(assembly: &Assembly, sources: &[Source]) -> Self {
        let Assembly { cells, origins, labels, .. } = assembly;
        let mut words = BTreeMap::new();
        if let Ok(dictionary) = Dictionary::of(cells) {
            for header in Dictionary::headers(cells) {
                let name = name_at(dictionary, cells, header);
                words.insert(header, format!("the header of {name}"));
                words.insert(cells[header + 1] as usize, name);
            }
        }
        let mut map = Self::default();
        let mut last_word = None;
        for label in labels {
            let word = words.get(&label.address);
            last_word = word.or(last_word);
            let label_name = quote(label.name.as_bytes());
            let part = match (word, last_word) {
                (Some(word), _) => format!("in {word}"),
                (None, Some(word)) => format!("at label {label_name}, in or after {word}"),
                (None, None) => format!("at label {label_name}"),
            };
            map.parts.insert(label.address, part);
        }
        for (address, origin) in origins.iter().enumerate() {
            let line = origin.map(|it| format!(" ({}:{})", sources[it.file].name, it.line));
            map.lines.insert(address, line.unwrap_or_default());
        }
        map.parts.insert(cells.len(), "outside any word".into());
        map.lines.insert(cells.len(), String::new());
        map
    }

    /// Adds the words that extend defined.
    pub fn add_library(&mut self, extended: &Extended, sources: &[Source]) {
        let cells = extended.image.cells();
        let Ok(dictionary) = Dictionary::of(cells) else { return };
        for it in &extended.definitions {
            self.parts.insert(it.header, format!("in {}", name_at(dictionary, cells, it.header)));
            self.lines.insert(it.header, format!(" ({}:{})", sources[it.file].name, it.line));
        }
    }

    fn describe(&self, address: usize) -> String {
        let at = |map: &BTreeMap<usize, String>| {
            map.range(..=address).next_back().map(|(_, text)| text.clone())
        };
        let part = IMAGE_HEADER.get(address).map(|name| format!("which is {name}"));
        let part = part.or_else(|| at(&self.parts)).unwrap_or_else(|| "outside any word".into());
        part + &at(&self.lines).unwrap_or_default()
    }
}

fn name_at(dictionary: Dictionary, cells: &[Cell], header: usize) -> String {
    quote(&dictionary.name(cells, header).map(|cell| cell as u8).collect::<Vec<_>>())
}

/// How a file differs from stage0's.
#[derive(Debug)]
pub struct Difference {
    file: String,
    cells: Vec<String>,
}

impl Difference {
    /// The first differing cell, if any. The image's own header only says that something moved,
    /// so a difference there is followed by the first one beyond it.
    pub fn between(expected: &Image, actual: &ImageFile, map: &Map) -> Option<Self> {
        let (ours, theirs) = (expected.cells(), actual.image.cells());
        let mut differing =
            (0..ours.len().max(theirs.len())).filter(|&at| ours.get(at) != theirs.get(at));
        let first = differing.next()?;
        let beyond = differing.find(|&at| first < IMAGE_HEADER.len() && at >= IMAGE_HEADER.len());
        let describe = |at: usize| {
            let value = |cells: &[Cell]| cells.get(at).map_or("nothing".into(), Cell::to_string);
            let place = if at < ours.len() { map.describe(at) } else { "past the end".into() };
            format!("cell {at}, {place}: {} where stage0 has {}", value(theirs), value(ours))
        };
        let cells = [first].into_iter().chain(beyond).map(describe).collect();
        Some(Self { file: actual.name.clone(), cells })
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} differs from stage0's", self.file)?;
        let mut cells = ["first", "then"].iter().zip(&self.cells);
        cells.try_for_each(|(order, cell)| write!(f, "\n  {order} at {cell}"))
    }
}
