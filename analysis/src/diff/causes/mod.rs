//! The search for each kind of cause. One that is found excuses the cells that it accounts for.

pub(super) mod bookkeeping;
pub(super) mod buffers;
pub(super) mod edits;
pub(super) mod fields;
pub(super) mod halves;
pub(super) mod order;
pub(super) mod renames;
pub(super) mod signed;
