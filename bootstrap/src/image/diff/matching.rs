//! Finds each word's and each cell's counterpart in the other image, and whether the two agree.
//!
//! A literal may be a number or an address. So two cells agree when they are equal, unless they
//! are known to be addresses; or when they point to counterparts, unless known to be numbers.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet, VecDeque};

use nga_host::Cell;

use super::align::{Budget, pair_cells};
use crate::image::listing::Listing;
use crate::image::listing::reading::Value;
use crate::image::place::Span;
use crate::image::regions::{DICTIONARY, HEAP, KERNEL_END};
use crate::image::word::{Kind, Word};

/// How many added or removed headers a link is followed through.
const LONGEST_DETOUR: usize = 64;

/// What a cell looks like wherever its word lies.
#[derive(Hash, PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Plain(Cell),
    Into(Cow<'a, str>),
    Inward,
}

pub(super) struct Matching<'a> {
    pub a: &'a Listing<'a>,
    pub b: &'a Listing<'a>,
    /// For each word of `a`, its partner; and the reverse.
    pub words_in_b: Vec<Option<usize>>,
    pub words_in_a: Vec<Option<usize>>,
    /// For each cell of `a`, the cell that it lines up with.
    aligned: Vec<Option<usize>>,
    /// The values that each kernel holds.
    in_kernel: [HashSet<Cell>; 2],
}

impl<'a> Matching<'a> {
    pub fn of(a: &'a Listing<'a>, b: &'a Listing<'a>) -> Self {
        let in_kernel = [a, b].map(|it| {
            let kernel = it.cells().iter().zip(&it.readings).take(it.layout.library);
            kernel.filter(|(_, it)| it.value != Value::Number).map(|(&cell, _)| cell).collect()
        });
        let (words_in_b, words_in_a) = (vec![None; a.words().len()], vec![None; b.words().len()]);
        let aligned = vec![None; a.cells().len()];
        let mut matching = Self { a, b, words_in_b, words_in_a, aligned, in_kernel };
        let mut budget = Budget::FULL;
        for (old, new) in pair_words(a.words(), b.words()) {
            (matching.words_in_b[old], matching.words_in_a[new]) = (Some(new), Some(old));
            matching.align(&a.words()[old], &b.words()[new], &mut budget);
        }
        matching
    }

    fn align(&mut self, old: &Word, new: &Word, budget: &mut Budget) {
        if let (Some(x), Some(y)) = (old.header, new.header) {
            let [name_x, name_y] = [(x, self.a), (y, self.b)]
                .map(|(header, listing)| header.start + listing.layout.headers.name);
            let fields = (x.start..name_x).zip(y.start..name_y);
            let cells = fields.chain((name_x..x.end).zip(name_y..y.end));
            cells.for_each(|(x, y)| self.aligned[x] = Some(y));
        }
        let (x, y) = (old.body, new.body);
        let (cells_x, cells_y) = (&self.a.cells()[x.cells()], &self.b.cells()[y.cells()]);
        let common = if old.kind == Kind::Outside && x == y {
            Vec::new()
        } else {
            let both_mapped = self.a.map.is_some() && self.b.map.is_some();
            budget.common(&keys(self.a, x, both_mapped), &keys(self.b, y, both_mapped))
        };
        for (i, j) in pair_cells(cells_x, cells_y, common) {
            self.aligned[x.start + i] = Some(y.start + j);
        }
    }

    /// The cell of `b` that lines up with a cell of `a`.
    pub fn aligned(&self, at: usize) -> Option<usize> {
        *self.aligned.get(at)?
    }

    /// The same, if the two agree.
    pub fn counterpart(&self, at: usize) -> Option<usize> {
        self.aligned(at).filter(|&other| self.agree(at, other))
    }

    fn agree(&self, x: usize, y: usize) -> bool {
        let (old, new) = (self.a.cells()[x], self.b.cells()[y]);
        let values = [self.a.readings[x].value, self.b.readings[y].value];
        if x == HEAP {
            let beyond = |listing: &Listing, heap| listing.cells().len().checked_sub(heap as usize);
            old == new || beyond(self.a, old).is_some_and(|it| Some(it) == beyond(self.b, new))
        } else if x == DICTIONARY {
            let newest = |listing: &Listing| {
                let visible = listing.words().iter().filter(|word| !word.hidden);
                visible.filter_map(|word| Some(word.header?.start as Cell)).max()
            };
            self.same_link(old, new) || (newest(self.a), newest(self.b)) == (Some(old), Some(new))
        } else if let (Some(p), Some(q)) = (header_at(self.a, x), header_at(self.b, y)) {
            let (usual, other) = (self.a.readings[x].usual_link, self.b.readings[y].usual_link);
            let both_usual = usual[0] && other[0] || usual[1] && other[1];
            p.hidden == q.hidden && (both_usual || self.same_link(old, new))
        } else if values.contains(&Value::Number) {
            old == new
        } else if values.contains(&Value::Address) {
            self.relocates(old, new)
        } else {
            old == new || self.relocates(old, new) && self.is_likely_address(x, old, new)
        }
    }

