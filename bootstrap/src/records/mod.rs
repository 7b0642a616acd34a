//! What a build leaves behind: hashes, provenance, releases and snapshots, all written by rename.

pub mod golden;
pub mod output;
pub mod provenance;
pub mod release;
pub mod results;
pub mod snapshots;
pub mod sums;
