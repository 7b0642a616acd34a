//! `retro-debug`: runs `debug.retro`.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use nga_host::MemoryDevices;
use retro_analysis::Map;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::files::disk;
use retro_bootstrap::records::golden::Golden;
use retro_bootstrap::stages::tool::Tool;
use retro_bootstrap::stages::witness::stage0;
use retro_runtime::internal::{Environment, Keyboard, PlainInput, ReadOnly, World};
use retro_source::diagnostic::file_name;
use retro_source::plan::Plan;
use retro_source::{Dialect, ImageFile, Source};

use crate::choice::Circumstances;
use crate::debugger::{self, StandIn};
use crate::tools::flags::{DialectFlag, EngineFlag};
use crate::tools::symbols;
use crate::{embedded, worlds};

/// Run a RETRO program step by step
///
/// The program may read files, but can change nothing. Commands come from standard input, and `help` lists them.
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
    /// Run the files' test blocks too
    #[arg(short = 't', long)]
    include_tests: bool,
    /// Give the program this file as its input [default: it shares the input of the commands]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Let the program do all that it can under `retro`: change files, run commands, use the network
    #[arg(long, conflicts_with = "sandbox")]
    all_devices: bool,
    /// Give the program only what `retro --sandbox` has, and so no files at all
    #[arg(long)]
    sandbox: bool,
    #[command(flatten)]
    language: DialectFlag,
    #[command(flatten)]
    machine: EngineFlag,
    /// Sources, run in turn
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The program's arguments. With no FILE before `--`, they are the sources
    #[arg(value_name = "ARGS", last = true)]
    arguments: Vec<OsString>,
}

/// A dialect's own image and its map. The golden map serves unless the sources have changed since.
fn built_in(dialect: &'static Dialect) -> Result<(ImageFile, Option<Map>)> {
    let file = embedded::image_of(dialect)?;
    let golden = Golden::read(&embedded::TREE, dialect).ok().and_then(|golden| golden.map);
    let map = match golden.filter(|map| map.fits(&file.image)) {
        Some(map) => map,
        None => stage0(&Plan::of_dialect(&embedded::TREE, dialect)?)?.map,
    };
    Ok((file, Some(map)))
}

fn open_input(path: &Path) -> Result<File> {
    ensure!(!path.is_dir(), "{}: this is a folder, not a file", file_name(path));
    File::open(path).with_context(|| format!("{}: cannot read the file", file_name(path)))
}

impl Options {
    fn image(&self, sources: &[Source]) -> Result<(ImageFile, Option<Map>)> {
        let Some(path) = &self.image else {
            let circumstances = Circumstances { is_sandboxed: self.sandbox, entry: None };
            return built_in(self.language.chosen_in(circumstances, sources.iter().cloned())?);
        };
        let file = disk::image(path)?;
        let map = disk::map(path, |it| it.fits(&file.image), self.map.as_deref())?;
        Ok((file, map))
    }

    /// All that the program can reach. It knows itself by the name of the first file.
    fn world(&self) -> World {
        let name = self.files.first().cloned().unwrap_or_default().into_os_string();
        let arguments = [name].into_iter().chain(self.arguments.clone());
        let arguments = arguments.map(OsString::into_vec).collect();
        if self.all_devices {
            worlds::real(arguments, None)
        } else if self.sandbox {
            worlds::sandbox(arguments)
        } else {
            World {
                name: "without --all-devices, the debugger",
                files: Some(Box::new(ReadOnly::everywhere())),
                environment: Some(Environment::default()),
                ..worlds::sandbox(arguments)
            }
        }
    }

    fn stand_in(&self, image: &ImageFile) -> Result<StandIn> {
        let (mut world, mut commands) = (self.world(), None);
        if let Some(path) = &self.input {
            let input = Box::new(PlainInput(open_input(path)?));
            commands = Some(Keyboard::new(std::mem::replace(&mut world.input, input)));
        }
        let mut stand_in = StandIn::new(image, world)?;
        stand_in.commands = commands;
        Ok(stand_in)
    }

    /// The arguments of the tool, with the files that they name.
    fn inputs(&self, image: ImageFile, map: Option<Map>, sources: Vec<Source>) -> MemoryDevices {
        let flags = [
            (Tool::Debug.file_name(), true),
            ("--prompt", io::stdin().is_terminal()),
            ("--wait", self.wait),
            ("--tests", self.include_tests),
            ("--symbols", map.is_some()),
        ];
        let mut inputs = MemoryDevices::default();
        inputs.arguments.extend(flags.iter().filter(|(_, on)| *on).map(|&(flag, _)| flag.into()));
        let mut add = |name: &[u8], bytes| {
            inputs.arguments.push(name.to_vec());
            inputs.files.insert(name.to_vec(), bytes);
        };
        if let Some(map) = map {
            add(b"<symbols>", symbols::text(&map, image.image.cells().len()).into());
        }
        add(format!("<{}>", image.name).as_bytes(), image.image.to_bytes());
        for (path, source) in self.files.iter().zip(sources) {
            add(path.as_os_str().as_bytes(), source.bytes);
        }
        inputs
    }
}

fn run(mut options: Options) -> Result<ExitCode> {
    if options.files.is_empty() {
        options.files = options.arguments.drain(..).map(PathBuf::from).collect();
    }
    let sources: Vec<_> = options.files.iter().map(disk::source).collect::<Result<_, _>>()?;
    let (image, map) = options.image(&sources)?;
    let guest = options.stand_in(&image)?;
    debugger::run(options.inputs(image, map, sources), guest, options.machine.engine)
}

pub fn main() -> ExitCode {
    exit_status(run(Options::parse()))
}
