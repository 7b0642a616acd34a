//! The words of the RETRO 12 dialects.

pub mod cases;
mod growth;
mod index;
mod manual;
mod packing;
