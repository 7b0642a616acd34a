//! The values near the top of a stack that a strip has not stored yet.

use crate::native::context::Home;
use crate::native::generate::Assembler;
use crate::native::ir::{Operand, Place, Stack};

/// A constant, or the register that holds a value.
pub type Value = Operand<Home>;

const CAPACITY: usize = 4;

#[derive(Clone, Copy)]
pub struct Cache {
    stack: Stack,
    /// The position of the top, counted from the stack's pointer.
    pub top: i32,
    /// How deep the stack is known to be at its pointer.
    pub least_depth: i32,
    /// The first `count` are the values up to the top.
    values: [Value; CAPACITY],
    count: usize,
}

impl Cache {
    pub fn new(stack: Stack, least_depth: i32) -> Self {
        Self { stack, top: 0, least_depth, values: [Operand::Constant(0); _], count: 0 }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The value that has so many above it, if that is cached.
    pub fn get(&self, above: usize) -> Option<Value> {
        self.count.checked_sub(above + 1).map(|index| self.values[index])
    }

    /// The registers that hold its values, a bit each.
    pub fn registers(&self) -> u32 {
        self.values[..self.count].iter().fold(0, |bits, value| match value {
            Operand::Value(home) => bits | 1 << home.0,
            Operand::Constant(_) => bits,
        })
    }

    pub fn push(&mut self, value: Value, assembler: &mut Assembler) {
        if self.count == CAPACITY {
            self.store_lowest(assembler);
        }
        self.values[self.count] = value;
        (self.count, self.top) = (self.count + 1, self.top + 1);
    }

    pub fn discard(&mut self, count: usize) {
        (self.count, self.top) = (self.count.saturating_sub(count), self.top - count as i32);
    }

    /// The place of the highest value that is not cached.
    pub fn place_below(&self) -> Place<Home> {
        Place::on(self.stack, self.top - self.count as i32)
    }

    /// Notes that a register holds the value of [`Self::place_below`]. There must be room.
    pub fn add_below(&mut self, home: Home) {
        self.values.copy_within(..CAPACITY - 1, 1);
        self.values[0] = Operand::Value(home);
        self.count += 1;
    }

    pub fn store_lowest(&mut self, assembler: &mut Assembler) {
        self.count -= 1;
        assembler.store(self.place_below(), self.values[0]);
        self.values.copy_within(1.., 0);
    }

    /// Stores all values but the top `kept`, and moves the pointer to the top.
    pub fn settle(&mut self, kept: usize, assembler: &mut Assembler) {
        while self.count > kept {
            self.store_lowest(assembler);
        }
        if self.top != 0 {
            assembler.move_pointer(self.stack, self.top);
        }
        (self.least_depth, self.top) = (self.least_depth + self.top, 0);
    }
}
