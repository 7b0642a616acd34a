//! The command line of `cargo xtask` and `retro-image`. Only this folder knows clap.

pub mod arguments;
mod audit;
mod bless;
mod bootstrap;
mod build;
mod command;
mod conformance;
mod diff;
mod explanation;
mod golden;
mod init;
mod inspect;
mod project;
pub mod release;
mod report;
mod selection;
mod show;
mod side_by_side;
pub mod streams;
mod subject;
mod variations;
mod verdict;
mod verify;

pub use command::Command;
pub use golden::check_seed;
pub use project::Project;
pub use verdict::{Verdict, exit_status};
