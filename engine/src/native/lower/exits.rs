//! Emitting exits, and the guards that take them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, Block, InstBuilder};

use super::pass::{Flow, Pass, PathEnded};
use super::value::{Test, Truth};
use crate::native::exit::{Constant, Exit, Resume, Turn};

impl Pass<'_> {
    /// Ends the current block with an exit from the current state.
    pub fn exit(&mut self, resume: Resume, turn: Option<Turn>) -> PathEnded {
        let mut constants = Vec::new();
        for (stack, slot, value) in self.state.unsaved() {
            match value.bits() {
                Some(bits) => constants.push(Constant { stack, slot, bits }),
                None => self.store_slot(stack, slot, value),
            }
        }
        let (depths, fuel) = (self.state.depths(), self.state.fuel);
        let exit = Exit { resume, depths, constants, spent: fuel.spent, turn };
        self.take_exit(exit, self.common.leave, fuel.register)
    }

    /// Ends the current block with an exit whose state is wholly in memory and in the context.
    pub fn exit_as_published(&mut self, resume: Resume, fuel: ir::Value) -> PathEnded {
        self.take_exit(Exit::plain(resume), self.common.report, fuel)
    }

    fn take_exit(&mut self, exit: Exit, block: Block, fuel: ir::Value) -> PathEnded {
        let number = self.emit.cell(self.lowered.exits.len() as i32);
        self.lowered.exits.push(exit);
        self.emit.jump(block, &[number, fuel]);
        PathEnded
    }

    /// Leaves the current opcode to the interpreter, always.
    pub fn give_up<T>(&mut self) -> Flow<T> {
        Err(self.exit(self.resume, None))
    }

    /// Leaves the current opcode to the interpreter, unless the condition holds. So an opcode
    /// makes its guards before it changes the state.
    pub fn guard(&mut self, condition: ir::Value) {
        let checkpoint = self.state.checkpoint.unwrap_or_else(|| {
            let (current, checkpoint) = (self.emit.current(), self.emit.block(true));
            self.emit.switch(checkpoint);
            self.exit(self.resume, None);
            self.emit.switch(current);
            checkpoint
        });
        self.state.checkpoint = Some(checkpoint);
        self.emit.continue_if(condition, checkpoint);
    }

    pub fn guard_test(&mut self, test: Test) {
        let condition = self.emit.test(test);
        self.guard(condition);
    }

    pub fn guard_truth(&mut self, truth: Truth) -> Flow {
        match truth {
            Truth::Known(true) => {}
            Truth::Known(false) => return self.give_up(),
            Truth::If(test) => self.guard_test(test),
        }
        Ok(())
    }

    /// Makes sure of enough fuel for every path from this node to the next such guard.
    pub fn guard_fuel(&mut self, node: usize) {
        let needed = i64::from(self.order.ahead[node] + self.state.fuel.spent);
        let fuel = self.state.fuel.register;
        let suffices = self.emit.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, fuel, needed);
        self.guard(suffices);
    }
}
