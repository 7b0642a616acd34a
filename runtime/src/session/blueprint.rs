//! An image, with all that a session needs to know of it before it runs.

use std::sync::{Arc, OnceLock};

use nga_engine::{Engine, Machine};
use nga_host::address::HEAP;
use nga_host::{Cell, Dictionary, ImageError, Interpreter, Limits};
use retro_source::dialect::habits::Headroom;
use retro_source::feeder::Feeder;
use retro_source::{Diagnostic, Dialect, ImageFile};

use super::words::Words;
use crate::devices::table::Table;
use crate::images;

/// It takes several walks of the dictionary to make one, and any number of sessions can share it.
pub struct Blueprint {
    pub file: Arc<ImageFile>,
    pub(super) words: Words,
    pub(super) table: Table,
    /// The xt of a word to call once the image is loaded.
    pub(super) load_hook: Option<Cell>,
    not_found: Option<Cell>,
}

impl Blueprint {
    /// A dialect's own image. That was built as its load hook would leave it, and for its devices.
    pub fn built_in(dialect: &'static Dialect) -> Result<&'static Self, Diagnostic> {
        type Made = OnceLock<Result<Blueprint, Diagnostic>>;
        static MADE: [Made; Dialect::ALL.len()] = [const { OnceLock::new() }; _];
        let make = || {
            let file = images::of(dialect)?;
            let interpreter =
                Interpreter::of(file.image.cells()).map_err(|it| refuse(&file, it))?;
            Ok(Self::new(
                file,
                Some(interpreter),
                dialect,
                dialect,
                Table::listing(dialect.devices),
            ))
        };
        let index = Dialect::ALL.iter().position(|&it| it == dialect).unwrap_or_default();
        MADE[index].get_or_init(make).as_ref().map_err(Clone::clone)
    }

    /// An image that has a dictionary. It runs in the dialect that is `asked`, or else in its own.
    pub fn of(file: ImageFile, asked: Option<&'static Dialect>) -> Result<Self, Diagnostic> {
        file.check()?;
        let cells = file.image.cells();
        let interpreter = Interpreter::of(cells).map_err(|it| refuse(&file, it))?;
        let own = Dialect::of(cells);
        let dialect = asked.unwrap_or(own);
        if dialect.feeding != own.feeding {
            let cause = format!("this is an image of dialect {own}, which cannot run as {dialect}");
            return Err(Diagnostic::new(file.name, cause));
        }
        // The cell is a hook only by the image's own dialect, whichever one it is run in.
        let load_hook =
            own.load_hook.and_then(|cell| cells.get(cell)).copied().filter(|&xt| xt != 0);
        let table = Table::of(dialect, cells, Some(interpreter.dictionary));
        Ok(Self { load_hook, ..Self::new(file, Some(interpreter), dialect, own, table) })
    }

    /// Any image, with or without a dictionary.
    pub fn of_any(file: ImageFile, asked: Option<&'static Dialect>) -> Result<Self, Diagnostic> {
        if file.check().is_ok() {
            return Self::of(file, asked);
        }
        let dialect = asked.unwrap_or(Dialect::DEFAULT);
        let table = Table::of(dialect, file.image.cells(), None);
        Ok(Self::new(file, None, dialect, Dialect::DEFAULT, table))
    }

    /// `own` is the dialect whose mark the image bears, which settles how it is entered.
    fn new(
        file: ImageFile,
        interpreter: Option<Interpreter>,
        dialect: &'static Dialect,
        own: &Dialect,
        table: Table,
    ) -> Self {
        let file = Arc::new(file);
        let cells = file.image.cells();
        let feeder = interpreter.map(|it| Feeder::new(it, cells, own.entry, dialect.encoding));
        let not_found = feeder.as_ref().and_then(|it| it.not_found(cells));
        Self { words: Words::new(dialect, feeder, &file), table, load_hook: None, not_found, file }
    }

    pub fn dialect(&self) -> &'static Dialect {
        self.words.dialect
    }

    /// A new machine that holds the image, and stops at an unknown word.
    pub(super) fn load(&self, limits: Limits, engine: Engine) -> Result<Machine, Diagnostic> {
        let plain = nga_host::Machine::new(&self.file.image, limits);
        let mut plain = plain.map_err(|error| refuse(&self.file, error))?;
        plain.set_watch(self.not_found);
        Ok(Machine::new(plain, engine))
    }

    /// Checks that so many cells hold the image's heap, and above it the buffers that it expects.
    pub fn check_fit(&self, memory: usize) -> Result<(), String> {
        let (cells, name) = (self.file.image.cells(), &self.file.name);
        let (heap, above) = (value(cells, HEAP).max(cells.len()), headroom(cells));
        if heap.saturating_add(above) <= memory {
            return Ok(());
        }
        let advice = match variable(cells, b"TempStrings") {
            0 => "",
            _ => ". Build an image with fewer words, or with smaller TempStrings and TempStringMax",
        };
        Err(format!(
            "{name} does not fit in {memory} cells of memory: it takes {heap}, and its buffers take \
             {above} more{advice}"
        ))
    }
}

/// How many cells at the top of memory an image keeps for its buffers.
pub fn headroom(cells: &[Cell]) -> usize {
    let Headroom { buffers, terminator, cells: fixed } = Dialect::of(cells).headroom;
    let (count, size) = (variable(cells, b"TempStrings"), variable(cells, b"TempStringMax"));
    (count + buffers).saturating_mul(size + terminator).saturating_add(fixed)
}

fn variable(cells: &[Cell], name: &[u8]) -> usize {
    let xt = Dictionary::of(cells).ok().and_then(|it| it.find(cells, name));
    xt.map_or(0, |xt| value(cells, xt as usize))
}

fn value(cells: &[Cell], address: usize) -> usize {
    cells.get(address).map_or(0, |&n| n.max(0) as usize)
}

fn refuse(file: &ImageFile, error: ImageError) -> Diagnostic {
    Diagnostic::new(&file.name, error.to_string())
}
