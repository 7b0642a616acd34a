//! Runs a RETRO program on an image.
//!
//! The host only runs instructions and serves bytes here. A script sees the files that it is
//! given, and nothing else.

use std::collections::BTreeMap;

use nga_engine::{Devices, Engine, Machine, Shortcuts, Unread};
use nga_host::device::{FILES, SCRIPTING, file};
use nga_host::{Cell, Interpreter, Limits, MemoryDevices, Stop, Trap};
use retro_source::ImageFile;
use retro_source::Source;
use retro_source::diagnostic::{Diagnostic, quote};
use retro_source::dialect::devices::CURRENT_FILE;
use retro_source::dialect::habits::{Encoding, Entry, Feeding};
use retro_source::explain;
use retro_source::feeder::{self, Feeder, Next};
use retro_source::unu;

const STDERR: &str = "/dev/stderr";
/// How many bundles run between two reports of progress.
const SLICE: u64 = 20_000_000;

// A script's fuel, in bundles, is far more than its work can need, yet ends one that loops.
const BASE_FUEL: u64 = 500_000_000;
const FUEL_PER_INPUT_BYTE: u64 = 2000;
const FUEL_PER_GUEST_BUNDLE: u64 = 1000;

/// A RETRO program made of one or more files.
#[derive(Clone, Debug)]
pub struct Script {
    name: String,
    parts: Vec<Source>,
    /// The machine that the script runs on.
    pub limits: Limits,
    /// What runs that machine.
    pub engine: Engine,
}

/// How far a script has got.
pub struct Progress<'a> {
    /// How many bytes it has read from its files.
    pub read: u64,
    /// What it has printed. What is taken from here is not in the [`Outcome`].
    pub output: &'a mut Vec<u8>,
}

/// A script's devices, and whoever wants to hear of its progress.
struct ScriptDevices<'a> {
    inner: MemoryDevices,
    read: u64,
    watcher: &'a mut dyn FnMut(Progress),
}

impl Devices for ScriptDevices<'_> {
    fn slots(&self) -> &[(Cell, Cell)] {
        self.inner.slots()
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        match (kind, machine.data_stack()) {
            (FILES, &[.., file::READ]) => self.read += 1,
            // The answer is an empty name.
            (SCRIPTING, &[.., buffer, CURRENT_FILE]) => {
                machine.pop()?;
                return machine.store_string(buffer, b"");
            }
            _ => {}
        }
        self.inner.invoke(kind, machine)
    }

    fn shortcuts(&self) -> Shortcuts {
        self.inner.shortcuts()
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Trap> {
        self.inner.print(bytes)
    }

    fn unread(&mut self, handle: Cell) -> Unread<'_> {
        self.inner.unread(handle)
    }

    fn room(&mut self, handle: Cell) -> usize {
        self.inner.room(handle)
    }

    fn append(&mut self, handle: Cell, bytes: &[u8]) {
        self.inner.append(handle, bytes);
    }

    fn consume(&mut self, handle: Cell, count: usize) {
        self.read += count as u64;
        self.inner.consume(handle, count);
    }
}

impl ScriptDevices<'_> {
    /// Runs the machine in slices of its fuel, and reports between them.
    fn run(&mut self, machine: &mut Machine) -> Result<Stop, Trap> {
        loop {
            let reserve = machine.fuel.saturating_sub(SLICE);
            machine.set_fuel(machine.fuel - reserve);
            let result = machine.run(self);
            machine.set_fuel(machine.fuel + reserve);
            if result != Err(Trap::OutOfFuel) || reserve == 0 {
                return result;
            }
            (self.watcher)(Progress { read: self.read, output: &mut self.inner.output });
        }
    }
}

/// One argument of a script.
#[derive(Clone, Copy, Debug)]
pub enum Argument<'a> {
    /// Passed as it is.
    Text(&'a str),
    /// The name of a file that the script can read.
    Input(&'a Source),
    /// A name that no input has, for the file that becomes [`Outcome::product`].
    Output,
}

/// What a script did.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// Its exit status; 0 if it ran to its end.
    pub status: Cell,
    /// What it printed.
    pub output: Vec<u8>,
    /// What it wrote to `/dev/stderr`.
    pub errors: String,
    /// What it wrote under the name that [`Argument::Output`] gave it.
    pub product: Option<Vec<u8>>,
    /// Any other file that it made or changed.
    pub written: BTreeMap<Vec<u8>, Vec<u8>>,
    /// How many bundles the host ran, the compiling of the script included.
    pub bundles: u64,
}

impl Script {
    /// Joins files into a script. Each must close its blocks, or it would invert those after it.
    pub fn new(name: impl Into<String>, parts: Vec<Source>) -> Result<Self, Diagnostic> {
        for source in &parts {
            if let Some(mut fault) = unu::extract(source, false)?.warnings.pop() {
                fault.message = "a part of a tool must hold code, in blocks that are closed".into();
                return Err(fault);
            }
        }
        Ok(Self { name: name.into(), parts, limits: Limits::RETRO, engine: Engine::default() })
    }

    /// The name that the script runs under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The script as one file, which is the same whatever line ends its parts have.
    pub fn text(&self) -> Vec<u8> {
        let clean = |source: &Source| -> Vec<u8> {
            let lines = source.text().trim_ascii_end().split(|&byte| byte == b'\n');
            lines.flat_map(|line| line.trim_ascii_end().iter().chain(b"\n")).copied().collect()
        };
        self.parts.iter().map(clean).collect::<Vec<_>>().join(&b'\n')
    }

