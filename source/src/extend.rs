//! Stage0's extend: the host feeds source text to an image, and saves the result.
//!
//! `retro-src/tools/extend.retro` is its twin, and writes the same bytes.

use nga_host::device::OUTPUT;
use nga_host::{Cell, Devices, Image, Interpreter, Limits, Machine, Stop, Trap};

use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::dialect::habits::{Encoding, Entry, Feeding};
use crate::feeder::{self, Feeder, Next};
use crate::file::Source;
use crate::image_file::ImageFile;
pub use crate::trail::Growth;
use crate::trail::Trail;
use crate::unclosed::{OpenDefinition, OpenQuotation};
use crate::unu::{self, Token};
use crate::{explain, text};

const LINE_COMMENT: &[u8] = b"//";
const STILL_COMPILING: &str = "a `:` or `[` is never closed, so the image is saved while compiling";

/// The machine in which an image is extended.
#[derive(Clone, Copy, Debug)]
pub struct Guest {
    /// How many bundles each token may run.
    pub fuel: u64,
    /// The size of memory, in cells.
    pub memory: usize,
}

impl Guest {
    /// What an image gets unless the user asks for something else.
    pub const DEFAULT: Self = Self { fuel: 200_000_000, memory: Limits::GUEST.memory };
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

/// A machine that can be fed. Stage0's is the plain one; a build that yields no image may bring a
/// faster one.
pub trait Runner {
    /// The machine, for reading.
    fn machine(&self) -> &Machine;
    /// Sets the machine up to interpret a piece of source, with so much fuel.
    fn begin(&mut self, interpreter: &Interpreter, piece: &[Cell], fuel: u64) -> Result<(), Trap>;
    /// Runs on from where the machine is. Its only device is output, which goes to `printed`.
    fn run(&mut self, printed: &mut Vec<Cell>) -> Result<Stop, Trap>;
    /// Writes a cell.
    fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap>;
}

impl Runner for Machine {
    fn machine(&self) -> &Machine {
        self
    }

    fn begin(&mut self, interpreter: &Interpreter, piece: &[Cell], fuel: u64) -> Result<(), Trap> {
        self.fuel = fuel;
        interpreter.begin_text(self, piece)
    }

    fn run(&mut self, printed: &mut Vec<Cell>) -> Result<Stop, Trap> {
        self.run(&mut Printer(printed))
    }

    fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        self.store(address, n)
    }
}

/// The version and type of the guest's only device.
pub const SLOTS: &[(Cell, Cell)] = &[(0, OUTPUT)];

struct Printer<'a>(&'a mut Vec<Cell>);

impl Devices for Printer<'_> {
    fn slots(&self) -> &[(Cell, Cell)] {
        SLOTS
    }

    fn invoke(&mut self, _kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        machine.pop().map(|c| self.0.push(c))
    }
}

/// Feeds the sources to the image, in a plain machine whose only device is output.
pub fn extend(base: &ImageFile, sources: &[Source], guest: Guest) -> Result<Extended, Diagnostic> {
    extend_with(base, sources, guest, Quirks::default(), &|machine| Box::new(machine))
}

/// As [`extend`], in the manner of another toolchain, and on what `runner` makes of the machine.
pub fn extend_with(
    base: &ImageFile,
    sources: &[Source],
    guest: Guest,
    quirks: Quirks,
    runner: &dyn Fn(Machine) -> Box<dyn Runner>,
) -> Result<Extended, Diagnostic> {
    let (interpreter, machine) = base.load(Limits { memory: guest.memory, ..Limits::GUEST })?;
    let mut build = Build {
        feeder: Feeder::new(interpreter, machine.memory(), Entry::First, Encoding::Bytes),
        feeding: Dialect::of(machine.memory()).feeding,
        trail: Trail::new(&machine),
        runner: runner(machine),
        quirks,
        fuel: guest.fuel,
        output: Vec::new(),
        warnings: Vec::new(),
        unknown: Vec::new(),
        bundles: 0,
        early_end: None,
    };
    for (file, source) in sources.iter().enumerate() {
        build
            .take_file(file, source)
            .map_err(|fault| unu::with_warnings(fault, &build.warnings))?;
    }
    build.finish(sources.last().map_or(&base.name, |source| &source.name), sources)
}

/// An image in its machine, which takes one source after another.
struct Build {
    runner: Box<dyn Runner>,
    feeder: Feeder,
    feeding: Feeding,
    quirks: Quirks,
    /// The fuel for each piece.
    fuel: u64,
    trail: Trail,
    output: Vec<u8>,
    warnings: Vec<Diagnostic>,
    unknown: Vec<Diagnostic>,
    bundles: u64,
    /// A quotation that a `;` found open, and the error that this is unless a `]` follows.
    early_end: Option<(OpenQuotation, Diagnostic)>,
}

