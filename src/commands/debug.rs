//! `retro-debug`: runs `debug.retro`.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Seek, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::embedded;
use crate::tools::flags::{DialectFlag, EngineFlag};
use crate::tools::{run_live, symbols};
use anyhow::{Context, Result};
use clap::Parser;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::files::disk;
use retro_bootstrap::records::golden::Golden;
use retro_bootstrap::stages::tool::Tool;
use retro_bootstrap::stages::witness::stage0;
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::plan::Plan;

/// Debug a RETRO image or program, on a machine that can reach nothing else
///
/// Commands come from standard input. `help` lists them.
#[derive(Parser)]
#[command(name = "retro-debug", version)]
pub struct Options {
    /// Debug this image, or bare kernel, in place of the dialect's built-in one
    #[arg(short = 'u', long)]
    image: Option<PathBuf>,
    /// The image's map, for labels and lines [default: one that lies beside it]
    #[arg(long, value_name = "FILE", requires = "image")]
    map: Option<PathBuf>,
    /// Wait for `continue` before running the files
    #[arg(short, long)]
    wait: bool,
    #[command(flatten)]
    language: DialectFlag,
    #[command(flatten)]
    machine: EngineFlag,
    /// Sources, run in turn
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// The image to debug, as the tool is to find it.
struct Guest {
    path: PathBuf,
    /// The text of its symbol file, if it has a map.
    symbols: Option<String>,
}

/// Files that the tool reads while it starts. They have no names, so nothing is left behind.
#[derive(Default)]
struct Nameless(Vec<File>);

impl Nameless {
    /// Makes a file, and gives a path that opens it for as long as this lives.
    fn add(&mut self, bytes: &[u8]) -> Result<PathBuf> {
        let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
        file.write_all(bytes).and(file.rewind()).context("cannot write a temporary file")?;
        let path = format!("/dev/fd/{}", file.as_raw_fd());
        self.0.push(file);
        Ok(path.into())
    }
}

/// An image of the user's. If it is faulty and no map is asked for, it is for the tool to say so.
fn given(path: &Path, map: Option<&Path>) -> Result<Guest> {
    let mut guest = Guest { path: path.into(), symbols: None };
    if path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        guest.path = Path::new(".").join(path);
    }
    let image = match map {
        Some(_) => Some(disk::image(path)?),
        None => path.is_file().then(|| disk::image(path).ok()).flatten(),
    };
    if let Some(ImageFile { image, .. }) = image {
        let map = disk::map(path, |it| it.fits(&image), map)?;
        guest.symbols = map.map(|map| symbols::text(&map, image.cells().len()));
    }
    Ok(guest)
}

/// A dialect's own image. The golden map serves unless the sources have changed since.
fn built_in(dialect: &'static Dialect, files: &mut Nameless) -> Result<Guest> {
    let image = embedded::image_of(dialect)?.image;
    let golden = Golden::read(&embedded::TREE, dialect).ok().and_then(|golden| golden.map);
    let map = match golden.filter(|map| map.fits(&image)) {
        Some(map) => map,
        None => stage0(&Plan::of_dialect(&embedded::TREE, dialect)?)?.map,
    };
    let symbols = Some(symbols::text(&map, image.cells().len()));
    Ok(Guest { path: files.add(&image.to_bytes())?, symbols })
}

fn run(options: Options) -> Result<ExitCode> {
    let mut nameless = Nameless::default();
    let guest = match &options.image {
        Some(path) => given(path, options.map.as_deref())?,
        None => {
            // It is for the tool to refuse a file that cannot be read.
            let files = options.files.iter().filter(|path| path.is_file());
            let dialect =
                options.language.chosen(files.filter_map(|path| disk::source(path).ok()))?;
            built_in(dialect, &mut nameless)?
        }
    };
    let flags = [("--prompt", io::stdin().is_terminal()), ("--wait", options.wait)];
    let mut arguments: Vec<OsString> =
        flags.into_iter().filter(|(_, on)| *on).map(|(flag, _)| flag.into()).collect();
    if let Some(symbols) = guest.symbols {
        arguments.extend(["--symbols".into(), nameless.add(symbols.as_bytes())?.into()]);
    }
    arguments.extend([guest.path].into_iter().chain(options.files).map(OsString::from));
    run_live(Tool::Debug, options.machine.engine, arguments)
}

pub fn main() -> ExitCode {
    exit_status(run(Options::parse()))
}
