//! How a diff reads as text.

use std::fmt;

use super::Diff;
use super::entry::{Change, Entry, Status};
use crate::image::word::Kind;

/// How many lines of one entry are shown. The JSON has them all.
const MOST_LINES: usize = 200;

impl Diff {
    /// The counts, as in `1 word changed, 412 only moved`.
    pub fn summary(&self) -> String {
        let (outside, words): (Vec<_>, Vec<_>) =
            self.entries.iter().partition(|it| it.kind == Kind::Outside);
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let mut parts = Vec::new();
        for (status, verb) in [
            (Status::Changed, "changed"),
            (Status::Added, "added"),
            (Status::Removed, "removed"),
            (Status::Moved, "only moved"),
        ] {
            match words.iter().filter(|it| it.status == status).count() {
                0 => {}
                count if parts.is_empty() => {
                    parts.push(format!("{count} word{} {verb}", plural(count)))
                }
                count => parts.push(format!("{count} {verb}")),
            }
        }
        if let count @ 1.. = outside.len() {
            parts.push(format!("{count} difference{} outside any word", plural(count)));
        }
        if self.equal { "no difference".into() } else { parts.join(", ") }
    }
}

/// The summary, then each entry that did not only move. No newline ends it.
impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary())?;
        for (which, side) in [("first", &self.a), ("second", &self.b)] {
            if let Some(fault) = side.fault.as_ref().filter(|_| !self.equal) {
                write!(f, "\nin the {which} image {fault}, so cells are compared by address")?;
            }
        }
        let mut shown: Vec<_> =
            self.entries.iter().filter(|it| it.status != Status::Moved).collect();
        shown.sort_by_key(|entry| entry.kind == Kind::Outside);
        shown.iter().try_for_each(|entry| write!(f, "\n\n{entry}"))
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "  {}", self.name)?;
        match (self.kind, &self.near) {
            (Kind::Label, Some(word)) => write!(f, " (a label in or after {word})")?,
            (_, Some(label)) => write!(f, " (at label {label})")?,
            (Kind::Outside, None) => f.write_str(" (outside any word)")?,
            _ => {}
        }
        match self.status {
            Status::Added => f.write_str("   added")?,
            Status::Removed => f.write_str("   removed")?,
            Status::Changed | Status::Moved => {}
        }
        if let Some(place) = self.place() {
            write!(f, "   {place}")?;
        } else if let Some(side) = self.b.as_ref().or(self.a.as_ref()) {
            write!(f, "   at cell {}", side.cells.start)?;
        }
        let mut lines = self.hunks.iter().flat_map(|hunk| hunk.lines.iter().enumerate());
        for (count, (index, line)) in lines.by_ref().take(MOST_LINES).enumerate() {
            if index == 0 && count > 0 {
                f.write_str("\n      ...")?;
            }
            let sign = match line.change {
                Change::Same => ' ',
                Change::Removed => '-',
                Change::Added => '+',
            };
            write!(f, "\n    {sign} {}", line.text)?;
            if let (Kind::Outside, Some(at)) = (self.kind, line.b.or(line.a))
                && !line.text.starts_with("cell ")
            {
                write!(f, "   (cell {at})")?;
            }
        }
        match lines.count() {
            0 => Ok(()),
            more => write!(f, "\n      ... and {more} more lines"),
        }
    }
}
