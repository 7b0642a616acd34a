//! Text that is not ASCII, whose bytes one image holds as signed and the other as unsigned.

use crate::diff::cause::{Cause, CauseKind};
use crate::diff::matching::{A, B, Matching};
use crate::diff::wording::{count, examples};
use retro_source::strings::is_byte;

/// Finds runs of cells that hold the same bytes with another sign. A character that is not ASCII
/// has at least two bytes, so a single such cell is more likely a number that changed.
pub fn find(names: [&str; 2], matching: &mut Matching) -> Option<Cause> {
    let (a, b) = (matching.a, matching.b);
    let flipped = matching.disagreements().filter(|&(x, y)| {
        let (old, new) = (a.cells()[x], b.cells()[y]);
        is_byte(old) && is_byte(new) && old.abs_diff(new) == 256
    });
    let flipped: Vec<_> = flipped.collect();
    let runs = flipped.chunk_by(|one, next| one.0 + 1 == next.0).filter(|run| run.len() > 1);
    let cells: Vec<_> = runs.flatten().copied().collect();
    let signed = names[if a.cells()[cells.first()?.0] < 0 { A } else { B }];
    matching.excuse_pairs(&cells);
    let words = b.names_at(cells.iter().map(|&(_, y)| y));
    let text = format!(
        "{signed} holds the bytes of text that is not ASCII as signed: {} in {}",
        count(cells.len(), "cell"),
        examples(&words)
    );
    Some(Cause { words, ..Cause::new(CauseKind::SignedBytes, text) })
}
