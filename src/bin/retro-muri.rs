//! `retro-muri`: runs `muri.retro`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use retro_bootstrap::stages::tool::Tool;
use retro_selfhost::tools::Invocation;

/// Assemble Muri sources into an image
#[derive(Parser)]
#[command(name = "retro-muri", version)]
pub struct Options {
    /// The image to write
    #[arg(short, default_value = "ngaImage")]
    output: PathBuf,
    /// Muri sources, assembled as one text
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

fn main() -> ExitCode {
    let Options { output, files } = Options::parse();
    Invocation {
        tool: Tool::Muri,
        flags: &[],
        output: Some(&output),
        inputs: &files,
        guest_memory: 0,
    }
    .run()
}
