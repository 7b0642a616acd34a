//! Pushing and popping while translating, which mostly takes no instruction.

use super::path::{Slot, Value};
use super::translator::Translator;
use crate::native::ir::{Check, Instruction, Operation, Place, Reason, Stack};

impl Translator<'_> {
    /// Makes sure that a stack is so deep. One guard serves for a whole block.
    pub fn need(&mut self, stack: Stack, depth: i32) {
        if self.path[stack].least_depth >= depth {
            return;
        }
        let check = Check::Depth(stack, depth - self.path[stack].top);
        let earlier = self.path[stack].depth_guard.filter(|_| !self.source.request.is_cautious);
        let instructions = &mut self.output.graph.blocks[self.path.block].instructions;
        if let Some(Instruction::Guard(earlier, _)) = earlier.map(|at| &mut instructions[at]) {
            *earlier = check;
        } else {
            self.guard(check, Reason::Shallow);
            let length = self.output.graph.blocks[self.path.block].instructions.len();
            self.path[stack].depth_guard = Some(length - 1);
        }
        self.path[stack].least_depth = depth;
    }

    /// The value that has so many above it.
    pub fn peek(&mut self, stack: Stack, above: usize) -> Value {
        self.need(stack, above as i32 + 1);
        self.load_slot(stack, above)
    }

    /// The same, unchecked. The data stack has a spare cell below its bottom, which this may read.
    pub fn load_slot(&mut self, stack: Stack, above: usize) -> Value {
        if let Some(value) = self.path[stack].slot(above).value {
            return value;
        }
        let place = Place::on(stack, self.path[stack].top - above as i32);
        let value = Value::Held(self.output.graph.define(self.path.block, Operation::Load(place)));
        self.path[stack].slot_mut(above).value = Some(value);
        value
    }

    pub fn push(&mut self, stack: Stack, value: Value) {
        let pushed = &mut self.path[stack];
        pushed.slots.push(Slot { value: Some(value), is_stored: false });
        pushed.top += 1;
        pushed.least_depth += 1;
        if stack == Stack::Address {
            self.output.nesting = self.output.nesting.max(pushed.top);
        }
    }

    pub fn discard(&mut self, stack: Stack, count: usize) {
        self.need(stack, count as i32);
        let popped = &mut self.path[stack];
        popped.slots.truncate(popped.slots.len().saturating_sub(count));
        popped.top -= count as i32;
        popped.least_depth -= count as i32;
    }

    pub fn pop(&mut self, stack: Stack) -> Value {
        let value = self.peek(stack, 0);
        self.discard(stack, 1);
        value
    }

    /// Pops two values, and gives the former top last.
    pub fn pop_pair(&mut self, stack: Stack) -> (Value, Value) {
        self.need(stack, 2);
        let (y, x) = (self.pop(stack), self.pop(stack));
        (x, y)
    }

    pub fn swap(&mut self, stack: Stack) {
        let (x, y) = self.pop_pair(stack);
        self.push(stack, y);
        self.push(stack, x);
    }

    /// `po`. One address must be left, since the run would otherwise end with this bundle.
    pub fn pop_address(&mut self) -> Value {
        self.need(Stack::Address, 2);
        if self.path[Stack::Address].top <= 0 {
            self.emit(Instruction::Cut);
        }
        self.pop(Stack::Address)
    }

    pub fn store_slot(&mut self, stack: Stack, above: usize) {
        if let Slot { value: Some(value), is_stored: false } = self.path[stack].slot(above) {
            let place = Place::on(stack, self.path[stack].top - above as i32);
            let operand = self.operand(value);
            self.emit(Instruction::Store(place, operand));
            self.path[stack].slot_mut(above).is_stored = true;
        }
    }

    /// Stores all the slots of a stack but so many at the top.
    pub fn store_slots(&mut self, stack: Stack, spared: usize) {
        for above in spared..self.path[stack].slots.len() {
            self.store_slot(stack, above);
        }
    }

    /// Makes sure that a stack's pointer may move so that the top gets this position.
    pub fn check_room(&mut self, stack: Stack, top: i32) {
        let distance = self.path[stack].top - top;
        if distance > 0 {
            self.guard(Check::Room(stack, distance), Reason::Unusual);
        }
    }

    /// Moves a stack's pointer so that the top gets this position.
    pub fn move_pointer(&mut self, stack: Stack, top: i32) {
        let distance = self.path[stack].top - top;
        if distance != 0 {
            self.emit(Instruction::MovePointer(stack, distance));
            (self.path[stack].top, self.path[stack].depth_guard) = (top, None);
        }
    }

    /// Keeps each stack within its margin through the next bundle, which pushes at most four values.
    pub fn keep_margins(&mut self) {
        for stack in Stack::OF_VALUES {
            if self.path[stack].top + 4 > Stack::MARGIN {
                self.check_room(stack, 0);
                self.store_slots(stack, 4);
                self.move_pointer(stack, 0);
            }
        }
    }

    /// The depth that a stack has without so many values.
    pub fn depth(&mut self, stack: Stack, without: i32) -> Value {
        let at_pointer = self.output.graph.define(self.path.block, Operation::Depth(stack));
        self.add(Value::Held(at_pointer), self.path[stack].top - without)
    }
}
