//! Goes through a file's lines, and tells what part each plays.

use super::fences::{Fences, Kind, closes_labelled, labelled};
use super::line::{Line, whole_lines, without_end};

/// What a line is to the file around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Prose,
    Opens(Kind),
    Code,
    Closes,
    /// It starts a block with a label, as Markdown has them, which is prose.
    OpensLabelled,
    /// It would open code, but lies in such a block.
    HiddenFence,
    ClosesLabelled,
}

#[derive(Clone, Copy)]
enum Within {
    Prose,
    Block,
    /// A labelled block that was opened by so many backticks.
    Labelled(usize),
}

/// An iterator over the lines of a text, each with its role.
pub struct Walk<'a> {
    rest: &'a [u8],
    number: usize,
    /// None if every line is code.
    fences: Option<Fences>,
    within: Within,
    /// The rest of the text is known to have no line of this many backticks, or more.
    missing_width: usize,
}

impl<'a> Walk<'a> {
    /// A walk through a text that has so many lines of its file before it.
    pub fn new(text: &'a [u8], lines_before: usize, fences: Option<Fences>) -> Self {
        let (within, missing_width) = (Within::Prose, usize::MAX);
        Self { rest: text, number: lines_before, fences, within, missing_width }
    }

    /// The text after the line that was given last.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    fn role(&mut self, line: &[u8]) -> Role {
        let Some(fences) = &self.fences else { return Role::Code };
        // Where backticks are no fences they hide none, so a stray label cannot lose any code.
        let hides_fences = || fences.has_backticks();
        let (role, within) = match (self.within, fences.opens(line)) {
            (Within::Block, _) if fences.include(line) => (Role::Closes, Within::Prose),
            (Within::Block, _) => (Role::Code, Within::Block),
            (Within::Labelled(width), _) if closes_labelled(line, width) => {
                (Role::ClosesLabelled, Within::Prose)
            }
            (Within::Labelled(_), Some(kind)) if hides_fences() => {
                let is_sample = kind == Kind::Test || line.contains(&b'`');
                (if is_sample { Role::Prose } else { Role::HiddenFence }, self.within)
            }
            (_, Some(kind)) => (Role::Opens(kind), Within::Block),
            (Within::Labelled(_), None) => (Role::Prose, self.within),
            (Within::Prose, None) => match labelled(line) {
                Some((width, _)) if !hides_fences() || self.is_closed_later(width) => {
                    (Role::OpensLabelled, Within::Labelled(width))
                }
                _ => (Role::Prose, Within::Prose),
            },
        };
        self.within = within;
        role
    }

    /// Whether a labelled block that opens here has a last line. Without one it is no block.
    fn is_closed_later(&mut self, width: usize) -> bool {
        let closes = |line| closes_labelled(without_end(line), width);
        let is_closed = width < self.missing_width && whole_lines(self.rest).any(closes);
        if !is_closed {
            self.missing_width = self.missing_width.min(width);
        }
        is_closed
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = (Line<'a>, Role);

    fn next(&mut self) -> Option<Self::Item> {
        let whole = whole_lines(self.rest).next()?;
        self.rest = &self.rest[whole.len()..];
        self.number += 1;
        let text = without_end(whole);
        Some((Line { number: self.number, text }, self.role(text)))
    }
}
