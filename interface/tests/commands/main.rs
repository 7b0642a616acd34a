//! The installed commands, run as a user runs them. They share one test binary, which links once.

mod bootstrap;
mod cases;
mod extend;
mod images;
mod plans;
mod retro;
mod scratch;
mod tools;
