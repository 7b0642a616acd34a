//! `retro-compiler`: makes a stand-alone executable, and is the runtime inside each one.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;
use std::process::ExitCode;

use crate::choice::Circumstances;
use crate::tools::flags::{DialectFlag, EngineFlag};
use crate::turnkey::{self, Turnkey};
use crate::worlds;
use anyhow::{Error, Result};
use clap::Parser;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::files::disk;
use retro_bootstrap::records::output;
use retro_runtime::internal::{Blueprint, Compiled, Session, Setup};

/// Make a stand-alone executable that runs one word of a RETRO program
#[derive(Parser)]
#[command(name = "retro-compiler", version)]
pub struct Options {
    /// A file with code between ~~~ lines; for 9.2, a file that is all code
    source: PathBuf,
    /// The word that the executable runs
    word: OsString,
    /// The executable to write
    #[arg(short, default_value = "a.out")]
    output: PathBuf,
    #[command(flatten)]
    language: DialectFlag,
    #[command(flatten)]
    machine: EngineFlag,
}

fn compile(Options { source, word, output, language, machine }: Options) -> Result<ExitCode> {
    output::refuse_to_overwrite(&output, [&source])?;
    let source = disk::source(source)?;
    let world = worlds::real(vec![source.name.clone().into()], None);
    let setup = Setup { engine: machine.engine, ..Setup::new(world) };
    let circumstances = Circumstances { is_sandboxed: false, entry: Some(word.as_bytes()) };
    let dialect = language.chosen_in(circumstances, [source.clone()])?;
    let session = Session::start_built_in(dialect, setup)?;
    let Compiled { image, included } =
        session.compile(&source, word.as_bytes()).map_err(Error::msg)?;
    output::refuse_to_overwrite(&output, included)?;
    output::write_executable(&output, &turnkey::executable(&image, word.as_bytes())?)?;
    Ok(ExitCode::SUCCESS)
}

/// Runs a compiled program.
pub fn run(Turnkey { image, entry }: Turnkey) -> Result<ExitCode> {
    let mut arguments: Vec<_> = std::env::args_os().map(OsString::into_vec).collect();
    arguments.resize(arguments.len().max(1), Vec::new());
    let name = String::from_utf8_lossy(&arguments[0]).into_owned();
    let setup = Setup::new(worlds::real(arguments, None));
    let mut session = Session::start(&Blueprint::of(image, None)?, setup)?;
    let outcome = session.run_word(&name, &entry);
    Ok(worlds::leave(session, outcome))
}

pub fn main() -> ExitCode {
    exit_status(compile(Options::parse()))
}
