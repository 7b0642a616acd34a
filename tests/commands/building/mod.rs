//! Building images, and the manual that tells how.

mod bootstrap;
mod dialects;
mod howto;
mod limits;
mod links;
mod mishaps;
mod plans;
mod records;
mod released;
mod seeds;
