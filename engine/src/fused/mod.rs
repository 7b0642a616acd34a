//! The fused interpreter: common sequences of bundles, each run with one dispatch and one check.
//!
//! When a cell first runs, the longest listed sequence that starts there is noted as its kind in
//! the code map. A store into any of those bundles forgets that. Literals are always read from
//! memory.
//!
//! Each kind has a *handler*: a function that takes the machine's registers as its arguments, and ends
//! by calling the next handler. The optimiser turns those calls into jumps, so the registers stay in
//! the processor's own. Nothing relies on that, since a chain of handlers is kept short.
//!
//! A sequence does only what is ordinary. It passes anything else, such as a store into code, to the
//! handler that checks each opcode. That in turn leaves traps and most devices to the caller.

mod checked;
mod cpu;
mod decode;
mod dispatch;
mod needs;
mod sequences;

pub use cpu::prepare;
pub use dispatch::{Interpreted, run};
#[cfg(feature = "native")]
pub use needs::needs;
pub use sequences::{MOST_BUNDLES, SPANS, sequences};
