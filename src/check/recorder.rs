//! Follows a session as it loads a program, and keeps it going past whatever fails.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use nga_engine::Machine;
use nga_host::Cell;
use retro_runtime::internal::{
    Access, Ended, Frontier, Meter, Observer, Program, Reading, Report, SessionState, Topic,
};
use retro_source::Source;
use retro_source::diagnostic::cite;

use super::shadow::Shadow;
use super::view;

/// A token may run this many bundles even when the program's fuel is spent, as compiling needs.
const RATION: u64 = 300_000;
/// A load is given up after this many rations, or this many tokens.
const MOST_RATIONS: u64 = 5_000;
const MOST_PIECES: usize = 4_000_000;
/// A file that is being read this many times at once includes itself without end.
const MOST_READINGS: usize = 3;
/// A piece that runs fewer bundles than this is no program at work.
const BRIEF: u64 = 50_000;
/// After code that fails, this many zeros stand in for whatever it would have left.
const STAND_INS: usize = 8;
/// Only so many values from the top are looked at for temporary strings.
const WATCHED: usize = 8;
/// These leave an address near the temporary strings that is none of them.
const ARITHMETIC: [&[u8]; 6] = [b"EOM", b"STRINGS", b"+", b"-", b"n:add", b"n:sub"];

/// What happened when the image was given one piece of source: a token, or in some dialects a line.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    /// An index into [`Recorder::programs`].
    pub file: usize,
    pub line: usize,
    pub column: usize,
    pub was_compiling: bool,
    pub is_compiling: bool,
    /// The cells that it laid down.
    pub cells: Range<Cell>,
    /// How many values were on the data stack before it, and after.
    pub depths: [usize; 2],
    /// Bit n is set if the value n below the top was a temporary string before it.
    pub temporaries: u8,
    /// The last cells of the heap after it. If they change, a later piece has added to its bundle.
    pub last_cells: [Cell; 5],
    /// Whether it was run with stand-ins on the stack.
    pub has_stand_ins: bool,
    /// The reports of the unknown words in it.
    pub unknown: Vec<String>,
    /// Why it did not run to its end.
    pub failure: Option<String>,
}

/// A piece that is being run. It may include a file, whose pieces then run within it.
struct Open {
    index: usize,
    stack: Vec<Cell>,
    /// The fuel that the piece around it had left.
    outer_fuel: u64,
    granted: u64,
}

#[derive(Default)]
pub struct Recorder {
    pub programs: Vec<(PathBuf, Program)>,
    pub pieces: Vec<Piece>,
    /// The address of the newest header after each piece that made one, with that piece's index.
    pub marks: Vec<(usize, usize)>,
    pub shadow: Shadow,

    /// Whether the load has taken too long to go on.
    pub is_exhausted: bool,
    /// The index in `programs` of each path, as it was named.
    indices: HashMap<Vec<u8>, usize>,
    open: Vec<Open>,
    fuel: u64,
    overdraft: u64,
    newest: Option<usize>,
    /// Where the temporary strings lie, and those that have been on the stack.
    buffers: Range<Cell>,
    temporaries: HashSet<Cell>,
    has_stand_ins: bool,
}

impl Recorder {
    pub fn new(image: &[Cell], fuel: u64, buffers: Range<Cell>) -> Self {
        Self { shadow: Shadow::of(image), fuel, buffers, ..Self::default() }
    }

    /// Takes note of a file, unless it has been read before.
    pub fn add(&mut self, path: PathBuf, program: Program) -> usize {
        let known = self.programs.iter().position(|it| it.0 == path);
        let index = known.unwrap_or(self.programs.len());
        self.indices.insert(program.path.clone(), index);
        self.programs.extend(known.is_none().then_some((path, program)));
        index
    }

    /// The index of the file that is being read. One that has been included is read a second time.
    fn file(&mut self, state: &mut SessionState) -> Option<usize> {
        let Reading { path, form, place, .. } = state.devices.readings.last()?;
        if let Some(&index) = self.indices.get(path) {
            return Some(index);
        }
        let (path, form, name) = (path.clone(), form.clone(), place.file.to_string());
        let (files, named) =
            (state.devices.files.file_system().ok()?, Path::new(OsStr::from_bytes(&path)));
        let source = Source::read_from(name, files.open(named, Access::Read)).ok()?;
        let whole = view::absolute(&files.working_folder().ok()?, named);
        Some(self.add(whole, Program::at(named, source, form)))
    }

    fn is_temporary(&self, value: &Cell) -> bool {
        self.buffers.contains(value) && self.temporaries.contains(value)
    }

    /// Charges the program for what a piece has run, and gives the piece around it its fuel back.
    /// Tells how much that was.
    fn settle_fuel(&mut self, open: &Open, state: &mut SessionState, machine: &mut Machine) -> u64 {
        let used = open.granted.saturating_sub(state.devices.meter.left(machine));
        self.overdraft += used.saturating_sub(self.fuel);
        self.fuel = self.fuel.saturating_sub(used);
        self.is_exhausted |= self.overdraft > MOST_RATIONS * RATION;
        let outer_fuel = if self.is_exhausted { 0 } else { open.outer_fuel };
        state.devices.meter = Meter::new(outer_fuel, machine);
        used
    }

