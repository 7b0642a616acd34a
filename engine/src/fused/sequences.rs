//! The list of the sequences that are fused.

use nga_host::Cell;

use super::needs::{needs, pack};
use crate::code_map::FIRST_SEQUENCE;

/// No sequence has more bundles than this.
pub const MOST_BUNDLES: usize = 6;

macro_rules! fuse {
    ($($kind:literal => [$($($opcode:ident)+),+])*) => {
        /// The bundles of each sequence. The list is sorted, so a sequence follows its prefixes.
        pub const SEQUENCES: &[&[Cell]] = &[$(&[$(pack(&[$(stringify!($opcode)),+])),+]),*];
    };
}

include!("sequences.in");

/// How many cells each kind covers.
pub static SPANS: [u8; FIRST_SEQUENCE + SEQUENCES.len()] = {
    let (mut spans, mut index) = ([1; _], 0);
    while index < SEQUENCES.len() {
        spans[FIRST_SEQUENCE + index] = needs(SEQUENCES[index]).cells as u8;
        index += 1;
    }
    spans
};

/// The bundles of every fused sequence.
pub fn sequences() -> &'static [&'static [Cell]] {
    SEQUENCES
}
