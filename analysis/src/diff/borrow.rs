//! Lets the map of one image serve another, by carrying what it knows across to the cells that
//! line up.

use super::matching::Matching;
use crate::listing::Listing;
use crate::listing::reading::Role;
use crate::map::{Known, Map, MappedLabel};

/// A map for `matching.b`. `mapped` lists the image of `matching.a` with its own map.
pub(super) fn map(mapped: &Listing, matching: &Matching) -> Map {
    let Some(map) = mapped.map else { return Map::default() };
    let mut kinds = vec![Known::Nothing; matching.b.cells().len()];
    for (at, reading) in mapped.readings.iter().enumerate() {
        // Data that changed is still data. Code that changed may have become anything.
        let is_data = matches!(reading.role, Role::Data | Role::Text | Role::PackedText);
        if let Some(theirs) = if is_data { matching.aligned(at) } else { matching.counterpart(at) }
        {
            kinds[theirs] = map.known(at);
        }
    }
    let labels = map.labels.iter().filter_map(|label| {
        Some(MappedLabel {
            address: label_address(mapped, matching, label.address)?,
            ..label.clone()
        })
    });
    map.carried_over(labels.collect(), &kinds, |at| matching.aligned(at))
}

/// Where a label lies in the other image: at the first of its cells that is still there.
fn label_address(mapped: &Listing, matching: &Matching, label: usize) -> Option<usize> {
    let end = mapped.word_at(label).filter(|part| part.body.start == label)?.body.end;
    let latest = (label..end).find_map(|at| matching.aligned(at))?;
    let earliest =
        label.checked_sub(1).and_then(|at| matching.aligned(at)).map_or(latest, |it| it + 1);
    if earliest >= latest {
        return Some(latest);
    }
    // New cells lie just here. A reference to the label tells whether they come before it or after.
    let kernel = mapped.cells().iter().take(mapped.layout.library).enumerate();
    let references = kernel.filter(|&(_, &cell)| cell as usize == label);
    let mut theirs =
        references.filter_map(|(at, _)| Some(matching.b.cells()[matching.aligned(at)?] as usize));
    theirs.find(|it| (earliest..=latest).contains(it)).or(Some(latest))
}
