//! RETRO 12, a Forth whose image is rebuilt by tools written in RETRO itself.
//!
//! This package is its commands. The library is only what they share, and not a stable interface.

#[doc(hidden)]
pub mod embedded;
#[doc(hidden)]
pub mod script;
#[doc(hidden)]
pub mod tools;
