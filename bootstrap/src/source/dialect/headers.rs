//! The header layouts: those of our dialects, and those of other RETRO 12 releases.

use nga_host::Dictionary;

/// Where the fields of a header lie, in cells from its start. Link, xt and class always come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HeaderLayout {
    /// The first character of the name.
    pub name: usize,
}

impl HeaderLayout {
    /// Link, xt, class and name.
    pub const OF_2019: Self = Self { name: 3 };
    /// With a source file, a hash, three stack comments and a description before the name.
    pub const OF_2026: Self = Self { name: 9 };
    /// Every layout that a release of RETRO 12 has had, oldest first.
    pub const RETRO_12: [Self; 5] =
        [Self::OF_2019, Self { name: 4 }, Self { name: 5 }, Self { name: 6 }, Self::OF_2026];

    /// The layout in which the host found an image's `interpret`.
    pub fn of(dictionary: Dictionary) -> Self {
        let found = Self::RETRO_12.into_iter().find(|it| it.name == dictionary.name_offset);
        found.unwrap_or(Self::OF_2019)
    }
}
