//! The header layouts: those of our dialects, and those of other RETRO 12 releases.

use nga_host::Dictionary;

/// The offset of a header's xt. The link to the header before it comes first.
pub const XT: usize = 1;
/// The offset of a header's class.
pub const CLASS: usize = 2;
/// The offset of the first field that only some layouts have.
pub const EXTRA: usize = 3;

/// Where the fields of a header lie, in cells from its start. Link, xt and class always come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HeaderLayout {
    /// The first character of the name.
    pub name: usize,
    /// The fields between the class and the name.
    extras: &'static [Field],
}

/// A field between a header's class and its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// It holds the address of a string, or 0, and has this name.
    Text(&'static str),
    /// It holds the `s:hash` of the word's name.
    Hash,
    /// What it holds is not known.
    Unknown,
}

impl HeaderLayout {
    /// Link, xt, class and name.
    pub const OF_2019: Self = Self::with(&[]);
    /// With a source file, a hash, three stack comments and a description before the name.
    pub const OF_2026: Self = Self::with(&[
        Field::Text("source"),
        Field::Hash,
        Field::Text("stack"),
        Field::Text("astack"),
        Field::Text("fstack"),
        Field::Text("descr"),
    ]);
    /// Every layout that a release of RETRO 12 has had, oldest first.
    pub const RETRO_12: [Self; 5] = [
        Self::OF_2019,
        Self::with(&[Field::Unknown]),
        Self::with(&[Field::Unknown, Field::Hash]),
        Self::with(&[Field::Unknown, Field::Hash, Field::Unknown]),
        Self::OF_2026,
    ];

    const fn with(extras: &'static [Field]) -> Self {
        Self { name: EXTRA + extras.len(), extras }
    }

    /// The layout in which the host found an image's `interpret`.
    pub fn of(dictionary: Dictionary) -> Self {
        let found = Self::RETRO_12.into_iter().find(|it| it.name == dictionary.name_offset);
        found.unwrap_or(Self::OF_2019)
    }

    /// The fields between the class and the name, each with its offset.
    pub fn extras(self) -> impl Iterator<Item = (usize, Field)> {
        (EXTRA..).zip(self.extras.iter().copied())
    }

    /// The offset of the name's hash, if there is one.
    pub fn hash(self) -> Option<usize> {
        self.extras().find(|&(_, field)| field == Field::Hash).map(|(offset, _)| offset)
    }

    /// What a listing calls the field at an offset between the class and the name.
    pub fn field_name(self, offset: usize) -> String {
        match self.extras().find(|&(at, _)| at == offset) {
            Some((_, Field::Text(name))) => name.into(),
            Some((_, Field::Hash)) => "hash".into(),
            _ => format!("field {offset}"),
        }
    }
}
