//! `retro-embedimage`: prints an image as source code.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::cli::streams;
use retro_bootstrap::files::disk;

const CELLS_A_LINE: usize = 10;
/// The file that includes the array may have defined `CELL`. If not, the name stays free for it.
const C_OPENING: &str = "\
#include <stdint.h>
#ifndef CELL
#define CELL int32_t
#define NGA_IMAGE_DEFINES_CELL
#endif
";
const C_CLOSING: &str = "\
#ifdef NGA_IMAGE_DEFINES_CELL
#undef NGA_IMAGE_DEFINES_CELL
#undef CELL
#endif
";

/// Print an image as C that defines ngaImageCells and ngaImage
///
/// Their type is CELL if the including file has defined that, and otherwise int32_t.
#[derive(Parser)]
#[command(name = "retro-embedimage", version)]
pub struct Options {
    /// Print a Rust static, NGA_IMAGE, instead
    #[arg(long)]
    rust: bool,
    /// Any image, with or without a dictionary
    #[arg(default_value = "ngaImage")]
    image: PathBuf,
}

fn run(options: &Options) -> Result<ExitCode> {
    let image = disk::cells(&options.image)?.image;
    let line = |cells: &[i32]| cells.iter().map(|n| format!(" {n},")).collect::<String>();
    let lines = image.cells().chunks(CELLS_A_LINE).map(|cells| format!("   {}\n", line(cells)));
    let (count, cells) = (image.cells().len(), lines.collect::<String>());
    streams::print(match options.rust {
        true => format!("pub static NGA_IMAGE: [i32; {count}] = [\n{cells}];\n"),
        false => format!(
            "{C_OPENING}CELL ngaImageCells = {count};\nCELL ngaImage[] = {{\n{cells}}};\n{C_CLOSING}"
        ),
    })?;
    Ok(ExitCode::SUCCESS)
}

pub fn main() -> ExitCode {
    exit_status(run(&Options::parse()))
}
