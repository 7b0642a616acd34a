//! A running RETRO.

pub mod images;
