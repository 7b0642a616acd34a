//! A stage, and what it makes.

use std::fmt;
use std::time::Duration;

use anyhow::{Result, ensure};
use nga_host::{Cell, Image, Limits};
use retro_source::ImageFile;
use retro_source::extend::Guest;

use super::finish::FileRead;

/// The name of the file that muri makes in a stage.
pub const KERNEL_FILE: &str = "kernel";
/// The name of that kernel once it is extended.
pub const IMAGE_FILE: &str = "ngaImage";

/// One build of the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Rust muri, and the host feeding tokens
    Stage0,
    /// The RETRO tools, running on the seed
    Stage1,
    /// The RETRO tools, running on stage1's image
    Stage2,
}

impl Stage {
    /// Every stage, in the order in which they are built.
    pub const ALL: [Self; 3] = [Self::Stage0, Self::Stage1, Self::Stage2];
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "stage{}", *self as u8)
    }
}

/// The sizes of the machines that a build uses, in cells.
#[derive(Clone, Copy, Debug)]
pub struct MemorySizes {
    /// The machine in which the kernel is extended.
    pub guest: usize,
    /// The machine that the RETRO tools and a finishing script run on.
    pub host: usize,
}

impl MemorySizes {
    /// The sizes of every build but a variation.
    pub const DEFAULT: Self = Self { guest: Guest::DEFAULT.memory, host: Limits::RETRO.memory };
}

/// The image that a stage's tools ran on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RanOn {
    /// Stage0's tools need none.
    Nothing,
    /// That of the stage before.
    Own,
    /// The one that the user chose.
    Seed,
    /// Ours, because that of the stage before cannot run them.
    Carrier,
}

/// What one stage made.
#[derive(Clone, Debug)]
pub struct Built {
    /// Which stage.
    pub stage: Stage,
    /// What its tools ran on.
    pub ran_on: RanOn,
    /// The assembled kernel.
    pub kernel: Image,
    /// The extended image, if a finishing script has made another of it.
    pub unfinished: Option<Image>,
    /// The final image.
    pub image: Image,
    /// The files that the finishing script read. Only stage0 collects them.
    pub finish_files: Vec<FileRead>,
    /// How long all that took.
    pub time: Duration,
    /// How many bundles the host ran.
    pub bundles: u64,
    /// Warnings about the sources, and what they printed. Only stage0 collects them.
    pub remarks: Vec<String>,
}

impl Built {
    /// What extend made.
    pub(super) fn extended(&self) -> &Image {
        self.unfinished.as_ref().unwrap_or(&self.image)
    }

    /// What reports call that, after the name of a stage.
    pub(super) fn extended_name(&self) -> &'static str {
        if self.unfinished.is_some() { "unfinished image" } else { IMAGE_FILE }
    }

    /// Its image, for the tools of the next stage to run on.
    pub(super) fn as_seed(&self) -> ImageFile {
        ImageFile { name: format!("{}'s image", self.stage), image: self.image.clone() }
    }

    /// Its first file that is not as the `witness` made it.
    pub(super) fn mismatch(&self, witness: &Self) -> Option<Mismatch> {
        let compare = |expected, file, image: &Image| {
            let actual = ImageFile { name: format!("{}/{file}", self.stage), image: image.clone() };
            Mismatch::between(expected, &actual)
        };
        compare(&witness.kernel, KERNEL_FILE, &self.kernel)
            .or_else(|| compare(witness.extended(), witness.extended_name(), self.extended()))
            .or_else(|| compare(&witness.image, IMAGE_FILE, &self.image))
    }
}

/// A file that is not what stage0 made.
#[derive(Debug)]
pub struct Mismatch {
    /// What stage0 made.
    pub expected: Image,
    /// The file.
    pub actual: ImageFile,
}

impl Mismatch {
    /// The two, unless they are the same.
    pub fn between(expected: &Image, actual: &ImageFile) -> Option<Self> {
        let differs = *expected != actual.image;
        differs.then(|| Self { expected: expected.clone(), actual: actual.clone() })
    }
}

/// The cells of a file that a build wrote. They are compared also where a fault makes them look
/// like no RETRO image.
pub fn as_written(name: String, bytes: &[u8]) -> Result<ImageFile> {
    let (cells, rest) = bytes.as_chunks();
    ensure!(rest.is_empty(), "{name}: the file ends inside a cell");
    let image = Image::new(cells.iter().map(|&cell| Cell::from_le_bytes(cell)).collect());
    Ok(ImageFile { name, image })
}
