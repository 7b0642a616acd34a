//! The scripting device: the program's arguments, and the files that are being read.

use std::ffi::OsStr;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use nga_host::Cell;
use nga_host::device::scripting::{ARGUMENT, ARGUMENT_COUNT, INCLUDE, SCRIPT_NAME};
use retro_source::Source;
use retro_source::diagnostic::file_name;
use retro_source::dialect::devices::CURRENT_FILE;
use retro_source::text;

use super::call::{Call, Request};
use super::files::OpenFiles;
use crate::fault::{Ended, Fault};
use crate::program::{Form, Program};
use crate::reading::Reading;
use crate::world::file_system::{Access, FileSystem, Refusal};

/// `- n`
const CURRENT_LINE: Cell = 5;
/// `-`
const SKIP_LINE: Cell = 6;
/// `-`. The line is finished first.
const LEAVE_FILE: Cell = 7;
/// `-`
const ABORT: Cell = 8;
/// `buffer -`
pub const LINE_TEXT: Cell = 9;
/// `s -`
const INCLUDE_PLAIN: Cell = 10;

/// An image sets two temporary strings aside for the text of a line.
const LONGEST_LINE_TEXT: usize = 1024;
const DEEPEST_INCLUDE: usize = 64;

pub fn invoke(
    call: &mut Call,
    files: &mut OpenFiles,
    arguments: &[Vec<u8>],
    readings: &mut [Reading],
) -> Result<Option<Request>, Fault> {
    let argument = |index: usize| arguments.get(index).map_or(&[][..], Vec::as_slice);
    let (depth, mut nothing) = (readings.len(), None);
    let reading = readings.last_mut().unwrap_or_else(|| nothing.insert(Reading::named("")));
    match call.pop()? {
        ARGUMENT_COUNT => call.push(arguments.len().saturating_sub(1) as Cell)?,
        ARGUMENT => {
            let index = call.pop()? as u32 as usize;
            fill_buffer(call, argument(index + 1))?;
        }
        INCLUDE => return include(call, files, depth, reading, |it| it.included_by(&reading.form)),
        SCRIPT_NAME => fill_buffer(call, argument(0))?,
        CURRENT_FILE => fill_buffer(call, &reading.path)?,
        CURRENT_LINE if reading.is_listener() => call.push(call.keyboard.line as Cell)?,
        CURRENT_LINE => call.push(reading.place.line as Cell)?,
        SKIP_LINE if reading.is_listener() => call.keyboard.skip_to_line_end(call.console)?,
        SKIP_LINE => reading.skips_line = true,
        LEAVE_FILE => reading.is_left = true,
        ABORT => return Err(Ended::Aborted.into()),
        LINE_TEXT => {
            let (buffer, mut text) = (call.pop()?, text::decode(call.encoding, &reading.text));
            text.truncate(LONGEST_LINE_TEXT);
            call.machine.store_text(buffer, &text)?;
        }
        INCLUDE_PLAIN => return include(call, files, depth, reading, |it| it),
        other => return Err(Fault::unknown_operation(other)),
    }
    Ok(None)
}

/// `buffer - buffer`
fn fill_buffer(call: &mut Call, text: &[u8]) -> Result<(), Fault> {
    let buffer = call.pop()?;
    call.store_text(buffer, text)?;
    call.push(buffer)
}

fn include(
    call: &mut Call,
    files: &mut OpenFiles,
    depth: usize,
    outer: &Reading,
    with_form: impl FnOnce(Program) -> Program,
) -> Result<Option<Request>, Fault> {
    let path = call.pop_name()?;
    if depth > DEEPEST_INCLUDE {
        let limit = format!("files include each other more than {DEEPEST_INCLUDE} deep");
        return Err(Fault::Cause(limit));
    }
    files.flush()?;
    let file_system = files.file_system()?;
    let program = read(&locate(path.into(), outer, file_system), file_system)?;
    Ok(Some(Request::Include(Box::new(with_form(program)))))
}

/// A file that is not in the working folder may lie beside the one that includes it.
fn locate(path: PathBuf, outer: &Reading, file_system: &mut dyn FileSystem) -> PathBuf {
    let beside = Path::new(OsStr::from_bytes(&outer.path)).with_file_name(&path);
    let is_missing = file_system.node(&path).is_err_and(|it| it.kind() == ErrorKind::NotFound);
    if is_missing && file_system.node(&beside).is_ok() { beside } else { path }
}

/// Reads a file of the world as one that is all code.
fn read(path: &Path, file_system: &mut dyn FileSystem) -> Result<Program, Fault> {
    let file = match file_system.open(path, Access::Read) {
        Err(error) if Refusal::is_in(&error) => {
            return Err(Fault::of_files(format!("include {}", file_name(path)), error));
        }
        other => other,
    };
    let source = Source::read_from(file_name(path), file);
    Ok(Program::at(path, source.map_err(|error| Fault::Cause(error.to_string()))?, Form::Plain))
}
