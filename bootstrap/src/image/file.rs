//! An image with the name that messages call it by.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use nga_host::address::VERSION;
use nga_host::{Cell, Image, ImageError, Interpreter, Limits, Machine};

use crate::source::diagnostic::{Diagnostic, file_name};
use crate::source::file::Source;

/// The values that `Version` can have in a RETRO image: a year and a month.
const VERSIONS: Range<Cell> = 201_600..210_000;

/// A named image.
#[derive(Clone, Debug)]
pub struct ImageFile {
    /// What diagnostics call the image.
    pub name: String,
    /// Its cells.
    pub image: Image,
}

impl ImageFile {
    /// Reads a RETRO image, and checks that it is whole and has a sound dictionary.
    pub fn read(path: &Path) -> Result<Self> {
        let file = Self::read_cells(path)?;
        file.check()?;
        Ok(file)
    }

    /// Reads a file of cells, whether or not they make a working image.
    pub fn read_cells(path: &Path) -> Result<Self> {
        let Source { name, bytes } = Self::read_bytes(path, Limits::RETRO.memory)?;
        let file = Self::parse(name, &bytes)?;
        file.ensure_whole()?;
        Ok(file)
    }

    /// Reads an image file as it is, for a memory of so many `cells`.
    pub fn read_bytes(path: &Path, cells: usize) -> Result<Source> {
        let source = Self::read_at_most(path, cells * size_of::<Cell>())?;
        Self::ensure_fits(&source.name, source.bytes.len().div_ceil(size_of::<Cell>()), cells)?;
        Ok(source)
    }

    /// Reads one byte more than `limit`, if the file has that many.
    pub(crate) fn read_at_most(path: &Path, limit: usize) -> Result<Source> {
        let (name, mut bytes) = (file_name(path), Vec::new());
        ensure!(!path.is_dir(), "{name}: this is a folder, not an image");
        File::open(path)
            .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
            .with_context(|| format!("{name}: cannot read the image"))?;
        Ok(Source::new(name, bytes))
    }

    pub(crate) fn ensure_fits(name: &str, cells: usize, memory: usize) -> Result<()> {
        ensure!(cells <= memory, "{name}: the image is larger than the memory of {memory} cells");
        Ok(())
    }

    /// Refuses an image that is cut short or has a broken dictionary.
    pub(crate) fn check(&self) -> Result<(), Diagnostic> {
        Interpreter::check(&self.image).map(drop).map_err(|error| refuse(&self.name, error))
    }

    /// Only a file that starts as a RETRO image does can be known to be cut short.
    pub(crate) fn ensure_whole(&self) -> Result<(), Diagnostic> {
        let has_version = self.image.cells().get(VERSION).is_some_and(|it| VERSIONS.contains(it));
        match Interpreter::check(&self.image) {
            Err(error @ ImageError::CutShort) if has_version => Err(refuse(&self.name, error)),
            _ => Ok(()),
        }
    }

    /// Decodes the bytes of an image file.
    pub fn parse(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let name = name.into();
        let image = Image::from_bytes(bytes).map_err(|error| refuse(&name, error))?;
        Ok(Self { name, image })
    }

    /// Loads the image into a new machine, ready for tokens.
    pub fn load(&self, limits: Limits) -> Result<(Interpreter, Machine), Diagnostic> {
        // A machine takes five bytes a cell, and aborts if it cannot have them.
        let cells = limits.memory;
        if Vec::<[u8; 5]>::new().try_reserve_exact(cells).is_err() {
            let message = format!("the system cannot spare {cells} cells of memory to run it in");
            return Err(Diagnostic::new(&self.name, message));
        }
        Interpreter::load(&self.image, limits).map_err(|error| refuse(&self.name, error))
    }

    /// The file, as a tool reads it.
    pub fn to_source(&self) -> Source {
        Source::new(&self.name, self.image.to_bytes())
    }
}

fn refuse(name: &str, error: ImageError) -> Diagnostic {
    Diagnostic::new(name, error.to_string())
}
