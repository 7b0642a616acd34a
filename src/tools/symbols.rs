//! The symbol file, from which the debugger learns an image's labels and source lines.
//!
//! `retro-src/tools/debug-lines.retro` reads it, and describes its format.

use std::collections::BTreeMap;

use retro_analysis::Map;
use retro_source::diagnostic::escape;

/// The text of the file for an image of so many cells.
pub fn text(map: &Map, cells: usize) -> String {
    let mut lines = Vec::new();
    let mut current_file = None;
    for (place, addresses) in starts(map, cells) {
        let (file, line) = place.unzip();
        if file != current_file {
            lines.extend(file.iter().map(|name| format!("f {}", escape(name.as_bytes()))));
            current_file = file;
        }
        lines.push(format!("l {} {}", line.unwrap_or(0), addresses.join(" ")));
    }
    let labels = map.labels().map(|(name, at)| format!(": {at} {}", escape(name.as_bytes())));
    lines.into_iter().chain(labels).map(|line| line + "\n").collect()
}

/// For each file and line, and for none, the addresses at which a run of its cells starts.
fn starts(map: &Map, cells: usize) -> BTreeMap<Option<(String, usize)>, Vec<String>> {
    let mut starts = BTreeMap::<_, Vec<_>>::new();
    let mut last = None;
    for address in 0..=cells {
        let place = map.place(address).filter(|_| address < cells).map(|it| (it.file, it.line));
        if place != last {
            starts.entry(place.clone()).or_default().push(address.to_string());
            last = place;
        }
    }
    starts
}
