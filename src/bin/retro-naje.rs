//! `retro-naje`: runs `naje.retro`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use retro_bootstrap::stages::tool::Tool;
use retro_selfhost::tools::Invocation;

/// Assemble a Naje source into an image
#[derive(Parser)]
#[command(name = "retro-naje", version)]
pub struct Options {
    /// The image to write
    #[arg(short, default_value = "ngaImage")]
    output: PathBuf,
    /// A Naje source, with or without ~~~ fences
    file: PathBuf,
}

fn main() -> ExitCode {
    let Options { output, file } = Options::parse();
    let (output, inputs) = (Some(&*output), &[file]);
    Invocation { tool: Tool::Naje, flags: &[], output, inputs, guest_memory: 0 }.run()
}
