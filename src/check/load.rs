//! Loads a program in a closed world, and keeps what the checks need of the session.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use nga_engine::Engine;
use nga_host::Cell;
use nga_host::address::HEAP;
use retro_runtime::internal::{
    Access, Blueprint, FileSystem, Form, Program, Session, Setup, World, headroom,
};
use retro_source::diagnostic::escape;
use retro_source::headers::Header;
use retro_source::unu::Fences;
use retro_source::{Dialect, ImageFile, Source, dialect};

use super::recorder::{self, Recorder};
use super::view::{self, View};

/// How many bundles the top-level code of a program may run, unless the user says otherwise.
pub const FUEL: u64 = 20_000_000;
/// An image with fewer words than this is a bare kernel, and the program is its library.
const FEWEST_WORDS: usize = 150;

/// What is to be checked.
#[derive(Clone, Debug)]
pub struct Request {
    pub dialect: &'static Dialect,
    /// They are loaded in order into one session.
    pub files: Vec<PathBuf>,
    /// Texts that stand in for files, named or included. The files need not exist.
    pub unsaved: std::collections::HashMap<PathBuf, Vec<u8>>,
    /// The program's working folder, if that is not the process's.
    pub folder: Option<PathBuf>,
    /// The image to load them into, in place of the dialect's own.
    pub image: Option<ImageFile>,
    /// Whether the blocks of tests are code too.
    pub tests: bool,
    pub fuel: u64,
}

/// A program that has been loaded.
pub struct Loaded {
    pub recorder: Recorder,
    /// The memory up to the end of the heap, with the image's own words as they were at the start.
    pub cells: Vec<Cell>,
    /// The headers of the image, and those that the program has added. Both by rising address.
    pub built_in: Vec<Header>,
    pub own: Vec<Header>,
    /// Whether the program is itself a library, with the standard words.
    pub is_library: bool,
}

impl Request {
    pub fn new(dialect: &'static Dialect, files: Vec<PathBuf>) -> Self {
        let unsaved = Default::default();
        Self { dialect, files, unsaved, folder: None, image: None, tests: false, fuel: FUEL }
    }
}

pub fn load(request: &Request) -> Result<Loaded> {
    let given =
        request.image.clone().map(|it| Blueprint::of(it, Some(request.dialect))).transpose()?;
    let blueprint = given.as_ref().map_or_else(|| Blueprint::built_in(request.dialect), Ok)?;
    let mut view = View::new(request.folder.as_deref(), &request.unsaved)
        .context("cannot enter the program's folder")?;
    let folder = view.working_folder().context("cannot tell the working folder")?;
    let programs = request.files.iter().map(|path| read(path, request, &mut view));
    let programs = programs.collect::<Result<Vec<_>>>()?;

    let arguments = programs.last().map(|it| it.path.clone()).into_iter().collect();
    let world = World { files: Some(Box::new(view)), arguments, ..World::closed("a check") };
    // Nothing runs for long enough to be worth compiling.
    let mut session =
        Session::start(blueprint, Setup { engine: Engine::Fused, ..Setup::new(world) })?;
    let (image, top) = (blueprint.file.image.cells(), session.machine.memory().len());
    let mut recorder =
        Recorder::new(request.fuel, top.saturating_sub(headroom(image)) as Cell..top as Cell);
    for (path, program) in request.files.iter().zip(&programs) {
        recorder.add(view::absolute(&folder, path), program.clone());
    }
    session.observe(recorder);
    for program in &programs {
        // The recorder has noted whatever went wrong.
        session.feed_program(program).ok();
    }
    let mut recorder: Recorder =
        session.take_observer().context("the session lost its recorder")?;
    let last_said = session.take_reports().into_iter().filter(recorder::is_about_text);
    recorder.warnings.extend(last_said.map(|it| it.to_string()));
    let name = programs.last().map_or("", |it| &it.source.name);
    ensure!(
        !recorder.is_exhausted,
        "{name}: the program takes too long to load, so the check is given up"
    );
    Ok(Loaded::new(recorder, image, &session))
}

fn read(path: &Path, request: &Request, view: &mut View) -> Result<Program> {
    let name = escape(path.as_os_str().as_encoded_bytes());
    let source = Source::read_from(name, view.open(path, Access::Read))?;
    let program =
        Program::at(path, source, Form::of(request.dialect, Fences::usual(request.tests)));
    program.code()?;
    Ok(program)
}

impl Loaded {
    fn new(recorder: Recorder, image: &[Cell], session: &Session) -> Self {
        let (memory, words) = (session.machine.memory(), &session.host.state.words);
        let Dialect { style, encoding, .. } = *words.dialect;
        let built_in = dialect::headers(image);
        let newest = built_in.last().map_or(0, |it| it.address);
        let read = |feeder: &retro_source::feeder::Feeder| {
            style.headers(memory, feeder.dictionary(), encoding)
        };
        let mut own = words.feeder.as_ref().map(read).unwrap_or_default();
        own.retain(|it| it.address > newest);

        let heap =
            (memory[HEAP].max(0) as usize + 1).clamp(image.len().min(memory.len()), memory.len());
        let mut cells = memory[..heap].to_vec();
        let is_library = built_in.len() < FEWEST_WORDS;
        if !is_library {
            let kept = (words.first_heap.max(0) as usize).min(image.len()).min(cells.len());
            cells[..kept].copy_from_slice(&image[..kept]);
        }
        Self { recorder, cells, built_in, own, is_library }
    }
}
