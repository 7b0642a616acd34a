//! The harness, and the crates that it is made of. They are one program, which is linked once.

mod checks;
mod conformance;
mod dialects;
mod diff;
mod fuzz;
mod muri;
mod nga;
mod odd;
mod portable;
mod seeds;
mod snapshots;
mod unu;
