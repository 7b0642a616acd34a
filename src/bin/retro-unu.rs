//! `retro-unu`: runs `unu.retro`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use retro_bootstrap::stages::tool::Tool;
use retro_selfhost::tools::Invocation;

/// Print the code lines of literate source files
#[derive(Parser)]
#[command(name = "retro-unu", version)]
pub struct Options {
    /// Print the test blocks too
    #[arg(short)]
    tests: bool,
    /// Files with code between ~~~ lines
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

fn main() -> ExitCode {
    let Options { tests, files } = Options::parse();
    let flags: &[&str] = if tests { &["-t"] } else { &[] };
    Invocation { tool: Tool::Unu, flags, output: None, inputs: &files, guest_memory: 0 }.run()
}
