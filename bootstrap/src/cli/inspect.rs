//! `inspect`: shows an image's header, layout and dictionary, one word, or every word.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use retro_analysis::{Disassembly, Kind, Overview};
use retro_source::diagnostic::{escape, quote};

use super::streams;
use super::verdict::Verdict;
use crate::files::disk;
use crate::records::snapshots;

/// The arguments of `inspect`.
#[derive(Debug, Args)]
pub struct Options {
    /// The image
    image: PathBuf,
    /// Disassemble every word or label of this name
    #[arg(allow_hyphen_values = true)]
    word: Option<OsString>,
    /// List the whole image without addresses, as the snapshots do
    #[arg(long, conflicts_with = "word")]
    listing: bool,
    /// Use no map, so that what is shown depends on the image alone
    #[arg(long, conflicts_with = "map")]
    no_map: bool,
    /// The image's map [default: an ngaImage.map that fits, beside it or one folder up]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
}

pub(super) fn run(options: &Options) -> Result<Verdict> {
    let file = disk::stored(&options.image)?;
    let map = match options.no_map {
        true => None,
        false => disk::map(&options.image, |map| file.fits(map), options.map.as_deref())?,
    };
    let listing = file.listing(map.as_ref());
    let text = match options.word.as_ref().map(|word| word.as_encoded_bytes()) {
        None if options.listing => snapshots::whole(&listing),
        None => format!("{}: {}", file.name(), Overview(&listing)),
        Some(name) => {
            let wanted = escape(name);
            let words =
                listing.words().iter().filter(|it| it.kind != Kind::Outside && it.name == wanted);
            let texts: Vec<_> = words.map(|word| Disassembly(&listing, word).to_string()).collect();
            ensure!(!texts.is_empty(), "{}: the image has no word {}", file.name(), quote(name));
            texts.join("\n")
        }
    };
    streams::print(text)?;
    Ok(Verdict::Equal)
}
