//! The devices that reach the operating system. Each is set up when a program first uses it.

mod clock;
mod files;
mod floats;
mod folders;
pub mod gopher;
mod stream;
mod unix;

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;

use nga_host::{Cell, Image, Machine, Trap};
use retro_bootstrap::records::output;

use crate::console::Console;
use crate::fault::Fault;
use crate::keyboard::Keyboard;

pub const OUTPUT: Cell = 0;
pub const KEYBOARD: Cell = 1;
pub const FLOATS: Cell = 2;
pub const FILES: Cell = 4;
pub const GOPHER: Cell = 5;
pub const UNIX: Cell = 8;
pub const SCRIPTING: Cell = 9;
pub const RANDOM: Cell = 10;
pub const IMAGE: Cell = 1000;
pub const FOLDERS: Cell = 2001;

/// The version and type of the device in each slot.
pub const SLOTS: &[(Cell, Cell)] = &[
    (0, OUTPUT),
    (0, KEYBOARD),
    (0, FILES),
    (1, FLOATS),
    (0, SCRIPTING),
    (0, UNIX),
    (0, GOPHER),
    (0, RANDOM),
    (0, IMAGE),
    (0, FOLDERS),
];

/// Every device but output, keyboard and scripting.
#[derive(Default)]
pub struct System {
    floats: floats::Floats,
    pub files: files::Files,
    unix: unix::Unix,
}

impl System {
    #[inline]
    pub fn invoke(
        &mut self,
        kind: Cell,
        machine: &mut Machine,
        console: &mut Console,
        keyboard: &mut Keyboard,
    ) -> Result<(), Fault> {
        match kind {
            FLOATS => self.floats.invoke(machine),
            FILES => self.files.invoke(machine, console, keyboard),
            UNIX => self.unix.invoke(machine, &mut self.files, console),
            FOLDERS => folders::invoke(machine, &mut self.files),
            GOPHER => self.files.hand_over(console).and_then(|()| gopher::invoke(machine)),
            RANDOM => random(machine),
            IMAGE => self.files.hand_over(console).and_then(|()| save_image(machine)),
            _ => Err(Trap::UnknownDevice(kind).into()),
        }
    }

    /// Empties the float stacks, after an error at the listener.
    pub fn reset(&mut self) {
        self.floats.clear();
    }

    /// Writes out what open files still hold. They stay open.
    pub fn flush(&mut self) -> Result<(), Fault> {
        self.files.flush()
    }
}

/// `- n`, never negative.
fn random(machine: &mut Machine) -> Result<(), Fault> {
    let bits = getrandom::u32().map_err(|error| cannot("get a random number", error))?;
    Ok(machine.push((bits >> 1) as Cell)?)
}

/// `s -`
fn save_image(machine: &mut Machine) -> Result<(), Fault> {
    let name = pop_name(machine)?;
    let image = Image::saved_from(machine.memory()).map_err(|it| cannot("save the image", it))?;
    output::write_file(Path::new(&name), &image.to_bytes())
        .map_err(|error| Fault::Cause(format!("{error:#}")))
}

fn pop_string(machine: &mut Machine) -> Result<Vec<u8>, Trap> {
    let address = machine.pop()?;
    machine.string(address)
}

/// A string for the operating system, which takes any bytes.
fn pop_name(machine: &mut Machine) -> Result<OsString, Trap> {
    pop_string(machine).map(OsString::from_vec)
}

#[cold]
fn cannot(action: impl std::fmt::Display, cause: impl std::fmt::Display) -> Fault {
    Fault::Cause(format!("cannot {action}: {cause}"))
}
