//! Lines up two sequences, within a bound on the work.

use std::hash::Hash;

use nga_host::Cell;
use similar::{Algorithm, DiffOp, capture_diff_slices};

/// How unlike two cells can be, which is also the cost of leaving one without a partner.
const FARTHEST: u32 = 256;

/// What is left of the work that one comparison may do. It counts steps, not time, so that the
/// result is the same everywhere.
pub(super) struct Budget(usize);

impl Budget {
    pub const FULL: Self = Self(40_000_000);

    /// The indices of equal items, rising on both sides. Where the search for them would cost too
    /// much, only the common start and end are found.
    pub fn common<T: Hash + Ord>(&mut self, a: &[T], b: &[T]) -> Vec<(usize, usize)> {
        let start = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        let ends = a[start..].iter().rev().zip(b[start..].iter().rev());
        let end = ends.take_while(|(x, y)| x == y).count();
        let (old, new) = (&a[start..a.len() - end], &b[start..b.len() - end]);
        let mut pairs: Vec<_> = (0..start).map(|i| (i, i)).collect();
        let cost = (old.len() + new.len()).saturating_pow(2);
        if cost <= self.0 / 2 && !old.is_empty() && !new.is_empty() {
            self.0 -= cost;
            for op in capture_diff_slices(Algorithm::Myers, old, new) {
                if let DiffOp::Equal { old_index, new_index, len } = op {
                    pairs.extend((start..start + len).map(|i| (old_index + i, new_index + i)));
                }
            }
        }
        pairs.extend((1..=end).rev().map(|i| (a.len() - i, b.len() - i)));
        pairs
    }
}

/// Lines up two bodies: the `common` cells, and as many as can be of those between them. An
/// address that moved can equal another by chance, so pairing cells by position may be better.
pub(super) fn pair_cells(
    a: &[Cell],
    b: &[Cell],
    common: Vec<(usize, usize)>,
) -> Vec<(usize, usize)> {
    let distance = |i: usize, j: usize| i64::from(a[i].abs_diff(b[j]).min(FARTHEST));
    let (mut pairs, mut x, mut y) = (Vec::new(), 0, 0);
    for (to_x, to_y) in common.into_iter().chain([(a.len(), b.len())]) {
        let between = around_a_gap(to_x - x, to_y - y, |i, j| distance(x + i, y + j));
        pairs.extend(between.map(|(i, j)| (x + i, y + j)));
        pairs.extend((to_x < a.len()).then_some((to_x, to_y)));
        (x, y) = (to_x + 1, to_y + 1);
    }
    let cost = |pairs: &Vec<(usize, usize)>| {
        let unpaired = (a.len() + b.len() - 2 * pairs.len()) as i64;
        pairs.iter().map(|&(i, j)| distance(i, j)).sum::<i64>() + unpaired * i64::from(FARTHEST)
    };
    let plain = around_a_gap(a.len(), b.len(), distance).collect();
    if cost(&plain) < cost(&pairs) { plain } else { pairs }
}

/// Pairs each item of the shorter stretch with one of the longer, leaving a single gap where that
/// makes the pairs most alike.
fn around_a_gap(
    a: usize,
    b: usize,
    distance: impl Fn(usize, usize) -> i64,
) -> impl Iterator<Item = (usize, usize)> {
    let count = a.min(b);
    let late = move |i: usize| (i + a - count, i + b - count);
    let (mut cost, mut best) = (0, (0, 0));
    for i in 0..count {
        let (x, y) = late(i);
        cost += distance(i, i) - distance(x, y);
        if cost <= best.0 {
            best = (cost, i + 1);
        }
    }
    (0..count).map(move |i| if i < best.1 { (i, i) } else { late(i) })
}
