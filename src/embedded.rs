//! The sources and the images that the build script put inside the executable.

use anyhow::{Context, Result};
use retro_bootstrap::image::file::ImageFile;
use retro_bootstrap::source::dialect::Dialect;
use retro_bootstrap::source::tree::Tree;

/// `retro-src/`, the plans, and the golden images and releases.
pub const TREE: Tree = Tree::Embedded(include!(concat!(env!("OUT_DIR"), "/tree.rs")));

/// The image that stage0 made of each dialect's plan in [`TREE`], by the dialect's name.
const IMAGES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/images.rs"));

/// The image of the default dialect, which the tools run on.
pub fn image() -> Result<ImageFile> {
    image_of(Dialect::DEFAULT)
}

/// The image of a dialect.
pub fn image_of(dialect: &Dialect) -> Result<ImageFile> {
    let found = IMAGES.iter().find(|(name, _)| *name == dialect.name);
    let (_, bytes) = found.with_context(|| format!("dialect {dialect} has no embedded image"))?;
    Ok(ImageFile::parse("the embedded image", bytes)?)
}
