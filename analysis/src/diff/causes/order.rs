//! Words that are defined in another order.

use std::collections::BTreeSet;

use crate::diff::cause::{Cause, CauseKind};
use crate::diff::matching::Matching;
use crate::diff::pairing::out_of_order;
use crate::diff::wording::{count, examples};
use crate::word::{Kind, Word};

/// The fewest words that have to change places. In a kernel, code and headers each have an order.
pub fn find(matching: &Matching) -> Option<Cause> {
    let code = |word: &Word| (word.body.start < word.body.end).then_some(word.body.start);
    let header = |word: &Word| Some(word.header?.start);
    let mut displaced = displaced(matching, code);
    displaced.extend(self::displaced(matching, header));
    let words: Vec<_> = displaced.into_iter().cloned().collect();
    let text = format!(
        "the order of definition changed for {}: {}",
        count(words.len(), "word"),
        examples(&words)
    );
    (!words.is_empty()).then(|| Cause { words, ..Cause::new(CauseKind::Order, text) })
}

fn displaced<'a>(
    matching: &Matching<'a>,
    address: fn(&Word) -> Option<usize>,
) -> BTreeSet<&'a String> {
    let partners = matching.partners().filter(|(old, _)| old.kind != Kind::Outside);
    let mut places: Vec<_> =
        partners.filter_map(|(old, new)| Some((address(old)?, address(new)?, &new.name))).collect();
    places.sort_unstable();
    let in_b: Vec<_> = places.iter().map(|&(_, in_b, _)| in_b).collect();
    out_of_order(&in_b).into_iter().map(|index| places[index].2).collect()
}
