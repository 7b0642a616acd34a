//! An image with the name that messages call it by.

use std::ops::Range;

use nga_host::address::VERSION;
use nga_host::{Cell, Image, ImageError, Interpreter, Limits, Machine};

use crate::diagnostic::Diagnostic;
use crate::file::Source;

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
    /// Refuses an image of so many `cells`, if `memory` has fewer.
    pub fn ensure_fits(name: &str, cells: usize, memory: usize) -> Result<(), Diagnostic> {
        let cause = || format!("the image is larger than the memory of {memory} cells");
        if cells <= memory { Ok(()) } else { Err(Diagnostic::new(name, cause())) }
    }

    /// Refuses an image that is cut short or has a broken dictionary.
    pub fn check(&self) -> Result<(), Diagnostic> {
        Interpreter::check(&self.image).map(drop).map_err(|error| refuse(&self.name, error))
    }

    /// Only a file that starts as a RETRO image does can be known to be cut short.
    pub fn ensure_whole(&self) -> Result<(), Diagnostic> {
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
