//! The words whose stack effect is not the same in two images.

use std::collections::HashMap;
use std::fmt;

use nga_host::Cell;
use serde::Serialize;

use super::entry::{Entry, Status};
use super::wording::count;
use crate::effects::{Effects, Verdict};
use crate::listing::Listing;
use crate::word::short_name;

/// A word that takes or leaves other values than it did.
#[derive(Clone, Debug, Serialize)]
pub struct AlteredEffect {
    /// Its name in `b`, fit for a terminal.
    pub name: String,
    /// Its effect in `a`, as `inspect` shows it.
    pub a: String,
    /// Its effect in `b`.
    pub b: String,
    /// Whether its own code changed. If not, that of a word which it calls did.
    pub is_own: bool,
}

impl fmt::Display for AlteredEffect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, a, b, is_own } = self;
        let cause = if *is_own { "" } else { ", through a word that it calls" };
        write!(f, "{}: from {a} to {b}{cause}", short_name(name))
    }
}

/// Compares the words that both images have, if any of the `entries` has changed. Those that did
/// come first.
pub(super) fn altered(a: &Listing, b: &Listing, entries: &[Entry]) -> Vec<AlteredEffect> {
    let changed: Vec<_> = entries.iter().filter(|it| it.status == Status::Changed).collect();
    if changed.is_empty() {
        return Vec::new();
    }
    let (mut in_a, mut in_b) = (Effects::of_image(a.cells()), Effects::of_image(b.cells()));
    let mut olds = code_by_name(a);
    let mut altered = Vec::new();
    for word in b.words().iter().rev() {
        let Some(new) = b.code_of(word) else { continue };
        let Some(old) = olds.get_mut(&*word.name).and_then(Vec::pop) else { continue };
        let (before, after) = (in_a.of(old).verdict(), in_b.of(new).verdict());
        let has_header = |it: &&Entry| it.b.as_ref().is_some_and(|side| side.header == word.header);
        let is_own = before != after && changed.iter().any(has_header);
        // Of the many callers that become unknown, a reader learns nothing.
        let is_lost = before == Verdict::Unknown || after == Verdict::Unknown;
        if before != after && (is_own || !is_lost) {
            let (a, b) = (before.to_string(), after.to_string());
            altered.push(AlteredEffect { name: word.name.clone(), a, b, is_own });
        }
    }
    altered.reverse();
    altered.sort_by_key(|it| !it.is_own);
    altered
}

/// The sentence that introduces them.
pub(super) fn heading(altered: &[AlteredEffect]) -> String {
    format!("the stack effect of {} is altered:", count(altered.len(), "word"))
}

/// Where the code of each name starts, oldest first.
fn code_by_name<'a>(listing: &'a Listing) -> HashMap<&'a str, Vec<Cell>> {
    let mut found: HashMap<_, Vec<_>> = HashMap::new();
    for word in listing.words() {
        found.entry(&*word.name).or_default().extend(listing.code_of(word));
    }
    found
}
