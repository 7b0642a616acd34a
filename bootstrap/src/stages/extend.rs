//! Stage0's extend: the host feeds every token to an image, and saves the result.
//!
//! `retro-src/tools/extend.retro` is its twin, and writes the same bytes.

use nga_host::{Image, Interpreter, Limits, Machine, Sandbox, Stop, Trap};

use crate::image::file::ImageFile;
use crate::image::layout::{DICTIONARY, HEAP};
use crate::source::diagnostic::Diagnostic;
use crate::source::file::Source;
use crate::source::unu::{self, Token};
use crate::stages::explain;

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

/// What extending an image gave.
#[derive(Debug)]
pub struct Extended {
    /// The new image.
    pub image: Image,
    /// What the guest printed.
    pub output: Vec<u8>,
    /// What was odd about the sources.
    pub warnings: Vec<Diagnostic>,
    /// The headers of the new words, hidden ones included, by rising address.
    pub headers: Vec<usize>,
    /// Which token laid which cells down, by rising address.
    pub growth: Vec<Growth>,
    /// How many bundles the guest ran.
    pub bundles: u64,
}

/// A token that made the heap grow.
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
    let (interpreter, mut machine) = base.load(Limits { memory: guest.memory, ..Limits::GUEST })?;
    let mut devices = Sandbox::default();
    let (mut warnings, mut headers, mut bundles) = (Vec::new(), Vec::new(), 0);
    let mut growth: Vec<Growth> = Vec::new();
    let heap = |machine: &Machine| machine.memory()[HEAP].max(0) as usize;
    let newest_header = |machine: &Machine| machine.memory()[DICTIONARY].max(0) as usize;
    let compiler = interpreter.dictionary.find(base.image.cells(), b"Compiler");
    let mut highest = newest_header(&machine);
    for (file, source) in sources.iter().enumerate() {
        let (code, fault) = unu::extract_until_fault(source);
        for token in code.tokens() {
            let from = heap(&machine);
            machine.fuel = guest.fuel;
            feed(&interpreter, &mut machine, &mut devices, &source.name, token)?;
            bundles += guest.fuel - machine.fuel;
            if newest_header(&machine) > highest {
                highest = newest_header(&machine);
                headers.push(highest);
            }
            growth.truncate(growth.partition_point(|it| it.from < heap(&machine)));
            if heap(&machine) > from {
                growth.push(Growth { from, file, line: token.line });
            }
        }
        fault?;
        warnings.extend(code.warnings);
    }
    let last = sources.last().map_or(&base.name, |source| &source.name);
    if compiler.and_then(|at| machine.memory().get(at as usize)).is_some_and(|&on| on != 0) {
        warnings.push(Diagnostic::new(last, STILL_COMPILING).warning());
    }
    warnings.extend(
        leftovers(machine.data_stack().len()).map(|it| Diagnostic::new(last, it).warning()),
    );
    let image = Image::saved_from(machine.memory())
        .map_err(|error| Diagnostic::new(last, error.to_string()))?;
    Ok(Extended { image, output: devices.output, warnings, headers, growth, bundles })
}

fn feed(
    interpreter: &Interpreter,
    machine: &mut Machine,
    devices: &mut Sandbox,
    file: &str,
    token: Token,
) -> Result<(), Diagnostic> {
    let cause = match interpreter.feed(machine, token.text, devices) {
        Ok(Stop::Returned) => return Ok(()),
        Ok(Stop::Arrived) => return Err(explain::unknown_word(file, token)),
        Ok(Stop::Halted) => "the machine halted".into(),
        Err(Trap::OutOfFuel) => "out of fuel; --fuel N raises the limit".into(),
        Err(trap) => explain::cause(trap, machine),
    };
    Err(explain::at_token(file, token, &cause))
}

fn leftovers(count: usize) -> Option<String> {
    match count {
        0 => None,
        1 => Some("1 value is left on the stack".into()),
        _ => Some(format!("{count} values are left on the stack")),
    }
}
