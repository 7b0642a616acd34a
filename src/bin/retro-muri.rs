//! `retro-muri`: runs `muri.retro`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use retro_bootstrap::stages::tool::Tool;
use retro_selfhost::tools::flags::EngineFlag;
use retro_selfhost::tools::{Invocation, Operand};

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

fn main() -> ExitCode {
    let Options { output, machine, files } = Options::parse();
    let mut operands = vec![Operand::Output(output)];
    operands.extend(files.into_iter().map(Operand::Source));
    Invocation { tool: Tool::Muri, engine: machine.engine, operands }.run()
}
