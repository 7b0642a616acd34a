//! `retro-extend`: runs `extend.retro`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::tools::flags::EngineFlag;
use crate::tools::{Invocation, Operand};
use anyhow::anyhow;
use clap::{Parser, value_parser};
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::files::disk;
use retro_bootstrap::stages::tool::Tool;
use retro_source::diagnostic::file_name;
use retro_source::extend::Guest;

const MOST_FUEL: u64 = 10_u64.pow(18);
const MOST_MEMORY: u64 = 1 << 26;

/// Compile sources into an image, on a machine that can reach nothing else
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
    #[command(flatten)]
    machine: EngineFlag,
    /// The image to extend, of any dialect
    image: PathBuf,
    /// Literate sources, fed to it in turn
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

pub fn main() -> ExitCode {
    let Options { output, fuel, memory, machine, image, files } = Options::parse();
    if output.is_none() && disk::is_array(&image) {
        let name = file_name(&image);
        let cause = "an image would take the place of this array; name the output with -o";
        return exit_status(Err::<ExitCode, _>(anyhow!("{name}: {cause}")));
    }
    let flags = ["--fuel".into(), fuel.to_string(), "--memory".into(), memory.to_string()];
    let mut operands = Vec::from(flags.map(Operand::Text));
    operands.push(Operand::Output(output.unwrap_or_else(|| image.clone())));
    operands.push(Operand::Guest { image, memory: memory as usize });
    operands.extend(files.into_iter().map(Operand::Source));
    Invocation { tool: Tool::Extend, engine: machine.engine, operands }.run()
}
