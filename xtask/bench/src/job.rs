//! Tokens fed to an image within this process, with devices that live in memory.

use anyhow::{Result, ensure};
use nga_engine::{Engine, Machine};
use nga_host::{Cell, Image, Limits, MemoryDevices, Stop, Trap};
use retro_source::Dialect;
use retro_source::Source;
use retro_source::dialect::habits::Feeding;
use retro_source::unu;

use crate::inputs;
use crate::programs::Program;

/// Far more bundles than any job needs, so that one which loops still ends.
const FUEL: u64 = 20_000_000_000;
/// A survey watches this many bundles in a row, and then lets the next stretch pass.
const WATCHED: u64 = 1000;
const UNWATCHED: u64 = 9973;

pub struct Job {
    image: Image,
    limits: Limits,
    pub tokens: Vec<Vec<u8>>,
    arguments: Vec<Vec<u8>>,
    files: Vec<Source>,
}

/// What a job did.
pub struct Outcome {
    pub bundles: u64,
    pub output: Vec<u8>,
    files: Vec<(Vec<u8>, Vec<u8>)>,
    pub image: Image,
}

impl Job {
    /// Feeds an image these tokens, or these lines if it is one that takes whole lines.
    pub fn feeding(image: &Image, tokens: Vec<Vec<u8>>) -> Self {
        let (image, limits) = (image.clone(), Limits::GUEST);
        Self { image, limits, tokens, arguments: Vec::new(), files: Vec::new() }
    }

    /// Extends an image as stage0 does.
    pub fn extend(image: &Image, sources: &[Source]) -> Result<Self> {
        let mut tokens = Vec::new();
        for source in sources {
            let code = unu::extract(source, false)?;
            match Dialect::of(image.cells()).feeding {
                Feeding::Tokens => tokens.extend(code.tokens().map(|token| token.text.to_vec())),
                Feeding::Lines => tokens.extend(code.lines().map(|line| line.text.to_vec())),
            }
        }
        Ok(Self::feeding(image, tokens))
    }

    /// Runs a script, whose arguments are `words` and then the names of `files`.
    pub fn script(image: &Image, script: Source, words: &[&str], files: &[Source]) -> Result<Self> {
        let names = files.iter().map(|file| file.name.as_str());
        let arguments = [script.name.as_str()].into_iter().chain(words.iter().copied());
        let arguments = arguments.chain(names).map(Vec::from).collect();
        let job = Self::extend(image, &[script])?;
        Ok(Self { limits: Limits::RETRO, arguments, files: files.to_vec(), ..job })
    }

    /// Runs one of the benchmark's programs.
    pub fn program(image: &Image, program: Program) -> Result<Self> {
        Self::script(image, program.source()?, &[&program.rounds.to_string()], &[inputs::lines()])
    }

    pub fn run(&self) -> Result<Outcome> {
        self.feed(|machine, devices| machine.run(devices))
    }

    /// Shows `observe` stretches of the run, as the address and the value of each bundle.
    pub fn survey(&self, mut observe: impl FnMut(Cell, Cell)) -> Result<()> {
        let mut clock = 0;
        let run = |machine: &mut Machine, devices: &mut MemoryDevices| loop {
            let phase = clock % (WATCHED + UNWATCHED);
            let fuel = if phase < WATCHED { 1 } else { WATCHED + UNWATCHED - phase };
            if phase < WATCHED {
                observe(machine.ip, machine.memory()[machine.ip as usize]);
            }
            machine.set_fuel(fuel);
            let result = machine.run(devices);
            clock += fuel - machine.fuel;
            if result != Err(Trap::OutOfFuel) {
                return result;
            }
        };
        self.feed(run).map(drop)
    }

    fn feed(
        &self,
        mut run: impl FnMut(&mut Machine, &mut MemoryDevices) -> Result<Stop, Trap>,
    ) -> Result<Outcome> {
        let (interpreter, mut machine) = Machine::load(&self.image, self.limits, Engine::Fused)?;
        let mut devices = MemoryDevices::default();
        devices.arguments = self.arguments.clone();
        devices
            .files
            .extend(self.files.iter().map(|it| (it.name.clone().into(), it.bytes.clone())));
        machine.set_fuel(FUEL);
        for token in &self.tokens {
            machine.begin(&interpreter, token)?;
            let result = run(&mut machine, &mut devices);
            if result == Err(Trap::Exit(0)) {
                break;
            }
            ensure!(result == Ok(Stop::Returned), "`{}` gave {result:?}", token.escape_ascii());
        }
        Ok(Outcome {
            bundles: FUEL - machine.fuel,
            output: devices.output,
            files: devices.files.into_iter().collect(),
            image: Image::saved_from(machine.memory())?,
        })
    }
}

impl Outcome {
    /// The contents of a file, once the job has ended.
    pub fn file(&self, name: &str) -> Option<&[u8]> {
        self.files.iter().find(|file| file.0 == name.as_bytes()).map(|file| &file.1[..])
    }
}
