//! The block device: a file of numbered blocks, each 1,024 little-endian cells.
//!
//! A failure is a warning. It changes neither memory nor the file, and the run goes on.

use std::io::{self, ErrorKind, SeekFrom};
use std::path::PathBuf;

use nga_host::Cell;
use retro_source::diagnostic::file_name;

use super::call::{Call, Request};
use super::files::OpenFiles;
use crate::fault::Fault;
use crate::world::file_system::{Access, FileSystem, Node, OpenFile, Refusal};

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
    pub fn invoke(
        &mut self,
        call: &mut Call,
        files: &mut OpenFiles,
    ) -> Result<Option<Request>, Fault> {
        let (verb, transfer): (_, fn(&Self, _, _, &mut Call, &mut dyn FileSystem) -> _) =
            match call.pop()? {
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
        let Err(cause) = transfer(self, number, address, call, files.file_system()?) else {
            return Ok(None);
        };
        let file = self.path.as_deref().map(|path| format!(" of {}", file_name(path)));
        let warning = format!("cannot {verb} block {number}{}: {cause}", file.unwrap_or_default());
        if Refusal::is_in(&cause) {
            Err(Fault::Refused(warning))
        } else {
            Ok(Some(Request::Warn(warning)))
        }
    }

    fn read(
        &self,
        number: Cell,
        address: Cell,
        call: &mut Call,
        files: &mut dyn FileSystem,
    ) -> io::Result<()> {
        call.cells(address, CELLS).map_err(io::Error::other)?;
        let mut bytes = [0; BYTES];
        match read_at(&mut *self.open(Access::Read, files)?, offset(number)?, &mut bytes) {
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

    fn write(
        &self,
        number: Cell,
        address: Cell,
        call: &mut Call,
        files: &mut dyn FileSystem,
    ) -> io::Result<()> {
        let cells = call.cells(address, CELLS).map_err(io::Error::other)?;
        let bytes: Vec<u8> = cells.iter().flat_map(|cell| cell.to_le_bytes()).collect();
        overwrite(&mut *self.open(Access::Update, files)?, offset(number)?, &bytes)
    }

    fn open(&self, access: Access, files: &mut dyn FileSystem) -> io::Result<Box<dyn OpenFile>> {
        let unnamed = || io::Error::other("no file has been named with `block:set-file`");
        let path = self.path.as_ref().ok_or_else(unnamed)?;
        // Opening a named pipe would wait for its other end.
        if !matches!(files.node(path)?, Node::File { .. }) {
            return Err(io::Error::other("it is not a regular file"));
        }
        files.open(path, access)
    }
}

fn offset(number: Cell) -> io::Result<u64> {
    let number = u64::try_from(number).map_err(|_| io::Error::other("the number is negative"))?;
    Ok(number * BYTES as u64)
}

/// If only a part can be written, as on a full disk, the file gets its old bytes and length back.
fn overwrite(file: &mut dyn OpenFile, offset: u64, bytes: &[u8]) -> io::Result<()> {
    let length = file.seek(SeekFrom::End(0))?;
    let mut old = vec![0; length.saturating_sub(offset).min(bytes.len() as u64) as usize];
    read_at(file, offset, &mut old)?;
    write_at(file, offset, bytes).inspect_err(|_| {
        // This gets as far as the failed write did, which is all that is needed.
        write_at(file, offset, &old).ok();
        file.set_size(length).ok();
    })
}

fn read_at(file: &mut dyn OpenFile, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(bytes)
}

fn write_at(file: &mut dyn OpenFile, offset: u64, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(bytes)
}
