//! One pass over a region: what it works from, what it gathers, and its moves on the stacks.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block};
use nga_host::Cell;
use rustc_hash::{FxHashMap, FxHashSet};

use super::emitter::{Emitter, type_of};
use super::state::State;
use super::value::Value;
use crate::code_map::CodeMap;
use crate::native::context::Context;
use crate::native::executable::Sizes;
use crate::native::exit::{Exit, Resume};
use crate::native::profile::graph::Graph;
use crate::native::profile::order::Order;
use crate::native::stacks::{self, Depths, FLOAT, STACKS};
use crate::shortcuts::Shortcuts;

/// All that compiled code may rely on.
pub struct World<'a> {
    pub memory: &'a [Cell],
    pub code: &'a CodeMap,
    pub watch: Option<Cell>,
    pub sizes: Sizes,
    pub slots: &'a [(Cell, Cell)],
    pub shortcuts: Shortcuts,
    /// How often each cell has broken its pin.
    pub breaks: &'a FxHashMap<usize, u32>,
}

/// What belongs with a region's instructions.
#[derive(Default)]
pub struct Lowered {
    /// The first is taken when the region cannot be entered.
    pub exits: Vec<Exit>,
    /// The cells that must be pinned, as copied and as written.
    pub copied: FxHashSet<usize>,
    pub written: FxHashSet<usize>,
}

/// How a slot crosses the head of a loop. A hint only ever moves one down this list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Carried {
    AsConstant,
    InMemory,
    InRegister,
}

/// What earlier passes have found out.
#[derive(Default)]
pub struct Hints {
    /// By node, stack and slot.
    pub carried: FxHashMap<(usize, usize, i32), Carried>,
    /// The variables that hold a device's slot or operation, and are taken for constants.
    pub steady: FxHashSet<Cell>,
    /// The cells that the region both stores into and takes for code.
    pub clashes: FxHashSet<usize>,
    pub uses_floats: bool,
    /// Whether this pass has added any, so that its result is of no use.
    pub are_new: bool,
}

/// The stack and the slot of each value that a block takes as a parameter, after the fuel.
pub type Parameters = Vec<(usize, i32)>;

/// The block at the head of a loop, and the state that it assumes.
pub struct LoopHead {
    pub block: Block,
    pub state: State,
    pub parameters: Parameters,
}

/// The registers and blocks that a whole function shares.
#[derive(Clone, Copy)]
pub struct Common {
    pub context: ir::Value,
    pub memory: ir::Value,
    pub kinds: ir::Value,
    /// The address of each stack's slot 0.
    pub bases: [ir::Value; STACKS],
    /// Tests the stacks and the fuel. It takes the ends of the first two stacks, and the fuel.
    pub start: Block,
    /// Notes the bases in the context, and goes on to `report`.
    pub leave: Block,
    /// Returns to Rust. Both take an exit's number, and the fuel.
    pub report: Block,
}

/// The path that was being followed has ended, in an exit or a jump.
pub struct PathEnded;

pub type Flow<T = ()> = Result<T, PathEnded>;

pub struct Pass<'a> {
    pub world: &'a World<'a>,
    pub graph: &'a Graph,
    pub order: &'a Order,
    pub hints: &'a mut Hints,
    pub emit: Emitter<'a>,
    pub common: Common,
    pub lowered: Lowered,
    /// The least and the greatest depth that any path needs each stack to have room for.
    pub least: Depths,
    pub greatest: Depths,
    /// For each node, the open blocks that lead to it.
    pub arrivals: Vec<Vec<(Block, State)>>,
    pub loop_heads: FxHashMap<usize, LoopHead>,
    pub node: usize,
    pub state: State,
    /// Where the interpreter would go on, if the current opcode were not to run here.
    pub resume: Resume,
}

/// Where the context keeps the end of a stack.
pub fn end_field(stack: usize) -> usize {
    offset_of!(Context, ends) + stack * size_of::<usize>()
}

