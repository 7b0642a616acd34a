//! Finds each cell's counterpart in the other image, and whether the two agree.
//!
//! A literal may be a number or an address. So two cells agree when they are equal, unless they
//! are known to be addresses; or when they point to counterparts, unless known to be numbers.

use std::collections::HashSet;

use nga_host::Cell;
use nga_host::address::{DICTIONARY, HEAP};

use super::align::{Budget, pair_cells};
use super::pairing::Pairing;
use crate::listing::Listing;
use crate::listing::reading::Value;
use crate::place::Span;
use crate::word::{Kind, Word};
use retro_source::headers::CELL_BYTES;
use retro_source::regions::KERNEL_END;

/// How many added or removed headers a link is followed through.
const LONGEST_DETOUR: usize = 64;

/// The index of the first image, wherever there is one of a thing for each.
pub(super) const A: usize = 0;
/// The index of the second.
pub(super) const B: usize = 1;

/// What a cell looks like wherever its word lies.
#[derive(Hash, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Plain(Cell),
    /// It points into the word that has this index in `b`, if there is one.
    Into(Option<usize>),
    Inward,
}

pub(super) struct Matching<'a> {
    pub a: &'a Listing<'a>,
    pub b: &'a Listing<'a>,
    pub pairing: Pairing,
    /// The offsets at which a header of `a` and one of `b` hold the same field.
    pub fields: Vec<(usize, usize)>,
    /// For each cell of each image, the cell of the other that it lines up with.
    aligned: [Vec<Option<usize>>; 2],
    /// For each cell of each image, whether a cause that is told elsewhere accounts for it.
    excused: [Vec<bool>; 2],
    /// The values that each kernel holds.
    in_kernel: [HashSet<Cell>; 2],
}

impl<'a> Matching<'a> {
    /// Takes words to be the same only if their names are, and fields if their offsets are.
    pub fn literal(a: &'a Listing<'a>, b: &'a Listing<'a>) -> Self {
        let shared = a.layout.headers.name.min(b.layout.headers.name);
        let fields = (0..shared).map(|offset| (offset, offset)).collect();
        Self::of(a, b, Pairing::by_name(a.words(), b.words()), fields)
    }

    pub fn of(
        a: &'a Listing<'a>,
        b: &'a Listing<'a>,
        pairing: Pairing,
        fields: Vec<(usize, usize)>,
    ) -> Self {
        let in_kernel = [a, b].map(|it| {
            let kernel = it.cells().iter().zip(&it.readings).take(it.layout.library);
            kernel.filter(|(_, it)| it.value != Value::Number).map(|(&cell, _)| cell).collect()
        });
        let aligned = [a, b].map(|it| vec![None; it.cells().len()]);
        let excused = [a, b].map(|it| vec![false; it.cells().len()]);
        let pairs: Vec<_> = pairing.pairs().collect();
        let mut matching = Self { a, b, pairing, fields, aligned, excused, in_kernel };
        let mut budget = Budget::FULL;
        for (old, new) in pairs {
            let (old, new) = (&a.words()[old], &b.words()[new]);
            for (x, y) in matching.align(old, new, &mut budget) {
                (matching.aligned[A][x], matching.aligned[B][y]) = (Some(y), Some(x));
            }
        }
        matching
    }

    /// The cells of two words that line up.
    fn align(&self, old: &Word, new: &Word, budget: &mut Budget) -> Vec<(usize, usize)> {
        let mut pairs = Vec::new();
        if let (Some(x), Some(y)) = (old.header, new.header) {
            pairs.extend(self.fields.iter().map(|(i, j)| (x.start + i, y.start + j)));
            pairs.extend(self.a.layout.name_in(x).cells().zip(self.b.layout.name_in(y).cells()));
        }
        let (x, y) = (old.body, new.body);
        let common = if old.kind == Kind::Outside && x == y {
            Vec::new()
        } else {
            budget.common(&self.keys(A, x), &self.keys(B, y))
        };
        let cells = pair_cells(&self.a.cells()[x.cells()], &self.b.cells()[y.cells()], common);
        pairs.extend(cells.into_iter().map(|(i, j)| (x.start + i, y.start + j)));
        pairs
    }

    fn keys(&self, side: usize, body: Span) -> Vec<Key> {
        let (listing, both_mapped) =
            (self.side(side), self.a.map.is_some() && self.b.map.is_some());
        let key = |at: usize| {
            let (cell, reading) = (listing.cells()[at], listing.readings[at]);
            let value = if both_mapped { reading.value } else { reading.guess };
            let is_address = |target| match value {
                Value::Address => true,
                Value::Either => target >= KERNEL_END,
                Value::Number => false,
            };
            let pointee = if reading.in_bytes { listing.layout.cell_of_byte(cell) } else { cell };
            match listing.layout.target(pointee).filter(|&(_, target)| is_address(target)) {
                Some((_, target)) if body.cells().contains(&target) => Key::Inward,
                Some((word, target))
                    if value == Value::Address || listing.layout.is_entry(target) =>
                {
                    Key::Into(if side == A { self.pairing.in_b[word] } else { Some(word) })
                }
                _ => Key::Plain(cell),
            }
        };
        body.cells().map(key).collect()
    }

