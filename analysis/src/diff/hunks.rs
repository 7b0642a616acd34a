//! Makes the unified diff of a word.

use std::collections::HashMap;
use std::fmt::Display;

use nga_host::Cell;
use similar::{DiffOp, DiffTag, group_diff_ops};

use super::entry::{Change, Hunk, HunkLine};
use super::matching::{A, B, Matching};
use crate::word::{Line, Word};

/// How many lines are shown on each side of a change.
const CONTEXT: usize = 3;

pub(super) fn added(word: &Word) -> Vec<Hunk> {
    vec![Hunk { lines: word.lines.iter().map(|line| hunk_line(None, Some(line))).collect() }]
}

pub(super) fn removed(word: &Word) -> Vec<Hunk> {
    vec![Hunk { lines: word.lines.iter().map(|line| hunk_line(Some(line), None)).collect() }]
}

/// Two lines are the same when their cells agree, whatever their text. Lines that a cause accounts
/// for are left out.
pub(super) fn changed(matching: &Matching, old: &Word, new: &Word) -> Vec<Hunk> {
    let [old, new] = [(A, old), (B, new)].map(|(side, word)| {
        let is_waived = |line: &&Line| {
            let mut cells = line.cells.cells();
            !cells.is_empty() && cells.all(|at| matching.is_waived(side, at))
        };
        word.lines.iter().filter(|line| !is_waived(line)).collect::<Vec<_>>()
    });
    let mut ops = Vec::new();
    let (mut old_index, mut new_index) = (0, 0);
    let end = (old.len(), new.len());
    for (x, y) in same_lines(matching, &old, &new).into_iter().chain([end]) {
        let (old_len, new_len) = (x - old_index, y - new_index);
        if old_len + new_len > 0 {
            ops.push(DiffOp::Replace { old_index, old_len, new_index, new_len });
        }
        match ops.last_mut() {
            _ if (x, y) == end => {}
            Some(DiffOp::Equal { len, .. }) => *len += 1,
            _ => ops.push(DiffOp::Equal { old_index: x, new_index: y, len: 1 }),
        }
        (old_index, new_index) = (x + 1, y + 1);
    }
    let lines_of = |op: &DiffOp| {
        let (gone, come) = (&old[op.old_range()], &new[op.new_range()]);
        if op.tag() == DiffTag::Equal {
            return gone.iter().zip(come).map(|(x, y)| hunk_line(Some(x), Some(y))).collect();
        }
        replacement(matching, gone, come)
    };
    let hunk = |ops: Vec<DiffOp>| Hunk { lines: ops.iter().flat_map(lines_of).collect() };
    group_diff_ops(ops, CONTEXT).into_iter().map(hunk).collect()
}

/// The indices of the lines that are the same, rising on both sides.
fn same_lines(matching: &Matching, old: &[&Line], new: &[&Line]) -> Vec<(usize, usize)> {
    let lines = new.iter().enumerate();
    let index: HashMap<_, _> = lines.map(|(index, line)| (line.cells.cells(), index)).collect();
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    for (x, line) in old.iter().enumerate() {
        let cells = line.cells.cells();
        let next = pairs.last().map_or(0, |&(_, y)| y + 1);
        let same = if cells.is_empty() {
            // A label holds no cell, and stays with the line before it or the one after.
            let is_label = |&y: &usize| new.get(y).is_some_and(|it| it.cells.cells().is_empty());
            let after = matching.aligned(cells.start).and_then(|at| index.get(&(at..at)).copied());
            Some(next).filter(is_label).or(after)
        } else {
            let start = matching.counterpart(cells.start);
            let theirs = start.map(|start| start..start + cells.len()).filter(|theirs| {
                cells.clone().zip(theirs.clone()).all(|(x, y)| matching.counterpart(x) == Some(y))
            });
            theirs.and_then(|theirs| index.get(&theirs).copied())
        };
        pairs.extend(same.filter(|&y| y >= next).map(|y| (x, y)));
    }
    pairs
}

/// Where lines differ but read the same, their cells are added.
fn replacement(matching: &Matching, gone: &[&Line], come: &[&Line]) -> Vec<HunkLine> {
    let look_alike = gone.iter().map(|it| &it.text).eq(come.iter().map(|it| &it.text));
    let show = |mut shown: HunkLine, line: &Line, cells: &[Cell]| {
        if look_alike {
            shown.text += &format!("  {:?}", &cells[line.cells.cells()]);
        }
        shown
    };
    let gone = gone.iter().map(|it| show(hunk_line(Some(it), None), it, matching.a.cells()));
    gone.chain(come.iter().map(|it| show(hunk_line(None, Some(it)), it, matching.b.cells())))
        .collect()
}

fn hunk_line(old: Option<&Line>, new: Option<&Line>) -> HunkLine {
    let change = match (old, new) {
        (Some(_), Some(_)) => Change::Same,
        (Some(_), None) => Change::Removed,
        (None, _) => Change::Added,
    };
    let text = new.or(old).map(|line| line.text.clone()).unwrap_or_default();
    HunkLine { change, text, a: old.map(|it| it.cells.start), b: new.map(|it| it.cells.start) }
}

/// A hunk for each run of the given addresses.
pub(super) fn cells<T: Display>(old: &[T], new: &[T], addresses: &[usize]) -> Vec<Hunk> {
    let line = |change, cells: &[T], at: usize| {
        let text = format!("cell {at}: {}", cells.get(at)?);
        let (a, b) = if change == Change::Removed { (Some(at), None) } else { (None, Some(at)) };
        Some(HunkLine { change, text, a, b })
    };
    let hunk = |run: &[usize]| {
        let gone = run.iter().filter_map(|&at| line(Change::Removed, old, at));
        Hunk {
            lines: gone.chain(run.iter().filter_map(|&at| line(Change::Added, new, at))).collect(),
        }
    };
    addresses.chunk_by(|x, y| x + 1 == *y).map(hunk).collect()
}