impl Build {
    fn take_file(&mut self, file: usize, source: &Source) -> Result<(), Diagnostic> {
        // A kernel takes bytes until it has grown into an image whose dialect has code points.
        if self.feeder.encoding == Encoding::Bytes {
            self.feeder.encoding = Dialect::of(self.runner.machine().memory()).encoding;
        }
        let (code, outcome) = unu::extract_until_fault(source);
        self.warnings.extend_from_slice(&code.warnings);
        feeder::feed(&code, self.feeding, |_, piece| {
            let definition = self.open_definition(piece);
            self.take_piece(&source.name, piece)?;
            self.trail.follow(self.runner.machine(), file, piece.line);
            self.note_unclosed(&source.name, piece, definition);
            let skips_line = piece.text == LINE_COMMENT && self.take_ignoring();
            Ok(if skips_line { Next::Line } else { Next::Piece })
        })?;
        outcome
    }

    /// A dialect that takes whole lines lets one definition run on into the next.
    fn open_definition(&self, piece: Token) -> Option<OpenDefinition> {
        let machine = self.runner.machine();
        OpenDefinition::before(piece.text, &self.feeder, machine.memory(), machine.data_stack())
            .filter(|_| self.feeding == Feeding::Tokens)
    }

    fn note_unclosed(&mut self, file: &str, piece: Token, definition: Option<OpenDefinition>) {
        let (memory, stack) = (self.runner.machine().memory(), self.runner.machine().data_stack());
        let warning = definition.and_then(|it| it.warning(piece.text, &self.feeder, memory));
        self.warnings.extend(warning.map(|message| piece.error(file, message).warning()));
        if self.feeding == Feeding::Tokens
            && let Some(quotation) = OpenQuotation::after(piece.text, &self.feeder, memory, stack)
            && self.check_quotation().is_ok()
        {
            let message = OpenQuotation::message(self.trail.line_of_value(quotation.slot));
            self.early_end = Some((quotation, piece.error(file, message)));
        }
    }

    /// Fails if a `;` has found a quotation open, and it still is.
    fn check_quotation(&self) -> Result<(), Diagnostic> {
        match &self.early_end {
            Some((quotation, error)) if quotation.is_open(self.runner.machine().memory()) => {
                Err(error.clone())
            }
            _ => Ok(()),
        }
    }

    fn take_piece(&mut self, file: &str, piece: Token) -> Result<(), Diagnostic> {
        let mut stop = self.begin(piece.text).and_then(|()| self.run());
        while stop == Ok(Stop::Arrived) {
            self.note_unknown_word(file, piece)?;
            stop = match self.run() {
                // Some images halt in `err:notfound`, which only ends the token.
                Ok(Stop::Halted) => Ok(Stop::Returned),
                other => other,
            };
        }
        self.bundles += self.fuel - self.runner.machine().fuel;
        let cause = match stop {
            Ok(Stop::Returned) => return Ok(()),
            Ok(_) => "the machine halted".into(),
            Err(Trap::OutOfFuel) => "out of fuel; --fuel N raises the limit".into(),
            Err(Trap::TokenTooLong(limit)) => self.feeding.too_long(limit),
            Err(trap) => explain::cause(trap, self.runner.machine()),
        };
        self.check_quotation()?;
        Err(explain::at_token(file, piece, &cause))
    }

    fn begin(&mut self, piece: &[u8]) -> Result<(), Trap> {
        let (interpreter, mut cells) = self.feeder.prepare(self.runner.machine().memory(), piece);
        if self.quirks.signed_bytes {
            cells = piece.iter().map(|byte| byte.cast_signed().into()).collect();
        }
        self.runner.begin(&interpreter, &cells, self.fuel)
    }

    fn run(&mut self) -> Result<Stop, Trap> {
        let mut printed = Vec::new();
        let stop = self.runner.run(&mut printed);
        self.output.extend(text::encode(self.feeder.encoding, printed));
        stop
    }

    /// An unknown word is an error, unless the quirks say to keep going.
    fn note_unknown_word(&mut self, file: &str, piece: Token) -> Result<(), Diagnostic> {
        let in_tib = self.feeder.token(self.runner.machine().memory());
        let word = self.feeding.culprit(piece.text, &in_tib);
        let report = explain::unknown_word(file, Token { text: word, ..piece });
        if !self.quirks.keep_going {
            return Err(report);
        }
        if self.unknown.last().is_none_or(|last| last.to_string() != report.to_string()) {
            self.unknown.push(report);
        }
        Ok(())
    }

    fn take_ignoring(&mut self) -> bool {
        let variable = self.feeder.ignoring(self.runner.machine().memory());
        variable.is_some_and(|address| self.runner.store(address, 0).is_ok())
    }

    /// `last` names the last file, which is blamed for whatever is wrong at the end.
    fn finish(self, last: &str, sources: &[Source]) -> Result<Extended, Diagnostic> {
        self.check_quotation().map_err(|fault| unu::with_warnings(fault, &self.warnings))?;
        let Self { runner, feeder, trail, output, mut warnings, unknown, bundles, .. } = self;
        let memory = runner.machine().memory();
        if feeder.is_compiling(memory) {
            warnings.push(Diagnostic::new(last, STILL_COMPILING).warning());
        }
        warnings.extend(trail.leftovers(sources));
        let image =
            Image::saved_from(memory).map_err(|it| Diagnostic::new(last, it.to_string()))?;
        let Trail { headers, growth, .. } = trail;
        Ok(Extended { image, output, warnings, unknown, headers, growth, bundles })
    }
}
