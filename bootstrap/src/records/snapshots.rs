//! The listing of an image as snapshots: one for the kernel, and one for each later file.

use std::collections::BTreeMap;
use std::path::Path;

use retro_analysis::listing::Listing;
use retro_source::plan::Plan;

/// Where a tree keeps them, inside `golden/`.
pub const SNAPSHOTS_FOLDER: &str = "snapshots";

/// The text of each snapshot, by name: `kernel`, or a file's folder and stem, as `library-10-numbers`.
pub fn of(listing: &Listing, plan: &Plan) -> BTreeMap<String, String> {
    let name_of = |file: &str| {
        if plan.kernel.iter().any(|source| source.name == file) {
            return "kernel".to_owned();
        }
        let path = Path::new(file);
        let parts = [path.parent().and_then(Path::file_name), path.file_stem()];
        parts.iter().flatten().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("-")
    };
    let mut snapshots = BTreeMap::<_, Vec<_>>::new();
    for word in listing.words() {
        if let Some(place) = &word.place {
            snapshots.entry(name_of(&place.file)).or_default().push(word.to_string());
        }
    }
    snapshots.into_iter().map(|(name, words)| (name, words.join("\n"))).collect()
}

/// The path within `golden/` and the contents of a snapshot's file.
pub fn file(name: &str, text: &str) -> (String, Vec<u8>) {
    (format!("{SNAPSHOTS_FOLDER}/{name}.snap"), text.into())
}
