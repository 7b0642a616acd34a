//! The variables in which a compiler keeps its place, which nearly any edit leaves different.

use crate::diff::cause::{Cause, CauseKind};
use crate::diff::entry::{Entry, Status};
use retro_source::Dialect;

/// The cause for those of the entries that are such variables, and the other entries.
pub fn gather(dialect: &Dialect, entries: Vec<Entry>) -> (Option<Cause>, Vec<Entry>) {
    let has_new_value = |it: &Entry| it.status == Status::Changed && it.differing_lines() == 2;
    let (variables, rest): (Vec<_>, _) = entries
        .into_iter()
        .partition(|it| dialect.bookkeeping.contains(&it.name.as_str()) && has_new_value(it));
    let words: Vec<_> = variables.into_iter().map(|it| it.name).collect();
    let text = "the compiler's own variables were left with other values".into();
    let cause = Cause { words, ..Cause::new(CauseKind::Bookkeeping, text) };
    ((!cause.words.is_empty()).then_some(cause), rest)
}
