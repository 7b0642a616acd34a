//! The native tier: hot code, compiled for the processor. It knows opcodes, and never words.
//!
//! There are two kinds of native code. This page is about the one that is made with care. The cheap one,
//! [`strips`], stands in for the interpreter below wherever that pays.
//!
//! # Units
//!
//! What is compiled is a *unit*: the code from one address on, up to its return. That is mostly a word,
//! or a loop that the interpreter was in. A unit has inlined what is small or takes a quotation, and
//! keeps the values of the stacks in registers. It calls other units through a table of addresses,
//! with the processor's own calls. So a computed call stays in native code, and a unit can be discarded
//! without its callers.
//!
//! Before a call, a unit writes all but the top of the data stack to memory, its return addresses too.
//! The processor's stack therefore holds nothing that matters, and can be dropped at any time. That is
//! a *cut*, and is what happens when a program does anything odd with its address stack.
//!
//! # Exits and doors
//!
//! Native code never traps. Before anything unusual, it takes an *exit*: a table tells Rust how to
//! bring the stacks, `ip` and the fuel up to date, and the interpreter goes on from that very opcode.
//! A *door* is the reverse. Each unit has one at its start, at the head of each loop, and after each
//! call, and it is open if the stacks hold the addresses that the unit expects there.
//! A device is invoked between an exit and a door, so native code never calls one.
//!
//! ```text
//!   fused interpreter <--> scout -- door --> unit <-- calls --> unit
//!                            ^                |
//!                            +----- exit -----+
//! ```
//!
//! # What gets compiled
//!
//! The fused interpreter counts nothing. Now and then a *scout* takes over from it, and steps through
//! a few hundred bundles. At each call or jump it looks for an open door, and otherwise counts the
//! address, which is compiled once it is hot. A budget limits both scouting and compiling.
//!
//! # Why it is exact
//!
//! The translator reads the code from memory, and tests at run time whatever it cannot prove. Each cell
//! that it reads is pinned in the code map. Native code leaves a store into such a cell to the
//! interpreter, and the units that rely on it are discarded before any native code runs again.
//!
//! | module | job |
//! |---|---|
//! | `tier`, `compiler`, `budget` | scout, and decide what to compile and when |
//! | `survey` | guesses at the sizes of words, and remembers what has been learnt |
//! | `translate`, `ir` | turn bundles into a graph of simple operations |
//! | `generate` | turns that into the instructions of x86-64 or ARM64 |
//! | `units`, `executable` | keep the units, and the pages that hold their code |
//! | `crossing`, `context` | pass the machine's state through doors and exits |
//! | `strips` | is the cheap kind of code, with an assembler and pages of the same sort |
//! | `stride` | runs loops that search, compare, copy or fill, many cells at a time |

mod budget;
mod bundle;
mod compiler;
mod context;
mod crossing;
mod executable;
mod generate;
mod ir;
mod stride;
mod strips;
mod survey;
mod tier;
mod translate;
mod tuning;
mod units;

pub use tier::{Host, Tier, is_worth_running, run};
pub use translate::Surroundings;
