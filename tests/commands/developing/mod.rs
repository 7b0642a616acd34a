//! The commands that help with writing a program.

mod profile;
mod testing;
