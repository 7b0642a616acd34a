//! The ordinary programs: which there are, how long each runs, and their sources.

use anyhow::Result;
use retro_bootstrap::files::tree::Tree;
use retro_source::Source;

/// A program in `xtask/bench/programs`, which has a twin for gforth and may have one in C.
#[derive(Clone, Copy)]
pub struct Program {
    pub name: &'static str,
    /// How many rounds make it run for a few tenths of a second on `gforth-fast`.
    pub rounds: u32,
}

const fn program(name: &'static str, rounds: u32) -> Program {
    Program { name, rounds }
}

/// The programs that the engine is tuned on.
pub const TUNED: [Program; 8] = [
    program("recursion", 2000),
    program("sieve", 2000),
    program("strings", 20_000),
    program("arrays", 5000),
    program("lines", 3000),
    program("bubble", 500),
    program("mandelbrot", 200),
    program("fizzbuzz", 2000),
];

/// The programs that judge it. Never profile these, and never choose fused sequences from them.
pub const HELD_OUT: [Program; 8] = [
    program("collatz", 100),
    program("matrix", 500),
    program("queens", 100),
    program("quicksort", 300),
    program("pendulum", 500),
    program("distance", 3000),
    program("wordcount", 1000),
    program("report", 1000),
];

/// The tuned programs that run on in-memory devices, with rounds for some 30 million instructions.
pub const COUNTED: [Program; 7] = [
    program("recursion", 100),
    program("sieve", 100),
    program("strings", 1000),
    program("arrays", 1000),
    program("lines", 100),
    program("bubble", 20),
    program("fizzbuzz", 200),
];

/// Those of the counted programs that have a twin in RetroForth 9.2.
pub const IN_9_2: [Program; 2] = [COUNTED[0], COUNTED[1]];

pub const FOLDER: &str = "xtask/bench/programs";

pub fn read(file: &str) -> Result<String> {
    Ok(String::from_utf8(Tree::HERE.read(format!("{FOLDER}/{file}"))?.bytes)?)
}

impl Program {
    pub fn source(self) -> Result<Source> {
        let file = format!("{}.retro", self.name);
        let text = read(&file)?.replace("ROUNDS", &format!("#{}", self.rounds));
        Ok(Source::new(file, text))
    }

    /// The lines of its twin in RetroForth 9.2.
    pub fn lines_in_9_2(self) -> Result<Vec<Vec<u8>>> {
        let text = read(&format!("{}.forth", self.name))?;
        let text = format!("{} constant ROUNDS\n{text}", self.rounds);
        Ok(text.lines().map(Vec::from).collect())
    }
}

/// The file that the programs `lines` and `wordcount` read.
pub fn lines() -> Source {
    let line = |number: usize| format!("{number}:{}\n", " some words".repeat(number % 8));
    Source::new("lines.txt", (0..500).map(line).collect::<String>())
}
