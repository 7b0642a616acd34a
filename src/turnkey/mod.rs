//! Stand-alone executables: a copy of the running program that carries an image and a word.
//!
//! The *cargo* is the image file and then the word's name. It goes into a section that the system
//! loads with the code. So `strip` keeps it, and the program need not read its own file. In an
//! executable that is neither 64-bit ELF nor Mach-O, the cargo just follows the end of the file.

mod elf;
mod field;
mod mach_o;
mod signature;

use std::{env, fs, hint, ptr, slice};

use anyhow::{Context, Result};
use nga_host::Image;
use retro_source::ImageFile;

use elf::Elf;
use mach_o::MachO;

/// How a program finds its cargo. In `retro` itself the numbers are 0. The compiler fills them in in
/// each copy that it writes, where it finds them by the mark.
#[repr(C)]
struct Manifest {
    mark: [u8; 24],
    /// How far in memory the cargo lies beyond this manifest, or 0 if it is only in the file.
    distance: usize,
    image_size: usize,
    entry_size: usize,
}

#[cfg_attr(target_vendor = "apple", expect(unsafe_code, reason = "the section is ours alone"))]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__RETRO,__cargo"))]
static MANIFEST: Manifest =
    Manifest { mark: *b"RETRO program manifest 2", distance: 0, image_size: 0, entry_size: 0 };

/// The compiler must not assume that the file still holds what it put there.
fn manifest() -> &'static Manifest {
    hint::black_box(&MANIFEST)
}

impl Manifest {
    fn to_bytes(&self) -> Vec<u8> {
        let numbers = [self.distance, self.image_size, self.entry_size].map(usize::to_ne_bytes);
        [&self.mark, numbers.as_flattened()].concat()
    }

    fn cargo_size(&self) -> usize {
        self.image_size + self.entry_size
    }
}

/// What a compiled program carries.
pub struct Turnkey {
    pub image: ImageFile,
    /// The name of the word to run.
    pub entry: Vec<u8>,
}

/// The bytes of an executable that runs `entry` in `image`.
pub fn executable(image: &Image, entry: &[u8]) -> Result<Vec<u8>> {
    with_cargo(own_file()?, &image.to_bytes(), entry)
}

/// Loads a copy of `retro`, for whichever system, with an image file and the name of a word.
pub fn with_cargo(mut file: Vec<u8>, image: &[u8], entry: &[u8]) -> Result<Vec<u8>> {
    let (blank, cargo) = (manifest().to_bytes(), [image, entry].concat());
    let at = file.windows(blank.len()).position(|bytes| bytes == blank);
    let at = at.context("cannot copy this program: its file is packed, or has been replaced")?;
    let fill_in = |file: &mut [u8], distance| {
        let (image_size, entry_size) = (image.len(), entry.len());
        let filled = Manifest { distance, image_size, entry_size, ..*manifest() };
        file[at..at + blank.len()].copy_from_slice(&filled.to_bytes());
    };
    if MachO::is_one(&file) {
        // The manifest is all that our section holds, so the cargo comes right after it.
        fill_in(&mut file, blank.len());
        let mach_o = MachO::parse(&file).filter(|it| it.end_of_ours() == at + blank.len());
        let mut mach_o = mach_o.context(
            "cannot copy this program: it was linked in an unknown way, or for several processors",
        )?;
        mach_o.append(&cargo);
        return Ok(mach_o.signed());
    }
    let loaded = Elf::parse(&file).and_then(|elf| elf.with_data(&cargo, at));
    let (mut file, distance) = loaded.unwrap_or_else(|| ([file, cargo].concat(), 0));
    fill_in(&mut file, distance);
    Ok(file)
}

impl Turnkey {
    /// What the running program carries, if anything.
    pub fn of_this_program() -> Result<Option<Self>> {
        let manifest = manifest();
        let cargo = match manifest {
            Manifest { image_size: 0, .. } => return Ok(None),
            Manifest { distance: 0, .. } => cargo_in_file(manifest)?,
            _ => cargo_in_memory(manifest).to_vec(),
        };
        let (image, entry) = cargo.split_at(manifest.image_size);
        Ok(Some(Self {
            image: ImageFile::parse("this program's image", image)?,
            entry: entry.into(),
        }))
    }
}

#[expect(unsafe_code, reason = "the cargo is added after linking, so Rust has no name for it")]
fn cargo_in_memory(manifest: &'static Manifest) -> &'static [u8] {
    let start = ptr::with_exposed_provenance(ptr::from_ref(manifest).addr() + manifest.distance);
    // SAFETY: `with_cargo` sets a distance only in a file that has this many bytes loaded that far
    // beyond the manifest. The system maps them for the life of the process, and nothing writes there.
    unsafe { slice::from_raw_parts(start, manifest.cargo_size()) }
}

/// The end of the file, which is the cargo only if nothing has cut it off.
fn cargo_in_file(manifest: &Manifest) -> Result<Vec<u8>> {
    let mut file = own_file()?;
    let cargo = file.split_off(file.len().saturating_sub(manifest.cargo_size()));
    let image = cargo.get(..manifest.image_size).and_then(|it| Image::from_bytes(it).ok());
    let is_whole = image.is_some_and(|it| nga_host::Interpreter::check(&it).is_ok());
    is_whole
        .then_some(cargo)
        .context("this executable's RETRO program was stripped; compile it again")
}

fn own_file() -> Result<Vec<u8>> {
    env::current_exe().and_then(fs::read).context("cannot read this program")
}
