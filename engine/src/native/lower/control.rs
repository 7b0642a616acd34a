//! Jumps, calls and returns: each leads along an edge of the graph, or to an exit.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use nga_host::Cell;
use nga_host::internal::Opcode;

use super::emitter::RESULTS;
use super::pass::{Flow, Pass, PathEnded, end_field};
use super::state::{Fuel, Stack};
use super::value::Value::Known;
use super::value::{Test, Truth, Value};
use crate::native::context::{Context, EXITED};
use crate::native::exit::{Resume, Turn};
use crate::native::profile::graph::Edge;
use crate::native::stacks::{ADDRESS, DATA, FLOAT};

/// A way that is taken less than once in this many times is laid out away from the others.
const RARE: u32 = 32;

impl Pass<'_> {
    /// Ends a block with its jump, call or return. `ip` is the last cell consumed.
    pub fn transfer(&mut self, opcode: Opcode, ip: Cell, turn: Turn) -> Flow {
        let next = Known(ip.wrapping_add(1));
        let is_forked = self.order.edges[self.node].len() > 1;
        match opcode {
            Opcode::Jump => {
                let target = self.pop(DATA);
                self.go(target, 0, turn)
            }
            Opcode::Call => {
                let target = self.pop(DATA);
                self.call(target, ip, turn)
            }
            Opcode::CallIf => {
                let (target, flag) = (self.pop(DATA), self.pop(DATA));
                self.split(flag.equals(0), is_forked, |pass| pass.go(next, 0, turn))?;
                self.call(target, ip, Turn { is_direct: false, ..turn })
            }
            Opcode::Return => self.leave(turn),
            _ => {
                let is_zero = self.peek(DATA, 0).equals(0);
                self.split(is_zero, is_forked, |pass| {
                    pass.discard(DATA, 1);
                    pass.leave(turn)
                })?;
                self.go(next, 0, turn)
            }
        }
    }

    /// Follows the path on which something is true to its end, and goes on where it is false.
    ///
    /// A constant is doubtful in a node that was seen to go several ways. It is most likely a loop's
    /// first value, so both paths are followed, and one pass finds the hints for later loops too.
    fn split(
        &mut self,
        truth: Truth,
        is_doubtful: bool,
        if_true: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let test = match truth {
            Truth::If(test) => test,
            Truth::Known(holds) if is_doubtful => {
                Test::Constant(IntCC::Equal, self.emit.cell(holds.into()), 1)
            }
            Truth::Known(true) => return if_true(self),
            Truth::Known(false) => return Ok(()),
        };
        let (yes, no) = (self.emit.block(self.state.is_cold), self.emit.block(self.state.is_cold));
        let condition = self.emit.test(test);
        self.emit.ins().brif(condition, yes, &[], no, &[]);
        let state = self.state.clone();
        self.emit.switch(yes);
        self.state.assume(test);
        let (Ok(()) | Err(PathEnded)) = if_true(self);
        self.emit.switch(no);
        self.state = state;
        self.state.assume(test.negated());
        Ok(())
    }

    fn call(&mut self, target: Value, site: Cell, turn: Turn) -> Flow {
        self.push(ADDRESS, Known(site));
        self.go(target, 0, Turn { call_site: Some(site), ..turn })
    }

    fn leave(&mut self, turn: Turn) -> Flow {
        let nesting = self.state.stacks[ADDRESS].depth;
        if self.graph.root.is_subroutine && nesting <= 0 {
            return self.leave_subroutine();
        }
        let least_nesting = turn.least_nesting.min(nesting - 1);
        let site = self.pop(ADDRESS);
        self.go(site, 1, Turn { is_return: true, least_nesting, ..turn })
    }

    /// The caller pops the return address, once it has seen that it is the one it pushed.
    fn leave_subroutine(&mut self) -> Flow {
        self.least[ADDRESS] = self.least[ADDRESS].min(-1);
        self.save_all();
        self.publish_ends(FLOAT);
        let results = [self.end(DATA), self.fuel()];
        self.emit.ins().return_(&results);
        Err(PathEnded)
    }

    /// Goes to the bundle at `target + plus`, which the node's edges are tried for in turn.
    pub fn go(&mut self, mut target: Value, plus: Cell, turn: Turn) -> Flow {
        let depths = self.state.depths();
        let edges = self.order.edges[self.node].iter().filter(|edge| edge.depths == depths);
        // After a test of its own, a node's edges say nothing of the target.
        let is_forked = !turn.is_conditional && edges.clone().count() > 1;
        let is_doubtful = is_forked && target.is_constant();
        for edge in edges {
            let wanted = self.graph.nodes[edge.to].place.ip.wrapping_sub(plus);
            let truth = target.equals(wanted);
            self.split(truth, is_doubtful, |pass| pass.follow(edge))?;
            if let Truth::If(test) = truth {
                target = target.given(test.negated());
            }
        }
        self.emit.turn_cold();
        Err(match target {
            Known(target) => self.exit(Resume::At(target.wrapping_add(plus)), Some(turn)),
            _ => {
                let target = self.emit.register(target);
                let ip = self.emit.ins().iadd_imm_s(target, i64::from(plus));
                self.set_field(offset_of!(Context, ip), ip);
                self.exit(Resume::AtComputed, Some(turn))
            }
        })
    }

    fn follow(&mut self, edge: &Edge) -> Flow {
        if edge.count < self.order.edges[self.node][0].count / RARE {
            self.state.is_cold = true;
            self.emit.turn_cold();
        }
        if self.graph.restarts(edge) {
            self.save_all();
            self.publish_ends(FLOAT);
            let arguments = [self.end(DATA), self.end(ADDRESS), self.fuel()];
            self.emit.jump(self.common.start, &arguments);
        } else if self.loop_heads.contains_key(&edge.to) {
            self.close_loop(edge.to);
        } else {
            self.arrivals[edge.to].push((self.emit.current(), self.state.clone()));
        }
        Err(PathEnded)
    }

    /// Calls another region, with the return address already pushed.
    pub fn call_subroutine(&mut self, region: usize) -> Flow {
        let table = self.field(offset_of!(Context, functions));
        let function = self.emit.load(I64, table, (region * size_of::<usize>()) as i32);
        self.save_all();
        self.guard(function);
        let floor = self.field(offset_of!(Context, stack_floor));
        let stack_pointer = self.emit.ins().get_stack_pointer(I64);
        self.guard_test(Test::Registers(IntCC::UnsignedGreaterThan, stack_pointer, floor));

        self.publish_ends(FLOAT);
        let arguments = [self.common.context, self.end(DATA), self.end(ADDRESS), self.fuel()];
        let results = self.emit.call(function, &arguments, &RESULTS);
        let (data_end, fuel) = (results[0], results[1]);
        self.state.fuel = Fuel { register: fuel, spent: 0 };
        self.state.forget_memory();
        self.state.checked.clear();

        let nesting = self.state.stacks[ADDRESS].depth;
        for edge in &self.order.edges[self.node] {
            if edge.depths[ADDRESS] == nesting - 1 {
                let (state, otherwise) = (self.state.clone(), self.emit.block(true));
                let (Ok(()) | Err(PathEnded)) = self.return_along(edge, data_end, otherwise);
                self.emit.switch(otherwise);
                self.state = state;
            }
        }

        let exited = self.emit.block(true);
        let has_returned = self.emit.ins().icmp_imm_u(IntCC::NotEqual, data_end, EXITED as i64);
        self.emit.continue_if(has_returned, exited);
        let address_end = self.end(ADDRESS);
        self.set_field(end_field(DATA), data_end);
        self.set_field(end_field(ADDRESS), address_end);
        self.exit_as_published(Resume::Returning, fuel);
        self.emit.switch(exited);
        self.emit.ins().return_(&[data_end, fuel]);
        Err(PathEnded)
    }

    /// Follows an edge, if the subroutine has returned to its address and with its depths.
    fn return_along(&mut self, edge: &Edge, data_end: ir::Value, otherwise: ir::Block) -> Flow {
        for stack in self.stacks().filter(|&stack| stack != ADDRESS) {
            let end = if stack == DATA { data_end } else { self.field(end_field(stack)) };
            let expected = self.end_at(stack, edge.depths[stack]);
            let is_expected = self.emit.compare(IntCC::Equal, end, expected);
            self.emit.continue_if(is_expected, otherwise);
            self.state.stacks[stack] = Stack::unknown(edge.depths[stack]);
        }
        let ip = self.graph.nodes[edge.to].place.ip;
        let site = self.load_slot(ADDRESS, edge.depths[ADDRESS]);
        let is_expected = self.emit.test(Test::Constant(IntCC::Equal, site, ip.wrapping_sub(1)));
        self.emit.continue_if(is_expected, otherwise);
        // A subroutine touches nothing below its return address.
        self.discard(ADDRESS, 1);
        self.state.stacks[ADDRESS].keep_constants();
        self.resume = Resume::At(ip);
        self.guard_fuel(edge.to);
        self.follow(edge)
    }
}
