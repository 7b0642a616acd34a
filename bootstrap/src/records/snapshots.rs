//! The listing of an image as snapshots: one for the kernel, and one for each later file.

use std::collections::BTreeMap;
use std::path::Path;

use nga_host::Cell;
use retro_analysis::{Line, Listing, Map, Word};
use retro_source::plan::Plan;

/// Where a golden folder keeps them.
pub const SNAPSHOTS_FOLDER: &str = "snapshots";

/// The text of each snapshot, by name: `kernel`, or a file's folder and stem, as `library-10-numbers`.
pub fn of(listing: &Listing, plan: &Plan) -> BTreeMap<String, String> {
    let files = listing.map.map(Map::files).unwrap_or_default();
    let name_of = |file: &str| {
        if files.iter().take(plan.kernel.len()).any(|kernel| kernel == file) {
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

/// Every part of an image in the form of a snapshot, those outside any word included.
pub fn whole(listing: &Listing) -> String {
    let part = |word: &Word| {
        let lines = word.lines.iter().map(|line| Line {
            text: without_numbers(line, listing.image.cells()),
            cells: line.cells,
        });
        Word { lines: lines.collect(), ..word.clone() }.to_string()
    };
    listing.words().iter().map(part).collect::<Vec<_>>().join("\n")
}

/// Without a map, a likely address is shown as `name (1234)`. The number would change whenever the
/// word moves, so only the name is kept.
fn without_numbers(line: &Line, cells: &[Cell]) -> String {
    let values = cells.get(line.cells.start..line.cells.end).unwrap_or_default();
    if !line.text.contains(" (") || line.text.ends_with('"') {
        return line.text.clone();
    }
    values.iter().fold(line.text.clone(), |text, value| text.replace(&format!(" ({value})"), ""))
}

/// Whether a file in the folder of snapshots is one.
pub fn is_snapshot(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "snap")
}

/// The path within the golden folder and the contents of a snapshot's file.
pub fn file(name: &str, text: &str) -> (String, Vec<u8>) {
    (format!("{SNAPSHOTS_FOLDER}/{name}.snap"), text.into())
}
