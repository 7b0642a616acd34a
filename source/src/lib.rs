//! From text to an image. With `nga-host`, this crate is all of stage0.
//!
//! [`unu`] takes the code out of a [`Source`], [`muri`] assembles a kernel, and [`extend`] has the
//! [`feeder`] hand that kernel the rest. A [`Dialect`] describes each language. Nothing here knows
//! of the engine, or touches a real file.
//!
//! The crate serves `retro-runtime` and the commands. Any release may change any of it.

#![forbid(unsafe_code)]

pub mod bundle;
pub mod diagnostic;
pub mod dialect;
pub mod explain;
pub mod extend;
pub mod feeder;
mod file;
pub mod headers;
mod image_file;
pub mod muri;
#[cfg(feature = "plans")]
pub mod plan;
pub mod regions;
pub mod strings;
pub mod text;
mod trail;
pub mod unclosed;
pub mod unu;

pub use diagnostic::{Diagnostic, Severity};
pub use dialect::Dialect;
pub use file::{BYTE_ORDER_MARK, Source};
pub use image_file::ImageFile;
