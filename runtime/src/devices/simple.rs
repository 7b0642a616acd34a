//! The devices that hold nothing and do one thing.

use std::io;
use std::path::Path;

use nga_host::{Cell, Image};
use retro_source::diagnostic::escape;
use retro_source::dialect::habits::Encoding;
use retro_source::text::{self, LONGEST_CHARACTER};

use super::call::{Call, Request};
use super::files::OpenFiles;
use super::keyboard::{BACKSPACE, DELETE};
use crate::fault::Fault;
use crate::world::file_system::Refusal;
use crate::world::glossary::{Fact, Glossary};

/// What the keyboard gives at the end of the input.
pub const END_OF_INPUT: Cell = -1;
/// The one operation of the terminal device that changes nothing.
pub const TERMINAL_SIZE: Cell = 0;
/// The one operation of the glossary device.
const LOOK_UP: Cell = 0;
/// The operations of the notices device. Each is `s -`.
const WARNING: Cell = 0;
const ERROR: Cell = 1;

/// `c -`
pub fn output(call: &mut Call) -> Result<(), Fault> {
    let character = call.pop()?;
    match call.encoding {
        Encoding::Bytes => call.console.write(&[character as u8]),
        Encoding::CodePoints => {
            call.console.write(text::utf8(character, &mut [0; LONGEST_CHARACTER]))
        }
    }
}

/// `- c`
pub fn keyboard(call: &mut Call, files: &mut OpenFiles, renames_delete: bool) -> Result<(), Fault> {
    if !call.keyboard.is_ready() {
        files.flush()?;
    }
    let key = match call.encoding {
        Encoding::Bytes => call.keyboard.read(call.console)?.map(Cell::from),
        Encoding::CodePoints => call.keyboard.read_character(call.console)?,
    };
    match key {
        Some(key) if renames_delete && key == Cell::from(DELETE) => call.push(BACKSPACE),
        _ => call.push(key.unwrap_or(END_OF_INPUT)),
    }
}

/// `- n`, never negative.
pub fn random(call: &mut Call, source: &mut dyn FnMut() -> io::Result<u32>) -> Result<(), Fault> {
    let bits = source().map_err(|error| Fault::cannot("get a random number", error))?;
    call.push((bits >> 1) as Cell)
}

/// `s -`. The file is replaced whole, or not at all.
pub fn save_image(call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
    files.hand_over(call.console)?;
    let name = call.pop_name()?;
    let image = Image::saved_from(call.machine.memory());
    let image = image.map_err(|error| Fault::cannot("save the image", error))?;
    files.file_system()?.save_image(Path::new(&name), &image.to_bytes()).map_err(|error| {
        let cause = format!("{}: cannot write: {error}", name.display());
        if Refusal::is_in(&error) { Fault::Refused(cause) } else { Fault::Cause(cause) }
    })
}

/// `buffer name field -`, where a field is an offset in a header. What is not known is empty.
pub fn describe(call: &mut Call, glossary: Option<&mut Glossary>) -> Result<(), Fault> {
    const FIRST_FIELD: Cell = 5;
    const FACTS: [Fact; 4] =
        [Fact::DataStack, Fact::AddressStack, Fact::FloatStack, Fact::Description];
    match call.pop()? {
        LOOK_UP => {}
        other => return Err(Fault::unknown_operation(other)),
    }
    let (field, name, buffer) = (call.pop()?, call.pop_text()?, call.pop()?);
    let asked = glossary.zip(FACTS.get(field.wrapping_sub(FIRST_FIELD) as usize));
    let text = asked.and_then(|(look_up, &fact)| look_up(&String::from_utf8_lossy(&name), fact));
    call.store_text(buffer, text.unwrap_or_default().as_bytes())
}

/// `- rows columns`
pub fn terminal_size(call: &mut Call) -> Result<(), Fault> {
    let (rows, columns) = call.console.output().size();
    call.push(rows)?;
    call.push(columns)
}

pub fn notice(call: &mut Call) -> Result<Request, Fault> {
    match call.pop()? {
        WARNING => Ok(Request::Warn(escape(&call.pop_text()?))),
        ERROR => Ok(Request::Complain(escape(&call.pop_text()?))),
        other => Err(Fault::unknown_operation(other)),
    }
}
