//! What a machine holds: its memory and its two stacks, each with a size that it never exceeds.

use crate::cell::Cell;
use crate::image::{Image, ImageError};
use crate::trap::Trap;

/// No stack holds more cells than this, whatever its limit says.
const DEEPEST_STACK: usize = 16_383;

/// The sizes of memory and of the stacks, in cells. A stack holds at most 16,383.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub memory: usize,
    pub data: usize,
    pub address: usize,
}

impl Limits {
    /// The machine that `retro` runs.
    pub const RETRO: Self = Self { memory: 8_388_608, data: 4096, address: 12_288 };
    /// The machine in which an image is extended.
    pub const GUEST: Self = Self { memory: 524_288, ..Self::RETRO };
}

pub struct Storage {
    pub memory: Vec<Cell>,
    pub data: Stack,
    pub address: Stack,
    /// The one address at which a run stops.
    pub watch: Option<Cell>,
    /// Whether a run has just stopped there, so that the next one goes on.
    pub arrived: bool,
}

impl Storage {
    pub(crate) fn new(image: &Image, limits: Limits) -> Result<Self, ImageError> {
        let (cells, size) = (image.cells(), limits.memory.min(Cell::MAX as usize));
        if cells.len() > size {
            return Err(ImageError::TooLarge(cells.len(), size));
        }
        // `vec!` would end the process if the system refused.
        Vec::<Cell>::new().try_reserve_exact(size).or(Err(ImageError::NoMemory(size)))?;
        let mut memory = vec![0; size];
        memory[..cells.len()].copy_from_slice(cells);
        Ok(Self {
            memory,
            data: Stack::new(limits.data, Trap::DataUnderflow, Trap::DataOverflow),
            address: Stack::new(limits.address, Trap::AddressUnderflow, Trap::AddressOverflow),
            watch: None,
            arrived: false,
        })
    }
}

pub struct Stack {
    /// The bottom is `cells[1]`, and the top is `cells[depth]`.
    pub cells: Vec<Cell>,
    pub depth: usize,
    pub limit: usize,
    underflow: Trap,
    overflow: Trap,
}

impl Stack {
    fn new(limit: usize, underflow: Trap, overflow: Trap) -> Self {
        let limit = limit.min(DEEPEST_STACK);
        Self { cells: vec![0; limit + 1], depth: 0, limit, underflow, overflow }
    }

    /// Bottom first.
    pub(crate) fn values(&self) -> &[Cell] {
        &self.cells[1..=self.depth]
    }

    /// Replaces the contents with as many of `values` as fit.
    pub(crate) fn set(&mut self, values: &[Cell]) {
        self.depth = values.len().min(self.limit);
        self.cells[1..=self.depth].copy_from_slice(&values[..self.depth]);
    }

    /// The top `N` values, the topmost last. They stay on the stack.
    pub(crate) fn peek<const N: usize>(&self) -> Result<[Cell; N], Trap> {
        self.values().last_chunk().copied().ok_or(self.underflow)
    }

    /// Removes the top `N` values, or traps and removes none.
    pub(crate) fn take<const N: usize>(&mut self) -> Result<[Cell; N], Trap> {
        let values = self.peek()?;
        self.depth -= N;
        Ok(values)
    }

    pub(crate) fn pop(&mut self) -> Result<Cell, Trap> {
        let [n] = self.take()?;
        Ok(n)
    }

    /// Traps unless one more value fits.
    pub(crate) fn check_room(&self) -> Result<(), Trap> {
        if self.depth < self.limit { Ok(()) } else { Err(self.overflow) }
    }

    pub(crate) fn push(&mut self, n: Cell) -> Result<(), Trap> {
        self.check_room()?;
        self.depth += 1;
        self.cells[self.depth] = n;
        Ok(())
    }
}
