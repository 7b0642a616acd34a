//! `retro-extend`: runs `extend.retro`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, value_parser};
use retro_bootstrap::stages::extend::Guest;
use retro_bootstrap::stages::tool::Tool;
use retro_selfhost::tools::Invocation;

const MOST_FUEL: u64 = 10_u64.pow(18);
const MOST_MEMORY: u64 = 1 << 26;

/// Compile RETRO sources into an image, on a machine that can reach nothing else
#[derive(Parser)]
#[command(name = "retro-extend", version)]
pub struct Options {
    /// The image to write [default: IMAGE]
    #[arg(short)]
    output: Option<PathBuf>,
    /// How many bundles each token may run
    #[arg(long, value_name = "N", default_value_t = Guest::DEFAULT.fuel)]
    #[arg(value_parser = value_parser!(u64).range(1..=MOST_FUEL))]
    fuel: u64,
    /// The size of the guest's memory, in cells
    #[arg(long, value_name = "N", default_value_t = Guest::DEFAULT.memory as u64)]
    #[arg(value_parser = value_parser!(u64).range(1..=MOST_MEMORY))]
    memory: u64,
    /// The RETRO 12 image to extend
    image: PathBuf,
    /// RETRO sources, fed to it in turn
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

fn main() -> ExitCode {
    let Options { output, fuel, memory, image, mut files } = Options::parse();
    let flags = &["--fuel", &fuel.to_string(), "--memory", &memory.to_string()];
    files.insert(0, image);
    let output = Some(output.as_deref().unwrap_or(&files[0]));
    let guest_memory = memory as usize;
    Invocation { tool: Tool::Extend, flags, output, inputs: &files, guest_memory }.run()
}