    fn note_headers(&mut self, index: usize, before: Frontier, now: Frontier) {
        if now.newest > self.newest.unwrap_or(before.newest) {
            // A program that gives heap back makes its next headers where older ones lay.
            self.marks.truncate(self.marks.partition_point(|mark| mark.0 < now.newest));
            self.marks.push((now.newest, index));
        }
        self.newest = Some(now.newest);
    }

    fn note_reports(&mut self, index: usize, reports: Vec<Report>, has_failed: bool) {
        let piece = &mut self.pieces[index];
        for report in reports {
            match report.topic {
                Topic::UnknownWord => piece.unknown.push(report.message),
                Topic::Source if !has_failed => {}
                _ if report.is_warning() => {}
                _ => piece.failure = Some(report.message),
            }
        }
    }

    /// Puts the machine in a state in which the rest of the file can be compiled.
    fn recover(&mut self, open: &Open, state: &mut SessionState, machine: &mut Machine) {
        let is_within = self.pieces[open.index].was_compiling && state.words.is_compiling(machine);
        if is_within {
            while machine.pop().is_ok() {}
        } else {
            state.reset(machine);
            self.has_stand_ins = true;
        }
        for &value in if is_within { &open.stack[..] } else { &[0; STAND_INS] } {
            machine.push(value).ok();
        }
    }
}

impl Observer for Recorder {
    fn before_token(&mut self, state: &mut SessionState, machine: &mut Machine) -> bool {
        self.is_exhausted |= self.pieces.len() >= MOST_PIECES;
        let Some(file) = self.file(state).filter(|_| !self.is_exhausted) else { return false };
        let Some(Reading { place, text, .. }) = state.devices.readings.last() else { return false };
        if place.line == 1 && text.starts_with(b"#!") {
            return false;
        }
        if state.devices.readings.iter().filter(|it| it.place.file == place.file).count()
            >= MOST_READINGS
        {
            let cause = format!("{} includes itself without end", place.file);
            self.open
                .last()
                .into_iter()
                .for_each(|it| self.pieces[it.index].failure = Some(cause.clone()));
            return false;
        }
        let (now, stack) = (state.words.frontier(machine), machine.data_stack());
        let watched = stack.iter().rev().take(WATCHED).enumerate();
        self.pieces.push(Piece {
            file,
            line: place.line,
            column: place.column,
            was_compiling: now.is_compiling,
            cells: now.heap..now.heap,
            depths: [stack.len(); 2],
            temporaries: watched.map(|(n, it)| u8::from(self.is_temporary(it)) << n).sum(),
            has_stand_ins: self.has_stand_ins,
            ..Piece::default()
        });
        // No one piece gets all that is left, so that those after an endless loop still run.
        let (stack, granted) = (stack.to_vec(), (self.fuel / 2).max(RATION));
        let outer_fuel = state.devices.meter.left(machine);
        self.open.push(Open { index: self.pieces.len() - 1, stack, outer_fuel, granted });
        state.devices.meter = Meter::new(granted, machine);
        // What a file has left open is found from the pieces.
        state.devices.console.reports.clear();
        true
    }

    fn after_token(
        &mut self,
        state: &mut SessionState,
        machine: &mut Machine,
        before: Frontier,
        outcome: Result<(), Ended>,
    ) -> Result<(), Ended> {
        let Some(open) = self.open.pop() else { return outcome };
        let is_brief = self.settle_fuel(&open, state, machine) < BRIEF && outcome.is_ok();
        let reports = std::mem::take(&mut state.devices.console.reports);
        self.note_reports(open.index, reports, outcome.is_err());
        if outcome.is_err() {
            self.pieces[open.index].failure.get_or_insert_with(|| "it ends the program".into());
            self.recover(&open, state, machine);
        }
        let now = state.words.frontier(machine);
        self.note_headers(open.index, before, now);
        self.shadow.follow(machine.memory(), before, now, is_brief);
        let piece = &mut self.pieces[open.index];
        (piece.is_compiling, piece.cells.end) = (now.is_compiling, now.heap);
        piece.depths[1] = machine.data_stack().len();
        piece.last_cells = last_cells(machine.memory(), now.heap);
        let Some(reading) = state.devices.readings.last() else { return Ok(()) };
        if piece.unknown.is_empty() && is_address_of_nothing(&reading.token, state, machine) {
            piece.unknown.push(format!("unknown word {}", cite(&reading.token)));
        }
        if let Some(&top) = machine.data_stack().last()
            && self.buffers.contains(&top)
            && !ARITHMETIC.contains(&&reading.token[..])
            && !open.stack.contains(&top)
        {
            self.temporaries.insert(top);
        }
        if self.is_exhausted { Err(Ended::Failed) } else { Ok(()) }
    }
}

/// The cells before an address that may hold one bundle and its literals.
pub fn last_cells(memory: &[Cell], end: Cell) -> [Cell; 5] {
    memory.get(..end as usize).and_then(<[Cell]>::last_chunk).copied().unwrap_or_default()
}

/// `&` gives 0 for an unknown name, and says nothing.
fn is_address_of_nothing(token: &[u8], state: &SessionState, machine: &Machine) -> bool {
    let Some(name @ [_, ..]) = token.strip_prefix(b"&") else { return false };
    let now = state.words.frontier(machine);
    let given = match now.is_compiling {
        true => machine.memory().get(now.heap.wrapping_sub(1) as usize),
        false => machine.data_stack().last(),
    };
    let is_known = |name| state.words.find(machine, name).is_some();
    given == Some(&0) && !name.contains(&b' ') && !is_known(name) && !is_known(token)
}
