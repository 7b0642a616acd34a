//! Builds a RETRO 12 image in three stages and checks that they agree.
//!
//! This crate is the engine of the `retro-image` command, which the package `retro-selfhost`
//! installs. That command is the interface to rely on.

/// What our own commands and tests are built from. It is not a stable interface: any release may
/// change any of it.
#[doc(hidden)]
#[path = ""]
pub mod internal {
    pub mod bundle;
    pub mod cli;
    pub mod diagnostic;
    pub mod diff;
    pub mod explain;
    pub mod extend;
    pub mod headers;
    pub mod image_file;
    pub mod layout;
    pub mod listing;
    pub mod map;
    pub mod muri;
    pub mod output;
    pub mod pipeline;
    pub mod plan;
    pub mod provenance;
    pub mod release;
    pub mod results;
    pub mod script;
    pub mod shifted;
    pub mod snapshots;
    pub mod source;
    pub mod sums;
    pub mod tool;
    pub mod tree;
    pub mod unu;
    pub mod vary;
}

use internal::*;
