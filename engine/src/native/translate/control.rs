//! Jumps, calls and returns. Where the address is known, they only move `ip`.

use nga_host::Cell;
use nga_host::internal::Opcode;

use super::path::Value::{self, Choice, Held, Known};
use super::path::{Slot, VirtualStack};
use super::translator::{Ended, Flow, InlinedCall, Translator};
use crate::native::ir::Stack::{self, Address, Data};
use crate::native::ir::{BlockId, Ending, Instruction, Operand, Target, Test};

/// What is done on each side of a branch, given the outcome of its test.
type Side<'a> = fn(&mut Translator<'a>, bool) -> Flow;

impl<'a> Translator<'a> {
    /// Goes on between two bundles, with the one after the cell at `last`.
    pub fn go_on_after(&mut self, last: Cell) {
        (self.path.ip, self.path.rest) = (last.wrapping_add(1), None);
    }

    /// Finishes the bundle for each outcome of a test, and has both paths wait their turn.
    fn branch(&mut self, test: Test, is_negated: bool, side: Side<'a>) -> Ended {
        let blocks = [(); 2].map(|()| self.output.graph.new_block());
        self.end_block(Ending::Branch(test, blocks));
        let paths = [self.path.clone(), std::mem::take(&mut self.path)];
        for ((path, block), outcome) in paths.into_iter().zip(blocks).zip([true, false]) {
            self.path = path;
            self.path.move_to(block);
            self.path.assume(test, outcome);
            if side(self, outcome != is_negated).is_ok() {
                self.wait();
            }
        }
        Ended
    }

    /// Calls `side` with whether a value is 0, on one path or on two.
    fn branch_on_zero(&mut self, value: Value, side: Side<'a>) -> Flow {
        match self.compare_with_zero(value) {
            Choice(test, is_zero_if_so, _) => Err(self.branch(test, is_zero_if_so == 0, side)),
            flag => side(self, flag != Known(0)),
        }
    }

    /// `cc`
    pub fn call_if(&mut self) -> Flow {
        let flag = self.peek(Data, 1);
        self.branch_on_zero(flag, |this, is_zero| {
            if is_zero {
                this.discard(Data, 2);
                this.go_on_after(this.path.ip);
                return Ok(());
            }
            let address = this.peek(Data, 0);
            this.discard(Data, 2);
            this.push(Data, address);
            this.path.rest = Some(Opcode::Call as Cell);
            this.call()
        })
    }

    /// `zr`
    pub fn return_if_zero(&mut self) -> Flow {
        let value = self.peek(Data, 0);
        self.branch_on_zero(value, |this, is_zero| {
            if !is_zero {
                this.go_on_after(this.path.ip);
                return Ok(());
            }
            this.discard(Data, 1);
            this.path.rest = Some(Opcode::Return as Cell);
            this.leave()
        })
    }

    /// `re`
    pub fn leave(&mut self) -> Flow {
        let level = self.path[Address].top;
        let Some(address) = self.path[Address].slot(0).constant().filter(|_| level > 0) else {
            self.check_before_leaving(0);
            let top = self.publish();
            self.publish_address_pointer();
            return Err(self.end_block(Ending::Return { top }));
        };
        self.discard(Address, 1);
        self.path.loop_level = self.path.loop_level.filter(|&head| head < level);
        self.go_on_after(address);
        Ok(())
    }

    /// `ju`
    pub fn jump(&mut self) -> Flow {
        match self.peek(Data, 0).plain() {
            Choice(test, ..) => Err(self.branch(test, false, |this, _| this.jump())),
            Known(address) => {
                self.discard(Data, 1);
                self.go_to(address)
            }
            address => {
                let target = self.computed_target(address)?;
                Err(self.jump_out(target))
            }
        }
    }

    fn go_to(&mut self, address: Cell) -> Flow {
        let is_backward = (0..=self.path.ip).contains(&address);
        self.go_on_after(address.wrapping_sub(1));
        if is_backward { self.jump_back() } else { Ok(()) }
    }

    /// A jump back closes a loop, or else is a call from the end of a word.
    fn jump_back(&mut self) -> Flow {
        let address = self.path.ip;
        let innermost = self.path.calls_under_way().next_back();
        let since = innermost.map_or(0, |(_, call)| self.inlined[call].copied_before);
        if self.output.copied[since..].iter().rev().any(|&copied| copied == address) {
            if self.lessons.loop_heads.insert(address) {
                self.needs_another_pass = true;
                return Err(self.jump_to_unit());
            }
        } else if self.path[Address].top == 0 && !self.should_inline(address) {
            return Err(self.jump_to_unit());
        }
        Ok(())
    }

