//! A difference as a person wants it told: its causes, each once, and then what they leave.

use serde::Serialize;

use super::cause::{Cause, CauseKind};
use super::causes::{bookkeeping, buffers, edits, fields, order, renames, signed};
use super::entry::{Entry, Status};
use super::matching::Matching;
use super::pairing::Pairing;
use super::wording::count;
use super::{borrow, compare};
use crate::listing::Listing;
use crate::word::Kind;
use retro_source::Dialect;

/// Images with fewer differing parts than this are never called unrelated.
const FEW: usize = 40;

/// Why two images differ.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Explanation {
    /// The causes, the weightiest first.
    pub causes: Vec<Cause>,
    /// The parts that changed, came or went for no cause that was found.
    pub left: Vec<Entry>,
    /// How many words mean the same, but lie elsewhere or point to something that does.
    pub only_moved: usize,
    /// Whether `left` is what the causes did, and not what they leave.
    pub left_is_effect: bool,
}

impl Explanation {
    /// Explains two images whose cells differ. `literal` are the parts that do.
    pub(super) fn of(names: [&str; 2], a: &Listing, b: &Listing, literal: &[Entry]) -> Self {
        let broken = names.iter().zip([a, b]).filter_map(|(name, listing)| {
            let text = format!("in {name} {}, so cells are compared by address", listing.fault?);
            Some(Cause::new(CauseKind::BrokenDictionary, text))
        });
        let broken: Vec<_> = broken.collect();
        if !broken.is_empty() {
            return Self::new(broken, literal.to_vec());
        }
        if let Some(cause) = buffers::only_last_cell(names, [a, b]) {
            return Self::new(vec![cause], Vec::new());
        }
        let explanation = Self::with_shared_map(names, a, b);
        if explanation.left.is_empty() && explanation.causes.iter().all(Cause::is_minor) {
            // With nothing else to tell, even the least difference is shown in full.
            return Self::new(Vec::new(), literal.to_vec());
        }
        explanation
    }

    fn new(mut causes: Vec<Cause>, entries: Vec<Entry>) -> Self {
        causes.sort_by_key(|cause| cause.kind);
        let (moved, mut left): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|it| it.status == Status::Moved);
        left.sort_by_key(|entry| entry.kind == Kind::Outside);
        let only_moved = moved.iter().filter(|it| it.was.is_none()).count();
        Self { causes, left, only_moved, left_is_effect: false }
    }

    /// Where only one image has a map, it serves the other too.
    fn with_shared_map(names: [&str; 2], a: &Listing, b: &Listing) -> Self {
        let lend = |mapped: &Listing, other: &Listing| {
            borrow::map(mapped, &related(names, &mapped.without_labels(), other).0)
        };
        match (a.map, b.map) {
            (Some(_), None) => Self::by_word(names, a, &b.with_borrowed(&lend(a, b))),
            (None, Some(_)) => Self::by_word(names, &a.with_borrowed(&lend(b, a)), b),
            _ => Self::by_word(names, a, b),
        }
    }

    fn by_word(names: [&str; 2], a: &Listing, b: &Listing) -> Self {
        let (mut matching, mut causes) = related(names, a, b);
        causes.extend(renames::describe(&matching));
        causes.extend(buffers::find(names, &mut matching));
        causes.extend(signed::find(names, &mut matching));
        causes.extend(order::find(&matching));
        let entries = compare::by_word(&matching);
        let (repeated, rest) = edits::gather(&entries);
        if let Some(unrelated) = unrelated(names, &matching, &rest) {
            let is_same_language = Dialect::of(a.cells()).feeding == Dialect::of(b.cells()).feeding;
            let still_holds = [CauseKind::HeaderLayout, CauseKind::RenamedFamily];
            causes.retain(|it| is_same_language && still_holds.contains(&it.kind));
            return Self::new([vec![unrelated], causes].concat(), entries);
        }
        let (variables, rest) = bookkeeping::gather(Dialect::of(b.cells()), rest);
        causes.extend(repeated.into_iter().chain(variables));
        Self::new(causes, rest)
    }

    /// Whether the images have so little in common that their words are not worth showing.
    pub fn is_unrelated(&self) -> bool {
        self.causes.iter().any(|cause| cause.kind == CauseKind::Unrelated)
    }
}

/// Lines two images up across renames and changes to their headers, and tells of the latter.
fn related<'a>(names: [&str; 2], a: &'a Listing, b: &'a Listing) -> (Matching<'a>, Vec<Cause>) {
    let mut pairing = Pairing::by_name(a.words(), b.words());
    let shared = fields::shared(a, b, &pairing);
    let guesses = renames::pair(a, b, &mut pairing);
    let line_up = |pairing| {
        let mut matching = Matching::of(a, b, pairing, shared.clone());
        renames::excuse(&mut matching);
        let causes = fields::find(names, &mut matching);
        (matching, causes)
    };
    // Each step starts from what the one before found, and most change nothing.
    let steps: [&dyn Fn(&Matching) -> Pairing; 3] = [
        &renames::by_callers,
        &|matching| renames::without_wrong(matching, &guesses),
        &renames::by_callers,
    ];
    steps.into_iter().fold(line_up(pairing), |found, step| match step(&found.0) {
        pairing if pairing == found.0.pairing => found,
        pairing => line_up(pairing),
    })
}

/// Images are unrelated if more than half the words of each are not in the other as they are.
fn unrelated(names: [&str; 2], matching: &Matching, left: &[Entry]) -> Option<Cause> {
    let [in_a, in_b] = [matching.a, matching.b]
        .map(|listing| listing.words().iter().filter(|it| it.kind == Kind::Word).count());
    let differing: Vec<_> =
        left.iter().filter(|it| it.kind == Kind::Word && it.status != Status::Moved).collect();
    let alike = in_b - differing.iter().filter(|it| it.b.is_some()).count();
    (differing.len() >= FEW && alike * 2 < in_a.min(in_b)).then(|| {
        let ([a, b], in_a) = (names, count(in_a, "word"));
        let text = format!(
            "they have little in common: {a} has {in_a} and {b} has {in_b}, with {alike} alike"
        );
        Cause::new(CauseKind::Unrelated, text)
    })
}
