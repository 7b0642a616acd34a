//! Running a machine in strips, and step by step where it has none.

use nga_host::internal::Opcode;

use super::visit::Exit;
use crate::native::bundle;
use crate::native::tier::{Host, note_run};
use crate::runner::Progress;

/// A walk ends after about this many bundles, so that a scout can have its turn.
const LONGEST_WALK: u64 = 12_000;

/// Runs for some thousands of bundles, or until strips stop paying.
pub fn run(host: &mut impl Host) -> Progress {
    let fuel = host.state().plain.fuel;
    let (mut may_be_head, mut is_waiting) = (true, false);
    loop {
        let (tier, state, surroundings) = host.tier();
        let Some(shelf) = tier.shelf.as_deref_mut().filter(|shelf| shelf.pays()) else {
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
                let bundle = note_run(state, state.plain.ip);
                may_be_head = bundle.is_none_or(ends_stretch);
                host.step()?
            }
        };
        if progress.is_some() {
            return Ok(progress);
        }
    }
}

/// Whether a strip may start at the bundle that runs after this one.
fn ends_stretch(bundle: nga_host::Cell) -> bool {
    use Opcode::{CountDevices, QueryDevice};
    bundle::opcodes(bundle)
        .any(|it| bundle::may_jump(it) || matches!(it, CountDevices | QueryDevice))
}
