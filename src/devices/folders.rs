//! The folder device, our own: the working folder, the names in it, and files taken whole.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::{env, fs, io};

use nga_host::{Cell, Machine, Trap};
use retro_bootstrap::records::output;

use super::files::{Files, Open, READ};
use super::stream::Stream;
use super::{cannot, pop_name};
use crate::fault::Fault;

/// The most bytes of a cause that are stored.
const LONGEST_CAUSE: usize = 255;
/// Pieces may repeat, so the size of memory does not bound a file.
const LARGEST_FILE: usize = 1 << 30;
/// What operation 3 gives in place of a size.
const MISSING: Cell = -1;
const SPECIAL: Cell = -2;

/// Operation 0 (`buffer -`) stores the path, which ends in `/`. Operation 1 (`- h`) opens the
/// names as a file, each ended by a 0, so that a listing outlasts changes to the folder.
/// Operation 2 replaces a file, and operation 3 (`s - n`) measures one.
pub fn invoke(machine: &mut Machine, files: &mut Files) -> Result<(), Fault> {
    match machine.pop()? {
        0 => {
            let buffer = machine.pop()?;
            let path = env::current_dir().map_err(|it| cannot("find the working folder", it))?;
            Ok(machine.store_string(buffer, &path.join("").into_os_string().into_vec())?)
        }
        1 => {
            let name = OsStr::new("the working folder");
            let open = || Ok(Open::new(name, READ, Stream::of_bytes(listing()?), None));
            Ok(machine.push(files.add(name, open))?)
        }
        2 => replace(machine, files),
        3 => {
            let name = pop_name(machine)?;
            files.flush()?;
            Ok(machine.push(measure(Path::new(&name)))?)
        }
        other => Err(Trap::UnknownOperation(other).into()),
    }
}

/// `s table count buffer - f`. A failure leaves the old file, and its cause in the buffer.
fn replace(machine: &mut Machine, files: &mut Files) -> Result<(), Fault> {
    let (buffer, count, table) = (machine.pop()?, machine.pop()?, machine.pop()?);
    let name = pop_name(machine)?;
    let pieces = cells(machine, table, count)?.iter().map(|&at| piece(machine, at));
    let pieces = pieces.collect::<Result<Vec<_>, _>>()?;
    files.flush()?;
    let result = write(Path::new(&name), &pieces);
    if let Err(error) = &result {
        let cause = error.root_cause().to_string().into_bytes();
        machine.store_string(buffer, &cause[..cause.len().min(LONGEST_CAUSE)])?;
    }
    Ok(machine.push(-Cell::from(result.is_ok()))?)
}

fn cells(machine: &Machine, start: Cell, count: Cell) -> Result<&[Cell], Trap> {
    let rest = machine.memory().get(start as u32 as usize..);
    rest.and_then(|rest| rest.get(..count as u32 as usize)).ok_or(Trap::BadAddress(start))
}

/// The bytes that follow a count.
fn piece(machine: &Machine, at: Cell) -> Result<&[Cell], Trap> {
    let count = cells(machine, at, 1)?[0];
    cells(machine, at + 1, count)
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
