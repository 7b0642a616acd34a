//! The cheap tier: code that is compiled in one pass, with no analysis.
//!
//! A unit pays only once most of what runs around it has units too, and a program that spreads a tenth
//! of a second over much code ends before that. A *strip* costs so little that all code which has run a
//! few times can have one. It is a stretch of bundles from one address, its *head*, on. It runs through
//! branches that are not taken and through calls of short words, and ends with a jump to another strip.
//!
//! Between strips both stacks are in memory, but for the top of the data stack. Calls and returns are
//! jumps too, by a table of addresses, so a program may do what it likes with its address stack, and a
//! strip can be discarded without any other. A strip never traps. Before anything unusual it brings the
//! stacks up to date and exits, and the plain machine's rules go on from that very opcode.
//!
//! To the rest of the tier, strips are only a faster interpreter.
//!
//! | module | job |
//! |---|---|
//! | `walk` | runs strips, and steps through the code that has none |
//! | `shelf` | keeps the strips, and decides when to make and to discard one |
//! | `account` | lets the fused interpreter take over while strips do not pay |
//! | `visit` | passes the machine's state into strips and back |
//! | `batch`, `route`, `opcodes`, `cache` | write the machine code |

mod account;
mod batch;
mod cache;
mod opcodes;
mod route;
mod shelf;
mod visit;
mod walk;

pub use shelf::Shelf;
pub use walk::{Walker, run};
