//! Lists the parts in which two images differ.

use super::entry::{Entry, Status};
use super::hunks;
use super::matching::{A, B, Matching};
use crate::listing::Listing;
use crate::place::Span;
use crate::word::{Kind, Word};

/// The parts that differ, taking every name and field as it stands: those of `b` by address, then
/// those that only `a` has. The images must not be the same.
pub(super) fn literally(a: &Listing, b: &Listing) -> Vec<Entry> {
    let mut entries = match (a.map, b.map) {
        _ if a.fault.is_some() || b.fault.is_some() => Vec::new(),
        (Some(_), None) => by_word(&Matching::literal(&a.without_labels(), b)),
        (None, Some(_)) => by_word(&Matching::literal(a, &b.without_labels())),
        _ => by_word(&Matching::literal(a, b)),
    };
    if entries.is_empty() {
        entries = by_address(a, b);
    }
    if a.map.is_some() != b.map.is_some() {
        entries.iter_mut().for_each(|entry| entry.narrow(a, b));
    }
    entries
}

/// The parts that differ in more than what is excused, in the same order.
pub(super) fn by_word(matching: &Matching) -> Vec<Entry> {
    let Matching { a, b, pairing, .. } = matching;
    // Empty space comes and goes as the kernel grows.
    let counts = |side: usize, word: &Word| {
        let is_void = |at| matching.side(side).cells()[at] == 0 || matching.is_waived(side, at);
        word.kind != Kind::Outside || !word.addresses().all(is_void)
    };
    let of_b = b.words().iter().zip(&pairing.in_a).map(|(new, partner)| {
        let added = || Entry::new(new, Status::Added, [None, Some(new)], hunks::added(new));
        match partner.map(|index| &a.words()[index]) {
            Some(old) if counts(A, old) || counts(B, new) => (new, compare(matching, old, new)),
            _ => (new, counts(B, new).then(added)),
        }
    });
    let of_a = a.words().iter().zip(&pairing.in_b).map(|(old, partner)| {
        let removed = || Entry::new(old, Status::Removed, [Some(old), None], hunks::removed(old));
        (old, (partner.is_none() && counts(A, old)).then(removed))
    });
    with_neighbours(of_b).chain(with_neighbours(of_a)).collect()
}

/// Tells each label's entry which word comes before it.
fn with_neighbours<'a>(
    parts: impl Iterator<Item = (&'a Word, Option<Entry>)>,
) -> impl Iterator<Item = Entry> {
    let mut before = None;
    parts.filter_map(move |(word, entry)| {
        if word.kind == Kind::Word {
            before = Some(&word.name);
        }
        entry.map(|entry| Entry {
            near: before.filter(|_| word.kind == Kind::Label).cloned(),
            ..entry
        })
    })
}

fn compare(matching: &Matching, old: &Word, new: &Word) -> Option<Entry> {
    let (a, b) = (matching.a.cells(), matching.b.cells());
    let entry = |status, hunks| Some(Entry::new(new, status, [Some(old), Some(new)], hunks));
    if !matching.are_alike(old, new) {
        return entry(Status::Changed, hunks::changed(matching, old, new));
    }
    let is_same = |(x, y): (usize, usize)| x == y && (a[x] == b[y] || matching.is_waived(A, x));
    let stayed = old.addresses().zip(new.addresses()).all(is_same);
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
