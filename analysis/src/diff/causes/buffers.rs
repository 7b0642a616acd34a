//! What lies between and beyond the words: the TIB, other buffers, and the last cell.

use std::collections::BTreeMap;

use nga_host::address::{HEAP, TIB_DIRECTORY};
use nga_host::{Cell, Limits};

use crate::diff::cause::{Cause, CauseKind};
use crate::diff::matching::{A, B, Matching};
use crate::diff::wording::{count, examples};
use crate::listing::Listing;
use crate::listing::reading::Role;
use crate::place::Span;
use crate::word::{Kind, Word};
use retro_source::regions::KERNEL_END;
use retro_source::strings;

/// How many cells have to point into a buffer, and move with it, to show that it moved.
const FEWEST_POINTERS: usize = 3;
/// The most buffers that are told.
const MOST_BUFFERS: usize = 3;

/// The cause, if one image is the other without the cell at `Heap`, which nothing uses.
pub fn only_last_cell(names: [&str; 2], images: [&Listing; 2]) -> Option<Cause> {
    let short = short_side(images)?;
    let [a, b] = images.map(|it| it.cells());
    a.iter().zip(b).all(|(x, y)| x == y).then(|| {
        let text = format!("only the last, unused cell is missing from {}", names[short]);
        Cause::new(CauseKind::OnlyLastCell, text)
    })
}

/// The image that has exactly `Heap` cells, where the other has the usual one more.
fn short_side(images: [&Listing; 2]) -> Option<usize> {
    match images.map(|it| it.cells().len() as i64 - i64::from(it.cells()[HEAP])) {
        [0, 1] => Some(A),
        [1, 0] => Some(B),
        _ => None,
    }
}

/// Every other cause of this kind.
pub fn find(names: [&str; 2], matching: &mut Matching) -> Vec<Cause> {
    let found = [
        last_cell(names, matching),
        moved_tib(names, matching),
        moved_library(names, matching),
        leftovers(matching),
    ];
    found.into_iter().flatten().chain(moved_buffers(names, matching)).collect()
}

fn last_cell(names: [&str; 2], matching: &mut Matching) -> Option<Cause> {
    let short = short_side([matching.a, matching.b])?;
    let long = if short == A { B } else { A };
    matching.excuse_pairs(&[(HEAP, HEAP)]);
    matching.excuse(long, [matching.side(long).cells().len() - 1]);
    let text = format!("the last, unused cell is missing from {}", names[short]);
    Some(Cause::new(CauseKind::LastCell, text))
}

/// The cells that disagree and may be addresses: where each lies, and what it holds.
fn changed_values(matching: &Matching) -> Vec<((usize, usize), (Cell, Cell))> {
    let is_value = |listing: &Listing, at: usize| {
        matches!(listing.readings[at].role, Role::Literal | Role::Data)
    };
    let (a, b) = (matching.a, matching.b);
    let values = matching.disagreements().filter(|&(x, y)| is_value(a, x) && is_value(b, y));
    values.map(|(x, y)| ((x, y), (a.cells()[x], b.cells()[y]))).collect()
}

fn moved_tib(names: [&str; 2], matching: &mut Matching) -> Option<Cause> {
    let (old, new) = (matching.a.layout.tib, matching.b.layout.tib);
    if old == new {
        return None;
    }
    let follows = |(x, y): (Cell, Cell)| {
        let (x, y) = (x as usize, y as usize);
        let keeps_offset = x.checked_sub(old.start) == y.checked_sub(new.start);
        old.cells().contains(&x) && keeps_offset || (x, y) == (old.end - 1, new.end - 1)
    };
    let pointers = changed_values(matching).into_iter().filter(|&(_, values)| follows(values));
    let mut pointers: Vec<_> = pointers.map(|(cells, _)| cells).collect();
    // These two cells are where the host learns of the TIB, so they may look like anything.
    let bounds =
        [(TIB_DIRECTORY + 2, old.start, new.start), (TIB_DIRECTORY + 3, old.end - 1, new.end - 1)];
    let holds = |listing: &Listing, at: usize, value: usize| {
        listing.cells().get(at) == Some(&(value as Cell))
    };
    let named = bounds
        .into_iter()
        .filter(|&(at, x, y)| holds(matching.a, at, x) && holds(matching.b, at, y));
    pointers.extend(named.map(|(at, ..)| (at, at)));
    matching.excuse_pairs(&pointers);
    // A TIB that lies right behind the kernel is only pushed along when that grows.
    let follows_kernel = |listing: &Listing, tib: Span| {
        let before = listing.word_at(tib.start.wrapping_sub(1));
        let ends = |part: &Word| [part.body, part.header.unwrap_or_default()].map(|it| it.end);
        before.is_some_and(|part| part.kind != Kind::Outside && ends(part).contains(&tib.start))
    };
    let keeps_size = old.cells().len() == new.cells().len();
    if keeps_size && follows_kernel(matching.a, old) && follows_kernel(matching.b, new) {
        return None;
    }
    let text = format!(
        "in {} the token input buffer (TIB) has moved to cells {} to {}, from {} to {}",
        names[B],
        new.start,
        new.end - 1,
        old.start,
        old.end - 1
    );
    Some(Cause::new(CauseKind::MovedBuffer, text))
}

