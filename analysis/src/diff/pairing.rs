//! Finds each word's partner in the other image.

use std::collections::{HashMap, HashSet, VecDeque};

use super::align::Budget;
use crate::word::Word;

/// Which words of two images are the same word. Words are known by their index in the listing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pairing {
    /// For each word of `a`, its partner.
    pub in_b: Vec<Option<usize>>,
    /// For each word of `b`, its partner.
    pub in_a: Vec<Option<usize>>,
}

impl Pairing {
    /// Pairs words by name: first those that keep their order and size, then the rest by occurrence.
    pub fn by_name<'a>(a: &'a [Word], b: &'a [Word]) -> Self {
        let outlines = |words: &'a [Word]| -> Vec<_> {
            words.iter().map(|it| ((it.kind, &it.name), it.body.cells().len())).collect()
        };
        let mut pairing = Self { in_b: vec![None; a.len()], in_a: vec![None; b.len()] };
        let (a, b) = (outlines(a), outlines(b));
        let mut budget = Budget::FULL;
        for (old, new) in budget.common(&a, &b) {
            pairing.join(old, new);
        }
        let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
        for new in pairing.only_in_b() {
            waiting.entry(b[new].0).or_default().push_back(new);
        }
        for old in pairing.only_in_a() {
            if let Some(new) = waiting.get_mut(&a[old].0).and_then(VecDeque::pop_front) {
                pairing.join(old, new);
            }
        }
        pairing
    }

    /// Makes two words partners, and tells whether both were still free.
    pub fn join(&mut self, old: usize, new: usize) -> bool {
        let are_free = self.in_b[old].is_none() && self.in_a[new].is_none();
        if are_free {
            (self.in_b[old], self.in_a[new]) = (Some(new), Some(old));
        }
        are_free
    }

    pub fn part(&mut self, old: usize, new: usize) {
        (self.in_b[old], self.in_a[new]) = (None, None);
    }

    /// The partners, in the order of `a`.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.in_b.iter().enumerate().filter_map(|(old, new)| Some((old, (*new)?)))
    }

    pub fn only_in_a(&self) -> Vec<usize> {
        (0..self.in_b.len()).filter(|&old| self.in_b[old].is_none()).collect()
    }

    pub fn only_in_b(&self) -> Vec<usize> {
        (0..self.in_a.len()).filter(|&new| self.in_a[new].is_none()).collect()
    }
}

/// The indices of the fewest values that have to go for the rest to rise.
pub(super) fn out_of_order(values: &[usize]) -> Vec<usize> {
    // `ends[n]` is the index of the least value that ends a rising run of n + 1 values.
    let (mut ends, mut before): (Vec<usize>, Vec<Option<usize>>) = (Vec::new(), Vec::new());
    for (index, value) in values.iter().enumerate() {
        let length = ends.partition_point(|&end| values[end] < *value);
        before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let kept: HashSet<_> = std::iter::successors(ends.last().copied(), |&it| before[it]).collect();
    (0..values.len()).filter(|index| !kept.contains(index)).collect()
}
