//! The sources and the images that the build script put inside the executable.

use anyhow::Result;
use retro_bootstrap::files::tree::Tree;
use retro_source::Dialect;
use retro_source::ImageFile;

/// `retro-src/`, the plans, and the golden images and releases. As a constant, it would be in the
/// executable once for each place that uses it.
pub static TREE: Tree = Tree::Embedded(include!(concat!(env!("OUT_DIR"), "/tree.rs")));

/// The image of the default dialect, which the tools run on.
pub fn image() -> Result<ImageFile> {
    image_of(Dialect::DEFAULT)
}

/// The image of a dialect.
pub fn image_of(dialect: &Dialect) -> Result<ImageFile> {
    Ok(retro_runtime::internal::image_of(dialect)?)
}
