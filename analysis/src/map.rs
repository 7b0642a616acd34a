//! `ngaImage.map`: what stage0 knows about an image that its cells do not tell.

use anyhow::{Result, ensure};
use nga_host::Image;
use serde::{Deserialize, Serialize};

use crate::hash::Hash;
use crate::place::{Place, Span};
use crate::word::Word;
use retro_source::Source;
use retro_source::diagnostic::Diagnostic;

/// The name of a map.
pub const MAP_FILE: &str = "ngaImage.map";
const FORMAT: u64 = 1;
/// No path has more bytes. Every word repeats its file's name, so this bounds a listing's size.
const LONGEST_PATH: usize = 4096;

/// The words, labels and source lines of one image, and of its kernel.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Map {
    format_version: u64,
    image_sha256: String,
    kernel_sha256: String,
    files: Vec<String>,
    words: Vec<MappedWord>,
    pub(crate) labels: Vec<MappedLabel>,
    /// By rising address. Each holds up to the next.
    lines: Vec<MappedLine>,
    /// A letter a cell: see [`Known`].
    kinds: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct MappedWord {
    name: String,
    hidden: bool,
    header: Span,
    body: Span,
    place: Option<Place>,
}

/// A label of the kernel, and the line that defines it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MappedLabel {
    pub name: String,
    pub address: usize,
    pub file: usize,
    pub line: usize,
}

/// An address, and the file and line that laid it down, if any did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MappedLine(pub usize, pub Option<(usize, usize)>);

/// What a build found out about its image.
pub struct Facts {
    pub files: Vec<String>,
    pub labels: Vec<MappedLabel>,
    /// By rising address. Each holds up to the next.
    pub lines: Vec<MappedLine>,
    /// One for each cell.
    pub kinds: Vec<Known>,
}

/// What a map knows of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Known {
    Bundle = b'i',
    Text = b's',
    Number = b'd',
    Address = b'r',
    /// An address that counts bytes.
    ByteAddress = b'b',
    /// Anything but an address.
    Fixed = b'n',
    Nothing = b'?',
}

impl Map {
    /// The map of an image and its kernel, which names no words yet.
    pub fn new(kernel: &Image, image: &Image, facts: Facts) -> Self {
        let Facts { files, labels, lines, kinds } = facts;
        Self {
            format_version: FORMAT,
            image_sha256: hash(image),
            kernel_sha256: hash(kernel),
            files,
            words: Vec::new(),
            labels,
            lines,
            kinds: letters(&kinds),
        }
    }

    /// The same map, naming those of the words that have a header.
    pub fn with_words(&self, words: &[Word]) -> Self {
        let mapped = |word: &Word| {
            let Word { name, hidden, header, body, place, .. } = word;
            let (name, place) = (name.clone(), place.clone());
            Some(MappedWord { name, hidden: *hidden, header: (*header)?, body: *body, place })
        };
        Self { words: words.iter().filter_map(mapped).collect(), ..self.clone() }
    }

    /// A map with these labels and kinds, for another image. `moved` tells where a header went.
    pub(crate) fn carried_over(
        &self,
        labels: Vec<MappedLabel>,
        kinds: &[Known],
        moved: impl Fn(usize) -> Option<usize>,
    ) -> Self {
        let word = |word: &MappedWord| {
            let start = moved(word.header.start)?;
            Some(MappedWord { header: Span { start, end: start }, ..word.clone() })
        };
        let (files, words) = (self.files.clone(), self.words.iter().filter_map(word).collect());
        Self { files, words, labels, kinds: letters(kinds), ..Self::default() }
    }

    /// The addresses at which headers start.
    pub(crate) fn headers(&self) -> Vec<usize> {
        self.words.iter().map(|word| word.header.start).collect()
    }

    /// The text of the file.
    pub fn to_json(&self) -> String {
        let value = serde_json::to_value(self).unwrap_or_default();
        let fields = value.as_object().into_iter().flatten().map(|(name, value)| {
            // An item a line keeps the file small, and fit for grep.
            let items = value.as_array().filter(|items| !items.is_empty());
            let text = items.map_or_else(
                || value.to_string(),
                |items| {
                    let items: Vec<_> = items.iter().map(ToString::to_string).collect();
                    format!("[\n    {}\n  ]", items.join(",\n    "))
                },
            );
            format!("  \"{name}\": {text}")
        });
        format!("{{\n{}\n}}\n", fields.collect::<Vec<_>>().join(",\n"))
    }

    /// Reads the text of a map.
    pub fn parse(Source { name, bytes }: &Source) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: u64,
        }
        let refuse = |error: serde_json::Error| {
            Diagnostic::at(name, error.line().max(1), format!("this is not a map: {error}"))
        };
        let Versioned { format_version: format } = serde_json::from_slice(bytes).map_err(refuse)?;
        ensure!(format == FORMAT, "{name}: the map has format {format}; only {FORMAT} is known");
        let mut map: Self = serde_json::from_slice(bytes).map_err(refuse)?;
        ensure!(
            map.files.iter().all(|file| file.len() <= LONGEST_PATH),
            "{name}: this is not a map: a file's name is longer than {LONGEST_PATH} bytes"
        );
        map.lines.sort_by_key(|line| line.0);
        Ok(map)
    }

    /// Whether this is the image that was mapped, or its kernel.
    pub fn fits(&self, image: &Image) -> bool {
        [&self.image_sha256, &self.kernel_sha256].contains(&&hash(image))
    }

    /// The source files, in the order in which they were used.
    pub fn files(&self) -> &[String] {
        &self.files
    }

    /// The name and address of each label of the kernel.
    pub fn labels(&self) -> impl Iterator<Item = (&str, usize)> {
        self.labels.iter().map(|it| (it.name.as_str(), it.address))
    }

    /// The line that laid a cell down.
    pub fn place(&self, address: usize) -> Option<Place> {
        let index = self.lines.partition_point(|line| line.0 <= address).checked_sub(1)?;
        let (file, line) = self.lines[index].1?;
        self.place_in(file, line)
    }

    pub(crate) fn place_of(&self, label: &MappedLabel) -> Option<Place> {
        self.place_in(label.file, label.line)
    }

    fn place_in(&self, file: usize, line: usize) -> Option<Place> {
        Some(Place { file: self.files.get(file)?.clone(), line })
    }

    pub(crate) fn known(&self, address: usize) -> Known {
        let all = [
            Known::Bundle,
            Known::Text,
            Known::Number,
            Known::Address,
            Known::ByteAddress,
            Known::Fixed,
        ];
        let letter = self.kinds.as_bytes().get(address);
        all.into_iter().find(|&it| letter == Some(&(it as u8))).unwrap_or(Known::Nothing)
    }
}

fn letters(kinds: &[Known]) -> String {
    kinds.iter().map(|&it| it as u8 as char).collect()
}

fn hash(image: &Image) -> String {
    Hash::of(&image.to_bytes()).to_string()
}