impl Pass<'_> {
    /// The stacks that this region knows about. It leaves the others wholly to the context.
    pub fn stacks(&self) -> std::ops::Range<usize> {
        0..if self.hints.uses_floats { STACKS } else { FLOAT }
    }

    /// Makes the region's first test cover this slot.
    fn reach(&mut self, stack: usize, slot: i32) {
        self.least[stack] = self.least[stack].min(slot);
        self.greatest[stack] = self.greatest[stack].max(slot + 1);
    }

    pub fn load_slot(&mut self, stack: usize, slot: i32) -> ir::Value {
        self.reach(stack, slot);
        self.emit.load(type_of(stack), self.common.bases[stack], slot * stacks::width(stack))
    }

    pub fn store_slot(&mut self, stack: usize, slot: i32, value: Value) {
        self.reach(stack, slot);
        let register = self.emit.register(value);
        self.emit.store(register, self.common.bases[stack], slot * stacks::width(stack));
    }

    pub fn value_in(&mut self, stack: usize, slot: i32) -> Value {
        if let Some(value) = self.state.stacks[stack].get(slot).value {
            return value;
        }
        let value = Value::Held(self.load_slot(stack, slot));
        let slot = self.state.stacks[stack].slot(slot);
        (slot.value, slot.stored) = (Some(value), Some(value));
        value
    }

    /// The value that lies under `above` others.
    pub fn peek(&mut self, stack: usize, above: i32) -> Value {
        self.value_in(stack, self.state.stacks[stack].depth - 1 - above)
    }

    pub fn discard(&mut self, stack: usize, count: i32) {
        self.state.stacks[stack].depth -= count;
        self.reach(stack, self.state.stacks[stack].depth);
    }

    pub fn pop(&mut self, stack: usize) -> Value {
        let value = self.peek(stack, 0);
        self.discard(stack, 1);
        value
    }

    pub fn pop_register(&mut self, stack: usize) -> ir::Value {
        let value = self.pop(stack);
        self.emit.register(value)
    }

    pub fn push(&mut self, stack: usize, value: Value) {
        let depth = self.state.stacks[stack].depth;
        self.reach(stack, depth);
        self.state.stacks[stack].slot(depth).value = Some(value);
        self.state.stacks[stack].depth += 1;
    }

    pub fn swap(&mut self, stack: usize) {
        let (y, x) = (self.pop(stack), self.pop(stack));
        self.push(stack, y);
        self.push(stack, x);
    }

    /// Writes one value to its stack's memory, unless it is there.
    pub fn save(&mut self, stack: usize, slot: i32) {
        if let Some(value) = self.state.stacks[stack].get(slot).unsaved() {
            self.store_slot(stack, slot, value);
            self.state.stacks[stack].slot(slot).stored = Some(value);
            self.state.checkpoint = None;
        }
    }

    pub fn save_all(&mut self) {
        for (stack, slot, _) in self.state.unsaved() {
            self.save(stack, slot);
        }
    }

    /// The address just past the top of a stack that has this depth.
    pub fn end_at(&mut self, stack: usize, depth: i32) -> ir::Value {
        self.emit.offset(self.common.bases[stack], depth * stacks::width(stack))
    }

    pub fn end(&mut self, stack: usize) -> ir::Value {
        self.end_at(stack, self.state.stacks[stack].depth)
    }

    /// Notes in the context where the stacks from `first` on end.
    pub fn publish_ends(&mut self, first: usize) {
        for stack in self.stacks().skip(first) {
            let end = self.end(stack);
            self.set_field(end_field(stack), end);
        }
    }

    pub fn fuel(&mut self) -> ir::Value {
        self.emit.offset(self.state.fuel.register, -i64::from(self.state.fuel.spent))
    }

    /// Reads a pointer or another 64-bit field of the context.
    pub fn field(&mut self, offset: usize) -> ir::Value {
        self.emit.load(I64, self.common.context, offset as i32)
    }

    pub fn set_field(&mut self, offset: usize, value: ir::Value) {
        self.emit.store(value, self.common.context, offset as i32);
    }

    /// The address of a stack's bottom.
    pub fn start_of(&mut self, stack: usize) -> ir::Value {
        self.field(offset_of!(Context, places.starts) + stack * size_of::<usize>())
    }
}
