//! The sources and the image that the build script put inside the executable.

use anyhow::Result;
use retro_bootstrap::image::file::ImageFile;
use retro_bootstrap::source::tree::Tree;

/// `retro-src/`, the plan, and the golden image and releases.
pub const TREE: Tree = Tree::Embedded(include!(concat!(env!("OUT_DIR"), "/tree.rs")));

/// The image that stage0 made of [`TREE`].
pub fn image() -> Result<ImageFile> {
    let bytes = include_bytes!(concat!(env!("OUT_DIR"), "/ngaImage"));
    Ok(ImageFile::parse("the embedded image", bytes)?)
}
