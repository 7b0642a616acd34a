//! Building images, and the manual that tells how.

mod adopting;
mod bootstrap;
mod dialects;
mod finishing;
mod howto;
mod limits;
mod links;
mod mishaps;
mod plans;
mod records;
mod released;
mod seeds;
pub mod tree;
