//! Random Nga programs that run for a while before they trap: they loop, call, return to odd
//! places and store into their own code.

use nga_host::{Cell, OPCODES};
use proptest::prelude::*;

/// A program lies below this address, and so do most of the addresses in it.
const SIZE: Cell = 96;

#[derive(Clone, Debug)]
pub struct Program {
    pub cells: Vec<Cell>,
    pub data: Vec<Cell>,
    pub address: Vec<Cell>,
    pub fuel: u64,
}

/// Packs text such as `lica` into a bundle.
pub fn bundle(text: &str) -> Cell {
    let number = |name: &[u8]| OPCODES.iter().position(|it| it.as_bytes() == name).unwrap();
    text.as_bytes().chunks(2).rfold(0, |cell, name| cell << 8 | number(name) as Cell)
}

/// Makes choices from a seed, which is far quicker than a strategy for every cell.
struct Dice(fastrand::Rng);

impl Dice {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())].clone()
    }

    fn value(&mut self, starts: &[Cell]) -> Cell {
        match self.0.u8(..50) {
            0..33 => self.pick(starts),
            33..38 => self.0.i32(0..SIZE + 40),
            38..45 => self.0.i32(-1..3),
            45..47 => self.0.i32(-6..0),
            47..49 => bundle(self.pick(&["du", "lica", "re", "zr", "liad"])),
            _ => self.pick(&[Cell::MIN, Cell::MAX, -32, -33, 32, 1 << 20]),
        }
    }

    fn opcode(&mut self) -> Cell {
        match self.0.u8(..100) {
            0..25 => 0,
            25..45 => 1,
            45..55 => 2,
            55..99 => self.0.i32(2..26),
            _ => self.0.i32(26..31),
        }
    }

    /// A few bundles: one of `idioms`, a branch or a store, or any opcodes at all.
    fn fragment(&mut self, idioms: &[Vec<Cell>]) -> Vec<Cell> {
        let common = ["lica", "liju", "licc", "lilist", "life", "re", "zr", "lipu", "podr", "lili"];
        match self.0.u8(..3) {
            0 => self.pick(idioms),
            1 => vec![bundle(self.pick(&common))],
            _ => vec![(0..4).fold(0, |cell, _| cell << 8 | self.opcode())],
        }
    }

    fn program(&mut self, idioms: &[Vec<Cell>]) -> Program {
        let (mut cells, mut starts) = (Vec::new(), Vec::new());
        while cells.len() < SIZE as usize {
            for cell in self.fragment(idioms) {
                starts.push(cells.len() as Cell);
                cells.push(Some(cell));
                cells.extend(cell.to_le_bytes().iter().filter(|&&op| op == 1).map(|_| None));
            }
        }
        starts.retain(|&start| start < SIZE);
        cells.truncate(SIZE as usize - 2);
        cells.extend([Some(bundle("liju")), Some(0)]);
        Program {
            cells: cells.iter().map(|it| it.unwrap_or_else(|| self.value(&starts))).collect(),
            data: (0..self.0.u8(..60)).map(|_| self.value(&starts)).collect(),
            address: (0..self.0.u8(1..40)).map(|_| self.pick(&starts) - 1).collect(),
            fuel: self.pick(&[100, 1000, 20_000]) * self.0.u64(..100) / 100,
        }
    }
}

/// Programs that are rich in `idioms`, each a run of bundles.
pub fn programs(idioms: Vec<Vec<Cell>>) -> impl Strategy<Value = Program> {
    let program = move |seed| Dice(fastrand::Rng::with_seed(seed)).program(&idioms);
    any::<u64>().no_shrink().prop_map(program)
}

/// The same cases on every run, unless `PROPTEST_RNG_SEED` and `PROPTEST_CASES` ask for others.
pub fn seeded(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if std::env::var_os("PROPTEST_RNG_SEED").is_none() {
        config.rng_seed = proptest::test_runner::RngSeed::Fixed(2019);
    }
    config
}
