//! `retro`: runs RETRO programs and the listener.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use nga_host::Limits;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::image::file::ImageFile;
use retro_bootstrap::source::file::Source;
use retro_selfhost::session::{Ended, Listener, Session};
use retro_selfhost::{embedded, memory};

/// Run a RETRO 12 program, or with no file the listener
#[derive(Parser)]
#[command(name = "retro", version, args_override_self = true)]
pub struct Options {
    /// Start the listener, after any files
    #[arg(short, long)]
    interactive: bool,
    /// Start the listener, which takes each token as soon as it is typed (also -i,c)
    #[arg(short, long)]
    character: bool,
    /// Start the listener with a status row (also -i,fs)
    #[arg(long)]
    full_screen: bool,
    /// Start the listener with no banner, prompt or echo
    #[arg(short, long)]
    silent: bool,
    /// Run this file first; may be repeated
    #[arg(short, long = "file", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also run the test blocks, which ``` lines fence
    #[arg(short, long)]
    tests: bool,
    /// Use this RETRO 12 image in place of the built-in one
    #[arg(short = 'u', long)]
    image: Option<PathBuf>,
    /// Start this image at cell 0, with or without a dictionary; all that follows is its arguments
    #[arg(long, value_name = "IMAGE", conflicts_with_all = ["image", "files"])]
    run: Option<PathBuf>,
    /// Cells of memory, or a preset with small stacks: 96K, 128K, 192K, 256K, 512K or 1024K
    #[arg(long, value_name = "SIZE", value_parser = memory::parse)]
    memory: Option<Limits>,
    /// Allow the program no files, processes, environment or network
    #[arg(long)]
    sandbox: bool,
    /// A file with code between ~~~ lines, then the program's own arguments
    #[arg(value_names = ["FILE", "ARGS"], num_args = 1.., trailing_var_arg = true)]
    program: Vec<OsString>,
}

impl Options {
    /// The handbook's `-i,c` and `-i,fs` are beyond clap, so they are respelled for it. The
    /// program's own arguments stay as they were.
    fn from_command_line() -> Self {
        let given: Vec<OsString> = std::env::args_os().collect();
        let mut options = Self::parse_from(given.iter().map(|argument| match argument.to_str() {
            Some("-i,c") => "--character".into(),
            Some("-i,fs") => "--full-screen".into(),
            _ => argument.clone(),
        }));
        options.program = given[given.len() - options.program.len()..].to_vec();
        options
    }

    fn listener(&self) -> Option<Listener> {
        let (silent, by_character, full_screen) = (self.silent, self.character, self.full_screen);
        let idle = self.files.is_empty() && self.program.is_empty();
        (idle || self.interactive || silent || by_character || full_screen).then_some(Listener {
            silent,
            by_character,
            full_screen,
        })
    }
}

fn run_image(path: &Path, options: &Options) -> Result<ExitCode> {
    let arguments = [path.into()].into_iter().chain(options.program.iter().cloned());
    let (image, limits) = (ImageFile::read_cells(path)?, options.memory.unwrap_or(Limits::RETRO));
    let session =
        Session::of_any_image(&image, limits, arguments.map(OsString::into_vec).collect());
    Ok(session?.sandboxed(options.sandbox).run_from_start(&image.name))
}

fn run(options: &Options) -> Result<ExitCode> {
    if let Some(path) = &options.run {
        return run_image(path, options);
    }
    let image = options.image.as_deref().map_or_else(embedded::image, ImageFile::read)?;
    if let Some(limits) = options.memory {
        memory::check_fit(&image, limits)?;
    }
    let paths = options.files.iter().cloned().chain(options.program.first().map(PathBuf::from));
    let sources = paths.map(Source::read).collect::<Result<Vec<_>, _>>()?;
    let name = sources.last().map_or("retro", |source| &source.name);
    let mut arguments: Vec<_> = options.program.iter().cloned().map(OsString::into_vec).collect();
    if arguments.is_empty() {
        arguments.push(name.into());
    }

    let limits = options.memory.unwrap_or(Limits::RETRO);
    let mut session = Session::new(&image, limits, arguments)?.sandboxed(options.sandbox);
    let mut outcome = sources.iter().try_for_each(|source| session.run(source, options.tests));
    match (outcome, options.listener()) {
        (Ok(()), None) => session.report_leftovers(name),
        (Ok(()), Some(listener)) => outcome = session.listen(listener),
        (Err(Ended::Failed), Some(listener)) => {
            session.recover();
            outcome = session.listen(listener);
        }
        (Err(_), _) => {}
    }
    Ok(session.finish(outcome))
}

fn main() -> ExitCode {
    exit_status(run(&Options::from_command_line()))
}
