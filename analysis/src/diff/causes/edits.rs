//! The same change in many words, as when the compiler lays something down in another way.

use std::collections::{BTreeMap, BTreeSet};

use crate::diff::cause::{Cause, CauseKind};
use crate::diff::entry::{Change, Entry, Hunk, HunkLine, Status};
use crate::diff::wording::examples;

/// A change that fewer words share is shown in each of them.
const MANY: usize = 6;
/// A change of more lines is shown where it is.
const LONGEST_EDIT: usize = 6;
/// The most changes that are told in this way, the commonest first.
const MOST_EDITS: usize = 4;

/// Neighbouring lines that only one image has, with their marks and without their indentation.
type Edit = Vec<String>;

/// The changes that many words share, and the entries without them.
pub fn gather(entries: &[Entry]) -> (Vec<Cause>, Vec<Entry>) {
    let mut sharers: BTreeMap<Edit, BTreeSet<usize>> = BTreeMap::new();
    for (index, entry) in entries.iter().enumerate().filter(|it| it.1.status == Status::Changed) {
        for edit in entry.hunks.iter().flat_map(edits).filter(|it| it.len() <= LONGEST_EDIT) {
            sharers.entry(edit).or_default().insert(index);
        }
    }
    let mut common: Vec<_> = sharers.into_iter().filter(|(_, words)| words.len() >= MANY).collect();
    common.sort_by_key(|(_, words)| std::cmp::Reverse(words.len()));
    common.truncate(MOST_EDITS);
    let is_told = |hunk: &Hunk| {
        let edits = edits(hunk);
        !edits.is_empty() && edits.iter().all(|edit| common.iter().any(|(told, _)| told == edit))
    };
    let rest = entries.iter().cloned().filter_map(|mut entry| {
        if entry.status == Status::Changed {
            entry.hunks.retain(|hunk| !is_told(hunk));
        }
        (entry.status != Status::Changed || !entry.hunks.is_empty()).then_some(entry)
    });
    let rest = rest.collect();
    let cause = |(details, sharers): (Edit, BTreeSet<usize>)| {
        let words: Vec<_> = sharers.into_iter().map(|it| entries[it].name.clone()).collect();
        let text = format!("{} words changed in the same way: {}", words.len(), examples(&words));
        Cause { kind: CauseKind::RepeatedChange, text, details, words }
    };
    (common.into_iter().map(cause).collect(), rest)
}

fn edits(hunk: &Hunk) -> Vec<Edit> {
    let differs = |line: &HunkLine| line.change != Change::Same;
    let runs = hunk.lines.chunk_by(|x, y| differs(x) && differs(y)).filter(|run| differs(&run[0]));
    let edit = |run: &[HunkLine]| run.iter().filter_map(anywhere).collect::<Edit>();
    runs.map(edit).filter(|edit| !edit.is_empty()).collect()
}

/// A line as it would read in any word: a place within the word has no number, and no line.
fn anywhere(line: &HunkLine) -> Option<String> {
    let is_place = |part: &str| part.strip_prefix('.').is_some_and(|it| it.parse::<u32>().is_ok());
    let text = line.text.trim_start();
    if text.strip_suffix(':').is_some_and(is_place) {
        return None;
    }
    let parts: Vec<_> = text.split(' ').map(|it| if is_place(it) { ".N" } else { it }).collect();
    Some(HunkLine { text: parts.join(" "), ..*line }.marked())
}
