//! `--memory`: the size of the machine, and whether an image fits in it.

use anyhow::{Result, ensure};
use nga_host::{Cell, Dictionary, Limits};
use retro_bootstrap::image::file::ImageFile;

/// The handbook's reduced builds, with the cells of memory that each leaves for the image.
const PRESETS: [(&str, usize); 6] = [
    ("96K", 18_000),
    ("128K", 24_000),
    ("192K", 31_500),
    ("256K", 48_000),
    ("512K", 112_500),
    ("1024K", 242_000),
];
const PRESET_STACKS: Limits = Limits { memory: 0, data: 128, address: 256 };
const LARGEST: usize = 1 << 28;
/// The buffer of `s:evaluate` is as large as this many temporary strings.
const EVALUATE_BUFFER: i64 = 8;

/// Reads a number of cells, or the name of a preset.
pub fn parse(text: &str) -> Result<Limits, String> {
    if let Some(&(_, memory)) = PRESETS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        return Ok(Limits { memory, ..PRESET_STACKS });
    }
    match text.parse() {
        Ok(memory @ 1..=LARGEST) => Ok(Limits { memory, ..Limits::RETRO }),
        _ => {
            let names = PRESETS.map(|(name, _)| name).join(", ");
            Err(format!("give a number of cells from 1 to {LARGEST}, or one of {names}"))
        }
    }
}

/// Checks that memory holds the image's heap, and above it the strings that the image expects.
pub fn check_fit(file: &ImageFile, limits: Limits) -> Result<()> {
    let (cells, name, memory) = (file.image.cells(), &file.name, limits.memory);
    let dictionary = Dictionary::of(cells).ok();
    let variable = |name: &[u8]| -> i64 {
        let xt = dictionary.and_then(|it| it.find(cells, name));
        xt.and_then(|xt| cells.get(xt as usize)).map_or(0, |&n: &Cell| n.max(0).into())
    };
    let (heap, count) = (variable(b"Heap").max(cells.len() as i64), variable(b"TempStrings"));
    let strings = (count + EVALUATE_BUFFER) * variable(b"TempStringMax");
    ensure!(
        heap + strings <= memory as i64,
        "{name} does not fit in {memory} cells of memory: it takes {heap}, and its {count} \
         temporary strings with the buffer for s:evaluate take {strings} more. \
         Build an image with fewer words, or with smaller TempStrings and TempStringMax"
    );
    Ok(())
}
