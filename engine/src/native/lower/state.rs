//! What is known of the machine at one point of a region.

use std::ops::Range;

use cranelift_codegen::ir;
use nga_host::Cell;

use super::value::{Test, Value};
use crate::native::stacks::{Depths, STACKS};

/// One place on a stack.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Slot {
    /// Absent if the value is only in the stack's memory.
    pub value: Option<Value>,
    /// What the stack's memory holds there, if that is known.
    pub stored: Option<Value>,
}

impl Slot {
    /// The value, if the stack's memory lacks it.
    pub fn unsaved(self) -> Option<Value> {
        self.value.filter(|_| self.value != self.stored)
    }
}

#[derive(Clone, Default)]
pub struct Stack {
    pub depth: i32,
    /// The number of the first of `slots`. Nothing is known of any outside them.
    first: i32,
    slots: Vec<Slot>,
}

impl Stack {
    /// The slots below the top of which something may be known.
    pub fn known(&self) -> Range<i32> {
        self.first..self.depth
    }

    pub fn get(&self, slot: i32) -> Slot {
        self.slots.get((slot - self.first) as usize).copied().unwrap_or_default()
    }

    pub fn slot(&mut self, slot: i32) -> &mut Slot {
        while slot < self.first {
            self.slots.insert(0, Slot::default());
            self.first -= 1;
        }
        let index = (slot - self.first) as usize;
        if index >= self.slots.len() {
            self.slots.resize(index + 1, Slot::default());
        }
        &mut self.slots[index]
    }

    /// Forgets all but the constants below the top. All else there must have been saved.
    pub fn keep_constants(&mut self) {
        for (slot, number) in self.slots.iter_mut().zip(self.first..) {
            if number >= self.depth || !slot.value.is_some_and(Value::is_constant) {
                *slot = Slot::default();
            } else if slot.unsaved().is_some() {
                slot.stored = None;
            }
        }
    }

    /// Forgets what another path does not agree that the memory above the top holds.
    pub fn agree_above(&mut self, other: &Self) {
        for (slot, number) in self.slots.iter_mut().zip(self.first..) {
            if number >= self.depth && slot.stored != other.get(number).stored {
                slot.stored = None;
            }
        }
    }

    /// A stack of this depth that is wholly in memory.
    pub fn unknown(depth: i32) -> Self {
        Self { depth, first: depth, slots: Vec::new() }
    }
}

/// The fuel is a register less a constant, so that straight code need not count.
#[derive(Clone, Copy, PartialEq)]
pub struct Fuel {
    pub register: ir::Value,
    pub spent: u32,
}

#[derive(Clone)]
pub struct State {
    pub stacks: [Stack; STACKS],
    pub fuel: Fuel,
    /// Cells at known addresses, with the values that they are known to hold.
    pub variables: Vec<(Cell, Value)>,
    /// The registers that are known to hold addresses within memory.
    pub checked: Vec<ir::Value>,
    /// An exit to an earlier point, since which nothing has been changed. The interpreter can
    /// repeat the work from there, so later tests share it.
    pub checkpoint: Option<ir::Block>,
    /// Whether this path has rarely run.
    pub is_cold: bool,
}

impl State {
    pub fn new(fuel: ir::Value) -> Self {
        Self {
            stacks: Default::default(),
            fuel: Fuel { register: fuel, spent: 0 },
            variables: Vec::new(),
            checked: Vec::new(),
            checkpoint: None,
            is_cold: false,
        }
    }

    pub fn depths(&self) -> Depths {
        self.stacks.each_ref().map(|stack| stack.depth)
    }

    /// Each stack, slot and value that memory lacks.
    pub fn unsaved(&self) -> Vec<(usize, i32, Value)> {
        let mut unsaved = Vec::new();
        for (number, stack) in self.stacks.iter().enumerate() {
            let entry = |slot| Some((number, slot, stack.get(slot).unsaved()?));
            unsaved.extend(stack.known().filter_map(entry));
        }
        unsaved
    }

    /// Forgets all that is known of memory, after something that may have changed any of it.
    pub fn forget_memory(&mut self) {
        self.variables.clear();
        self.checkpoint = None;
    }

    /// Makes use of a fact that a branch has established.
    pub fn assume(&mut self, fact: Test) {
        for slot in self.stacks.iter_mut().flat_map(|stack| &mut stack.slots) {
            slot.value = slot.value.map(|value| value.given(fact));
            slot.stored = slot.stored.map(|value| value.given(fact));
        }
    }
}
