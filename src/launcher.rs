//! Starts a command that lives inside `retro`, so that the commands share one copy of the engine.
//!
//! This file is no part of the library. A launcher uses only `std`, and so stays small.

use std::env;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitCode};

const NAME: &str = env!("CARGO_BIN_NAME");

/// Becomes the `retro` that lies beside this program, under this program's name.
pub fn run() -> ExitCode {
    let this = env::current_exe().and_then(|path| path.canonicalize());
    let retro = this.map_or("retro".into(), |path| path.with_file_name("retro"));
    let error = Command::new(&retro).arg0(NAME).args(env::args_os().skip(1)).exec();
    report(&retro, &error);
    ExitCode::from(2)
}

/// If this fails, there is nowhere left to say so.
fn report(retro: &Path, error: &io::Error) {
    let advice = format!("{NAME} is a part of `retro`, so install both in one folder");
    writeln!(io::stderr(), "cannot start {}: {error}\n{advice}", retro.display()).ok();
}
