//! Works out what each word does to the stacks, from its compiled code.
//!
//! A *walk* follows every path through a word with stand-ins for the values, and forks where
//! one that it does not know decides. It knows the opcodes and nothing of `if` or `times`: it goes
//! into a combinator as the machine would, with the quotations and return addresses on its stacks.
//! A word that always does the same is walked once, and its callers use the result.

mod behaviour;
mod calls;
mod devices;
mod effect;
mod loops;
mod memory;
mod opcodes;
mod path;
mod roles;
mod solver;
mod stacks;
mod value;
mod walk;
mod words;

pub use behaviour::{Behaviour, DeadEnd, Drift, Exit, Obstacle, Store, Verdict};
pub use effect::{Change, Effect};
pub use stacks::Depths;
pub use words::{Effects, Promise};
