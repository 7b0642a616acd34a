//! `retro-edit`: runs `edit.retro`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use crate::tools::flags::EngineFlag;
use crate::tools::run_live;
use clap::Parser;
use nix::sys::signal::{SigSet, Signal};
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::stages::tool::Tool;

/// Edit a file by lines, with the commands of ed; h lists them
#[derive(Parser)]
#[command(name = "retro-edit", version)]
pub struct Options {
    /// Print no byte counts
    #[arg(short)]
    silent: bool,
    #[command(flatten)]
    machine: EngineFlag,
    /// The file to edit, which need not exist yet
    file: PathBuf,
}

pub fn main() -> ExitCode {
    let Options { silent, machine, file } = Options::parse();
    if io::stdin().is_terminal() {
        // Ctrl-C must not cost the user the buffer. The editor is of use even where this fails.
        SigSet::from(Signal::SIGINT).thread_block().ok();
    }
    let flag = silent.then(|| OsString::from("-s"));
    let arguments = flag.into_iter().chain([file.into()]).collect();
    exit_status(run_live(Tool::Edit, machine.engine, arguments))
}
