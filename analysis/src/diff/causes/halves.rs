//! The upper halves of 64-bit cells. Everything else compares only the lower halves.

use std::collections::{BTreeMap, HashSet};

use crate::diff::cause::{Cause, CauseKind};
use crate::diff::entry::{Change, Entry, Hunk, HunkLine, Status};
use crate::diff::hunks;
use crate::diff::matching::{A, B};
use crate::diff::wording::count;
use crate::listing::Listing;

/// Adds the cells whose upper halves make the images differ, both as entries and as a cause.
pub fn add(
    names: [&str; 2],
    images: [&Listing; 2],
    entries: &mut Vec<Entry>,
    causes: &mut Vec<Cause>,
) {
    let found: Vec<_> = match images.map(|it| it.wide) {
        [Some(old), Some(new)] if images[A].image == images[B].image => {
            Vec::from_iter(between_twins(images[B], old, new, entries))
        }
        _ => [A, B].into_iter().filter_map(|side| strays(names, images, side, entries)).collect(),
    };
    let wide: Vec<_> = [A, B].into_iter().filter(|&side| images[side].wide.is_some()).collect();
    if let [side] = wide[..]
        && found.is_empty()
        && !entries.is_empty()
    {
        let text =
            format!("{} has 64-bit cells, and every upper half is accounted for", names[side]);
        causes.push(Cause::new(CauseKind::CellWidth, text));
    }
    causes.extend(found);
    causes.sort_by_key(|cause| cause.kind);
}

/// Two 64-bit images with the same lower halves differ wherever their files do.
fn between_twins(
    listing: &Listing,
    old: &[i64],
    new: &[i64],
    entries: &mut Vec<Entry>,
) -> Option<Cause> {
    let cells: Vec<_> = (0..old.len()).filter(|&at| old[at] != new[at]).collect();
    for (index, cells) in by_part(listing, &cells) {
        let part = &listing.words()[index];
        entries.push(Entry::new(
            part,
            Status::Changed,
            [Some(part); 2],
            hunks::cells(old, new, &cells),
        ));
    }
    let text = format!("the upper halves of {} differ", count(cells.len(), "cell"));
    let detail = |&at: &usize| format!("{}: {} -> {}", listing.describe_cell(at), old[at], new[at]);
    let details = cells.iter().map(detail).collect();
    (!cells.is_empty()).then(|| Cause { details, ..Cause::new(CauseKind::UpperHalves, text) })
}

/// The cells of one image that no 32-bit build accounts for, unless the other has them too.
fn strays(
    names: [&str; 2],
    images: [&Listing; 2],
    side: usize,
    entries: &mut Vec<Entry>,
) -> Option<Cause> {
    let identity = |listing: &Listing, at: usize| {
        let part = listing.word_at(at)?;
        Some((part.name.clone(), at.wrapping_sub(part.body.start), listing.wide?[at]))
    };
    let (listing, other) = (images[side], images[if side == A { B } else { A }]);
    let wide = listing.wide?;
    let shared: HashSet<_> =
        other.stray_halves().into_iter().map(|at| identity(other, at)).collect();
    let mut cells = listing.stray_halves();
    cells.retain(|&at| !shared.contains(&identity(listing, at)));
    let line = |&at: &usize| {
        let change = if side == A { Change::Removed } else { Change::Added };
        let (a, b) = ((side == A).then_some(at), (side == B).then_some(at));
        HunkLine { change, text: format!("cell {at}: {}", wide[at]), a, b }
    };
    for (index, cells) in by_part(listing, &cells) {
        let (part, hunk) =
            (&listing.words()[index], Hunk { lines: cells.iter().map(line).collect() });
        let sides = [A, B].map(|it| (it == side).then_some(part));
        entries.push(Entry::new(part, Status::Changed, sides, vec![hunk]));
    }
    let text = format!(
        "{} has 64-bit cells, and in {} the upper half is neither the sign nor part of a name's hash",
        names[side],
        count(cells.len(), "cell")
    );
    let details = cells.iter().map(|&at| listing.describe_halves(at)).collect();
    (!cells.is_empty()).then(|| Cause { details, ..Cause::new(CauseKind::UpperHalves, text) })
}

/// The cells, by the index of the part that holds them.
fn by_part(listing: &Listing, cells: &[usize]) -> BTreeMap<usize, Vec<usize>> {
    let mut parts: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    cells.iter().for_each(|&at| parts.entry(listing.layout.owners[at]).or_default().push(at));
    parts
}
