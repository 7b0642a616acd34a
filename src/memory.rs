//! `--memory`: the size of the machine, and whether an image fits in it.

use anyhow::{Result, ensure};
use nga_host::address::HEAP;
use nga_host::{Dictionary, Limits};
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::dialect::habits::Headroom;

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

/// Checks that memory holds the image's heap, and above it the buffers that the image expects.
pub fn check_fit(file: &ImageFile, limits: Limits) -> Result<()> {
    let (cells, name, memory) = (file.image.cells(), &file.name, limits.memory);
    let dictionary = Dictionary::of(cells).ok();
    let value = |address: usize| cells.get(address).map_or(0, |&n| n.max(0) as usize);
    let variable = |name: &[u8]| {
        dictionary.and_then(|it| it.find(cells, name)).map_or(0, |xt| value(xt as usize))
    };
    let (heap, count) = (value(HEAP).max(cells.len()), variable(b"TempStrings"));
    let Headroom { buffers, terminator, cells: fixed } = Dialect::of(cells).headroom;
    let above = (count + buffers) * (variable(b"TempStringMax") + terminator) + fixed;
    let advice = match count {
        0 => "",
        _ => ". Build an image with fewer words, or with smaller TempStrings and TempStringMax",
    };
    ensure!(
        heap + above <= memory,
        "{name} does not fit in {memory} cells of memory: it takes {heap}, and its buffers take \
         {above} more{advice}"
    );
    Ok(())
}
