//! The machine on which `debug.retro` runs, and through which its guest reaches a world.
//!
//! The debugger runs its guest by itself, in an array of its own memory. The host only serves the
//! guest's device calls: `reach` tells which cells a call may touch, `stand_in` carries it out, and
//! `devices` is all that the debugger can ask for.

mod devices;
mod reach;
mod stand_in;

use std::process::ExitCode;

use anyhow::{Result, bail};
use nga_engine::{Engine, Machine};
use nga_host::{Limits, MemoryDevices, Stop, Trap};
use retro_bootstrap::stages::tool::Tool;
use retro_runtime::internal::Ended;
use retro_source::{Source, explain, unu};

use crate::{embedded, worlds};
use devices::ToolDevices;
pub use stand_in::StandIn;

/// The debugger holds its guest's memory, five tables of that size, and the text of the sources.
/// Nearly all of that is never touched, and so costs nothing.
const MEMORY: usize = 8 * Limits::RETRO.memory;

/// Runs the debugger to its end. `inputs` has its arguments, and copies of the files that they name.
pub fn run(inputs: MemoryDevices, guest: StandIn, engine: Engine) -> Result<ExitCode> {
    let script = Source::new(Tool::Debug.file_name(), Tool::Debug.script(&embedded::TREE)?.text());
    let limits = Limits { memory: MEMORY, ..Limits::RETRO };
    let (interpreter, mut machine) = Machine::load(&embedded::image()?.image, limits, engine)?;
    let mut devices = ToolDevices::new(inputs, guest);
    let mut outcome = Ok(());
    for token in unu::extract(&script, false)?.tokens() {
        outcome = match (machine.feed(&interpreter, token.text, &mut devices), devices.ended) {
            (Ok(Stop::Returned), _) => continue,
            (Err(_), Some(ended)) => Err(ended),
            (Err(Trap::Exit(status)), _) => Err(Ended::Exit(status)),
            (Err(trap), _) => {
                bail!(explain::at_token(&script.name, token, &explain::cause(trap, &machine)))
            }
            (Ok(_), _) => bail!(explain::unknown_word(&script.name, token)),
        };
        break;
    }
    Ok(worlds::leave(devices.guest.session, outcome))
}
