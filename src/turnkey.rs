//! Stand-alone executables: a copy of the running program, with an image and a word after its end.
//!
//! The system ignores what follows an executable's last section. Here that is the image file, the
//! word's name, their two lengths as little-endian 64-bit numbers, and `MAGIC`.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;

use anyhow::{Context, Result};
use nga_host::Image;
use retro_bootstrap::image::file::ImageFile;

/// The last byte is the version of the format.
const MAGIC: [u8; 8] = *b"RETRO12\x01";

pub struct Turnkey {
    pub image: ImageFile,
    pub entry: Vec<u8>,
}

/// The bytes of an executable that runs `entry` in `image`.
pub fn executable(image: &Image, entry: &[u8]) -> Result<Vec<u8>> {
    let own = std::env::current_exe().and_then(fs::read).context("cannot read this program")?;
    let image = image.to_bytes();
    let lengths = [image.len(), entry.len()].map(|length| (length as u64).to_le_bytes());
    Ok([&own, &image, entry, lengths.as_flattened(), &MAGIC].concat())
}

impl Turnkey {
    /// What the running program carries, if anything.
    pub fn of_this_program() -> Result<Option<Self>> {
        let parts = read_parts().context("cannot read this program")?;
        let Some([image, entry]) = parts else { return Ok(None) };
        Ok(Some(Self { image: ImageFile::parse("this program's image", &image)?, entry }))
    }
}

fn read_parts() -> io::Result<Option<[Vec<u8>; 2]>> {
    let file = File::open(std::env::current_exe()?)?;
    let mut end = file.metadata()?.len();
    let mut take = |length: u64| {
        end = end.checked_sub(length).ok_or(io::ErrorKind::UnexpectedEof)?;
        let mut bytes = vec![0; length as usize];
        file.read_exact_at(&mut bytes, end).map(|()| bytes)
    };
    let trailer = take(24)?;
    let &[image, entry, MAGIC] = trailer.as_chunks().0 else { return Ok(None) };
    let entry = take(u64::from_le_bytes(entry))?;
    Ok(Some([take(u64::from_le_bytes(image))?, entry]))
}
