//! The addresses at which the parts of an image start.

use std::collections::BTreeMap;

use crate::map::Map;
use crate::word::Kind;
use retro_source::diagnostic::escape;
use retro_source::headers::{Header, HeaderLayout};

/// What starts at an address. It runs up to whatever starts next.
pub(super) enum Start {
    /// The header with this index.
    Header(usize),
    /// The code or data of that header.
    Body(usize),
    Other(Kind, String),
}

/// Where two things claim an address, the one that is added first has it.
pub(super) type Starts = BTreeMap<usize, Start>;

/// How an image is divided.
pub(super) struct Outline {
    pub layout: HeaderLayout,
    /// The headers that are whole and do not overlap, by rising address.
    pub headers: Vec<Header>,
    /// Where the words start that the kernel compiled.
    pub library: usize,
    pub starts: Starts,
}

pub(super) fn outside(name: &str) -> Start {
    Start::Other(Kind::Outside, name.into())
}

/// Adds those labels of a map whose addresses are free.
pub(super) fn add_labels(starts: &mut Starts, map: Option<&Map>, is_free: impl Fn(usize) -> bool) {
    for (name, address) in map.iter().flat_map(|map| map.labels()).filter(|it| is_free(it.1)) {
        starts.entry(address).or_insert(Start::Other(Kind::Label, escape(name.as_bytes())));
    }
}
