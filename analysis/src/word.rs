//! A part of an image, with the lines that show it.

use std::borrow::Cow;
use std::fmt;

use serde::Serialize;

use crate::place::{Place, Span};

/// A reference shows this many bytes of a name, so that many uses of a long one stay cheap.
const SHORT_NAME: usize = 64;

/// A name, clipped if it is long.
pub(crate) fn short_name(name: &str) -> Cow<'_, str> {
    match name.split_at(name.floor_char_boundary(SHORT_NAME)) {
        (whole, "") => whole.into(),
        (start, _) => format!("{start}...").into(),
    }
}

/// What a part of an image is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// It has a header.
    Word,
    /// Kernel code or data that only a map can name.
    Label,
    /// It belongs to no word.
    Outside,
}

/// A part of an image. Every cell belongs to one.
#[derive(Clone, Debug)]
pub struct Word {
    /// Its name, fit for a terminal; or what it is, if it is outside any word.
    pub name: String,
    /// Whether it is a word proper.
    pub kind: Kind,
    /// Whether its header is off the dictionary chain.
    pub hidden: bool,
    /// Whether it is a variable or a constant.
    pub is_data: bool,
    /// Its header, which in the kernel lies apart from the body.
    pub header: Option<Span>,
    /// Its code or data. A constant has none.
    pub body: Span,
    /// Where it is defined, if there is a map.
    pub place: Option<Place>,
    /// Its header and body as text.
    pub lines: Vec<Line>,
}

/// A line of a listing.
#[derive(Clone, Debug)]
pub struct Line {
    /// The cells that it shows; none for a label.
    pub cells: Span,
    /// The text, indented by the depth of quotations.
    pub text: String,
}

impl Word {
    pub(crate) fn new(kind: Kind, name: String, body: Span) -> Self {
        Self {
            name,
            kind,
            hidden: false,
            is_data: false,
            header: None,
            body,
            place: None,
            lines: Vec::new(),
        }
    }

    /// Its name as other words refer to it: clipped, if it is long.
    pub(crate) fn short_name(&self) -> Cow<'_, str> {
        short_name(&self.name)
    }

    /// Its body, with the header if that comes just before.
    pub fn range(&self) -> Span {
        let header = self.header.filter(|header| header.end == self.body.start);
        Span { start: header.map_or(self.body.start, |it| it.start), end: self.body.end }
    }

    /// The addresses of its header, then of its body.
    pub(crate) fn addresses(&self) -> impl Iterator<Item = usize> + use<> {
        self.header.unwrap_or_default().cells().chain(self.body.cells())
    }
}

/// The name, then the lines. With a map, this holds no address and no line number.
impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.name)?;
        self.lines.iter().try_for_each(|line| writeln!(f, "  {}", line.text))
    }
}
