//! What an image holds: its words and their source lines, as text and beside another image.
//!
//! This crate reads an image and never runs it. It serves the commands, and any release may change
//! any of it.

#![forbid(unsafe_code)]

pub mod diff;
pub mod effects;
pub mod hash;
mod layout;
pub mod listing;
pub mod map;
pub mod place;
pub mod stored;
pub mod views;
pub mod word;
