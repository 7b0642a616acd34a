//! An image that is to be read but never run, so its cells may have 32 bits or 64.

use nga_host::{Cell, Image, ImageError, Limits};

use crate::listing::Listing;
use crate::map::Map;
use retro_source::Dialect;
use retro_source::diagnostic::Diagnostic;
use retro_source::{ImageFile, Source};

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
    /// Decodes a file of cells, whether or not they make a working image.
    pub fn parse(Source { name, bytes }: Source) -> Result<Self, Diagnostic> {
        let is_wide = Image::from_bytes(&bytes[..bytes.len().min(size_of::<i64>())])
            .is_err_and(|error| error == ImageError::WideCells);
        let cell_size = if is_wide { size_of::<i64>() } else { size_of::<Cell>() };
        ImageFile::ensure_fits(&name, bytes.len().div_ceil(cell_size), Limits::RETRO.memory)?;
        let stored = match is_wide {
            true => Self::of_wide(name, &bytes)?,
            false => Self { file: ImageFile::parse(name, &bytes)?, wide: None },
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

    /// Refuses an image that is cut short or has a broken dictionary.
    pub fn check(&self) -> Result<(), Diagnostic> {
        self.file.check()
    }

    /// Whether a map is this image's. The map of a 32-bit build fits its twin.
    pub fn fits(&self, map: &Map) -> bool {
        map.fits(&self.file.image)
    }

    /// Its listing. A map of another image is passed over.
    pub fn listing<'a>(&'a self, map: Option<&'a Map>) -> Listing<'a> {
        Listing::of(&self.file.image, map).widened(self.wide.as_deref())
    }
}
