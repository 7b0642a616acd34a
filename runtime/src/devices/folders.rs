//! The folder device, our own: the working folder, the names in it, and files taken whole.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;

use nga_host::device::mode::READ;
use nga_host::{Cell, Trap};

use super::call::Call;
use super::files::{Open, OpenFiles};
use super::stream::Stream;
use crate::fault::Fault;
use crate::world::file_system::{FileSystem, Listed, Node, Refusal};

/// `buffer -`. The path ends in `/`.
const WORKING_FOLDER: Cell = 0;
/// `- h`. Opens the names as a file, each ended by a 0, so that it outlasts changes to the folder.
const LIST: Cell = 1;
/// `s table count buffer - f`. A failure leaves the old file, and its cause in the buffer.
const REPLACE: Cell = 2;
/// `s - n`
const MEASURE: Cell = 3;

/// The most bytes of a cause that are stored.
const LONGEST_CAUSE: usize = 255;
/// Pieces may repeat, so the size of memory does not bound a file.
const LARGEST_FILE: usize = 1 << 30;
/// What [`MEASURE`] gives in place of a size.
const MISSING: Cell = -1;
const SPECIAL: Cell = -2;

pub fn invoke(call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
    match call.pop()? {
        WORKING_FOLDER => {
            let buffer = call.pop()?;
            let path = files.file_system()?.working_folder();
            let path = path.map_err(|error| Fault::cannot("find the working folder", error))?;
            call.store_text(buffer, &path.join("").into_os_string().into_vec())
        }
        LIST => {
            let name = OsStr::new("the working folder");
            let open = |file_system: &mut dyn FileSystem| {
                Ok(Open::new(name, READ, Stream::of_bytes(listing(file_system.list()?)), None))
            };
            call.push(files.add(name, open)?)
        }
        REPLACE => replace(call, files),
        MEASURE => {
            let name = call.pop_name()?;
            files.flush()?;
            call.push(measure(Path::new(&name), files.file_system()?)?)
        }
        other => Err(Fault::unknown_operation(other)),
    }
}

fn replace(call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
    let (buffer, count, table) = (call.pop()?, call.pop()?, call.pop()?);
    let name = call.pop_name()?;
    let pieces = call.cells(table, count as usize)?.iter().map(|&at| piece(call, at));
    let pieces = pieces.collect::<Result<Vec<_>, _>>()?;
    files.flush()?;
    match write(Path::new(&name), &pieces, files.file_system()?) {
        Ok(()) => call.push_flag(true),
        Err(error) if Refusal::is_in(&error) => {
            Err(Fault::of_files(format!("write {}", name.display()), error))
        }
        Err(error) => {
            let cause = error.to_string().into_bytes();
            call.store_text(buffer, &cause[..cause.len().min(LONGEST_CAUSE)])?;
            call.push_flag(false)
        }
    }
}

/// The bytes that follow a count.
fn piece<'a>(call: &'a Call, at: Cell) -> Result<&'a [Cell], Trap> {
    let count = call.cells(at, 1)?[0];
    call.cells(at + 1, count as usize)
}

fn write(path: &Path, pieces: &[&[Cell]], file_system: &mut dyn FileSystem) -> io::Result<()> {
    if pieces.iter().map(|piece| piece.len()).sum::<usize>() > LARGEST_FILE {
        return Err(io::Error::other(format!("the limit is {LARGEST_FILE} bytes")));
    }
    let bytes: Vec<_> = pieces.iter().copied().flatten().map(|&cell| cell as u8).collect();
    file_system.replace(path, &bytes)
}

/// A folder, or a file that is out of reach, measures 0: opening it tells more.
fn measure(path: &Path, file_system: &mut dyn FileSystem) -> Result<Cell, Fault> {
    match file_system.node(path) {
        Ok(Node::File { size, .. }) => Ok(Cell::try_from(size).unwrap_or(Cell::MAX)),
        Ok(Node::Special | Node::Terminal) => Ok(SPECIAL),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(MISSING),
        Err(error) if Refusal::is_in(&error) => {
            Err(Fault::of_files(format!("measure {}", path.display()), error))
        }
        Ok(Node::Folder) | Err(_) => Ok(0),
    }
}

/// Sorted by bytes, without dot files, and with a `/` after each folder.
fn listing(mut names: Vec<Listed>) -> Vec<u8> {
    names.retain(|it| !it.name.as_encoded_bytes().starts_with(b"."));
    names.sort();
    let ended = |Listed { name, is_folder }| {
        let ending: &[u8] = if is_folder { b"/\0" } else { b"\0" };
        [name.as_encoded_bytes(), ending].concat()
    };
    names.into_iter().flat_map(ended).collect()
}
