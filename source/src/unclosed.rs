//! Notices a definition or a quotation that a token leaves unclosed, for builds and sessions alike.
//!
//! Both rules look at what a token did to the machine, and not at how it is spelt alone, since a
//! program may define sigils and macros of its own. `retro-src/tools/unclosed.retro` is the twin.

use nga_host::Cell;
use nga_host::address::{DICTIONARY, HEAP};

use crate::diagnostic::quote;
use crate::feeder::Feeder;
use crate::text;

/// The bundle `liju....`, with which code jumps over a quotation.
const JUMP: Cell = 1793;

/// A definition that is open as a token which starts with `:` is about to run.
#[derive(Clone, Copy, Debug)]
pub struct OpenDefinition {
    header: Cell,
}

impl OpenDefinition {
    /// Looks at the machine before a token runs. A definition inside a quotation is no mistake,
    /// because the code around it jumps over its header.
    pub fn before(token: &[u8], feeder: &Feeder, memory: &[Cell], stack: &[Cell]) -> Option<Self> {
        let is_open = token.starts_with(b":") && feeder.is_compiling(memory);
        (is_open && OpenQuotation::innermost(memory, stack).is_none())
            .then(|| Self { header: memory[DICTIONARY] })
    }

    /// The warning to give once the token has run, if it did start another definition.
    pub fn warning(self, token: &[u8], feeder: &Feeder, memory: &[Cell]) -> Option<String> {
        let newest = memory[DICTIONARY];
        if newest == self.header || cell(memory, newest.wrapping_add(1)) != memory[HEAP] {
            return None;
        }
        let name = feeder.dictionary().name(memory, usize::try_from(self.header).ok()?);
        let name = quote(&text::encode(feeder.encoding, name));
        Some(format!(
            "{} starts a definition, but {name} is still open; end it with `;`",
            quote(token)
        ))
    }
}

/// A quotation whose `]` has not come.
///
/// Until it does, the data stack holds the old state of `Compiler` and the address of the body, and
/// the jump before the body leads to 0.
#[derive(Clone, Copy, Debug)]
pub struct OpenQuotation {
    /// Where the address of the body lies on the data stack, counted from the bottom. The line
    /// that put it there is the line of the `[`.
    pub slot: usize,
    body: Cell,
}

impl OpenQuotation {
    /// Looks at the machine after a token has run, for a `;` that ended a definition too early.
    ///
    /// A `]` may yet follow, as in `[ :inner ; ]`. So keep the result, and report it at this `;`
    /// if it [is still open](Self::is_open) at a trap, or when the source ends.
    pub fn after(token: &[u8], feeder: &Feeder, memory: &[Cell], stack: &[Cell]) -> Option<Self> {
        let has_ended = token.starts_with(b";") && !feeder.is_compiling(memory);
        has_ended.then(|| Self::innermost(memory, stack))?
    }

    /// Whether no `]` has closed it since.
    pub fn is_open(self, memory: &[Cell]) -> bool {
        (3..=memory[HEAP]).contains(&self.body)
            && [cell(memory, self.body - 2), cell(memory, self.body - 1)] == [JUMP, 0]
    }

    /// What to say at the `;`, given the line of the `[`.
    pub fn message(line: usize) -> String {
        format!("`;` ends the definition, but the `[` of line {line} is still open")
    }

    fn innermost(memory: &[Cell], stack: &[Cell]) -> Option<Self> {
        let above_a_flag = (1..stack.len()).rev().filter(|&slot| matches!(stack[slot - 1], 0 | -1));
        above_a_flag.map(|slot| Self { slot, body: stack[slot] }).find(|it| it.is_open(memory))
    }
}

/// A cell of memory, or 0 outside it.
fn cell(memory: &[Cell], address: Cell) -> Cell {
    usize::try_from(address).ok().and_then(|address| memory.get(address)).copied().unwrap_or(0)
}
