//! Worlds: all that a session can reach.
//!
//! A session is given its [`World`], and has no other way out. Whatever a world lacks is refused,
//! with an error at the place where the program asked for it.

pub mod clock;
pub mod disk;
pub mod environment;
pub mod file_system;
pub mod folder;
pub mod glossary;
pub mod read_only;
pub mod replace;
pub mod stopper;
pub mod streams;
#[cfg(feature = "system")]
pub mod system_clock;

use std::io;

use crate::devices::console::Reporter;
use crate::devices::system::System;
use clock::Clock;
use environment::Environment;
use file_system::FileSystem;
use glossary::Glossary;
use stopper::Stopper;
use streams::{Input, Output, PlainInput, PlainOutput};

/// A source of random bits.
pub type Random = Box<dyn FnMut() -> io::Result<u32> + Send>;

pub struct World {
    /// What a refusal calls it, as in "the sandbox allows no files".
    pub name: &'static str,
    pub input: Box<dyn Input>,
    pub output: Box<dyn Output>,
    /// Hears of each error and warning as it happens. With none, the session keeps them.
    pub reporter: Option<Reporter>,
    /// The script's name, and then its arguments.
    pub arguments: Vec<Vec<u8>>,
    pub files: Option<Box<dyn FileSystem>>,
    pub clock: Option<Box<dyn Clock>>,
    pub random: Option<Random>,
    pub glossary: Option<Glossary>,
    pub environment: Option<Environment>,
    /// Processes, the network and the terminal's modes.
    pub system: Option<Box<dyn System>>,
    /// Cuts a run short from outside.
    pub stopper: Stopper,
}

impl World {
    /// A world with nothing in it. Its input is empty, and its output is dropped.
    pub fn closed(name: &'static str) -> Self {
        Self {
            name,
            input: Box::new(PlainInput(io::empty())),
            output: Box::new(PlainOutput(io::sink())),
            reporter: None,
            arguments: Vec::new(),
            files: None,
            clock: None,
            random: None,
            glossary: None,
            environment: None,
            system: None,
            stopper: Stopper::default(),
        }
    }
}

/// The operating system's random numbers.
#[cfg(feature = "system")]
pub fn system_random() -> Random {
    Box::new(|| getrandom::u32().map_err(|error| io::Error::other(error.to_string())))
}
