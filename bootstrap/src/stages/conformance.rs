//! The conformance image, which tests the machine that runs it.

use nga_host::Image;
use retro_source::{Diagnostic, muri};

use crate::files::tree::Tree;

/// Where a tree keeps the image's sources.
const FOLDER: &str = "retro-src/conformance";

/// Assembles the image from its sources in `tree`.
pub fn image(tree: &Tree) -> Result<Image, Diagnostic> {
    let sources = tree.files_in(FOLDER)?.into_iter().map(|path| tree.read(path));
    let sources: Vec<_> = sources.collect::<Result<_, _>>()?;
    Ok(Image::new(muri::assemble(&sources)?.cells))
}
