//! Reads sources, images and maps from the disk, each named after its path.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use nga_host::{Cell, Limits};
use retro_analysis::{MAP_FILE, Map, Stored};
use retro_source::diagnostic::file_name;
use retro_source::{Diagnostic, ImageFile, Source};

use super::array;

/// An array may spend this many bytes of text on each byte of its image.
const ARRAY_GROWTH: u64 = 8;

/// Reads a source file.
pub fn source(path: impl AsRef<Path>) -> Result<Source, Diagnostic> {
    Source::read_from(file_name(path.as_ref()), File::open(path))
}

/// Reads a RETRO image, and checks that it is whole and has a sound dictionary.
pub fn image(path: &Path) -> Result<ImageFile> {
    let file = cells(path)?;
    file.check()?;
    Ok(file)
}

/// Reads a file of cells, whether or not they make a working image.
pub fn cells(path: &Path) -> Result<ImageFile> {
    let Source { name, bytes } = image_bytes(path, Limits::RETRO.memory)?;
    let file = ImageFile::parse(name, &bytes)?;
    file.ensure_whole()?;
    Ok(file)
}

/// Reads an image file, or the array that was made of one, for a memory of so many `cells`.
pub fn image_bytes(path: &Path, cells: usize) -> Result<Source> {
    let source = read_at_most(path, cells * size_of::<Cell>())?;
    ImageFile::ensure_fits(&source.name, source.bytes.len().div_ceil(size_of::<Cell>()), cells)?;
    Ok(source)
}

/// As [`image`], for an image that is never run, and so may have cells of 64 bits.
pub fn stored(path: &Path) -> Result<Stored> {
    let stored = stored_cells(path)?;
    stored.check()?;
    Ok(stored)
}

/// As [`cells`], likewise.
pub fn stored_cells(path: &Path) -> Result<Stored> {
    Ok(Stored::parse(read_at_most(path, Limits::RETRO.memory * size_of::<i64>())?)?)
}

/// The map for the image at `path`: the one `given`, which must fit, or else one that fits and lies
/// near the image.
pub fn map(path: &Path, fits: impl Fn(&Map) -> bool, given: Option<&Path>) -> Result<Option<Map>> {
    let read = |path: &Path| Map::parse(&source(path)?);
    if let Some(given) = given {
        let map = read(given)?;
        ensure!(fits(&map), "{}: this is not the map of {}", given.display(), path.display());
        return Ok(Some(map));
    }
    let near = maps_near(path);
    let files = near.iter().filter(|path| path.is_file());
    Ok(files.filter_map(|path| read(path).ok()).find(fits))
}

/// Where a map may lie without being named: beside the image at `path`, or one folder up.
pub fn maps_near(path: &Path) -> [PathBuf; 2] {
    [path.with_file_name(MAP_FILE), path.with_file_name("..").join(MAP_FILE)]
}

/// Whether a file holds an image as an array in some language, and not as bare cells.
pub fn is_array(path: &Path) -> bool {
    let is_array = |text| is_text(&text) && !matches!(array::decode(&text), Ok(None));
    path.is_file() && read_raw(path, Limits::RETRO.memory * size_of::<Cell>()).is_ok_and(is_array)
}

/// Reads the bytes of an image. If it has more than `limit` of them, so has the result.
fn read_at_most(path: &Path, limit: usize) -> Result<Source> {
    let source = read_raw(path, limit)?;
    let decoded = if is_text(&source) { array::decode(&source)? } else { None };
    Ok(Source { bytes: decoded.unwrap_or(source.bytes), name: source.name })
}

/// Reads one byte more than `limit`, if the file has that many. Text may be longer.
fn read_raw(path: &Path, limit: usize) -> Result<Source> {
    let mut source = Source::new(file_name(path), Vec::new());
    ensure!(!path.is_dir(), "{}: this is a folder, not an image", source.name);
    let mut read = || {
        let file = File::open(path)?;
        (&file).take(limit as u64 + 1).read_to_end(&mut source.bytes)?;
        let more = if is_text(&source) { limit as u64 * ARRAY_GROWTH } else { 0 };
        file.take(more).read_to_end(&mut source.bytes)
    };
    read().with_context(|| format!("{}: cannot read the image", file_name(path)))?;
    Ok(source)
}

/// Every image has a zero byte in its first cell.
fn is_text(source: &Source) -> bool {
    !source.bytes.contains(&0)
}
