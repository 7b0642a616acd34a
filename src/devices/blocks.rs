//! The block device: a file of numbered blocks, each 1,024 little-endian cells.
//!
//! A failure is a warning. It changes neither memory nor the file, and the run goes on.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use nga_host::Cell;
use retro_bootstrap::records::output;
use retro_source::diagnostic::file_name;

use super::call::{Call, Request};
use super::files::Files;
use crate::fault::Fault;

/// `number address -`
const READ: Cell = 0;
const WRITE: Cell = 1;
/// `s -`
const NAME_FILE: Cell = 2;

const CELLS: usize = 1024;
const BYTES: usize = CELLS * size_of::<Cell>();

#[derive(Default)]
pub struct Blocks {
    path: Option<PathBuf>,
}

impl Blocks {
    pub fn invoke(&mut self, call: &mut Call, files: &mut Files) -> Result<Option<Request>, Fault> {
        let (verb, transfer): (_, fn(&Self, _, _, &mut Call) -> _) = match call.pop()? {
            READ => ("read", Self::read),
            WRITE => ("write", Self::write),
            NAME_FILE => {
                self.path = Some(call.pop_name()?.into());
                return Ok(None);
            }
            other => return Err(Fault::unknown_operation(other)),
        };
        let (address, number) = (call.pop()?, call.pop()?);
        files.settle()?;
        let Err(cause) = transfer(self, number, address, call) else { return Ok(None) };
        let file = self.path.as_deref().map(|path| format!(" of {}", file_name(path)));
        let warning = format!("cannot {verb} block {number}{}: {cause}", file.unwrap_or_default());
        Ok(Some(Request::Warn(warning)))
    }

    fn read(&self, number: Cell, address: Cell, call: &mut Call) -> io::Result<()> {
        call.cells(address, CELLS).map_err(io::Error::other)?;
        let mut bytes = [0; BYTES];
        match self.open(false)?.read_exact_at(&mut bytes, offset(number)?) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                return Err(io::Error::other("the file ends before the block does"));
            }
            other => other?,
        }
        for (address, &cell) in (address..).zip(bytes.as_chunks().0) {
            call.machine.store(address, Cell::from_le_bytes(cell)).map_err(io::Error::other)?;
        }
        Ok(())
    }

    fn write(&self, number: Cell, address: Cell, call: &mut Call) -> io::Result<()> {
        let cells = call.cells(address, CELLS).map_err(io::Error::other)?;
        let bytes: Vec<u8> = cells.iter().flat_map(|cell| cell.to_le_bytes()).collect();
        output::survive_size_limit();
        overwrite(&self.open(true)?, offset(number)?, &bytes)
    }

    fn open(&self, to_write: bool) -> io::Result<File> {
        let unnamed = || io::Error::other("no file has been named with `block:set-file`");
        let path = self.path.as_ref().ok_or_else(unnamed)?;
        // Opening a named pipe would wait for its other end.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        File::options().read(true).write(to_write).open(path)
    }
}

fn offset(number: Cell) -> io::Result<u64> {
    let number = u64::try_from(number).map_err(|_| io::Error::other("the number is negative"))?;
    Ok(number * BYTES as u64)
}

/// If only a part can be written, as on a full disk, the file gets its old bytes and length back.
fn overwrite(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    let length = file.metadata()?.len();
    let mut old = vec![0; length.saturating_sub(offset).min(bytes.len() as u64) as usize];
    file.read_exact_at(&mut old, offset)?;
    file.write_all_at(bytes, offset).inspect_err(|_| {
        // This gets as far as the failed write did, which is all that is needed.
        file.write_all_at(&old, offset).ok();
        file.set_len(length).ok();
    })
}
