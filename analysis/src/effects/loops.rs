//! Notices when a path comes round again, and whether the stacks are as deep as they were.

use std::rc::Rc;

use nga_host::Cell;

use super::behaviour::Drift;
use super::stacks::Stacks;
use super::walk::{End, Path, Step, Walk};

/// For how many turns a walk follows a loop that changes a depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Patience {
    /// Enough to see that it does. Then its counters are forgotten, so that a path can leave it.
    Little,
    /// Enough to reach the end of one with a small fixed count.
    Much,
}

const FEW_TURNS: usize = 3;
const MANY_TURNS: usize = 40;

/// A path's last arrival at the head of a loop.
#[derive(Clone)]
pub(super) struct Turn {
    head: Cell,
    context: u64,
    stacks: Rc<Stacks>,
    /// How many turns so far have changed a depth.
    drifted: usize,
}

impl Turn {
    /// Whether the loop is over once the address stack is down to so many calls.
    pub fn ends_within(&self, calls: usize) -> bool {
        self.stacks.calls().count() > calls
    }
}

impl Walk<'_, '_> {
    /// A path has gone back from the cell `from` to the one after its `ip`.
    pub fn go_round(&mut self, path: &mut Path, from: Cell) -> Step {
        let (head, context) = (path.ip, path.stacks.context());
        path.turns.retain(|inner| !(head < inner.head && inner.head < from));
        let same = path.turns.iter().position(|it| it.head == head && it.context == context);
        let mut drifted = 0;
        if let Some(earlier) = same.and_then(|index| path.turns.drain(index..).next()) {
            if path.is_guess {
                self.found.is_doubtful = true;
                return Err(End::Done);
            }
            drifted = self.compare_turns(path, from, &earlier)?;
        }
        path.turns.push(Turn { head, context, stacks: path.stacks.clone().into(), drifted });
        if same.is_some() { self.join(path) } else { Ok(()) }
    }

    /// Notes a change of depth, and tells how many turns have had one.
    fn compare_turns(&mut self, path: &mut Path, from: Cell, earlier: &Turn) -> Result<usize, End> {
        let turn = path.stacks.depths().less(earlier.stacks.depths());
        if turn.each() == [0; 3] {
            return Ok(earlier.drifted);
        }
        let site = if self.extent.contains(&from) { from } else { self.site(path) };
        if !self.found.drifts.contains(&Drift { site, turn }) {
            self.found.drifts.push(Drift { site, turn });
        }
        match (self.patience, earlier.drifted) {
            (Patience::Little, ..FEW_TURNS) => {
                self.found.is_cut_short = true;
                path.stacks.forget_counters(&earlier.stacks, &mut self.ids);
            }
            (Patience::Little, _) => return Err(End::Done),
            (Patience::Much, ..MANY_TURNS) => {}
            (Patience::Much, _) => {
                self.found.is_cut_short = true;
                self.pending.clear();
                return Err(End::Done);
            }
        }
        Ok(earlier.drifted + 1)
    }
}
