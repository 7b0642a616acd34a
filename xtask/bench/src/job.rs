//! Tokens fed to an image, on the host or on the plain interpreter.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use nga_host::{Cell, Devices, Image, Interpreter, Limits, Machine, Sandbox, Stop, Trap};
use retro_bootstrap::source::file::Source;
use retro_bootstrap::source::unu;

use crate::reference::{Reference, Stack, World};

/// Far more bundles than any job needs, so that one which loops still ends.
const FUEL: u64 = 20_000_000_000;

pub struct Job {
    image: Image,
    limits: Limits,
    pub tokens: Vec<Vec<u8>>,
    arguments: Vec<Vec<u8>>,
    files: Vec<Source>,
}

/// What a job did. The two machines must agree on all of it.
#[derive(PartialEq)]
pub struct Outcome {
    pub bundles: u64,
    pub output: Vec<u8>,
    files: Vec<(Vec<u8>, Vec<u8>)>,
    data: Vec<Cell>,
    pub image: Image,
}

impl Job {
    /// Extends an image as stage0 does.
    pub fn extend(image: &Image, sources: &[Source]) -> Result<Self> {
        let mut tokens = Vec::new();
        for source in sources {
            tokens.extend(unu::extract(source, false)?.tokens().map(|token| token.text.to_vec()));
        }
        let (image, limits) = (image.clone(), Limits::GUEST);
        Ok(Self { image, limits, tokens, arguments: Vec::new(), files: Vec::new() })
    }

    /// Runs a script, whose arguments are `words` and then the names of `files`.
    pub fn script(image: &Image, script: Source, words: &[&str], files: &[Source]) -> Result<Self> {
        let names = files.iter().map(|file| file.name.as_str());
        let arguments = [script.name.as_str()].into_iter().chain(words.iter().copied());
        let arguments = arguments.chain(names).map(Vec::from).collect();
        let job = Self::extend(image, &[script])?;
        Ok(Self { limits: Limits::RETRO, arguments, files: files.to_vec(), ..job })
    }

    pub fn on_host(&self) -> Result<(Outcome, Duration)> {
        let (interpreter, mut machine) = Interpreter::load(&self.image, self.limits)?;
        let mut sandbox = self.sandbox();
        machine.fuel = FUEL;
        let time = self.feed(|token| interpreter.feed(&mut machine, token, &mut sandbox))?;
        Ok((Outcome::new(sandbox, machine.fuel, machine.data_stack(), machine.memory())?, time))
    }

    /// `observe` sees the address and the value of every bundle.
    pub fn on_reference(&self, mut observe: impl FnMut(Cell, Cell)) -> Result<(Outcome, Duration)> {
        let (Interpreter { xt, tib, .. }, porter) = Interpreter::load(&self.image, self.limits)?;
        let mut world = Bridge { sandbox: self.sandbox(), porter };
        let mut machine = Reference::new(self.image.cells(), self.limits);
        machine.fuel = FUEL;
        let time = self.feed(|token| {
            store_string(&mut machine.memory, tib, token);
            machine.data.push(tib).ok_or(Trap::DataOverflow)?;
            machine.address.set(&[0]);
            machine.ip = xt;
            machine.run(&mut world, &mut observe)
        })?;
        let Reference { fuel, data, memory, .. } = machine;
        Ok((Outcome::new(world.sandbox, fuel, data.values(), &memory)?, time))
    }

    fn sandbox(&self) -> Sandbox {
        let mut sandbox = Sandbox::default();
        sandbox.arguments = self.arguments.clone();
        sandbox
            .files
            .extend(self.files.iter().map(|it| (it.name.clone().into(), it.bytes.clone())));
        sandbox
    }

    fn feed(&self, mut interpret: impl FnMut(&[u8]) -> Result<Stop, Trap>) -> Result<Duration> {
        let start = Instant::now();
        for token in &self.tokens {
            let result = interpret(token);
            if result == Err(Trap::Exit(0)) {
                break;
            }
            ensure!(result == Ok(Stop::Returned), "`{}` gave {result:?}", token.escape_ascii());
        }
        Ok(start.elapsed())
    }
}

impl Outcome {
    fn new(sandbox: Sandbox, fuel: u64, data: &[Cell], memory: &[Cell]) -> Result<Self> {
        Ok(Self {
            bundles: FUEL - fuel,
            output: sandbox.output,
            files: sandbox.files.into_iter().collect(),
            data: data.to_vec(),
            image: Image::saved_from(memory)?,
        })
    }

    /// The contents of a file, once the job has ended.
    pub fn file(&self, name: &str) -> Option<&[u8]> {
        self.files.iter().find(|file| file.0 == name.as_bytes()).map(|file| &file.1[..])
    }
}

/// Gives the plain interpreter the host's devices. They work on a [`Machine`], so one that never
/// runs carries the operands there and the results back.
struct Bridge {
    sandbox: Sandbox,
    porter: Machine,
}

impl World for Bridge {
    fn slots(&self) -> &[(Cell, Cell)] {
        self.sandbox.slots()
    }

    #[inline(never)]
    fn invoke(&mut self, kind: Cell, data: &mut Stack, memory: &mut [Cell]) -> Result<(), Trap> {
        const FILES: Cell = 4;
        const SCRIPTING: Cell = 9;
        // How many values the operation takes, and whether the deepest is a string or a buffer.
        let (count, reads_string, writes_string) = match (kind, data.values().last()) {
            (FILES, Some(0)) => (3, true, false),
            (FILES, Some(7)) => (2, true, false),
            (FILES, Some(3 | 5)) => (3, false, false),
            (SCRIPTING, Some(1)) => (3, false, true),
            (SCRIPTING, Some(3)) => (2, false, true),
            (0, _) | (SCRIPTING, Some(0)) => (1, false, false),
            _ => (2, false, false),
        };
        let base = data.values().len().checked_sub(count).ok_or(Trap::DataUnderflow)?;
        let address = data.values()[base];
        for index in base..base + count {
            self.porter.push(data.values()[index])?;
        }
        (0..count).for_each(|_| _ = data.pop());
        if reads_string {
            let cells = memory[address as usize..].iter().take_while(|&&cell| cell != 0);
            self.porter
                .store_string(address, &cells.map(|&cell| cell as u8).collect::<Vec<_>>())?;
        }
        self.sandbox.invoke(kind, &mut self.porter)?;
        if writes_string {
            store_string(memory, address, &self.porter.string(address)?);
        }
        // No operation leaves more than one value.
        self.porter.pop().map_or(Ok(()), |n| data.push(n).ok_or(Trap::DataOverflow))
    }
}

fn store_string(memory: &mut [Cell], address: Cell, bytes: &[u8]) {
    for (cell, &byte) in memory[address as usize..].iter_mut().zip(bytes.iter().chain(&[0])) {
        *cell = byte.into();
    }
}
