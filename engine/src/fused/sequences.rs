//! The list of the sequences that are fused.

use nga_host::Cell;

use super::needs::{Needs, needs, number, pack};
use crate::code_map::FIRST_SEQUENCE;

/// No sequence has more bundles than this.
pub const MOST_BUNDLES: usize = 6;

/// Makes a constant of each opcode's name. The compiler would take seconds to look up every use.
macro_rules! opcodes {
    ($($name:ident)*) => { $(#[allow(non_upper_case_globals)] const $name: Cell = number(stringify!($name));)* };
}

opcodes!(no li du dr sw pu po ju ca cc re eq ne lt gt fe st ad su mu di an or xo sh zr ii);

macro_rules! fuse {
    ($($kind:literal => [$($($opcode:ident)+),+])*) => {
        /// The bundles of each sequence. The list is sorted, so a sequence follows its prefixes.
        pub const SEQUENCES: &[&[Cell]] = &[$(&[$(pack(&[$($opcode),+])),+]),*];
    };
}

include!("sequences.in");

/// What each sequence needs.
pub const NEEDS: &[Needs] = &{
    let (mut all, mut index) = ([needs(&[]); SEQUENCES.len()], 0);
    while index < SEQUENCES.len() {
        all[index] = needs(SEQUENCES[index]);
        index += 1;
    }
    all
};

/// How many cells each kind covers.
pub static SPANS: [u8; FIRST_SEQUENCE + SEQUENCES.len()] = {
    let (mut spans, mut index) = ([1; _], 0);
    while index < SEQUENCES.len() {
        spans[FIRST_SEQUENCE + index] = NEEDS[index].cells as u8;
        index += 1;
    }
    spans
};

/// The bundles of every fused sequence.
pub fn sequences() -> &'static [&'static [Cell]] {
    SEQUENCES
}
