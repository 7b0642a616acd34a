//! The words of the RETRO 12 dialects.

pub mod cases;
mod dialect_2026;
mod examples;
mod growth;
mod index;
mod manual;
mod mistakes;
mod own_devices;
mod packing;
mod shifts;
