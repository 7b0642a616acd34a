//! What sources give to tools that take bytes for signed, as a C `char` is on most machines.

use std::collections::HashSet;

use nga_host::Image;
use retro_analysis::{Listing, Place};
use retro_source::diagnostic::quote;
use retro_source::extend::Quirks;
use retro_source::plan::Plan;
use retro_source::unu;

use super::witness::{OtherToolchain, Witness, imitate};

/// A token with a byte above 127.
#[derive(Clone, Debug)]
pub struct NonAsciiToken {
    /// Its line.
    pub place: Place,
    /// Its text.
    pub token: Vec<u8>,
}

impl NonAsciiToken {
    /// Where it is, and which character of it is not ASCII.
    pub fn describe(&self) -> String {
        let rest = &self.token[self.token.iter().take_while(|it| it.is_ascii()).count()..];
        let character = match rest.utf8_chunks().next().and_then(|it| it.valid().chars().next()) {
            Some(character) => format!("U+{:04X}", u32::from(character)),
            None => format!("the byte {}", rest[0]),
        };
        format!(
            "{}: the token {} is not ASCII (it holds {character})",
            self.place,
            quote(&self.token)
        )
    }
}

/// The tokens of a plan that are not ASCII, in order.
pub fn culprits(plan: &Plan) -> Vec<NonAsciiToken> {
    let mut culprits = Vec::new();
    for source in plan.sources() {
        let Ok(code) = unu::extract(source, false) else { continue };
        culprits.extend(code.tokens().filter(|token| !token.text.is_ascii()).map(|token| {
            NonAsciiToken {
                place: Place { file: source.name.clone(), line: token.line },
                token: token.text.to_vec(),
            }
        }));
    }
    culprits
}

/// The builds in which extend, muri or both take bytes for signed, as far as they succeed.
pub fn builds(plan: &Plan, keep_going: bool) -> impl Iterator<Item = Witness> {
    [(true, true), (true, false), (false, true)].into_iter().filter_map(move |(extend, muri)| {
        let quirks = Quirks { keep_going, signed_bytes: extend };
        Some(imitate(plan, OtherToolchain { quirks, signed_strings: muri }).ok()?.with_map())
    })
}

/// Those culprits whose lines laid down cells that the two builds do not share. If there are none,
/// a token only left its trace elsewhere, and any of them may have done so.
pub fn that_matter(
    mut culprits: Vec<NonAsciiToken>,
    unsigned: &Listing,
    signed: &Image,
) -> Vec<NonAsciiToken> {
    let cells = unsigned.image.cells().iter().zip(signed.cells());
    let differing = cells.enumerate().filter(|(_, (x, y))| x != y);
    let lines: HashSet<_> = differing.filter_map(|(at, _)| unsigned.map?.place(at)).collect();
    if culprits.iter().any(|it| lines.contains(&it.place)) {
        culprits.retain(|it| lines.contains(&it.place));
    }
    culprits
}
