//! Choosing from a trace where regions should start: at recursive words, and in loops.

use std::cmp::Reverse;
use std::ops::Range;

use nga_host::Cell;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Frame, Root};
use super::trace::{Call, Trace};
use crate::native::stacks::ADDRESS;

/// No more loops than this are taken from one stretch of a trace.
const MOST_LOOPS: usize = 3;

/// The words that call themselves, directly or not, other than those that `is_known`.
///
/// A combinator may be active twice without any recursion, but the code between the two uses is
/// newer, and so lies higher. Only a call site that is the highest of its cycle shows recursion.
/// The word at fault is then the highest that the cycle calls by name.
pub fn recursive_words(trace: &Trace, is_known: impl Fn(Cell) -> bool) -> Vec<Cell> {
    let mut words = Vec::new();
    for call in &trace.calls {
        let is_settled = |call: &Call| is_known(call.target) || words.contains(&call.target);
        let mut best = (call.is_direct, call.target);
        for outer in trace.chain(call.within) {
            if outer.site > call.site || is_settled(outer) || is_settled(call) {
                break;
            }
            if outer.site == call.site {
                words.push(best.1);
                break;
            }
            best = best.max((outer.is_direct, outer.target));
        }
    }
    words
}

/// A block that ran more than once within one call.
#[derive(Clone, Copy)]
pub struct Loop {
    /// The indexes of its first step, its second and its last.
    first: usize,
    second: usize,
    last: usize,
    turns: usize,
}

impl Loop {
    /// The steps of its first turn, without the last.
    pub fn first_turn(&self) -> Range<usize> {
        self.first..self.second
    }

    /// The steps that it spans.
    pub fn span(&self) -> usize {
        self.last - self.first
    }

    /// A loop's head may lie in a combinator that many loops share. So the root is the highest
    /// block that runs once a turn, which is in the newest code, and so the loop's own.
    pub fn root(&self, trace: &Trace) -> Root {
        let steps = &trace.steps[self.first..self.last];
        let mut counts = FxHashMap::<_, usize>::default();
        for step in steps {
            *counts.entry((step.ip, step.depths[ADDRESS])).or_default() += 1;
        }
        let once_a_turn = steps.iter().filter(|step| {
            step.bundles > 0 && counts[&(step.ip, step.depths[ADDRESS])] == self.turns
        });
        let step = once_a_turn.min_by_key(|step| Reverse(step.ip)).unwrap_or(&steps[0]);
        let mut frames: Vec<_> = trace
            .chain(step.within)
            .take_while(|call| call.slot >= steps[0].depths[ADDRESS])
            .map(|call| Frame { slot: call.slot - step.depths[ADDRESS], site: call.site })
            .collect();
        frames.reverse();
        Root { ip: step.ip, frames, is_subroutine: false }
    }
}

/// The loops among some steps that lie outside all subroutines and do not overlap a longer one, longest first.
pub fn loops(
    trace: &Trace,
    steps: Range<usize>,
    is_subroutine: impl Fn(Cell) -> bool,
) -> Vec<Loop> {
    let mut is_inside = Vec::with_capacity(trace.calls.len());
    for call in &trace.calls {
        let is_within_one = call.within.is_some_and(|outer| is_inside[outer]);
        is_inside.push(is_within_one || is_subroutine(call.target));
    }
    let mut found = FxHashMap::<_, Loop>::default();
    let mut of_subroutines = FxHashSet::default();
    for (index, step) in steps.clone().zip(&trace.steps[steps]) {
        if step.within.is_some_and(|call| is_inside[call]) {
            of_subroutines.insert(step.ip);
            continue;
        }
        let key = (step.ip, step.within, step.depths[ADDRESS]);
        let new = Loop { first: index, second: index, last: index, turns: 0 };
        let seen = found.entry(key).or_insert(new);
        if seen.turns == 0 {
            seen.second = index;
        }
        (seen.last, seen.turns) = (index, seen.turns + usize::from(index > seen.first));
    }
    let mut loops: Vec<_> = found.into_values().filter(|it| it.turns > 0).collect();
    loops.sort_unstable_by_key(|it| (Reverse(it.span()), it.first));
    let mut apart: Vec<Loop> = Vec::new();
    for it in loops {
        if apart.len() == MOST_LOOPS {
            break;
        }
        if apart.iter().all(|other| it.last <= other.first || other.last <= it.first) {
            apart.push(it);
        }
    }
    // A trace that starts within a subroutine does not see it being called.
    apart.retain(|it| of_subroutines.is_empty() || !of_subroutines.contains(&it.root(trace).ip));
    apart
}
