//! The header layouts: those of our dialects, and those of other RETRO 12 releases.

use nga_host::Dictionary;

/// How many bytes a cell has, where addresses count bytes.
pub const CELL_BYTES: usize = 4;

/// Where the fields of a header lie, in cells from its start. A link, an xt and a class follow each
/// other in every layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HeaderLayout {
    /// The link to the header before. A cell ahead of it is a second such link.
    pub link: usize,
    /// The start of the name.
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
    /// It holds whatever programs put there, and has this name.
    Free(&'static str),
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
    /// With a link to the header that was made before, and a field for documentation.
    pub const OF_9_2: Self = Self { link: 1, name: 5, extras: &[Field::Free("doc")] };
    /// Every layout that a release of RETRO 12 has had, oldest first.
    pub const RETRO_12: [Self; 5] = [
        Self::OF_2019,
        Self::with(&[Field::Unknown]),
        Self::with(&[Field::Unknown, Field::Hash]),
        Self::with(&[Field::Unknown, Field::Hash, Field::Unknown]),
        Self::OF_2026,
    ];

    const fn with(extras: &'static [Field]) -> Self {
        Self { link: 0, name: 3 + extras.len(), extras }
    }

    /// The layout in which the host found an image's `interpret`.
    pub fn of(dictionary: Dictionary) -> Self {
        let found = Self::RETRO_12.into_iter().find(|it| it.name == dictionary.name_offset);
        found.unwrap_or(Self::OF_2019)
    }

    /// The offset of the xt.
    pub fn xt(self) -> usize {
        self.link + 1
    }

    /// The offset of the class.
    pub fn class(self) -> usize {
        self.link + 2
    }

    /// The fields between the class and the name, each with its offset.
    pub fn extras(self) -> impl Iterator<Item = (usize, Field)> {
        (self.class() + 1..).zip(self.extras.iter().copied())
    }

    /// The offset of the name's hash, if there is one.
    pub fn hash(self) -> Option<usize> {
        self.extras().find(|&(_, field)| field == Field::Hash).map(|(offset, _)| offset)
    }

    /// What a listing calls the field at an offset between the class and the name.
    pub fn field_name(self, offset: usize) -> String {
        match self.extras().find(|&(at, _)| at == offset) {
            Some((_, Field::Text(name) | Field::Free(name))) => name.into(),
            Some((_, Field::Hash)) => "hash".into(),
            _ => format!("field {offset}"),
        }
    }
}