/// A library that merely follows a kernel of another size has not moved for a reason of its own.
fn moved_library(names: [&str; 2], matching: &Matching) -> Option<Cause> {
    let [old, new] = [matching.a, matching.b].map(|it| it.layout.gap());
    let has_library = |listing: &Listing| listing.layout.library < listing.cells().len();
    let has_moved = old.end != new.end && old.cells().len() != new.cells().len();
    (has_moved && has_library(matching.a) && has_library(matching.b)).then(|| {
        let text = format!(
            "in {} the library starts at cell {} instead of {}",
            names[B], new.end, old.end
        );
        Cause::new(CauseKind::MovedBuffer, text)
    })
}

/// Excuses the text in each TIB, and the empty space around it.
fn leftovers(matching: &mut Matching) -> Option<Cause> {
    let [old, new] = [A, B].map(|side| {
        let layout = &matching.side(side).layout;
        let is_space = |&at: &usize| {
            layout.cells[at] == 0 && layout.word_at(at).is_some_and(|it| it.kind != Kind::Word)
        };
        matching.excuse(side, layout.gap().cells().filter(is_space));
        let scratch = layout.scratch();
        matching.excuse(side, scratch.iter().copied());
        let used = scratch.iter().rposition(|&at| layout.cells[at] != 0).map_or(0, |last| last + 1);
        let cells: Vec<_> = scratch[..used].iter().map(|&at| layout.cells[at]).collect();
        strings::quoted(&cells, layout.encoding)
    });
    let text = "the last tokens of the sources left other text in the TIB".into();
    let details = vec![format!("- {old}"), format!("+ {new}")];
    (old != new).then(|| Cause { details, ..Cause::new(CauseKind::Leftovers, text) })
}

/// A buffer that belongs to no word shows only in the cells that point into it. They all change by
/// the same amount, and code fetches or stores through at least one of them.
fn moved_buffers(names: [&str; 2], matching: &mut Matching) -> Vec<Cause> {
    let (a, b) = (matching.a, matching.b);
    let is_in_no_word = |listing: &Listing, value: Cell| {
        (KERNEL_END..Limits::RETRO.memory).contains(&(value as usize))
            && listing.word_at(value as usize).is_none_or(|part| part.kind == Kind::Outside)
    };
    let mut by_distance: BTreeMap<Cell, Vec<(usize, usize)>> = BTreeMap::new();
    for (cells, (old, new)) in changed_values(matching) {
        if is_in_no_word(a, old) && is_in_no_word(b, new) {
            by_distance.entry(new - old).or_default().push(cells);
        }
    }
    let buffers = by_distance.into_iter().filter(|(_, pointers)| {
        pointers.len() >= FEWEST_POINTERS && pointers.iter().any(|&(x, _)| a.readings[x].accessed)
    });
    let cause = |(distance, pointers): (Cell, Vec<(usize, usize)>)| {
        matching.excuse_pairs(&pointers);
        let old = pointers.iter().map(|&(x, _)| a.cells()[x]).min().unwrap_or_default();
        let words = b.names_at(pointers.iter().map(|&(_, y)| y));
        let text = format!(
            "in {} a buffer has moved from cell {old} to {}, and with it {} in {}",
            names[B],
            old + distance,
            count(pointers.len(), "pointer"),
            examples(&words)
        );
        Cause { words, ..Cause::new(CauseKind::MovedBuffer, text) }
    };
    buffers.take(MOST_BUFFERS).map(cause).collect()
}
