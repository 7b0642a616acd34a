//! A stack effect: how many values a word takes from each stack, and how many it leaves.

use std::fmt;

use serde::Serialize;

/// An effect shows up to this many values as letters, and more as a count.
const MOST_LETTERS: usize = 12;

/// What happens to one stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Change {
    /// How many values must be there.
    pub takes: usize,
    /// How many are in their place afterwards.
    pub leaves: usize,
}

/// What a word does to the three stacks. It displays as in the glossary: `(nn-n) float (F-)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Effect {
    /// The data stack.
    pub data: Change,
    /// The address stack, without the word's own return address.
    pub address: Change,
    /// The float stack.
    pub float: Change,
}

impl Change {
    /// Takes so many values, and leaves so many.
    pub const fn new(takes: usize, leaves: usize) -> Self {
        Self { takes, leaves }
    }

    /// By how much the stack grows.
    pub fn net(self) -> isize {
        self.leaves as isize - self.takes as isize
    }

    /// This change, and then another.
    pub(super) fn then(self, next: Self) -> Self {
        let lacking = next.takes.saturating_sub(self.leaves);
        Self::new(self.takes + lacking, self.leaves + lacking - next.takes + next.leaves)
    }

    /// The same change, written with at least so many values taken.
    pub fn reaching(self, takes: usize) -> Self {
        Self::new(takes, takes).then(self)
    }

    fn write(self, f: &mut fmt::Formatter<'_>, letter: &str) -> fmt::Result {
        let side = |count: usize| match count {
            0..=MOST_LETTERS => letter.repeat(count),
            _ => format!("{count}*{letter}"),
        };
        write!(f, "({}-{})", side(self.takes), side(self.leaves))
    }
}

impl Effect {
    /// An effect on the data stack alone.
    pub const fn of_data(takes: usize, leaves: usize) -> Self {
        let none = Change::new(0, 0);
        Self { data: Change::new(takes, leaves), address: none, float: none }
    }

    /// The same, with a change to the float stack.
    pub const fn with_floats(self, takes: usize, leaves: usize) -> Self {
        Self { float: Change::new(takes, leaves), ..self }
    }
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.data.write(f, "n")?;
        for (name, letter, change) in [("address", "n", self.address), ("float", "F", self.float)] {
            if change != Change::default() {
                write!(f, " {name} ")?;
                change.write(f, letter)?;
            }
        }
        Ok(())
    }
}