    /// Whether two links lead to the same word, once added and removed words are passed over.
    fn same_link(&self, old: Cell, new: Cell) -> bool {
        let follow = |listing: &Listing, partners: &[Option<usize>], mut link: Cell| {
            for _ in 0..LONGEST_DETOUR {
                match listing.layout.target(link) {
                    Some((word, at))
                        if partners[word].is_none() && header_at(listing, at).is_some() =>
                    {
                        link = listing.cells()[at];
                    }
                    _ => break,
                }
            }
            link
        };
        let (old, new) =
            (follow(self.a, &self.words_in_b, old), follow(self.b, &self.words_in_a, new));
        old == new && old <= 0 || self.aligned(old as usize) == Some(new as usize)
    }

    /// Whether two addresses are those of the same thing.
    fn relocates(&self, old: Cell, new: Cell) -> bool {
        let (Some((p, x)), Some((q, y))) = (self.a.layout.target(old), self.b.layout.target(new))
        else {
            return old == new;
        };
        let (from, to) = (&self.a.words()[p], &self.b.words()[q]);
        let are_partners = self.words_in_b[p] == Some(q);
        if self.a.layout.is_entry(x) && self.b.layout.is_entry(y) {
            return are_partners;
        }
        let in_bodies = from.body.cells().contains(&x) && to.body.cells().contains(&y);
        // At a place where cells came or went, an address may stay with those before or after.
        let follows = x > 0 && y > 0 && self.aligned(x - 1) == Some(y - 1);
        self.aligned(x) == Some(y)
            || follows && !self.a.layout.is_entry(x) && !self.b.layout.is_entry(y)
            || are_partners && in_bodies && x - from.body.start == y - to.body.start
            || from.kind == Kind::Outside && to.kind == Kind::Outside && x == y
    }

    /// Small numbers are common. In the library, one is an address only if the kernel holds it too.
    fn is_likely_address(&self, at: usize, old: Cell, new: Cell) -> bool {
        let Some((word, target)) = self.a.layout.target(old) else { return false };
        let name = self.a.words()[word].header.map(|header| Span {
            start: header.start + self.a.layout.headers.name + 1,
            end: header.end,
        });
        let is_known = self.in_kernel[0].contains(&old) && self.in_kernel[1].contains(&new);
        !name.is_some_and(|name| name.cells().contains(&target))
            && (at < self.a.layout.library || target >= KERNEL_END || is_known)
    }
}

fn header_at<'a>(listing: &'a Listing, at: usize) -> Option<&'a Word> {
    listing.word_at(at).filter(|word| word.header.is_some_and(|header| header.start == at))
}

/// Pairs words by name: first those that keep their order and size, then the rest by occurrence.
fn pair_words<'a>(a: &'a [Word], b: &'a [Word]) -> Vec<(usize, usize)> {
    let outlines = |words: &'a [Word]| -> Vec<_> {
        words.iter().map(|it| ((it.kind, &it.name), it.body.cells().len())).collect()
    };
    let (a, b) = (outlines(a), outlines(b));
    let mut budget = Budget::FULL;
    let mut pairs = budget.common(&a, &b);
    let (taken_a, taken_b): (HashSet<_>, HashSet<_>) = pairs.iter().copied().unzip();
    let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
    for (index, (name, _)) in b.iter().enumerate().filter(|(index, _)| !taken_b.contains(index)) {
        waiting.entry(name).or_default().push_back(index);
    }
    for (index, (name, _)) in a.iter().enumerate().filter(|(index, _)| !taken_a.contains(index)) {
        pairs.extend(waiting.get_mut(name).and_then(VecDeque::pop_front).map(|it| (index, it)));
    }
    pairs
}

fn keys<'a>(listing: &'a Listing, body: Span, use_map: bool) -> Vec<Key<'a>> {
    let key = |at: usize| {
        let (cell, reading) = (listing.cells()[at], listing.readings[at]);
        let value = if use_map { reading.value } else { reading.guess };
        let is_address = |target| match value {
            Value::Address => true,
            Value::Either => target >= KERNEL_END,
            Value::Number => false,
        };
        match listing.layout.target(cell).filter(|&(_, target)| is_address(target)) {
            Some((_, target)) if body.cells().contains(&target) => Key::Inward,
            Some((word, _))
                if value == Value::Address || listing.layout.is_entry(cell as usize) =>
            {
                Key::Into(listing.words()[word].short_name())
            }
            _ => Key::Plain(cell),
        }
    };
    body.cells().map(key).collect()
}
