//! Running a machine in strips, and step by step where it has none.

use nga_host::Cell;
use nga_host::internal::Opcode;

use super::shelf::Shelf;
use super::visit::Exit;
use crate::native::bundle;
use crate::native::translate::Surroundings;
use crate::runner::{Progress, Runner};
use crate::state::EngineState;

/// A walk ends after about this many bundles, so that a scout can have its turn.
const LONGEST_WALK: u64 = 12_000;

/// What a walk needs of a run.
pub trait Walker: Runner {
    fn shelf(&mut self) -> Option<(&mut Shelf, &mut EngineState, Surroundings<'_>)>;
}

/// Runs for some thousands of bundles, or until strips stop paying.
pub fn run(host: &mut impl Walker) -> Progress {
    let fuel = host.state().plain.fuel;
    let (mut may_be_head, mut is_waiting) = (true, false);
    loop {
        let Some((shelf, state, surroundings)) = host.shelf().filter(|it| it.0.pays()) else {
            return Ok(None);
        };
        // A device may have given the machine more fuel.
        if may_be_head && fuel.abs_diff(state.plain.fuel) > LONGEST_WALK {
            return Ok(None);
        }
        let exit = if may_be_head { shelf.visit(state, surroundings) } else { Some(Exit::Before) };
        let progress = match exit {
            Some(Exit::AtHead) => continue,
            Some(Exit::Within(rest)) => {
                shelf.note_step(false);
                host.finish(&Opcode::unpack(rest)?)?
            }
            Some(Exit::Before) | None => {
                if may_be_head {
                    is_waiting = exit.is_none() && shelf.warm(state);
                }
                shelf.note_step(is_waiting);
                may_be_head = state.note_run().is_none_or(ends_stretch);
                host.step()?
            }
        };
        if progress.is_some() {
            return Ok(progress);
        }
    }
}

/// Whether a strip may start at the bundle that runs after this one.
fn ends_stretch(bundle: Cell) -> bool {
    use Opcode::{CountDevices, QueryDevice};
    bundle::opcodes(bundle)
        .any(|it| bundle::may_jump(it) || matches!(it, CountDevices | QueryDevice))
}
