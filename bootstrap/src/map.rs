//! `ngaImage.map`: what stage0 knows about an image that its cells do not tell.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use nga_host::Image;
use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;
use crate::extend::Extended;
use crate::listing::{Listing, Place, Span};
use crate::muri::{Assembly, CellKind};
use crate::plan::Plan;
use crate::shifted;
use crate::source::Source;
use crate::sums::Hash;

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
    pub(crate) words: Vec<MappedWord>,
    pub(crate) labels: Vec<MappedLabel>,
    /// By rising address. Each holds up to the next.
    lines: Vec<MappedLine>,
    /// A letter a cell: see [`Known`].
    kinds: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct MappedWord {
    name: String,
    hidden: bool,
    pub header: Span,
    body: Span,
    place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct MappedLabel {
    pub name: String,
    pub address: usize,
    file: usize,
    line: usize,
}

/// An address, and the file and line that laid it down, if any did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct MappedLine(usize, Option<(usize, usize)>);

/// What a map knows of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Known {
    Bundle = b'i',
    Text = b's',
    Number = b'd',
    Address = b'r',
    /// Anything but an address.
    Fixed = b'n',
    Nothing = b'?',
}

impl Map {
    /// Maps what stage0 built from a plan.
    pub fn of(plan: &Plan, assembly: &Assembly, extended: Option<&Extended>) -> Self {
        let kernel = Image::new(assembly.cells.clone());
        let image = extended.map_or(&kernel, |it| &it.image);
        let labels = assembly.labels.iter().map(|it| MappedLabel {
            name: it.name.clone(),
            address: it.address,
            file: it.file,
            line: it.line,
        });
        let mut map = Self {
            format_version: FORMAT,
            image_sha256: hash(image),
            kernel_sha256: hash(&kernel),
            files: plan.kernel.iter().chain(&plan.extend).map(|it| it.name.clone()).collect(),
            words: Vec::new(),
            labels: labels.collect(),
            lines: lines(plan, assembly, extended),
            kinds: kinds(plan, assembly, extended).into_iter().map(|it| it as u8 as char).collect(),
        };
        let defined = extended.map_or(&[][..], |it| &it.headers);
        let words = Listing::with_headers(image, Some(&map), defined).words.into_iter();
        map.words = words
            .filter_map(|it| {
                let (header, body) = (it.header?, it.body);
                Some(MappedWord { name: it.name, hidden: it.hidden, header, body, place: it.place })
            })
            .collect();
        map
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

    /// The map for an image file: the one given, which must fit, or else one that fits and lies
    /// beside the image or one folder up.
    pub fn find(path: &Path, image: &Image, given: Option<&Path>) -> Result<Option<Self>> {
        let read = |path: &Path| Self::parse(&Source::read(path)?);
        if let Some(given) = given {
            let map = Some(read(given)?).filter(|map| map.fits(image));
            let (given, path) = (given.display(), path.display());
            return map
                .with_context(|| format!("{given}: this is not the map of {path}"))
                .map(Some);
        }
        let near = [path.with_file_name(MAP_FILE), path.with_file_name("..").join(MAP_FILE)];
        let files = near.iter().filter(|path| path.is_file());
        Ok(files.filter_map(|path| read(path).ok()).find(|map| map.fits(image)))
    }

    /// Whether this is the image that was mapped, or its kernel.
    pub fn fits(&self, image: &Image) -> bool {
        [&self.image_sha256, &self.kernel_sha256].contains(&&hash(image))
    }

    /// The source files, in the order in which they were used.
    pub fn files(&self) -> &[String] {
        &self.files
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
        let all = [Known::Bundle, Known::Text, Known::Number, Known::Address, Known::Fixed];
        let letter = self.kinds.as_bytes().get(address);
        all.into_iter().find(|&it| letter == Some(&(it as u8))).unwrap_or(Known::Nothing)
    }
}

fn hash(image: &Image) -> String {
    Hash::of(&image.to_bytes()).to_string()
}

fn lines(plan: &Plan, assembly: &Assembly, extended: Option<&Extended>) -> Vec<MappedLine> {
    let kernel = assembly.origins.iter().map(|origin| origin.map(|it| (it.file, it.line)));
    let mut lines: Vec<_> =
        kernel.chain([None]).enumerate().map(|(at, line)| MappedLine(at, line)).collect();
    if let Some(Extended { growth, image, .. }) = extended {
        let first = plan.kernel.len();
        lines.extend(growth.iter().map(|it| MappedLine(it.from, Some((first + it.file, it.line)))));
        lines.push(MappedLine(image.cells().len() - 1, None));
    }
    lines.sort_by_key(|line| line.0);
    lines.dedup_by_key(|line| line.1);
    lines
}

fn kinds(plan: &Plan, assembly: &Assembly, extended: Option<&Extended>) -> Vec<Known> {
    let assembled = |at: usize| match assembly.origins.get(at).copied()??.kind {
        CellKind::Bundle => Some(Known::Bundle),
        CellKind::Number => Some(Known::Number),
        CellKind::Reference => Some(Known::Address),
        CellKind::String => Some(Known::Text),
    };
    let cells = extended.map_or(&assembly.cells[..], |it| it.image.cells());
    let probed = extended.and_then(|it| shifted::probe(assembly, &plan.extend, it));
    let kind = |(at, cell)| {
        let untouched = assembled(at).filter(|_| assembly.cells.get(at) == Some(cell));
        untouched.or_else(|| probed.as_ref()?.get(at).copied()).unwrap_or(Known::Nothing)
    };
    cells.iter().enumerate().map(kind).collect()
}
