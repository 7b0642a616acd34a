//! `retro-naje`: runs `naje.retro`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::tools::flags::EngineFlag;
use crate::tools::{Invocation, Operand};
use clap::Parser;
use retro_bootstrap::stages::tool::Tool;

/// Assemble a Naje source into an image
#[derive(Parser)]
#[command(name = "retro-naje", version)]
pub struct Options {
    /// The image to write
    #[arg(short, default_value = "ngaImage")]
    output: PathBuf,
    #[command(flatten)]
    machine: EngineFlag,
    /// A Naje source, with or without ~~~ fences
    file: PathBuf,
}

pub fn main() -> ExitCode {
    let Options { output, machine, file } = Options::parse();
    let operands = vec![Operand::Output(output), Operand::Source(file)];
    Invocation { tool: Tool::Naje, engine: machine.engine, operands }.run()
}
