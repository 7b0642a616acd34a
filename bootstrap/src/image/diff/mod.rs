//! How two images differ, word by word.

mod align;
pub mod entry;
mod hunks;
mod matching;
pub mod page;
mod show;

use serde::Serialize;

use crate::image::hash::Hash;
use crate::image::listing::Listing;
use crate::image::place::Span;
use crate::image::word::{Kind, Word};
use entry::{Entry, Status};
use matching::Matching;

const FORMAT: u32 = 1;

/// Everything that differs between image `a` and image `b`.
#[derive(Clone, Debug, Serialize)]
pub struct Diff {
    /// The version of this structure as JSON.
    pub format_version: u32,
    /// Whether the images have the same cells. If not, there is at least one entry.
    pub equal: bool,
    /// The first image.
    pub a: Side,
    /// The second image.
    pub b: Side,
    /// The parts that differ: those of `b` by address, then those that only `a` has.
    pub entries: Vec<Entry>,
}

/// One of the images.
#[derive(Clone, Debug, Serialize)]
pub struct Side {
    /// The hash of its file.
    pub sha256: String,
    /// Its size.
    pub cells: usize,
    /// Why its dictionary cannot be read. The images are then compared address by address.
    pub fault: Option<String>,
}

impl Diff {
    /// Compares any two images.
    pub fn between(a: &Listing, b: &Listing) -> Self {
        let equal = a.image == b.image;
        let mut entries = match (a.map, b.map) {
            _ if equal || a.fault.is_some() || b.fault.is_some() => Vec::new(),
            (Some(_), None) => by_word(&a.without_labels(), b),
            (None, Some(_)) => by_word(a, &b.without_labels()),
            _ => by_word(a, b),
        };
        if entries.is_empty() && !equal {
            entries = by_address(a, b);
        }
        if a.map.is_some() != b.map.is_some() {
            entries.iter_mut().for_each(|entry| entry.narrow(a, b));
        }
        Self { format_version: FORMAT, equal, a: Side::of(a), b: Side::of(b), entries }
    }
}

impl Side {
    fn of(listing: &Listing) -> Self {
        let sha256 = Hash::of(&listing.image.to_bytes()).to_string();
        Self { sha256, cells: listing.cells().len(), fault: listing.fault.map(|it| it.to_string()) }
    }
}

fn by_word(a: &Listing, b: &Listing) -> Vec<Entry> {
    let matching = Matching::of(a, b);
    let mut entries = Vec::new();
    let mut add =
        |listing: &Listing, near: &mut Option<String>, word: &Word, entry: Option<Entry>| {
            if word.kind == Kind::Word {
                *near = Some(word.name.clone());
            }
            // Empty space comes and goes as the kernel grows.
            let is_space = word.kind == Kind::Outside
                && listing.cells()[word.body.cells()].iter().all(|&cell| cell == 0);
            let entry = entry.filter(|it| !is_space || it.status == Status::Changed);
            let near = near.clone().filter(|_| word.kind == Kind::Label);
            entries.extend(entry.map(|entry| Entry { near, ..entry }));
        };
    let mut near = None;
    for (new, partner) in b.words().iter().zip(&matching.words_in_a) {
        let entry = match partner.map(|index| &a.words()[index]) {
            Some(old) => compare(&matching, old, new),
            None => Some(Entry::new(new, Status::Added, [None, Some(new)], hunks::added(new))),
        };
        add(b, &mut near, new, entry);
    }
    near = None;
    for (old, partner) in a.words().iter().zip(&matching.words_in_b) {
        let removed = || Entry::new(old, Status::Removed, [Some(old), None], hunks::removed(old));
        add(a, &mut near, old, partner.is_none().then(removed));
    }
    entries
}

fn compare(matching: &Matching, old: &Word, new: &Word) -> Option<Entry> {
    let (a, b) = (matching.a.cells(), matching.b.cells());
    let entry = |status, hunks| Some(Entry::new(new, status, [Some(old), Some(new)], hunks));
    let is_space = |cells: &[_], word: &Word| word.addresses().all(|at| cells[at] == 0);
    if old.kind == Kind::Outside && is_space(a, old) && is_space(b, new) {
        return None;
    }
    let same_size = old.addresses().count() == new.addresses().count();
    if !same_size || old.addresses().any(|at| matching.counterpart(at).is_none()) {
        return entry(Status::Changed, hunks::changed(matching, old, new));
    }
    let stayed = old.addresses().zip(new.addresses()).all(|(x, y)| x == y && a[x] == b[y]);
    if stayed || old.kind == Kind::Outside { None } else { entry(Status::Moved, Vec::new()) }
}

/// Compares cells at equal addresses, and names them after whichever image has words.
fn by_address(a: &Listing, b: &Listing) -> Vec<Entry> {
    let (old, new) = (a.cells(), b.cells());
    let guide = if a.fault.is_some() { b } else { a };
    let rest = Span { start: guide.cells().len(), end: old.len().max(new.len()) };
    let rest = Word::new(Kind::Outside, "the cells past the end".into(), rest);
    let entry = |word: &Word| {
        let differing: Vec<_> = word.addresses().filter(|&at| old.get(at) != new.get(at)).collect();
        let sides = [old, new].map(|cells| Some(word).filter(|it| it.range().end <= cells.len()));
        let hunks = hunks::cells(old, new, &differing);
        (!differing.is_empty()).then(|| Entry::new(word, Status::Changed, sides, hunks))
    };
    guide.words().iter().chain([&rest]).filter_map(entry).collect()
}
