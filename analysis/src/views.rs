//! What `inspect` prints: an overview of an image, and one word with its addresses.

use std::fmt::{self, Display, Formatter};

use crate::effects::Effects;
use crate::listing::Listing;
use crate::place::Span;
use crate::word::{Kind, Word};
use retro_source::regions::IMAGE_HEADER;

/// The column of effects starts after the longest notes, or else after so many characters.
const WIDEST_NOTES: usize = 64;

/// An image's size and hash, its first cells, its regions and its dictionary.
pub struct Overview<'a>(pub &'a Listing<'a>);

/// A word's lines, each after its address. An alias is followed by the word that it stands for.
pub struct Disassembly<'a>(pub &'a Listing<'a>, pub &'a Word);

impl Display for Overview<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (cells, hash) = (self.0.cells(), self.0.hash());
        let width = if self.0.wide.is_some() { " of 64 bits" } else { "" };
        writeln!(f, "{} cells{width}, sha256 {hash}", cells.len())?;
        self.upper_halves(f)?;
        writeln!(f, "\nheader")?;
        for line in self.0.words().iter().take(1).flat_map(|it| &it.lines) {
            let value = cells[line.cells.start].to_string();
            let is_shown = line.text.split([' ', '(', ')']).any(|part| part == value);
            let raw = if is_shown { String::new() } else { format!(" ({value})") };
            writeln!(f, "  {}{raw}", line.text)?;
        }
        self.regions(f)?;
        self.dictionary(f)
    }
}

impl Overview<'_> {
    fn upper_halves(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let strays = self.0.stray_halves();
        if self.0.wide.is_none() {
            return Ok(());
        } else if strays.is_empty() {
            return writeln!(f, "every upper half is the sign, or part of a name's hash");
        }
        writeln!(f, "these upper halves are neither the sign nor part of a name's hash:")?;
        strays.iter().try_for_each(|&at| writeln!(f, "  {}", self.0.describe_halves(at)))
    }

    fn regions(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (layout, words) = (&self.0.layout, self.0.words());
        writeln!(f, "\nlayout\n  {}", layout.arrangement.legend(layout.headers))?;
        let is_header = |word: &Word, at| word.header.is_some_and(|it| it.cells().contains(&at));
        let region =
            |word: usize, at: usize| match (&words[word], layout.arrangement.region_of_headers()) {
                (word, _) if word.kind == Kind::Outside && word.body.start != IMAGE_HEADER => {
                    &word.name
                }
                (word, Some(region)) if is_header(word, at) => region,
                _ if at < layout.library => "the kernel",
                _ => "the library",
            };
        let mut start = 0;
        let parts = layout.owners.chunk_by(PartialEq::eq).map(|owned| {
            let span = Span { start, end: start + owned.len() };
            start = span.end;
            (span, region(owned[0], span.start))
        });
        for run in parts.collect::<Vec<_>>().chunk_by(|a, b| a.1 == b.1) {
            let ((first, name), (last, _)) = (run[0], run[run.len() - 1]);
            writeln!(f, "  {}  {name}", range(Span { end: last.end, ..first }))?;
        }
        Ok(())
    }

    fn dictionary(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let words = || self.0.words().iter().filter(|word| word.kind != Kind::Outside);
        let count =
            |hidden| words().filter(|it| it.header.is_some() && it.hidden == hidden).count();
        writeln!(f, "\ndictionary: {} words, and {} hidden", count(false), count(true))?;
        let mut effects = Effects::of_image(self.0.cells());
        let width = words().map(|it| notes(it).len()).max().unwrap_or(0).min(WIDEST_NOTES);
        for word in words() {
            let effect = effect_of(self.0, &mut effects, word).unwrap_or_default();
            let class = self.0.class_of(word).map(Word::short_name).unwrap_or_default();
            let (cells, name, notes) = (range(word.range()), &word.name, notes(word));
            let row = format!("  {cells}  {name:<24} {class:<16}{notes:<width$}   {effect}");
            writeln!(f, "{}", row.trim_end())?;
        }
        Ok(())
    }
}

impl Display for Disassembly<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(listing, word) = *self;
        let mut effects = Effects::of_image(listing.cells());
        lines(f, word, effect_of(listing, &mut effects, word))?;
        let Some((original, offset)) = listing.original_of(word) else { return Ok(()) };
        let offset = if offset > 0 { format!("+{offset}") } else { String::new() };
        writeln!(f, "\n{} stands for {}{offset}:\n", word.name, original.name)?;
        lines(f, original, effect_of(listing, &mut effects, original))
    }
}

fn lines(f: &mut Formatter<'_>, word: &Word, effect: Option<String>) -> fmt::Result {
    writeln!(f, "{}{}", word.name, notes(word))?;
    word.lines.iter().try_for_each(|line| writeln!(f, "{:>8}  {}", line.cells.start, line.text))?;
    effect.iter().try_for_each(|effect| writeln!(f, "stack effect: {effect}"))
}

fn effect_of(listing: &Listing, effects: &mut Effects, word: &Word) -> Option<String> {
    Some(effects.of(listing.code_of(word)?).verdict().to_string())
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
