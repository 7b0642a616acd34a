//! The folder device, our own: the path of the working folder, and the names in it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStringExt;
use std::{env, fs, io};

use nga_host::{Machine, Trap};

use super::cannot;
use super::files::{Files, Open, READ};
use super::stream::Stream;
use crate::fault::Fault;

/// Operation 0 (`buffer -`) stores the path, which ends in `/`. Operation 1 (`- h`) opens the
/// names as a file, each ended by a 0, so that a listing outlasts changes to the folder.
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
        other => Err(Trap::UnknownOperation(other).into()),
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
