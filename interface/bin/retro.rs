//! `retro`: runs a RETRO program.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use retro_bootstrap::internal::cli::exit_status;
use retro_selfhost::script;

/// Run a RETRO 12 program
#[derive(Parser)]
#[command(name = "retro", version)]
struct Options {
    /// A file with code between ~~~ lines, then the program's own arguments
    #[arg(value_names = ["FILE", "ARGS"], num_args = 1.., required = true, trailing_var_arg = true)]
    program: Vec<OsString>,
}

fn main() -> ExitCode {
    exit_status(script::run(Path::new(&Options::parse().program[0])))
}
