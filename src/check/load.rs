//! Loads a program in a closed world, and keeps what the checks need of the session.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use nga_engine::Engine;
use nga_host::address::HEAP;
use nga_host::{Cell, Dictionary, ImageError};
use retro_runtime::internal::{
    Access, Blueprint, FileSystem, Form, Program, Session, Setup, World, headroom,
};
use retro_source::diagnostic::escape;
use retro_source::feeder::Feeder;
use retro_source::headers::Header;
use retro_source::unu::Fences;
use retro_source::{Dialect, ImageFile, Source, dialect};

use super::recorder::Recorder;
use super::view::{self, View};

/// How many bundles the top-level code of a program may run, unless the user says otherwise.
pub const FUEL: u64 = 20_000_000;
/// An image with fewer words than this is a bare kernel, and the program is its library.
const FEWEST_WORDS: usize = 150;

/// A jump that is patched into a word takes its first two cells.
const PATCH: usize = 2;

/// What is to be checked.
#[derive(Clone, Debug)]
pub struct Request {
    pub dialect: &'static Dialect,
    /// They are loaded in order into one session.
    pub files: Vec<PathBuf>,
    /// Texts that stand in for files, named or included. The files need not exist.
    pub unsaved: HashMap<PathBuf, Vec<u8>>,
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
    /// The memory up to the end of the heap, with each word as it was compiled.
    pub cells: Vec<Cell>,
    /// The headers of the image, and those that the program has added. Both by rising address.
    pub built_in: Vec<Header>,
    pub own: Vec<Header>,
    /// The xts of the words whose start the program has since patched.
    pub patched: Vec<Cell>,
    /// Whether the program is itself a library, with the standard words.
    pub is_library: bool,
    /// Whether it has made the dictionary's chain loop, after which no more of it can be compiled.
    pub chain_loops: bool,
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
    let image = blueprint.file.image.cells();
    let built_in = dialect::headers(image);
    let fences = Fences::usual(request.tests);
    // The sources of a library have fences in every dialect.
    let form = if is_kernel(&built_in) {
        Form::Literate(fences)
    } else {
        Form::of(request.dialect, fences)
    };
    let programs = request.files.iter().map(|path| read(path, &form, &mut view));
    let programs = programs.collect::<Result<Vec<_>>>()?;

    let arguments = programs.last().map(|it| it.path.clone()).into_iter().collect();
    let world = World { files: Some(Box::new(view)), arguments, ..World::closed("a check") };
    // Nothing runs for long enough to be worth compiling.
    let mut session =
        Session::start(blueprint, Setup { engine: Engine::Fused, ..Setup::new(world) })?;
    let top = session.machine.memory().len();
    let mut recorder = Recorder::new(
        image,
        request.fuel,
        top.saturating_sub(headroom(image)) as Cell..top as Cell,
    );
    for (path, program) in request.files.iter().zip(&programs) {
        recorder.add(view::absolute(&folder, path), program.clone());
    }
    session.observe(recorder);
    for program in &programs {
        // The recorder has noted whatever went wrong.
        session.feed_program(program).ok();
    }
    let recorder: Recorder = session.take_observer().context("the session lost its recorder")?;
    let name = programs.last().map_or("", |it| &it.source.name);
    ensure!(
        !recorder.is_exhausted,
        "{name}: the program takes too long to load, so the check is given up"
    );
    Ok(Loaded::new(recorder, built_in, &session))
}

fn is_kernel(headers: &[Header]) -> bool {
    headers.len() < FEWEST_WORDS
}

fn read(path: &Path, form: &Form, view: &mut View) -> Result<Program> {
    let name = escape(path.as_os_str().as_encoded_bytes());
    let source = Source::read_from(name, view.open(path, Access::Read))?;
    let program = Program::at(path, source, form.clone());
    program.code()?;
    Ok(program)
}

impl Loaded {
    fn new(mut recorder: Recorder, built_in: Vec<Header>, session: &Session) -> Self {
        let (memory, words) = (session.machine.memory(), &session.host.state.words);
        let is_library = is_kernel(&built_in);
        // A library goes on changing its words, and the kernel's, to its end.
        let cells = match memory.get(..=memory[HEAP] as usize).filter(|_| is_library) {
            Some(cells) => cells.to_vec(),
            None => std::mem::take(&mut recorder.shadow.cells),
        };
        let Dialect { style, encoding, .. } = *words.dialect;
        let read = |feeder: &Feeder| style.headers(&cells, feeder.dictionary(), encoding);
        let mut own = words.feeder.as_ref().map(read).unwrap_or_default();
        own.retain(|it| built_in.last().is_none_or(|newest| it.address > newest.address));

        let is_same = |at: usize| cells.get(at) == memory.get(at);
        // A stray store spoils what lies around a word as well.
        let around = |xt: usize| (xt.saturating_sub(PATCH)..xt).chain(xt + PATCH..xt + 2 * PATCH);
        let is_patched = |xt: usize| !(xt..xt + PATCH).all(is_same) && around(xt).all(is_same);
        let code = own.iter().filter(|it| !it.is_data && it.xt > 0).map(|it| it.xt);
        let patched = code.filter(|&xt| is_patched(xt as usize)).collect();
        let chain_loops = Dictionary::of(memory) == Err(ImageError::ChainLoops);
        Self { recorder, cells, built_in, own, patched, is_library, chain_loops }
    }
}