    pub fn side(&self, side: usize) -> &'a Listing<'a> {
        [self.a, self.b][side]
    }

    /// The words that have partners, in the order of `a`.
    pub fn partners(&self) -> impl Iterator<Item = (&'a Word, &'a Word)> {
        self.pairing.pairs().map(|(old, new)| (&self.a.words()[old], &self.b.words()[new]))
    }

    /// The cell of `b` that lines up with a cell of `a`.
    pub fn aligned(&self, at: usize) -> Option<usize> {
        *self.aligned[A].get(at)?
    }

    /// The same, if the two agree or are both excused.
    pub fn counterpart(&self, at: usize) -> Option<usize> {
        self.aligned(at).filter(|&other| self.is_waived(A, at) || self.agree(at, other))
    }

    /// The cells that line up but are not counterparts.
    pub fn disagreements(&self) -> impl Iterator<Item = (usize, usize)> {
        let unsettled = (0..self.a.cells().len()).filter(|&at| self.counterpart(at).is_none());
        unsettled.filter_map(|at| Some((at, self.aligned(at)?)))
    }

    /// Notes that a cause accounts for these cells of one image.
    pub fn excuse(&mut self, side: usize, cells: impl IntoIterator<Item = usize>) {
        cells.into_iter().for_each(|at| self.excused[side][at] = true);
    }

    /// The same for cells of `a`, each with one of `b`.
    pub fn excuse_pairs(&mut self, pairs: &[(usize, usize)]) {
        self.excuse(A, pairs.iter().map(|pair| pair.0));
        self.excuse(B, pairs.iter().map(|pair| pair.1));
    }

    /// Whether a cell is excused, along with any that it lines up with.
    pub fn is_waived(&self, side: usize, at: usize) -> bool {
        let other = &self.excused[if side == A { B } else { A }];
        self.excused[side][at] && self.aligned[side][at].is_none_or(|theirs| other[theirs])
    }

    /// Whether two partners mean the same, but for what is excused.
    pub fn are_alike(&self, old: &Word, new: &Word) -> bool {
        old.addresses().all(|at| self.is_waived(A, at) || self.counterpart(at).is_some())
            && new.addresses().all(|at| self.is_waived(B, at) || self.aligned[B][at].is_some())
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
        } else if let (Some(p), Some(q)) = (self.a.layout.linker_at(x), self.b.layout.linker_at(y))
        {
            let (usual, other) = (self.a.readings[x].usual_link, self.b.readings[y].usual_link);
            let both_usual = usual[0] && other[0] || usual[1] && other[1];
            p.hidden == q.hidden
                && (both_usual
                    || self.same_link(self.a.layout.field_target(x), self.b.layout.field_target(y)))
        } else if values.contains(&Value::Number) {
            old == new
        } else if values.contains(&Value::Address) {
            let in_bytes = self.a.readings[x].in_bytes || self.b.readings[y].in_bytes;
            if in_bytes { self.relocates_bytes(old, new) } else { self.relocates(old, new) }
        } else {
            old == new
                || self.relocates(old, new) && self.is_likely_address(x, old, new)
                || self.is_likely_byte_address(old) && self.relocates_bytes(old, new)
        }
    }

    /// Whether two addresses that count bytes are those of the same thing.
    fn relocates_bytes(&self, old: Cell, new: Cell) -> bool {
        let (x, y) = (self.a.layout.cell_of_byte(old), self.b.layout.cell_of_byte(new));
        old.wrapping_sub(new) % CELL_BYTES as Cell == 0 && self.relocates(x, y)
    }

    /// In the kernel, only the start of a word is likely to be meant.
    fn is_likely_byte_address(&self, value: Cell) -> bool {
        let layout = &self.a.layout;
        let cell = layout.cell_of_byte(value) as usize;
        layout.arrangement.counts_bytes() && (layout.is_entry(cell) || cell >= KERNEL_END)
    }

    /// Whether two links lead to the same word, once added and removed words are passed over.
    fn same_link(&self, old: Cell, new: Cell) -> bool {
        let follow = |listing: &Listing, partners: &[Option<usize>], mut link: Cell| {
            for _ in 0..LONGEST_DETOUR {
                match listing.layout.target(link) {
                    Some((word, at))
                        if partners[word].is_none() && listing.layout.linker_at(at).is_some() =>
                    {
                        link = listing.layout.field_target(at);
                    }
                    _ => break,
                }
            }
            link
        };
        let (old, new) =
            (follow(self.a, &self.pairing.in_b, old), follow(self.b, &self.pairing.in_a, new));
        old == new && old <= 0 || self.aligned(old as usize) == Some(new as usize)
    }

    /// Whether two addresses are those of the same thing.
    fn relocates(&self, old: Cell, new: Cell) -> bool {
        let (Some((p, x)), Some((q, y))) = (self.a.layout.target(old), self.b.layout.target(new))
        else {
            return old == new;
        };
        let (from, to) = (&self.a.words()[p], &self.b.words()[q]);
        let are_partners = self.pairing.in_b[p] == Some(q);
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
