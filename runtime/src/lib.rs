//! Embeds RETRO, a small Forth, in a Rust program.
//!
//! ```
//! use retro_runtime::{Dialect, Retro};
//!
//! # fn main() -> retro_runtime::Result<()> {
//! let mut retro = Retro::new(Dialect::RETRO_2019)?;
//! retro.define("shout", |_, text: String| Ok(text.to_uppercase()))?;
//! retro.eval::<()>(":greet (s-s) 'Hello,_%s! s:format shout ;")?;
//! let greeting: String = retro.call("greet", "Zoë")?;
//! assert_eq!(greeting, "HELLO, ZOË!");
//! # Ok(()) }
//! ```
//!
//! A [`Retro`] is one session: a machine, with every word that has been defined in it. It is closed
//! to the outside until its [`Builder`] opens something. It prints nothing, ends no process and
//! sets no signal handler. Whatever goes wrong comes back as an [`Error`], and the session goes on.
//!
//! | cargo feature | by default | adds |
//! |---|---|---|
//! | `images` | on | the image of each [`Dialect`], built from its sources |
//! | `system` | on | [`Builder::clock`] and [`Builder::random`] |
//! | `native` | off | compiling of hot code for the processor |

#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod devices;
mod embed;
mod fault;
mod images;
mod program;
mod reading;
mod renames;
mod report;
mod session;
mod suggest;
mod vocabulary;
mod world;

pub use embed::builder::Builder;
pub use embed::context::Context;
pub use embed::dialect::Dialect;
pub use embed::error::{Error, ErrorKind, Result};
pub use embed::retro::{Retro, StopHandle};
pub use embed::values::{FromRetro, IntoRetro};
pub use report::{Frame, Place};
pub use world::folder::Folder;

/// Has the code of the manual's page tested.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Manual;

/// What the project's own commands need beyond that. Any release may change any of it.
#[doc(hidden)]
pub mod internal {
    pub use crate::devices::call::{Call, Request};
    pub use crate::devices::files::{Open, OpenFiles};
    pub use crate::devices::keyboard::Keyboard;
    pub use crate::devices::meter::Meter;
    pub use crate::devices::stream::Stream;
    pub use crate::devices::system::System;
    pub use crate::fault::{Ended, Fault};
    pub use crate::images::of as image_of;
    pub use crate::program::{Form, Program};
    pub use crate::reading::Reading;
    pub use crate::renames::Renames;
    pub use crate::report::{Report, Topic};
    pub use crate::session::blueprint::{Blueprint, headroom};
    pub use crate::session::listener::Listener;
    pub use crate::session::observer::Observer;
    pub use crate::session::owners::Owners;
    pub use crate::session::state::{Manner, SessionState};
    pub use crate::session::words::{Frontier, Words};
    pub use crate::session::{Compiled, Session, Setup, Status};
    pub use crate::suggest::nearest;
    pub use crate::vocabulary::{Vocabulary, is_sigil, name_in, sigil_takes};
    pub use crate::world::World;
    pub use crate::world::disk::Disk;
    pub use crate::world::environment::Environment;
    pub use crate::world::file_system::{
        Access, FileSystem, Identity, Listed, Node, OpenFile, Refusal,
    };
    pub use crate::world::folder::InFolder;
    pub use crate::world::glossary::{Fact, Glossary};
    pub use crate::world::read_only::ReadOnly;
    pub use crate::world::replace::{STAGING, replace, sync_folder};
    pub use crate::world::stopper::{GLANCE, Stopper};
    pub use crate::world::streams::{
        Input, Listening, Output, Patient, PlainInput, PlainOutput, READ_SIZE, Terminal, Typed,
    };
    #[cfg(feature = "system")]
    pub use crate::world::{system_clock::SystemClock, system_random};
}
