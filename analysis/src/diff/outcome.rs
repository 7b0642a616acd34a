//! The whole result of a comparison, which is also its JSON.

use serde::Serialize;

use super::cause::CauseKind;
use super::effects::{self, AlteredEffect};
use super::entry::Entry;
use super::explanation::Explanation;
use super::{causes, compare, wording};
use crate::listing::Listing;

const FORMAT: u32 = 1;

/// Everything that differs between image `a` and image `b`.
#[derive(Clone, Debug, Serialize)]
pub struct Diff {
    /// The version of this structure as JSON.
    pub format_version: u32,
    /// Whether the images have the same cells, or differ only as a build with 64-bit cells does
    /// from one with 32. If not, there is at least one entry.
    pub equal: bool,
    /// The first image.
    pub a: Side,
    /// The second image.
    pub b: Side,
    /// The parts that differ: those of `b` by address, then those that only `a` has.
    pub entries: Vec<Entry>,
    /// The same difference as its causes, and what they leave.
    pub explanation: Explanation,
    /// The words whose stack effect differs, those that changed themselves first.
    pub effects: Vec<AlteredEffect>,
}

/// One of the images.
#[derive(Clone, Debug, Serialize)]
pub struct Side {
    /// What the explanation calls it.
    #[serde(skip)]
    pub name: String,
    /// The hash of its file.
    pub sha256: String,
    /// Its size.
    pub cells: usize,
    /// The size of each cell: 32 or 64.
    pub cell_bits: u32,
    /// Why its dictionary cannot be read. The images are then compared address by address.
    pub fault: Option<String>,
}

impl Diff {
    /// Compares any two images.
    pub fn between(a: &Listing, b: &Listing) -> Self {
        Self::named(["the first image", "the second image"], a, b)
    }

    /// The same, with the names that the explanation is to call them by.
    pub fn named(names: [&str; 2], a: &Listing, b: &Listing) -> Self {
        let (mut entries, mut explanation) = (Vec::new(), Explanation::default());
        if a.image != b.image {
            entries = compare::literally(a, b);
            explanation = Explanation::of(names, a, b, &entries);
        }
        causes::halves::add(names, [a, b], &mut entries, &mut explanation.causes);
        let effects = match explanation.is_unrelated() {
            true => Vec::new(),
            false => effects::altered(a, b, &entries),
        };
        let (a, b) = (Side::of(names[0], a), Side::of(names[1], b));
        let equal = entries.is_empty();
        Self { format_version: FORMAT, equal, a, b, entries, explanation, effects }
    }

    /// In what sense two equal images are so, as in "the images are identical".
    pub fn how_equal(&self) -> String {
        if self.a.cell_bits == self.b.cell_bits {
            return "are identical".into();
        }
        let wide = if self.a.cell_bits > self.b.cell_bits { &self.a } else { &self.b };
        format!("match: {} has 64-bit cells, and every upper half is accounted for", wide.name)
    }

    /// Whether all that differs is that one file was saved without its last, unused cell.
    pub fn lacks_only_the_last_cell(&self) -> bool {
        // Stray upper halves would come before it.
        self.explanation.causes.first().is_some_and(|it| it.kind == CauseKind::OnlyLastCell)
    }

    /// The counts of the entries, as in `1 word changed, 412 only moved`.
    pub fn summary(&self) -> String {
        if self.equal { "no difference".into() } else { wording::counts(&self.entries, 0) }
    }
}

impl Side {
    fn of(name: &str, listing: &Listing) -> Self {
        Self {
            name: name.into(),
            sha256: listing.hash().to_string(),
            cells: listing.cells().len(),
            cell_bits: if listing.wide.is_some() { i64::BITS } else { i32::BITS },
            fault: listing.fault.map(|it| it.to_string()),
        }
    }
}
