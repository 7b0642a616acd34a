//! `retro-test`: finds the tests in source files, and runs them.
//!
//! Each file's [`script`] is run by a [`worker`], in a process of its own. So a test can do all that
//! a program can, and the [`supervisor`] can still end it. The [`summary`] tells what came of it.

pub mod script;
pub mod summary;
pub mod supervisor;
pub mod worker;
