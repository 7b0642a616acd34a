//! The operations of the file device.

use std::io::ErrorKind;
use std::path::Path;

use nga_host::Cell;
use nga_host::device::file::{CLOSE, DELETE, FLUSH, OPEN, READ, SEEK, SIZE, TELL, WRITE};
use retro_source::text::{self, LONGEST_CHARACTER};

use super::call::Call;
use super::files::{Open, OpenFiles};
use super::stream::Stream;
use crate::fault::Fault;
use crate::world::file_system::Node;

/// `address count h - count`, with a byte in each cell.
const READ_BYTES: Cell = 9;
const WRITE_BYTES: Cell = 10;
/// `h - c`, which is 0 at the end.
const READ_CHARACTER: Cell = 11;
/// `h c -`
const WRITE_CHARACTER: Cell = 12;
/// `buffer h -`
const READ_LINE: Cell = 13;
const NOTHING: Cell = 14;

/// The most bytes that one operation moves.
const MOST_BYTES: Cell = 32_768;

pub fn invoke(call: &mut Call, files: &mut OpenFiles, marks_end: bool) -> Result<(), Fault> {
    match call.pop()? {
        OPEN => open(call, files),
        CLOSE => files.close(call.pop()?, call.console),
        READ => {
            let handle = call.pop()?;
            match files.read(handle, call)? {
                Some(byte) => call.push(byte),
                None => call.push_flag(files.meet_end(handle)? && marks_end),
            }
        }
        WRITE => {
            let (handle, byte) = (call.pop()?, call.pop()?);
            files.write(handle, &[byte as u8], call.console)
        }
        TELL => {
            let handle = call.pop()?;
            call.push(files.measure(handle, |stream| Ok(stream.position))?)
        }
        SEEK => {
            let (handle, position) = (call.pop()?, call.pop()?);
            files.seek(handle, position)
        }
        SIZE => {
            let handle = call.pop()?;
            call.push(files.measure(handle, Stream::size)?)
        }
        DELETE => delete(Path::new(&call.pop_name()?), files),
        FLUSH => files.flush_one(call.pop()?, call.console),
        READ_BYTES => read_bytes(call, files),
        WRITE_BYTES => {
            let (handle, count, start) = (call.pop()?, pop_count(call)?, call.pop()?);
            files.write_cells(handle, start, count as usize, call)?;
            call.push(count)
        }
        READ_CHARACTER => {
            let handle = call.pop()?;
            let character = read_character(handle, call, files)?;
            call.push(character.unwrap_or(0))
        }
        WRITE_CHARACTER => {
            let (character, handle) = (call.pop()?, call.pop()?);
            files.write(handle, text::utf8(character, &mut [0; LONGEST_CHARACTER]), call.console)
        }
        READ_LINE => read_line(call, files),
        NOTHING => Ok(()),
        other => Err(Fault::unknown_operation(other)),
    }
}

fn open(call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
    let (mode, name) = (call.pop()?, call.pop_name()?);
    files.flush()?;
    // Opening a named pipe waits for its other end.
    if files.file_system()?.node(name.as_ref()).is_ok_and(|node| node == Node::Special) {
        call.console.flush()?;
    }
    let handle = files.add(&name, |file_system| Open::file(&name, mode, file_system, call))?;
    call.push(handle)
}

fn pop_count(call: &mut Call) -> Result<Cell, Fault> {
    Ok(call.pop()?.clamp(0, MOST_BYTES))
}

fn read_bytes(call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
    let (handle, most, start) = (call.pop()?, pop_count(call)?, call.pop()?);
    let mut count = 0;
    while count < most
        && let Some(byte) = files.read(handle, call)?
    {
        call.machine.store(start.wrapping_add(count), byte.into())?;
        count += 1;
    }
    call.push(count)
}

fn read_character(
    handle: Cell,
    call: &mut Call,
    files: &mut OpenFiles,
) -> Result<Option<Cell>, Fault> {
    let found = text::next_character(|ahead| files.peek(handle, ahead, call))?;
    let Some((character, length)) = found else { return Ok(None) };
    for _ in 0..length {
        files.read(handle, call)?;
    }
    Ok(Some(character))
}

/// A line ends at LF, CR, both of them, NUL or the end of the file.
fn read_line(call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
    let (handle, mut address) = (call.pop()?, call.pop()?);
    let end = loop {
        let character = read_character(handle, call, files)?.unwrap_or(0);
        if let Ok(end @ (0 | b'\n' | b'\r')) = u8::try_from(character) {
            break end;
        }
        call.machine.store(address, character)?;
        address += 1;
    };
    if end == b'\r' && files.peek(handle, 0, call)? == Some(b'\n') {
        files.read(handle, call)?;
    }
    Ok(call.machine.store(address, 0)?)
}

/// A file that is not there is as good as deleted.
fn delete(path: &Path, files: &mut OpenFiles) -> Result<(), Fault> {
    match files.file_system()?.delete(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => {
            Err(Fault::of_files(format!("delete {}", path.display()), error))
        }
        _ => Ok(()),
    }
}
