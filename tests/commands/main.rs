//! The installed commands, run as a user runs them. They share one test binary, which links once.

mod auditing;
mod building;
mod checking;
mod compiling;
mod developing;
mod editing;
mod engines;
mod forth;
mod language;
mod running;
mod scratch;
mod terminal;
mod tools;
