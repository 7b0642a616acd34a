//! `golden/`: the hashes that each dialect's sources must give, and the image that has them.

use anyhow::{Result, anyhow};

use super::sums::{SUMS_FILE, Sums};
use crate::files::tree::Tree;
use crate::stages::stage::{IMAGE_FILE, as_written};
use retro_analysis::map::{MAP_FILE, Map};
use retro_source::Dialect;
use retro_source::ImageFile;

/// What the sources of one dialect must give.
#[derive(Debug)]
pub struct Golden {
    /// Where its files are.
    pub folder: String,
    /// The hashes of each stage's files.
    pub sums: Sums,
    /// The image that has those hashes, kept to explain a difference by.
    pub image: Option<ImageFile>,
    /// Its map. Prose moves lines without changing the image, so `verify` does not check it.
    pub map: Option<Map>,
}

impl Golden {
    /// The folder of a tree that holds a dialect's golden files, with a `/` at its end.
    pub fn folder(dialect: &Dialect) -> String {
        format!("golden/{}", dialect.folder)
    }

    /// The paths of the hashes, the image and the map.
    pub fn files(dialect: &Dialect) -> [String; 3] {
        [SUMS_FILE, IMAGE_FILE, MAP_FILE].map(|file| Self::folder(dialect) + file)
    }

    /// Reads a dialect's golden files. Only the hashes have to be there.
    pub fn read(tree: &Tree, dialect: &Dialect) -> Result<Self> {
        let [sums, image, map] = Self::files(dialect);
        let sums = Sums::read(tree, &sums).map_err(|error| {
            anyhow!("{error}\nmake it with: cargo xtask bless{}", dialect.flag())
        })?;
        let image = tree.read(image).ok().map(|it| as_written(it.name, &it.bytes));
        let map = tree.read(map).ok().and_then(|it| Map::parse(&it).ok());
        Ok(Self { folder: Self::folder(dialect), sums, image: image.transpose()?, map })
    }
}
