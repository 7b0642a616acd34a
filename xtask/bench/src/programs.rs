//! The programs: which there are, how long each runs, and their sources.

use std::path::{Path, PathBuf};

use anyhow::Result;
use retro_bootstrap::files::tree::Tree;
use retro_source::Source;

const KERNELS: &str = "xtask/bench/programs";
pub const APPLICATIONS: &str = "xtask/bench/applications";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// One small loop, with a twin for gforth and perhaps one in C. `ROUNDS` in it is replaced.
    Kernel,
    /// A whole program in this folder, with twins for LuaJIT and in C. Its argument is the rounds.
    Application(&'static str),
    /// A program of 2026 that is hard on a compiler. `ROUNDS` in it is replaced.
    Slow,
}

#[derive(Clone, Copy)]
pub struct Program {
    pub name: &'static str,
    pub kind: Kind,
    /// How many rounds make it run for some tenths of a second: on `gforth-fast` for a kernel, on
    /// LuaJIT for an application, and otherwise on the fused engine.
    pub rounds: u32,
}

const fn kernel(name: &'static str, rounds: u32) -> Program {
    Program { name, kind: Kind::Kernel, rounds }
}

const fn tuned(name: &'static str, rounds: u32) -> Program {
    Program { name, kind: Kind::Application("tuned"), rounds }
}

const fn held_out(name: &'static str, rounds: u32) -> Program {
    Program { name, kind: Kind::Application("held-out"), rounds }
}

const fn slow(name: &'static str, rounds: u32) -> Program {
    Program { name, kind: Kind::Slow, rounds }
}

/// The programs that the engine is tuned on.
pub const TUNED_APPLICATIONS: [Program; 5] = [
    tuned("forest", 3000),
    tuned("bytecode", 400),
    tuned("boggle", 800),
    tuned("slugs", 500),
    tuned("sales", 200),
];

pub const TUNED_KERNELS: [Program; 9] = [
    kernel("recursion", 2000),
    kernel("sieve", 2000),
    kernel("strings", 20_000),
    kernel("arrays", 5000),
    kernel("lines", 3000),
    kernel("bubble", 500),
    kernel("mandelbrot", 200),
    kernel("fizzbuzz", 2000),
    kernel("wordcount", 1000),
];

/// The programs that judge it. Never profile these, and never choose fused sequences from them.
pub const HELD_OUT_APPLICATIONS: [Program; 5] = [
    held_out("traffic", 3000),
    held_out("formulas", 1500),
    held_out("pegs", 60),
    held_out("contacts", 1000),
    held_out("weather", 250),
];

pub const HELD_OUT_KERNELS: [Program; 7] = [
    kernel("collatz", 100),
    kernel("matrix", 500),
    kernel("queens", 100),
    kernel("quicksort", 300),
    kernel("pendulum", 500),
    kernel("distance", 3000),
    kernel("report", 1000),
];

pub const SLOW: [Program; 6] = [
    slow("closures", 10_000_000),
    slow("deep-cores", 20_000),
    slow("jump-table", 10_000_000),
    slow("rewritten", 10_000_000),
    slow("string-chain", 20_000),
    slow("two-readers", 200_000),
];

/// The tuned programs that run on in-memory devices, with rounds for some 30 million instructions.
pub const COUNTED: [Program; 12] = [
    kernel("recursion", 100),
    kernel("sieve", 100),
    kernel("strings", 1000),
    kernel("arrays", 1000),
    kernel("lines", 100),
    kernel("bubble", 20),
    kernel("fizzbuzz", 200),
    tuned("forest", 60),
    tuned("bytecode", 6),
    tuned("boggle", 80),
    tuned("slugs", 20),
    tuned("sales", 10),
];

/// Those of the counted programs that have a twin in RetroForth 9.2.
pub const IN_9_2: [Program; 2] = [COUNTED[0], COUNTED[1]];

fn read(path: impl AsRef<Path>) -> Result<String> {
    Ok(String::from_utf8(Tree::HERE.read(path)?.bytes)?)
}

/// The text of one module of a generated library, in a source file with this extension.
pub fn module(extension: &str) -> Result<String> {
    read(format!("{KERNELS}/module.{extension}"))
}

impl Program {
    /// The same program with a share of its rounds.
    pub fn shortened(self, divisor: u32) -> Self {
        Self { rounds: (self.rounds / divisor).max(1), ..self }
    }

    /// Where the program or one of its twins is, from the root of the checkout.
    pub fn path(self, extension: &str) -> PathBuf {
        let folder = match self.kind {
            Kind::Kernel => KERNELS.into(),
            Kind::Application(half) => Path::new(APPLICATIONS).join(half),
            Kind::Slow => "xtask/bench/slow".into(),
        };
        folder.join(self.name).with_extension(extension)
    }

    pub fn source(self) -> Result<Source> {
        let text = read(self.path("retro"))?;
        let text = match self.kind {
            Kind::Application(_) => text,
            Kind::Kernel | Kind::Slow => text.replace("ROUNDS", &format!("#{}", self.rounds)),
        };
        Ok(Source::new(format!("{}-{}.retro", self.name, self.rounds), text))
    }

    /// The lines of its twin in RetroForth 9.2.
    pub fn lines_in_9_2(self) -> Result<Vec<Vec<u8>>> {
        let text = format!("{} constant ROUNDS\n{}", self.rounds, read(self.path("forth"))?);
        Ok(text.lines().map(Vec::from).collect())
    }
}
