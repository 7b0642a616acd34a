//! Notices when a path comes round again, and whether the stacks are as deep as they were.

use nga_host::Cell;

use super::behaviour::{Drift, Obstacle};
use super::path::{End, Path, Patience, Step, Turn};
use super::walk::Walk;

const FEW_TURNS: usize = 3;
const MANY_TURNS: usize = 40;

impl Walk<'_, '_> {
    /// A path has gone back from the cell `from` to the one after its `ip`.
    pub fn go_round(&mut self, path: &mut Path, from: Cell) -> Step {
        let (head, context) = (path.ip, path.stacks.context());
        path.turns.retain(|inner| !(head < inner.head && inner.head < from));
        let same = path.turns.iter().position(|it| it.head == head && it.context == context);
        let mut drifted = 0;
        if let Some(earlier) = same.and_then(|index| path.turns.drain(index..).next()) {
            if path.guesses > earlier.guesses {
                self.found.is_doubtful = true;
                return Err(End::Blocked(Obstacle::Call));
            }
            drifted = self.compare_turns(path, from, &earlier)?;
        }
        let stacks = path.stacks.clone().into();
        path.turns.push(Turn { head, context, stacks, drifted, guesses: path.guesses });
        if same.is_some() { self.join(path) } else { Ok(()) }
    }

    /// Notes a change of depth, and tells how many turns have had one.
    fn compare_turns(&mut self, path: &mut Path, from: Cell, earlier: &Turn) -> Result<usize, End> {
        let turn = path.stacks.depths().less(earlier.stacks.depths());
        if turn.each() == [0; 3] {
            return Ok(earlier.drifted);
        }
        self.found.unwinds |= self.found.measures_nesting && turn.address < 0 && turn.data <= 0;
        if let Some(obstacle) = path.passed {
            return Err(End::Blocked(obstacle));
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
