//! What an image holds: its words and their source lines, as text and beside another image.
//!
//! A [`Listing`] divides an image into words, and a [`Map`] ties those to their sources. [`diff`]
//! compares two listings, and [`effects`] works out what each word does to the stacks.
//!
//! This crate reads an image and never runs it. It serves the commands, and any release may change
//! any of it.

#![forbid(unsafe_code)]

pub mod diff;
pub mod effects;
mod hash;
mod layout;
mod listing;
mod map;
mod place;
mod stored;
mod views;
mod word;

pub use hash::Hash;
pub use listing::Listing;
pub use map::{Facts, Known, MAP_FILE, Map, MappedLabel, MappedLine};
pub use place::{Place, Span};
pub use stored::Stored;
pub use views::{Disassembly, Overview};
pub use word::{Kind, Line, Word};
