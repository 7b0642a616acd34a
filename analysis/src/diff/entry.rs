//! A part in which two images differ, as the JSON has it.

use serde::Serialize;

use crate::listing::Listing;
use crate::place::{Place, Span};
use crate::word::{Kind, Word};

/// What became of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It means something else.
    Changed,
    /// Only `b` has it.
    Added,
    /// Only `a` has it.
    Removed,
    /// It means the same, but it or something that it points to lies elsewhere.
    Moved,
}

/// A part that differs.
#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    /// Its name, fit for a terminal.
    pub name: String,
    /// Whether it is a word, a label or outside any word.
    pub kind: Kind,
    /// What became of it.
    pub status: Status,
    /// For a label, the word before it. For a word, the label that holds its first change, where
    /// only one image has a map.
    pub near: Option<String>,
    /// Its name in `a`, if that is another. Only an explanation pairs such words.
    pub was: Option<String>,
    /// Where it is in `a`.
    pub a: Option<Location>,
    /// Where it is in `b`.
    pub b: Option<Location>,
    /// Its unified diff; none if it only moved.
    pub hunks: Vec<Hunk>,
}

/// Where a part is in one image.
#[derive(Clone, Debug, Serialize)]
pub struct Location {
    /// Its body, with the header if that comes just before.
    pub cells: Span,
    /// Its header.
    pub header: Option<Span>,
    /// Where it is defined, if there is a map.
    pub place: Option<Place>,
}

/// Lines that differ, with a few around them.
#[derive(Clone, Debug, Serialize)]
pub struct Hunk {
    /// The lines, the removed ones before the added ones.
    pub lines: Vec<HunkLine>,
}

/// A line of a hunk.
#[derive(Clone, Debug, Serialize)]
pub struct HunkLine {
    /// Which images have it.
    pub change: Change,
    /// The line of the listing.
    pub text: String,
    /// The address of its first cell in `a`.
    pub a: Option<usize>,
    /// The address of its first cell in `b`.
    pub b: Option<usize>,
}

/// Which images have a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    /// Both.
    Same,
    /// Only `a`.
    Removed,
    /// Only `b`.
    Added,
}

impl Status {
    /// Every status, in the order in which a report counts them.
    pub const ALL: [Self; 4] = [Self::Changed, Self::Added, Self::Removed, Self::Moved];

    /// What a report calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Changed => "changed",
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Moved => "moved",
        }
    }
}

impl HunkLine {
    /// The line after its mark: `-`, `+` or a space.
    pub fn marked(&self) -> String {
        let mark = match self.change {
            Change::Same => ' ',
            Change::Removed => '-',
            Change::Added => '+',
        };
        format!("{mark} {}", self.text)
    }
}

impl Entry {
    pub(super) fn new(
        word: &Word,
        status: Status,
        sides: [Option<&Word>; 2],
        hunks: Vec<Hunk>,
    ) -> Self {
        let [a, b] = sides.map(|side| {
            side.map(|it| Location {
                cells: it.range(),
                header: it.header,
                place: it.place.clone(),
            })
        });
        let was = sides[0].map(|old| &old.name).filter(|&name| *name != word.name).cloned();
        Self { name: word.name.clone(), kind: word.kind, status, near: None, was, a, b, hunks }
    }

    /// How many of its lines only one image has.
    pub fn differing_lines(&self) -> usize {
        let lines = self.hunks.iter().flat_map(|hunk| &hunk.lines);
        lines.filter(|line| line.change != Change::Same).count()
    }

    /// Where it is defined: in `b` if that is known.
    pub fn place(&self) -> Option<&Place> {
        [&self.b, &self.a].into_iter().find_map(|side| side.as_ref()?.place.as_ref())
    }

    /// Without a map, a kernel word takes in the labels after it. The one map tells which changed.
    pub(super) fn narrow(&mut self, a: &Listing, b: &Listing) {
        let in_a = a.map.is_some();
        let (listing, side) = if in_a { (a, &mut self.a) } else { (b, &mut self.b) };
        let lines = self.hunks.first().map_or(&[][..], |hunk| &hunk.lines);
        let first = lines.iter().skip_while(|line| line.change == Change::Same);
        let address = first.chain(lines.iter().rev()).find_map(|it| if in_a { it.a } else { it.b });
        let label = address.and_then(|at| listing.word_at(at)).filter(|it| it.kind == Kind::Label);
        if let (Some(label), Some(side), Status::Changed) = (label, side, self.status) {
            (self.near, side.place) = (Some(label.name.clone()), label.place.clone());
        }
    }
}
