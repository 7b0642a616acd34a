//! Stage0's extend: the host feeds source text to an image, and saves the result.
//!
//! `retro-src/tools/extend.retro` is its twin, and writes the same bytes.

use nga_engine::Engine;
use nga_host::address::HEAP;
use nga_host::{Cell, Image, Interpreter, Limits, Machine, Stop, Trap};

use crate::image::file::ImageFile;
use crate::image::headers;
use crate::source::diagnostic::Diagnostic;
use crate::source::dialect::Dialect;
use crate::source::dialect::habits::{Encoding, Feeding};
use crate::source::file::Source;
use crate::source::text;
use crate::source::unu::{self, Line, Token};
use crate::stages::explain;
use crate::stages::guest::{Printer, Runner};

const LINE_COMMENT: &[u8] = b"//";
const STILL_COMPILING: &str = "a `:` or `[` is never closed, so the image is saved while compiling";

/// The machine in which an image is extended.
#[derive(Clone, Copy, Debug)]
pub struct Guest {
    /// How many bundles each token may run.
    pub fuel: u64,
    /// The size of memory, in cells.
    pub memory: usize,
    /// What runs it.
    pub engine: Engine,
}

impl Guest {
    /// What an image gets unless the user asks for something else.
    pub const DEFAULT: Self =
        Self { fuel: 200_000_000, memory: Limits::GUEST.memory, engine: Engine::Plain };
}

/// The habits of other RETRO 12 toolchains, which an audit of their images has to imitate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quirks {
    /// An unknown word is noted in [`Extended::unknown`], and the image's `err:notfound` runs.
    pub keep_going: bool,
    /// Bytes above 127 reach the image as negative numbers.
    pub signed_bytes: bool,
}

/// What extending an image gave.
#[derive(Debug)]
pub struct Extended {
    /// The new image.
    pub image: Image,
    /// What the guest printed.
    pub output: Vec<u8>,
    /// What was odd about the sources.
    pub warnings: Vec<Diagnostic>,
    /// The unknown words that [`Quirks::keep_going`] passed over.
    pub unknown: Vec<Diagnostic>,
    /// The newest header after each piece of source that made any, by rising address.
    pub headers: Vec<Growth>,
    /// Which token laid which cells down, by rising address.
    pub growth: Vec<Growth>,
    /// How many bundles the guest ran.
    pub bundles: u64,
}

/// A piece of source that made the heap or the dictionary grow.
#[derive(Debug)]
pub struct Growth {
    /// The first cell that it laid down.
    pub from: usize,
    /// The index of the file among the sources.
    pub file: usize,
    /// The line in that file.
    pub line: usize,
}

/// Feeds the sources to the image, in a machine whose only device is output.
pub fn extend(base: &ImageFile, sources: &[Source], guest: Guest) -> Result<Extended, Diagnostic> {
    extend_with(base, sources, guest, Quirks::default())
}

/// As [`extend`], in the manner of another toolchain.
pub fn extend_with(
    base: &ImageFile,
    sources: &[Source],
    guest: Guest,
    quirks: Quirks,
) -> Result<Extended, Diagnostic> {
    let mut feeder = Feeder::new(base, guest, quirks)?;
    let mut trail = Trail::new(&feeder.machine);
    let mut warnings = Vec::new();
    for (file, source) in sources.iter().enumerate() {
        feeder.survey_text();
        let (code, outcome) = unu::extract_until_fault(source);
        warnings.extend_from_slice(&code.warnings);
        let fed = code.lines().try_for_each(|line| {
            for piece in pieces(line, feeder.feeding) {
                feeder.feed(&source.name, piece)?;
                trail.follow(&feeder.machine, file, piece.line);
                if piece.text == LINE_COMMENT && feeder.take_ignoring() {
                    break;
                }
            }
            Ok(())
        });
        fed.and(outcome).map_err(|fault| unu::with_warnings(fault, &warnings))?;
    }
    let last = sources.last().map_or(&base.name, |source| &source.name);
    if feeder.is_compiling() {
        warnings.push(Diagnostic::new(last, STILL_COMPILING).warning());
    }
    warnings.extend(trail.leftovers(sources));
    let Feeder { machine, devices, unknown, bundles, .. } = feeder;
    let Trail { headers, growth, .. } = trail;
    let image = Image::saved_from(machine.memory())
        .map_err(|error| Diagnostic::new(last, error.to_string()))?;
    Ok(Extended { image, output: devices.output, warnings, unknown, headers, growth, bundles })
}

