//! What an image holds: its headers, its words and their source lines, as text and beside another.

pub mod bundle;
pub mod diff;
pub mod file;
pub mod hash;
pub mod headers;
mod layout;
pub mod listing;
pub mod map;
pub mod place;
pub mod regions;
pub mod stored;
pub(crate) mod text;
pub mod views;
pub mod word;
