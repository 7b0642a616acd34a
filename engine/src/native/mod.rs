//! The native tier: hot code, compiled for the processor by Cranelift.
//!
//! It knows opcodes and never words. The work goes through these modules in turn:
//!
//! 1. `tier` lets the fused interpreter run, and `visit` enters the code that there is. When `pace`
//!    says that compiling has become worth its cost, `look` chooses what to compile.
//! 2. `profile` records a stretch of the run, and grows from it the graph of a *region*: a loop or
//!    a recursive word, with all that it calls inlined.
//! 3. `lower` turns a graph into Cranelift's instructions. It keeps the stacks' values in registers
//!    and works out what is constant, so that calls, returns and quotations cost nothing.
//! 4. `executable` maps the result and calls it. It holds all of the engine's `unsafe`.
//!
//! Two rules keep it exact. The graph is only a hint: `lower` reads the code from memory, and tests
//! whatever it cannot prove. And native code never traps: before anything unusual it takes an
//! *exit*, which restores the machine's state, and the interpreter goes on from that very opcode.

mod bundle;
mod compiler;
mod context;
mod executable;
mod exit;
mod look;
mod lower;
mod pace;
mod profile;
mod regions;
mod stacks;
mod tier;
mod visit;

pub use tier::{Host, Tier, run};
