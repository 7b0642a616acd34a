//! Headers that gain or lose fields, and a field that differs in many of them.

use crate::diff::cause::{Cause, CauseKind};
use crate::diff::matching::{A, B, Matching};
use crate::diff::pairing::Pairing;
use crate::diff::wording::{count, examples, series};
use crate::listing::Listing;

/// A field that differs in fewer headers than this is shown in each of them.
const MANY: usize = 8;

/// The offsets at which a header of `a` and one of `b` hold the same field. Where one has more
/// fields, the shared ones are those that hold the same in the most words.
pub fn shared(a: &Listing, b: &Listing, pairing: &Pairing) -> Vec<(usize, usize)> {
    let start = |listing: &Listing, word: usize| Some(listing.words()[word].header?.start);
    let headers: Vec<_> =
        pairing.pairs().filter_map(|(old, new)| start(a, old).zip(start(b, new))).collect();
    let agreement = |&(i, j): &(usize, usize)| {
        let is_same = |&&(x, y): &&(usize, usize)| {
            a.cells()[x + i] == b.cells()[y + j] || point_to_same_text(a, x + i, b, y + j)
        };
        headers.iter().filter(is_same).count()
    };
    let (old, new) = (a.layout.headers, b.layout.headers);
    let [in_a, in_b] =
        [old, new].map(|it| it.extras().map(|(offset, _)| offset).collect::<Vec<_>>());
    let (fewer, more) = (in_a.len().min(in_b.len()), in_a.len().max(in_b.len()));
    // Each set bit of a choice stands for a field of the longer header that the shorter has too.
    let choices = (0..1_usize << more).filter(|choice| choice.count_ones() as usize == fewer);
    let offsets = |choice: usize| -> Vec<(usize, usize)> {
        let chosen = (0..more).filter(|bit| choice >> bit & 1 == 1).enumerate();
        let indices = chosen
            .map(|(short, long)| if in_a.len() < more { (short, long) } else { (long, short) });
        indices.map(|(i, j)| (in_a[i], in_b[j])).collect()
    };
    let best = choices.rev().map(offsets).max_by_key(|it| it.iter().map(agreement).sum::<usize>());
    let common = (0..=old.class()).rev().zip((0..=new.class()).rev());
    common.chain(best.unwrap_or_default()).collect()
}

fn point_to_same_text(a: &Listing, x: usize, b: &Listing, y: usize) -> bool {
    a.layout.text_at(a.cells()[x]).is_some_and(|it| Some(it) == b.layout.text_at(b.cells()[y]))
}

/// What became of the headers as a whole.
pub fn find(names: [&str; 2], matching: &mut Matching) -> Vec<Cause> {
    let mut causes = Vec::from_iter(other_layout(names, matching));
    let class = matching.a.layout.headers.class();
    for offsets in matching.fields.clone().into_iter().filter(|&(offset, _)| offset > class) {
        causes.extend(other_values(matching, offsets));
    }
    causes
}

fn other_layout(names: [&str; 2], matching: &mut Matching) -> Option<Cause> {
    let (old, new) = (matching.a.layout.headers, matching.b.layout.headers);
    let (side, longer, verb) =
        if old.name < new.name { (B, new, "gains") } else { (A, old, "loses") };
    let is_shared = |offset: &usize| matching.fields.iter().any(|&(i, j)| [i, j][side] == *offset);
    let extra: Vec<_> = (0..longer.name).filter(|offset| !is_shared(offset)).collect();
    let offsets = series(&extra.iter().map(usize::to_string).collect::<Vec<_>>());
    let fields = match extra.len() {
        0 => return None,
        1 => format!("a field, at offset {offsets}"),
        number => format!("{number} fields, at offsets {offsets}"),
    };
    for header in matching.side(side).words().iter().filter_map(|word| word.header) {
        matching.excuse(side, extra.iter().map(|offset| header.start + offset));
    }
    let text = format!(
        "in {} every header {verb} {fields}, so names start at offset {} instead of {}",
        names[B], new.name, old.name
    );
    Some(Cause::new(CauseKind::HeaderLayout, text))
}

fn other_values(matching: &mut Matching, (i, j): (usize, usize)) -> Option<Cause> {
    let (a, b) = (matching.a, matching.b);
    let (mut same_text, mut differing, mut words) = (Vec::new(), Vec::new(), Vec::new());
    for (old, new) in matching.partners() {
        let Some((x, y)) = old.header.zip(new.header) else { continue };
        let (x, y) = (x.start + i, y.start + j);
        if matching.counterpart(x).is_some() {
            continue;
        } else if point_to_same_text(a, x, b, y) {
            same_text.push((x, y));
        } else {
            differing.push((x, y));
            words.push(new.name.clone());
        }
    }
    matching.excuse_pairs(&same_text);
    if differing.len() < MANY {
        return None;
    }
    matching.excuse_pairs(&differing);
    let shown = |listing: &Listing, at: usize| {
        let cell = listing.cells()[at];
        listing.layout.quoted_at(cell).unwrap_or_else(|| cell.to_string())
    };
    let change = |(&(x, y), name)| format!("{name}: {} -> {}", shown(a, x), shown(b, y));
    let (field, headers) = (b.layout.headers.field_name(j), count(words.len(), "header"));
    let text = format!("`{field}` differs in {headers}, those of {}", examples(&words));
    let details = differing.iter().zip(&words).map(change).collect();
    Some(Cause { details, ..Cause::new(CauseKind::HeaderField, text) })
}
