//! How a session starts: its image, its bounds, and what it may reach.

use std::io::{Read, Write};
use std::path::PathBuf;

use nga_engine::Engine;
use nga_host::Limits;
use retro_source::ImageFile;

use super::capture::Capture;
use super::dialect::Dialect;
use super::error::{Error, ErrorKind, Result};
use super::retro::Retro;
use crate::session::blueprint::Blueprint;
use crate::session::state::Manner;
use crate::session::{Session, Setup};
use crate::world::World;
use crate::world::disk::Disk;
use crate::world::file_system::FileSystem;
use crate::world::folder::{Folder, InFolder};
use crate::world::read_only::ReadOnly;
use crate::world::streams::{PlainInput, PlainOutput};

/// The most cells of memory, which is 1 GiB.
const MOST_MEMORY: usize = 1 << 28;
/// An image may run a word of its own when it is loaded. Where fuel is bounded, that gets this much.
const FUEL_TO_LOAD: u64 = 100_000_000;

/// Describes a session. Until a method here opens something, the program has no input, files,
/// clock or random numbers, and its output is kept for [`Retro::take_output`].
///
/// Processes, the environment and the network cannot be opened. To offer some part of them,
/// [define](Retro::define) a word that does just that.
#[must_use]
pub struct Builder {
    dialect: Option<Dialect>,
    image: Option<Vec<u8>>,
    memory: Option<usize>,
    fuel: Option<u64>,
    engine: Engine,
    files: Option<Files>,
    world: World,
    output: Capture,
}

enum Files {
    InMemory(Folder),
    ReadOnly(PathBuf),
    Real(PathBuf),
}

impl Retro {
    /// Starts a dialect, closed to the outside.
    pub fn new(dialect: Dialect) -> Result<Self> {
        Self::builder().dialect(dialect).build()
    }

    /// Begins to describe a session that needs more than [`Self::new`] gives.
    pub fn builder() -> Builder {
        let output = Capture::default();
        let world = World {
            output: Box::new(PlainOutput(output.clone())),
            ..World::closed("the host program")
        };
        Builder {
            dialect: None,
            image: None,
            memory: None,
            fuel: None,
            engine: Engine::default(),
            files: None,
            world,
            output,
        }
    }
}

impl Builder {
    /// Chooses the language. Without this, it is that of the image, or else RETRO of 2019.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect: Some(dialect), ..self }
    }

    /// Starts from the bytes of an image file, in place of the dialect's own image.
    pub fn image(self, bytes: impl Into<Vec<u8>>) -> Self {
        Self { image: Some(bytes.into()), ..self }
    }

    /// Sets the size of memory, in cells of four bytes. The default is 8,388,608, of which only
    /// the pages that a program touches cost anything.
    pub fn memory(self, cells: usize) -> Self {
        Self { memory: Some(cells), ..self }
    }

    /// Bounds each run to so many instructions. A run is one call of `eval`, `call` or their kin.
    pub fn fuel(self, instructions: u64) -> Self {
        Self { fuel: Some(instructions), ..self }
    }

    /// Says whether hot code may be compiled for the processor. It is by default, but only if the
    /// cargo feature `native` is on. Without it, nothing but safe Rust runs the program.
    pub fn native_code(self, allowed: bool) -> Self {
        Self { engine: if allowed { Engine::default() } else { Engine::Fused }, ..self }
    }

    /// Gives the program its standard input.
    pub fn input(mut self, input: impl Read + Send + 'static) -> Self {
        self.world.input = Box::new(PlainInput(input));
        self
    }

    /// Sends the program's output to a writer, which has had all of it whenever a run ends.
    pub fn output(mut self, output: impl Write + Send + 'static) -> Self {
        self.world.output = Box::new(PlainOutput(output));
        self
    }

    /// Gives the program its arguments, which do not include a name for the script.
    pub fn arguments(mut self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let arguments = arguments.into_iter().map(|argument| argument.into().into_bytes());
        self.world.arguments = [b"retro".into()].into_iter().chain(arguments).collect();
        self
    }

    /// Lets the program read and write the files of a folder in memory, and no others.
    pub fn folder(self, folder: &Folder) -> Self {
        Self { files: Some(Files::InMemory(folder.clone())), ..self }
    }

    /// Lets the program read the real files in and below a folder, and no others. Neither `..` nor a
    /// link leads out of it.
    pub fn read_only_files(self, folder: impl Into<PathBuf>) -> Self {
        Self { files: Some(Files::ReadOnly(folder.into())), ..self }
    }

    /// Lets the program read and write every file that this process can, starting from a folder.
    pub fn real_files(self, working_folder: impl Into<PathBuf>) -> Self {
        Self { files: Some(Files::Real(working_folder.into())), ..self }
    }

    /// Lets the program read the clock, and sleep.
    #[cfg(feature = "system")]
    pub fn clock(mut self) -> Self {
        self.world.clock = Some(Box::new(crate::world::system_clock::SystemClock));
        self
    }

    /// Gives the program the operating system's random numbers.
    #[cfg(feature = "system")]
    pub fn random(mut self) -> Self {
        self.world.random = Some(crate::world::system_random());
        self
    }

    /// Starts the session. This fails if the image is faulty or does not fit, or a folder is missing.
    pub fn build(self) -> Result<Retro> {
        let own;
        let blueprint = match self.image {
            None => Blueprint::built_in(self.dialect.unwrap_or_default().description())
                .map_err(refuse)?,
            Some(bytes) => {
                let file = ImageFile::parse("the image", &bytes).map_err(refuse)?;
                own =
                    Blueprint::of(file, self.dialect.map(Dialect::description)).map_err(refuse)?;
                &own
            }
        };
        match self.memory {
            Some(cells @ ..=MOST_MEMORY) => blueprint.check_fit(cells).map_err(refuse)?,
            Some(_) => return Err(refuse(format!("memory can have at most {MOST_MEMORY} cells"))),
            None => {}
        }
        let setup = Setup {
            engine: self.engine,
            limits: Limits { memory: self.memory.unwrap_or(Limits::RETRO.memory), ..Limits::RETRO },
            fuel: self.fuel.map_or(u64::MAX, |it| it.max(FUEL_TO_LOAD)),
            manner: Manner::Embedded,
            ..Setup::new(World { files: self.files.map(Files::open).transpose()?, ..self.world })
        };
        let mut retro =
            Retro::around(Session::start(blueprint, setup).map_err(refuse)?, self.output);
        retro.set_fuel(self.fuel);
        Ok(retro)
    }
}

impl Files {
    fn open(self) -> Result<Box<dyn FileSystem>> {
        let missing = |folder: &PathBuf, error| {
            refuse(format!("{}: cannot enter the folder: {error}", folder.display()))
        };
        Ok(match self {
            Self::InMemory(folder) => Box::new(InFolder::new(folder)),
            Self::ReadOnly(folder) => {
                Box::new(ReadOnly::within(&folder).map_err(|it| missing(&folder, it))?)
            }
            Self::Real(folder) => {
                let mut disk = Disk::from(".");
                disk.enter(&folder).map_err(|it| missing(&folder, it))?;
                Box::new(disk)
            }
        })
    }
}

fn refuse(cause: impl ToString) -> Error {
    Error::new(ErrorKind::Setup, cause)
}
