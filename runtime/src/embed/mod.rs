//! The stable face: a session as a Rust program sees it, with values and errors of Rust's own.

pub mod bridge;
pub mod builder;
mod capture;
pub mod context;
mod definitions;
pub mod dialect;
pub mod error;
mod exchange;
pub mod retro;
mod scratch;
pub mod values;