/// What the image is handed of a line, one at a time: each token, or all of it unless it is blank.
fn pieces(line: Line<'_>, feeding: Feeding) -> Vec<Token<'_>> {
    match feeding {
        Feeding::Tokens => line.tokens().collect(),
        Feeding::Lines if line.text.iter().all(unu::is_blank) => Vec::new(),
        Feeding::Lines => vec![Token { line: line.number, text: line.text }],
    }
}

/// An image in its machine, which takes one piece of source after another.
struct Feeder {
    interpreter: Interpreter,
    machine: Runner,
    devices: Printer,
    feeding: Feeding,
    quirks: Quirks,
    /// The fuel for each piece.
    fuel: u64,
    /// The address of the variable `Compiler`.
    compiler: Option<Cell>,
    unknown: Vec<Diagnostic>,
    bundles: u64,
}

impl Feeder {
    fn new(base: &ImageFile, guest: Guest, quirks: Quirks) -> Result<Self, Diagnostic> {
        let (interpreter, machine) = base.load(Limits { memory: guest.memory, ..Limits::GUEST })?;
        let cells = base.image.cells();
        Ok(Self {
            interpreter,
            machine: Runner::new(machine, guest.engine),
            devices: Printer { encoding: Encoding::Bytes, output: Vec::new() },
            feeding: Dialect::of(cells).feeding,
            quirks,
            fuel: guest.fuel,
            compiler: interpreter.dictionary.find(cells, b"Compiler"),
            unknown: Vec::new(),
            bundles: 0,
        })
    }

    /// A kernel takes bytes until it has grown into an image whose dialect has code points.
    fn survey_text(&mut self) {
        if self.devices.encoding == Encoding::Bytes {
            self.devices.encoding = Dialect::of(self.machine.memory()).encoding;
        }
    }

    fn feed(&mut self, file: &str, piece: Token) -> Result<(), Diagnostic> {
        let mut stop = self.begin(piece.text).and_then(|()| self.machine.run(&mut self.devices));
        while stop == Ok(Stop::Arrived) {
            let report = self.unknown_word(file, piece);
            if !self.quirks.keep_going {
                return Err(report);
            }
            if self.unknown.last() != Some(&report) {
                self.unknown.push(report);
            }
            stop = match self.machine.run(&mut self.devices) {
                // Some images halt in `err:notfound`, which only ends the token.
                Ok(Stop::Halted) => Ok(Stop::Returned),
                other => other,
            };
        }
        self.bundles += self.fuel - self.machine.fuel;
        let cause = match stop {
            Ok(Stop::Returned) => return Ok(()),
            Ok(_) => "the machine halted".into(),
            Err(Trap::OutOfFuel) => "out of fuel; --fuel N raises the limit".into(),
            Err(Trap::TokenTooLong(limit)) if self.feeding == Feeding::Lines => {
                format!("line too long: the limit is {limit} bytes")
            }
            Err(trap) => explain::cause(trap, &self.machine),
        };
        Err(explain::at_token(file, piece, &cause))
    }

    fn begin(&mut self, bytes: &[u8]) -> Result<(), Trap> {
        let cells: Vec<Cell> = if self.quirks.signed_bytes {
            bytes.iter().map(|byte| byte.cast_signed().into()).collect()
        } else {
            text::decode(self.devices.encoding, bytes)
        };
        self.machine.begin(&self.interpreter, &cells, self.fuel)
    }

    /// An image that reads whole lines leaves the word that it does not know in the TIB.
    fn unknown_word(&self, file: &str, piece: Token) -> Diagnostic {
        let word = match self.feeding {
            Feeding::Tokens => piece.text.to_vec(),
            Feeding::Lines => self.machine.string(self.interpreter.tib).unwrap_or_default(),
        };
        explain::unknown_word(file, Token { text: &word, ..piece })
    }

    /// Whether the image asks for the rest of the line to be skipped. With no scripting device to
    /// do that, its `//` turns the variable `Ignoring` on, and this turns it off again.
    fn take_ignoring(&mut self) -> bool {
        let memory = self.machine.memory();
        let variable = self.interpreter.dictionary.find(memory, b"Ignoring");
        let on = variable.filter(|&at| memory.get(at as usize).is_some_and(|&flag| flag != 0));
        on.is_some_and(|at| self.machine.store(at, 0).is_ok())
    }

    fn is_compiling(&self) -> bool {
        let flag = self.compiler.and_then(|at| self.machine.memory().get(at as usize));
        flag.is_some_and(|&flag| flag != 0)
    }
}

/// What each line of source has left in the machine.
struct Trail {
    dialect: &'static Dialect,
    heap: usize,
    highest_header: usize,
    headers: Vec<Growth>,
    growth: Vec<Growth>,
    /// The file and line at which each value came onto the data stack, bottom first.
    values: Vec<(usize, usize)>,
}

impl Trail {
    fn new(machine: &Machine) -> Self {
        let dialect = Dialect::of(machine.memory());
        Self {
            dialect,
            heap: address_in(machine, HEAP),
            highest_header: headers::newest(machine.memory(), dialect),
            headers: Vec::new(),
            growth: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Notes what has changed since the last piece of source.
    fn follow(&mut self, machine: &Machine, file: usize, line: usize) {
        let (heap, header) =
            (address_in(machine, HEAP), headers::newest(machine.memory(), self.dialect));
        if header > self.highest_header {
            self.highest_header = header;
            self.headers.push(Growth { from: header, file, line });
        }
        self.growth.truncate(self.growth.partition_point(|it| it.from < heap));
        if heap > self.heap {
            self.growth.push(Growth { from: self.heap, file, line });
        }
        self.heap = heap;
        self.values.resize(machine.data_stack().len(), (file, line));
    }

    /// A warning for each line whose values are still on the stack.
    fn leftovers(&self, sources: &[Source]) -> impl Iterator<Item = Diagnostic> {
        self.values.chunk_by(PartialEq::eq).map(|values| {
            let (file, line) = values[0];
            let message = match values.len() {
                1 => "1 value is left on the stack".into(),
                count => format!("{count} values are left on the stack"),
            };
            Diagnostic::at(&sources[file].name, line, message).warning()
        })
    }
}

/// The address that a variable of the image holds.
fn address_in(machine: &Machine, variable: usize) -> usize {
    machine.memory()[variable].max(0) as usize
}
