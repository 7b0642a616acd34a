//! Random Nga programs that run for a while before they trap: they loop, call, return to odd
//! places and store into their own code.

use std::ops::Range;

use nga_host::{Cell, OPCODES};

/// A program lies below this address, and so do most of the addresses in it.
pub const SIZE: Cell = 96;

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

/// Random bytes, enough for all the choices that make a program and its run.
pub fn rolls(seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; 1024];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Makes each choice from the next bytes of an input, so that a fuzzer can steer it.
pub struct Dice<'a>(pub &'a [u8]);

impl Dice<'_> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn roll(&mut self, range: Range<Cell>) -> Cell {
        let high = if range.len() > 256 { self.byte() } else { 0 };
        range.start + Cell::from(u16::from_be_bytes([high, self.byte()])) % range.len() as Cell
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.roll(0..choices.len() as Cell) as usize].clone()
    }

    fn value(&mut self, starts: &[Cell]) -> Cell {
        match self.roll(0..64) {
            0..42 => self.pick(starts),
            42..48 => self.roll(0..SIZE + 40),
            48..56 => self.roll(-1..3),
            56..58 => self.roll(-6..0),
            58..61 => bundle(self.pick(&["du", "lica", "re", "zr", "liad"])),
            61 => Cell::from_le_bytes([(); 4].map(|()| self.byte())),
            _ => self.pick(&[Cell::MIN, Cell::MAX, -32, -33, 32, 1 << 20]),
        }
    }

    fn opcode(&mut self) -> Cell {
        match self.roll(0..128) {
            0..32 => 0,
            32..58 => 1,
            58..70 => 2,
            70..127 => self.roll(2..26),
            _ => self.roll(26..31),
        }
    }

    /// A few bundles: one of `idioms`, a branch or a store, or any opcodes at all.
    fn fragment(&mut self, idioms: &[Vec<Cell>]) -> Vec<Cell> {
        let common = ["lica", "liju", "licc", "lilist", "life", "re", "zr", "lipu", "podr", "lili"];
        match self.roll(0..3) {
            0 => self.pick(idioms),
            1 => vec![bundle(self.pick(&common))],
            _ => vec![(0..4).fold(0, |cell, _| cell << 8 | self.opcode())],
        }
    }

    /// A program that is rich in `idioms`, each a run of bundles.
    pub fn program(&mut self, idioms: &[Vec<Cell>]) -> Program {
        let fuel = self.pick(&[100, 1000, 20_000]) * self.roll(0..128) as u64 / 128;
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
            data: (0..self.roll(0..60)).map(|_| self.value(&starts)).collect(),
            address: (0..self.roll(1..40)).map(|_| self.pick(&starts) - 1).collect(),
            fuel,
        }
    }
}
