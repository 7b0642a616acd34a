//! An image that is to be read but never run, so its cells may have 32 bits or 64.

use std::path::Path;

use anyhow::Result;
use nga_host::{Cell, Image, ImageError, Limits};

use crate::image::file::ImageFile;
use crate::image::listing::Listing;
use crate::image::map::Map;
use crate::source::diagnostic::Diagnostic;
use crate::source::dialect::Dialect;

/// An image file of either width.
#[derive(Clone, Debug)]
pub struct Stored {
    /// Its name, and its cells or their lower halves. Those are what a 32-bit build of the same
    /// sources holds, and they must not reach a machine.
    file: ImageFile,
    /// Its cells in full, if they have 64 bits.
    wide: Option<Vec<i64>>,
}

impl Stored {
    /// Reads a RETRO image, and checks that it is whole and has a sound dictionary.
    pub fn read(path: &Path) -> Result<Self> {
        let stored = Self::read_cells(path)?;
        stored.file.check()?;
        Ok(stored)
    }

    /// Reads a file of cells, whether or not they make a working image.
    pub fn read_cells(path: &Path) -> Result<Self> {
        let memory = Limits::RETRO.memory;
        let source = ImageFile::read_at_most(path, memory * size_of::<i64>())?;
        let (name, bytes) = (source.name, &source.bytes);
        let is_wide = Image::from_bytes(&bytes[..bytes.len().min(size_of::<i64>())])
            .is_err_and(|error| error == ImageError::WideCells);
        let cell_size = if is_wide { size_of::<i64>() } else { size_of::<Cell>() };
        ImageFile::ensure_fits(&name, bytes.len().div_ceil(cell_size), memory)?;
        let stored = match is_wide {
            true => Self::of_wide(name, bytes)?,
            false => Self { file: ImageFile::parse(name, bytes)?, wide: None },
        };
        stored.file.ensure_whole()?;
        Ok(stored)
    }

    fn of_wide(name: String, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let (cells, rest) = bytes.as_chunks();
        if !rest.is_empty() {
            let length = bytes.len();
            let message = format!(
                "the image has 64-bit cells, but its length, {length} bytes, is no multiple of 8"
            );
            return Err(Diagnostic::new(name, message));
        }
        let wide: Vec<_> = cells.iter().copied().map(i64::from_le_bytes).collect();
        let image = Image::new(wide.iter().map(|&cell| cell as Cell).collect());
        Ok(Self { file: ImageFile { name, image }, wide: Some(wide) })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.file.name
    }

    /// The dialect that it has the look of.
    pub fn dialect(&self) -> &'static Dialect {
        Dialect::of(self.file.image.cells())
    }

    /// The map for it, as [`Map::find`] looks for one. The map of a 32-bit build fits its twin.
    pub fn find_map(&self, path: &Path, given: Option<&Path>) -> Result<Option<Map>> {
        Map::find(path, &self.file.image, given)
    }

    /// Its listing. A map of another image is passed over.
    pub fn listing<'a>(&'a self, map: Option<&'a Map>) -> Listing<'a> {
        Listing::of(&self.file.image, map).widened(self.wide.as_deref())
    }
}
