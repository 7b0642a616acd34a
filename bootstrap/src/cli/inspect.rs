//! `inspect`: shows an image's header, layout and dictionary, or one word.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use super::Verdict;
use crate::diagnostic::{escape, quote};
use crate::image_file::ImageFile;
use crate::layout::IMAGE_HEADER;
use crate::listing::{Kind, Listing, Span, Word};
use crate::map::Map;
use crate::output;
use crate::sums::Hash;

/// The arguments of `inspect`.
#[derive(Debug, Args)]
pub struct Options {
    /// The image
    image: PathBuf,
    /// Disassemble every word or label of this name
    #[arg(allow_hyphen_values = true)]
    word: Option<OsString>,
    /// The image's map [default: an ngaImage.map that fits, beside it or one folder up]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
}

pub(super) fn run(options: &Options) -> Result<Verdict> {
    let file = ImageFile::read(&options.image)?;
    let map = Map::find(&options.image, &file.image, options.map.as_deref())?;
    let listing = Listing::of(&file.image, map.as_ref());
    let text = match options.word.as_ref().map(|word| word.as_encoded_bytes()) {
        None => overview(&file.name, &listing)?,
        Some(name) => {
            let wanted = escape(name);
            let words =
                listing.words.iter().filter(|it| it.kind != Kind::Outside && it.name == wanted);
            let texts = words.map(disassembly).collect::<Result<Vec<_>>>()?;
            ensure!(!texts.is_empty(), "{}: the image has no word {}", file.name, quote(name));
            texts.join("\n")
        }
    };
    output::print(text)?;
    Ok(Verdict::Equal)
}

fn overview(name: &str, listing: &Listing) -> Result<String> {
    let (cells, hash) = (listing.cells(), Hash::of(&listing.image.to_bytes()));
    let mut text = format!("{name}: {} cells, sha256 {hash}\n\nheader\n", cells.len());
    for line in listing.words.iter().take(1).flat_map(|it| &it.lines) {
        let value = cells[line.cells.start].to_string();
        let raw = if line.text.ends_with(&value) { String::new() } else { format!(" ({value})") };
        writeln!(text, "  {}{raw}", line.text)?;
    }
    writeln!(
        text,
        "\nlayout\n  a name starts {} cells into its header",
        listing.layout.name_offset
    )?;
    let region = |at: usize| match listing.word_at(at) {
        Some(word) if word.kind == Kind::Outside && word.body.start != IMAGE_HEADER => &word.name,
        _ if at < listing.layout.library => "the kernel",
        _ => "the library",
    };
    let addresses: Vec<_> = (0..cells.len()).collect();
    for run in addresses.chunk_by(|&a, &b| region(a) == region(b)) {
        let span = Span { start: run[0], end: run[0] + run.len() };
        writeln!(text, "  {}  {}", range(span), region(span.start))?;
    }
    let count = |hidden| {
        listing.words.iter().filter(|it| it.header.is_some() && it.hidden == hidden).count()
    };
    writeln!(text, "\ndictionary: {} words, and {} hidden", count(false), count(true))?;
    for word in listing.words.iter().filter(|word| word.kind != Kind::Outside) {
        let class = listing.class_of(word).map_or("", |class| &class.name);
        let row =
            format!("  {}  {:<24} {class:<16}{}", range(word.range()), word.name, notes(word));
        writeln!(text, "{}", row.trim_end())?;
    }
    Ok(text)
}

fn disassembly(word: &Word) -> Result<String> {
    let mut text = format!("{}{}\n", word.name, notes(word));
    for line in &word.lines {
        writeln!(text, "{:>8}  {}", line.cells.start, line.text)?;
    }
    Ok(text)
}

fn range(Span { start, end }: Span) -> String {
    format!("{start:>6}..{end:<6}")
}

fn notes(word: &Word) -> String {
    let kind =
        if word.kind == Kind::Label { Some("label") } else { word.hidden.then_some("hidden") };
    let notes = word.place.iter().map(ToString::to_string).chain(kind.map(|it| format!("({it})")));
    notes.map(|note| format!("   {note}")).collect()
}
