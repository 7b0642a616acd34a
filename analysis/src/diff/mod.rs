//! How two images differ: every part that does, and an explanation for a person.

mod align;
mod borrow;
mod cause;
mod causes;
mod compare;
mod effects;
mod entry;
mod explanation;
mod hunks;
mod matching;
mod outcome;
mod page;
mod pairing;
mod report;
mod wording;

pub use cause::{Cause, CauseKind};
pub use effects::AlteredEffect;
pub use entry::{Change, Entry, Hunk, HunkLine, Location, Status};
pub use explanation::Explanation;
pub use outcome::{Diff, Side};
pub use page::Page;
pub use report::Report;
