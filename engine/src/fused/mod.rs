//! The fused interpreter: common sequences of bundles, each run with one dispatch and one check.
//!
//! When a cell first runs, the longest listed sequence that starts there is noted as its kind in
//! the code map. A store into any of those bundles forgets that. Literals are always read from
//! memory. What runs near the end of memory, of a stack or of the fuel is left to the caller, which
//! has every check, and so is a device that no shortcut covers.

mod cpu;
mod dispatch;
mod needs;
mod unlisted;

pub use cpu::prepare;
pub use dispatch::{MOST_BUNDLES, SPANS, run, sequences};
