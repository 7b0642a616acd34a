//! Counts and lists, as a report words them.

use super::entry::{Entry, Status};
use crate::word::{Kind, short_name};

/// How many names a sentence gives as examples.
const EXAMPLES: usize = 3;

/// As in `1 cell` and `2 cells`.
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// As in `1 word changed, 412 only moved`. `moved` counts words that have no entry.
pub(super) fn counts(entries: &[Entry], moved: usize) -> String {
    let (outside, words): (Vec<_>, Vec<_>) =
        entries.iter().partition(|it| it.kind == Kind::Outside);
    let mut parts = Vec::new();
    for status in Status::ALL {
        let listed = words.iter().filter(|it| it.status == status).count();
        let (number, verb) = match status {
            Status::Moved => (listed + moved, "only moved"),
            _ => (listed, status.name()),
        };
        match number {
            0 => {}
            _ if parts.is_empty() => parts.push(format!("{} {verb}", count(number, "word"))),
            _ => parts.push(format!("{number} {verb}")),
        }
    }
    if !outside.is_empty() {
        parts.push(format!("{} outside any word", count(outside.len(), "difference")));
    }
    parts.join(", ")
}

/// The first few names, as in `` `a`, `b`, `c` and 9 more``.
pub(super) fn examples(names: &[String]) -> String {
    let mut parts: Vec<_> =
        names.iter().take(EXAMPLES).map(|name| format!("`{}`", short_name(name))).collect();
    if names.len() > EXAMPLES {
        parts.push(format!("{} more", names.len() - EXAMPLES));
    }
    series(&parts)
}

/// As in `a, b and c`.
pub(super) fn series(parts: &[String]) -> String {
    match parts {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => parts.concat(),
    }
}
