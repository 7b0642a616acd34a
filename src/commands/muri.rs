//! `retro-muri`: runs `muri.retro`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::tools::flags::EngineFlag;
use crate::tools::{Invocation, Operand};
use clap::Parser;
use retro_bootstrap::stages::tool::Tool;

/// Assemble Muri sources into an image
#[derive(Parser)]
#[command(name = "retro-muri", version)]
pub struct Options {
    /// The image to write
    #[arg(short, default_value = "ngaImage")]
    output: PathBuf,
    #[command(flatten)]
    machine: EngineFlag,
    /// Muri sources, assembled as one text
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

pub fn main() -> ExitCode {
    let Options { output, machine, files } = Options::parse();
    let mut operands = vec![Operand::Output(output)];
    operands.extend(files.into_iter().map(Operand::Source));
    Invocation { tool: Tool::Muri, engine: machine.engine, operands }.run()
}
