//! Building an image: the Rust tools of stage0, the RETRO tools, and the pipeline that compares them.

pub mod explain;
pub mod extend;
mod guest;
pub mod mapping;
pub mod muri;
pub mod pipeline;
pub mod script;
pub mod shifted;
pub mod signed;
pub mod stage;
pub mod tool;
pub mod toolchain;
pub mod vary;
pub mod witness;
