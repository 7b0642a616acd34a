//! The folder device, our own: the working folder, the names in it, and files taken whole.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::{env, fs, io};

use nga_host::device::mode::READ;
use nga_host::{Cell, Trap};
use retro_bootstrap::records::output;

use super::call::Call;
use super::files::{Files, Open};
use super::stream::Stream;
use crate::fault::Fault;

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

pub fn invoke(call: &mut Call, files: &mut Files) -> Result<(), Fault> {
    match call.pop()? {
        WORKING_FOLDER => {
            let buffer = call.pop()?;
            let path = env::current_dir();
            let path = path.map_err(|error| Fault::cannot("find the working folder", error))?;
            call.store_text(buffer, &path.join("").into_os_string().into_vec())
        }
        LIST => {
            let name = OsStr::new("the working folder");
            let open = || Ok(Open::new(name, READ, Stream::of_bytes(listing()?), None));
            call.push(files.add(name, open))
        }
        REPLACE => replace(call, files),
        MEASURE => {
            let name = call.pop_name()?;
            files.flush()?;
            call.push(measure(Path::new(&name)))
        }
        other => Err(Fault::unknown_operation(other)),
    }
}

fn replace(call: &mut Call, files: &mut Files) -> Result<(), Fault> {
    let (buffer, count, table) = (call.pop()?, call.pop()?, call.pop()?);
    let name = call.pop_name()?;
    let pieces = call.cells(table, count as usize)?.iter().map(|&at| piece(call, at));
    let pieces = pieces.collect::<Result<Vec<_>, _>>()?;
    files.flush()?;
    let result = write(Path::new(&name), &pieces);
    if let Err(error) = &result {
        let cause = error.root_cause().to_string().into_bytes();
        call.store_text(buffer, &cause[..cause.len().min(LONGEST_CAUSE)])?;
    }
    call.push_flag(result.is_ok())
}

/// The bytes that follow a count.
fn piece<'a>(call: &'a Call, at: Cell) -> Result<&'a [Cell], Trap> {
    let count = call.cells(at, 1)?[0];
    call.cells(at + 1, count as usize)
}

fn write(path: &Path, pieces: &[&[Cell]]) -> anyhow::Result<()> {
    let size: usize = pieces.iter().map(|piece| piece.len()).sum();
    anyhow::ensure!(size <= LARGEST_FILE, "the limit is {LARGEST_FILE} bytes");
    let bytes: Vec<_> = pieces.iter().copied().flatten().map(|&cell| cell as u8).collect();
    output::write_file(path, &bytes)
}

/// A folder, or a file that is out of reach, measures 0: opening it tells more.
fn measure(path: &Path) -> Cell {
    match fs::metadata(path) {
        Ok(about) if about.is_file() => Cell::try_from(about.len()).unwrap_or(Cell::MAX),
        Ok(about) if !about.is_dir() => SPECIAL,
        Err(error) if error.kind() == io::ErrorKind::NotFound => MISSING,
        _ => 0,
    }
}

/// Sorted by bytes, without dot files, and with a `/` after each folder.
fn listing() -> io::Result<Vec<u8>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(".")? {
        let entry = entry?;
        let ending: &[u8] = if entry.file_type()?.is_dir() { b"/\0" } else { b"\0" };
        entries.push((entry.file_name().into_vec(), ending));
    }
    entries.retain(|(name, _)| !name.starts_with(b"."));
    entries.sort();
    Ok(entries.iter().flat_map(|(name, ending)| name.iter().chain(*ending)).copied().collect())
}
