//! `--memory`: the size of the machine.

use nga_host::Limits;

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