    /// Ends the path between two bundles, with a jump to the unit that starts at the next.
    pub fn jump_to_unit(&mut self) -> Ended {
        if let Err(ended) = self.require_in_memory(Known(self.path.ip)) {
            return ended;
        }
        self.check_before_leaving(0);
        self.jump_out(self.target(self.path.ip))
    }

    fn jump_out(&mut self, target: Target) -> Ended {
        let top = self.publish();
        self.publish_address_pointer();
        self.end_block(Ending::Leave { target, top })
    }

    /// `ca`
    pub fn call(&mut self) -> Flow {
        let target = match self.peek(Data, 0).plain() {
            Choice(test, ..) => return Err(self.branch(test, false, |this, _| this.call())),
            Known(callee) => {
                self.output.needs_arguments |=
                    self.source.request.arguments.iter().any(|it| it.xt == callee);
                self.require_in_memory(Known(callee))?;
                self.discard(Data, 1);
                if self.source.code.is_branch_target(callee) {
                    self.push(Address, Known(self.path.ip));
                    return self.go_to(callee);
                }
                if self.should_inline(callee) {
                    self.inline(callee);
                    return Ok(());
                }
                self.push(Data, Known(callee));
                self.check_before_leaving(1);
                self.discard(Data, 1);
                self.target(callee)
            }
            address => self.computed_target(address)?,
        };
        self.call_out(target);
        Ok(())
    }

    fn inline(&mut self, callee: Cell) {
        self.push(Address, Value::Return(self.path.ip, self.inlined.len()));
        let (arguments, copied_before) = (self.xt_arguments(), self.output.copied.len());
        self.inlined.push(InlinedCall { callee, arguments, copied_before });
        self.go_on_after(callee - 1);
    }

    fn call_out(&mut self, target: Target) {
        self.push(Address, Known(self.path.ip));
        let (top, nesting) = (self.publish(), self.path[Address].top);
        let next = self.output.graph.new_block();
        self.end_block(Ending::Call { target, top, nesting, next });
        self.discard(Address, 1);
        self.resume_after_call(next);
        self.receive_top();
        self.go_on_after(self.path.ip);
        self.add_door();
    }

    fn target(&self, address: Cell) -> Target {
        let request = self.source.request;
        let is_own = address == request.entry && request.arguments.is_empty();
        if is_own { Target::Own } else { Target::At(Operand::Constant(address)) }
    }

    /// Pops an address that is not known, after all the checks that going there needs.
    fn computed_target(&mut self, address: Value) -> Flow<Target> {
        self.wish_steady(address);
        self.output.has_computed_calls = true;
        self.require_in_memory(address)?;
        self.check_before_leaving(1);
        self.discard(Data, 1);
        Ok(Target::At(self.operand(address)))
    }

    /// Checks what another unit counts on, given that so many values are yet to be popped.
    fn check_before_leaving(&mut self, popped: i32) {
        self.check_fuel(0);
        self.check_room(Data, popped);
        self.check_room(Stack::Float, 0);
        self.check_room(Stack::SecondFloat, 0);
    }

    /// Puts the stacks into memory for another unit, and gives the top of the data stack.
    fn publish(&mut self) -> Operand {
        let top = self.load_slot(Data, 0);
        for stack in Stack::ALL {
            self.store_slots(stack, usize::from(stack == Data));
        }
        for stack in Stack::OF_VALUES {
            self.move_pointer(stack, 0);
        }
        self.operand(top)
    }

    /// The native caller expects to be returned to from the depth at which it called.
    fn publish_address_pointer(&mut self) {
        if self.path[Address].top != 0 {
            self.emit(Instruction::Cut);
            self.move_pointer(Address, 0);
        }
    }

    /// Goes on with all values in memory, and nothing known but the address stack's constants.
    /// A callee that might have changed those has cut off its callers, and does not come back.
    pub fn resume_after_call(&mut self, block: BlockId) {
        self.path.start_tree(block);
        for stack in Stack::OF_VALUES {
            self.path[stack] = VirtualStack::default();
        }
        for slot in &mut self.path[Address].slots {
            *slot = Slot { value: slot.constant().and(slot.value), is_stored: true };
        }
        (self.path.debt, self.path.unchecked) = (0, 0);
        self.path.calls += 1;
    }

    pub fn receive_top(&mut self) {
        let top = self.output.graph.new_parameter(self.path.block, false);
        self.output.graph.blocks[self.path.block].receives_top = true;
        self.path[Data].slots.push(Slot { value: Some(Held(top)), is_stored: false });
    }
}
