//! Building an image: stage0, the RETRO tools, and the pipeline that compares them.

pub mod conformance;
pub mod fast_guest;
pub mod finish;
pub mod mapping;
pub mod pipeline;
pub mod run;
pub mod script;
pub mod shared;
pub mod shifted;
pub mod signed;
pub mod stage;
pub mod threads;
pub mod tool;
pub mod toolchain;
pub mod vary;
pub mod witness;
