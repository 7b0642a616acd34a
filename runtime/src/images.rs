//! The images that the build script made, if the feature `images` is on.

use retro_source::{Diagnostic, Dialect, ImageFile};

struct BuiltIn {
    /// The name of its dialect.
    name: &'static str,
    image: &'static [u8],
    /// The text of the file that [`Dialect::renames`] names, if any.
    renames: &'static str,
}

#[cfg(feature = "images")]
static BUILT_IN: &[BuiltIn] = include!(concat!(env!("OUT_DIR"), "/images.rs"));
#[cfg(not(feature = "images"))]
static BUILT_IN: &[BuiltIn] = &[];

fn built_in(dialect: &Dialect) -> Option<&'static BuiltIn> {
    BUILT_IN.iter().find(|it| it.name == dialect.name)
}

/// The image of a dialect.
pub fn of(dialect: &Dialect) -> Result<ImageFile, Diagnostic> {
    let name = "the embedded image";
    let missing = || Diagnostic::new(name, "there is none without the cargo feature `images`");
    ImageFile::parse(name, built_in(dialect).ok_or_else(missing)?.image)
}

/// The source in which a dialect renames the words of the default one.
pub fn renames(dialect: &Dialect) -> &'static str {
    built_in(dialect).map_or("", |it| it.renames)
}