    /// Runs the script on `seed`. It gets fuel for its inputs, and for running `guest_bundles`
    /// on Nga-in-RETRO.
    ///
    /// An error is a fault of the script or the seed. A script that refuses its input says so in
    /// the [`Outcome`].
    pub fn run(
        &self,
        seed: &ImageFile,
        arguments: &[Argument],
        guest_bundles: u64,
    ) -> Result<Outcome, Diagnostic> {
        self.run_watched(seed, arguments, guest_bundles, &mut |_| {})
    }

    /// As [`Self::run`], and tells `watcher` now and then how far the script has got.
    pub fn run_watched(
        &self,
        seed: &ImageFile,
        arguments: &[Argument],
        guest_bundles: u64,
        watcher: &mut dyn FnMut(Progress),
    ) -> Result<Outcome, Diagnostic> {
        let (interpreter, plain) = seed.load(self.limits)?;
        let mut machine = Machine::new(plain, self.engine);
        let (inner, product_name) = self.devices(arguments);
        let inputs = inner.files.clone();
        let input_bytes = arguments.iter().map(|argument| match argument {
            Argument::Input(source) => source.bytes.len() as u64,
            _ => 0,
        });
        let fuel = (BASE_FUEL + FUEL_PER_INPUT_BYTE * input_bytes.sum::<u64>())
            .saturating_add(guest_bundles.saturating_mul(FUEL_PER_GUEST_BUNDLE));
        machine.set_fuel(fuel);
        let mut devices = ScriptDevices { inner, read: 0, watcher };
        let status = match self.feed(&seed.name, interpreter, &mut machine, &mut devices) {
            Ok(()) => 0,
            Err(EarlyEnd::Exit(status)) => status,
            Err(EarlyEnd::Fault(fault)) => return Err(fault),
        };

        let inner = devices.inner;
        let mut written = inner.files;
        let errors = written.remove(STDERR.as_bytes()).unwrap_or_default();
        let product = written.remove(&product_name);
        written.retain(|name, bytes| inputs.get(name) != Some(bytes));
        Ok(Outcome {
            status,
            output: inner.output,
            errors: String::from_utf8_lossy(&errors).into_owned(),
            product,
            written,
            bundles: fuel - machine.fuel,
        })
    }

    /// Devices that hold the inputs, and the name kept free for the output. Messages show an
    /// input's name, so a name that is taken, or that reads as a flag, only gains a `./`.
    fn devices(&self, arguments: &[Argument]) -> (MemoryDevices, Vec<u8>) {
        let mut devices = MemoryDevices::default();
        let is_input = |name: &str| {
            arguments.iter().any(|it| matches!(it, Argument::Input(source) if source.name == name))
        };
        let mut product = String::from("output");
        while is_input(&product) {
            product.push('+');
        }
        devices.arguments.push(self.name.clone().into_bytes());
        for argument in arguments {
            let name = match argument {
                Argument::Text(text) => text.as_bytes().to_vec(),
                Argument::Output => product.clone().into_bytes(),
                Argument::Input(source) => add_input(&mut devices.files, source),
            };
            devices.arguments.push(name);
        }
        (devices, product.into_bytes())
    }

    fn feed(
        &self,
        seed: &str,
        interpreter: Interpreter,
        machine: &mut Machine,
        devices: &mut ScriptDevices,
    ) -> Result<(), EarlyEnd> {
        let mut feeder = Feeder::new(interpreter, machine.memory(), Entry::First, Encoding::Bytes);
        for source in &self.parts {
            let code = unu::extract(source, false).map_err(EarlyEnd::Fault)?;
            feeder::feed(&code, Feeding::Tokens, |_, token| {
                let lack = |word: &[u8]| {
                    let message = format!("{seed} lacks the word {}", quote(word));
                    EarlyEnd::Fault(Diagnostic::at(&source.name, token.line, message))
                };
                if let Some(word) = missing_behind_prefix(&feeder, machine, token.text) {
                    return Err(lack(word));
                }
                let (interpreter, cells) = feeder.prepare(machine.memory(), token.text);
                let stop = machine.begin(&interpreter, &cells).and_then(|()| devices.run(machine));
                let cause = match stop {
                    Ok(Stop::Returned) => return Ok(Next::Piece),
                    Err(Trap::Exit(status)) => return Err(EarlyEnd::Exit(status)),
                    Ok(Stop::Arrived) => return Err(lack(token.text)),
                    Ok(Stop::Halted) => "the machine halted".into(),
                    Err(Trap::OutOfFuel) => "out of fuel: the tool seems to loop".into(),
                    Err(trap) => explain::cause(trap, machine),
                };
                let cause = format!("{cause}, running on {seed}");
                Err(EarlyEnd::Fault(explain::at_token(&source.name, token, &cause)))
            })?;
        }
        Ok(())
    }
}

/// Why a script was not fed to its last token.
enum EarlyEnd {
    Exit(Cell),
    Fault(Diagnostic),
}

/// Some images take an unknown name after these prefixes for address 0, and say nothing.
fn missing_behind_prefix<'a>(
    feeder: &Feeder,
    machine: &Machine,
    token: &'a [u8],
) -> Option<&'a [u8]> {
    let [b'&' | b'@' | b'!' | b'|', word @ ..] = token else { return None };
    let is_missing = !word.is_empty() && feeder.dictionary().find(machine.memory(), word).is_none();
    is_missing.then_some(word)
}

fn add_input(files: &mut BTreeMap<Vec<u8>, Vec<u8>>, source: &Source) -> Vec<u8> {
    let mut name = source.name.clone();
    while name == STDERR
        || name.starts_with('-')
        || files.get(name.as_bytes()).is_some_and(|bytes| *bytes != source.bytes)
    {
        name.insert_str(0, if name.starts_with('/') { "/." } else { "./" });
    }
    files.insert(name.clone().into_bytes(), source.bytes.clone());
    name.into_bytes()
}
