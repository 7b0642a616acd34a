//! The device opcodes. What a shortcut covers is done in line, and the rest is a call into Rust.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};
use nga_host::{Cell, device};

use super::pass::{Flow, Pass, end_field};
use super::state::Stack;
use super::value::Value::{Held, Known, KnownFloat};
use super::value::{Test, Value};
use crate::floats::{FloatOperation, leading_number};
use crate::native::bundle::Rest;
use crate::native::context::{Context, Window, float_function};
use crate::native::exit::Resume;
use crate::native::stacks::{self, ADDRESS, DATA, FLOAT, SECOND_FLOAT};
use crate::shortcuts::Printing;

/// A longer string is not taken for a float literal.
const LONGEST_FLOAT: Cell = 64;

enum Shortcut {
    Print,
    Read,
    Write,
    Float(FloatOperation),
}

impl Pass<'_> {
    /// `slot -- version type`
    pub fn query_device(&mut self) -> Flow {
        let slot = self.peek(DATA, 0);
        let device = slot.bits().and_then(|slot| self.world.slots.get(slot as usize));
        let Some(&(version, kind)) = device else { return self.give_up() };
        self.discard(DATA, 1);
        self.push(DATA, Known(version));
        self.push(DATA, Known(kind));
        Ok(())
    }

    /// `... slot -- ...`. `ip` is the last cell consumed, and `rest` follows in the bundle.
    pub fn invoke_device(&mut self, ip: Cell, rest: Rest) -> Flow {
        match self.shortcut()? {
            Some(Shortcut::Print) => self.print(),
            Some(Shortcut::Read) => self.read(),
            Some(Shortcut::Write) => self.write(),
            Some(Shortcut::Float(operation)) => self.float(operation),
            None => return self.call_device(ip, rest),
        }
        Ok(())
    }

    /// The shortcut for the slot and the operation that are expected, with guards for both.
    fn shortcut(&mut self) -> Flow<Option<Shortcut>> {
        let (seen, shortcuts) = (self.graph.nodes[self.node].device, self.world.shortcuts);
        let Some(slot) = self.expected(0, seen.map(|it| it.slot)) else { return Ok(None) };
        let Some(&(_, kind)) = self.world.slots.get(slot as usize) else { return Ok(None) };
        let was_covered = seen.is_none_or(|it| it.operation.is_some());
        if kind == device::OUTPUT {
            if shortcuts.printing == Printing::Nothing || !was_covered {
                return Ok(None);
            }
            return self.require(0, slot).and(Ok(Some(Shortcut::Print)));
        }
        if kind != device::FLOATS && kind != device::FILES {
            return Ok(None);
        }
        let Some(number) = self.expected(1, seen.and_then(|it| it.operation)) else {
            return Ok(None);
        };
        let float = shortcuts.floats.get(number as usize).copied().flatten();
        let shortcut = match (kind, float) {
            (device::FILES, _) if number == device::file::READ && shortcuts.file_reads => {
                Shortcut::Read
            }
            (device::FILES, _) if number == device::file::WRITE && was_covered => Shortcut::Write,
            (device::FLOATS, Some(FloatOperation::FromText)) if self.float_literal().is_none() => {
                return Ok(None);
            }
            (device::FLOATS, Some(operation)) => Shortcut::Float(operation),
            _ => return Ok(None),
        };
        self.require(0, slot)?;
        self.require(1, number)?;
        Ok(Some(shortcut))
    }

    fn expected(&mut self, above: i32, seen: Option<Cell>) -> Option<Cell> {
        if let Known(n) = self.peek(DATA, above) { Some(n) } else { seen }
    }

    /// Guards that a value on the data stack is `n`. If a variable holds it, the next pass will
    /// try to do without the guard.
    fn require(&mut self, above: i32, n: Cell) -> Flow {
        let value = self.peek(DATA, above);
        if let Some(&(address, _)) = self.state.variables.iter().find(|it| it.1 == value)
            && !value.is_constant()
        {
            self.hints.are_new |= self.hints.steady.insert(address);
        }
        self.guard_truth(value.equals(n))
    }

    /// `c slot --`
    fn print(&mut self) {
        let c = self.peek(DATA, 1);
        let register = self.emit.register(c);
        if self.world.shortcuts.printing == Printing::Ascii && !matches!(c, Known(0..128)) {
            self.guard_test(Test::Constant(IntCC::UnsignedLessThan, register, 128));
        }
        let place = self.advance(offset_of!(Context, output));
        self.emit.ins().istore8(MemFlagsData::trusted(), register, place, 0);
        self.discard(DATA, 2);
    }

    /// `handle operation slot -- byte`
    fn read(&mut self) {
        let place = self.advance_in_file(offset_of!(Context, input));
        let byte = self.emit.ins().uload8(I32, MemFlagsData::trusted(), place, 0);
        self.discard(DATA, 3);
        self.push(DATA, Held(byte));
    }

    /// `byte handle operation slot --`
    fn write(&mut self) {
        let place = self.advance_in_file(offset_of!(Context, written));
        self.discard(DATA, 3);
        let byte = self.pop_register(DATA);
        self.emit.ins().istore8(MemFlagsData::trusted(), byte, place, 0);
    }

    fn advance_in_file(&mut self, window: usize) -> ir::Value {
        let handle = self.peek(DATA, 2);
        let handle = self.emit.register(handle);
        let field = (window + offset_of!(Window, handle)) as i32;
        let buffered = self.emit.load(I32, self.common.context, field);
        self.guard_test(Test::Registers(IntCC::Equal, handle, buffered));
        self.advance(window)
    }

    /// Moves past the next byte of the window at this offset of the context, and gives its address.
    fn advance(&mut self, window: usize) -> ir::Value {
        let next_field = window + offset_of!(Window, next);
        let (next, end) = (self.field(next_field), self.field(window + offset_of!(Window, end)));
        self.guard_test(Test::Registers(IntCC::UnsignedLessThan, next, end));
        let following = self.emit.offset(next, 1);
        self.set_field(next_field, following);
        self.state.checkpoint = None;
        next
    }

    /// RETRO compiles a float as a string, and reads that each time. This reads it once.
    fn float_literal(&mut self) -> Option<Value> {
        let Known(start) = self.peek(DATA, 2) else { return None };
        let mut text = Vec::new();
        for address in start..start.saturating_add(LONGEST_FLOAT) {
            match self.copy(address, 0)? {
                0 => return Some(KnownFloat(leading_number(&text).to_bits())),
                c => text.push(c as u8),
            }
        }
        None
    }

    /// `... operation slot -- ...`
    fn float(&mut self, operation: FloatOperation) {
        use FloatOperation::*;
        self.hints.are_new |= !std::mem::replace(&mut self.hints.uses_floats, true);
        let literal = if operation == FromText { self.float_literal() } else { None };
        self.discard(DATA, 2);
        let (stack, result) = match operation {
            FromText => {
                self.discard(DATA, 1);
                (FLOAT, literal.expect("the shortcut is only for a literal"))
            }
            FromNumber => (FLOAT, self.number_to_float()),
            ToNumber => (DATA, self.float_to_number()),
            Equal => (DATA, self.compare_floats(FloatCC::Equal)),
            NotEqual => (DATA, self.compare_floats(FloatCC::NotEqual)),
            Less => (DATA, self.compare_floats(FloatCC::LessThan)),
            Greater => (DATA, self.compare_floats(FloatCC::GreaterThan)),
            Depth => (DATA, self.depth_of(FLOAT, 0)),
            SecondDepth => (DATA, self.depth_of(SECOND_FLOAT, 0)),
            Dup => (FLOAT, self.peek(FLOAT, 0)),
            Drop => return self.discard(FLOAT, 1),
            Swap => return self.swap(FLOAT),
            Push => (SECOND_FLOAT, self.pop(FLOAT)),
            Pop => (FLOAT, self.pop(SECOND_FLOAT)),
            _ => (FLOAT, Held(self.calculate(operation))),
        };
        self.push(stack, result);
    }

    fn number_to_float(&mut self) -> Value {
        match self.pop(DATA) {
            Known(n) => KnownFloat(f64::from(n).to_bits()),
            n => {
                let n = self.emit.register(n);
                Held(self.emit.ins().fcvt_from_sint(F64, n))
            }
        }
    }

    /// Adding the largest float below a half, and then cutting toward zero, rounds halves outward.
    fn float_to_number(&mut self) -> Value {
        let x = self.pop_register(FLOAT);
        let almost_half = self.emit.ins().f64const(0.5f64.next_down());
        let nudge = self.emit.ins().fcopysign(almost_half, x);
        let nudged = self.emit.ins().fadd(x, nudge);
        Held(self.emit.ins().fcvt_to_sint_sat(I32, nudged))
    }

    fn compare_floats(&mut self, condition: FloatCC) -> Value {
        let (y, x) = (self.pop_register(FLOAT), self.pop_register(FLOAT));
        Value::flag(Test::Floats(condition, x, y))
    }

    fn calculate(&mut self, operation: FloatOperation) -> ir::Value {
        let y = self.pop_register(FLOAT);
        let x = if operation.binary().is_some() { self.pop_register(FLOAT) } else { y };
        match operation {
            FloatOperation::Add => self.emit.ins().fadd(x, y),
            FloatOperation::Subtract => self.emit.ins().fsub(x, y),
            FloatOperation::Multiply => self.emit.ins().fmul(x, y),
            FloatOperation::Divide => self.emit.ins().fdiv(x, y),
            FloatOperation::SquareRoot => self.emit.ins().sqrt(x),
            FloatOperation::Floor => self.emit.ins().floor(x),
            FloatOperation::Ceiling => self.emit.ins().ceil(x),
            _ => {
                let address = (float_function as *const ()).expose_provenance();
                let (function, number) =
                    (self.emit.word(address as i64), self.emit.cell(operation as Cell));
                self.emit.call(function, &[number, x, y], &[F64])[0]
            }
        }
    }

    /// Hands the whole state to Rust, and goes on if the device did to the depths what it did before.
    fn call_device(&mut self, ip: Cell, rest: Rest) -> Flow {
        let Some(seen) = self.graph.nodes[self.node].device else { return self.give_up() };
        self.save_all();
        self.publish_ends(DATA);
        let (ip, fuel) = (self.emit.cell(ip), self.fuel());
        self.set_field(offset_of!(Context, ip), ip);
        self.set_field(offset_of!(Context, fuel), fuel);
        let function = self.field(offset_of!(Context, invoke_device));
        let may_go_on = self.emit.call(function, &[self.common.context], &[I32])[0];

        let (current, upset) = (self.emit.current(), self.emit.block(true));
        self.emit.switch(upset);
        self.exit_as_published(Resume::AfterDevice { rest }, fuel);
        self.emit.switch(current);
        self.emit.continue_if(may_go_on, upset);

        let depths = stacks::sum(self.state.depths(), seen.change);
        for stack in self.stacks().filter(|&stack| stack != ADDRESS) {
            let (end, expected) = (self.field(end_field(stack)), self.end_at(stack, depths[stack]));
            let is_expected = self.emit.compare(IntCC::Equal, end, expected);
            self.emit.continue_if(is_expected, upset);
            self.state.stacks[stack] = Stack::unknown(depths[stack]);
        }
        self.state.stacks[ADDRESS].keep_constants();
        self.state.forget_memory();
        self.state.checked.clear();
        Ok(())
    }
}
