//! The commands that help with writing a program.

mod listener;
mod profile;
mod testing;
