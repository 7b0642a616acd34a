//! `retro-lsp`: the language server.

use std::process::ExitCode;

use clap::Parser;
use retro_bootstrap::cli::exit_status;

use crate::tools::flags::DialectFlag;
use crate::{choice, lsp};

/// Serve an editor by the Language Server Protocol, on standard input and output
#[derive(Parser)]
#[command(name = "retro-lsp", version)]
pub struct Options {
    #[command(flatten)]
    language: DialectFlag,
    /// Do nothing; some editors pass this flag to every server
    #[arg(long)]
    stdio: bool,
}

pub fn main() -> ExitCode {
    exit_status(choice::requested(Options::parse().language.dialect).and_then(lsp::serve))
}
