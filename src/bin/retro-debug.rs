//! `retro-debug`: runs `debug.retro`.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Seek, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::stages::tool::Tool;
use retro_selfhost::{embedded, tools};

/// Debug a RETRO image or program, on a machine that can reach nothing else
///
/// Commands come from standard input. `help` lists them.
#[derive(Parser)]
#[command(name = "retro-debug", version)]
pub struct Options {
    /// Debug this RETRO 12 image, or bare kernel, in place of the built-in one
    #[arg(short = 'u', long)]
    image: Option<PathBuf>,
    /// Wait for `continue` before running the files
    #[arg(short, long)]
    wait: bool,
    /// RETRO sources, run in turn
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

fn run(Options { image, wait, files }: Options) -> Result<ExitCode> {
    // The tool reads its guest from a file. This one has no name, so nothing is left behind.
    let mut copy = None;
    let image = match image {
        Some(path) if path.to_string_lossy().starts_with('-') => Path::new(".").join(path),
        Some(path) => path,
        None => {
            let file = copy.insert(tempfile::tempfile().context("cannot make a temporary file")?);
            let written = file.write_all(&embedded::image()?.image.to_bytes());
            written.and(file.rewind()).context("cannot write a temporary file")?;
            format!("/dev/fd/{}", file.as_raw_fd()).into()
        }
    };
    let flags = [("--prompt", io::stdin().is_terminal()), ("--wait", wait)];
    let flags = flags.into_iter().filter(|(_, on)| *on).map(|(flag, _)| OsString::from(flag));
    let paths = [image].into_iter().chain(files).map(OsString::from);
    Ok(tools::run_live(Tool::Debug, flags.chain(paths).collect()))
}

fn main() -> ExitCode {
    exit_status(run(Options::parse()))
}
