//! One way through a word, and how it ends.

use std::rc::Rc;

use nga_host::Cell;

use super::behaviour::Obstacle;
use super::stacks::Stacks;

/// One way through the word, up to some opcode.
#[derive(Clone, Default)]
pub(super) struct Path {
    /// The last cell that was read, as on the machine.
    pub ip: Cell,
    /// What is left of the bundle, with the next opcode in the lowest byte.
    pub opcodes: u32,
    pub stacks: Stacks,
    /// The loops that it is in.
    pub turns: Vec<Turn>,
    /// The last site in the word's own code that it passed.
    pub latest_site: Cell,
    /// The site at which it left an earlier path.
    pub branch: Option<Cell>,
    /// The obstacle that it has gone past. It then shows only whether the word may still return,
    /// and whether the obstacle is in a loop.
    pub passed: Option<Obstacle>,
    /// How often it has gone past one.
    pub guesses: usize,
}

/// Why a path goes no further.
pub(super) enum End {
    /// It has left the word, or another path has shown all that it could.
    Done,
    /// It has stopped the machine.
    Stopped,
    Blocked(Obstacle),
}

pub(super) type Step = Result<(), End>;

/// A path's last arrival at the head of a loop.
#[derive(Clone)]
pub(super) struct Turn {
    pub head: Cell,
    pub context: u64,
    pub stacks: Rc<Stacks>,
    /// How many turns so far have changed a depth.
    pub drifted: usize,
    pub guesses: usize,
}

impl Turn {
    /// Whether the loop is over once the address stack is down to so many calls.
    pub fn ends_within(&self, calls: usize) -> bool {
        self.stacks.calls().count() > calls
    }
}

/// For how many turns a walk follows a loop that changes a depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Patience {
    /// Enough to see that it does. Then its counters are forgotten, so that a path can leave it.
    Little,
    /// Enough to reach the end of one with a small fixed count.
    Much,
}
