//! The device opcodes. What a shortcut covers is done in line, and the rest is a call into Rust.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};
use nga_host::device::file;
use nga_host::{Cell, device};

use super::pass::{Flow, Pass, end_field};
use super::state::Stack;
use super::value::Test;
use super::value::Value::{Held, Known};
use crate::floats::FloatOperation;
use crate::native::context::{Context, Window};
use crate::native::exit::Resume;
use crate::native::stacks::{self, ADDRESS, DATA};
use crate::runner::Rest;
use crate::shortcuts::Printing;

enum Shortcut {
    Print,
    Read,
    Write,
    Tell,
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
            Some(Shortcut::Tell) => self.tell(),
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
        let is_served = seen.is_none_or(|it| it.served > 0);
        if kind == device::OUTPUT && is_served && shortcuts.printing != Printing::Nothing {
            return self.require(0, slot).and(Ok(Some(Shortcut::Print)));
        }
        if kind != device::FLOATS && kind != device::FILES {
            return Ok(None);
        }
        let Some(number) = self.expected(1, seen.and_then(|it| it.operation)) else {
            return Ok(None);
        };
        let float = shortcuts.floats.get(number as usize).copied().flatten();
        let shortcut = match (kind, number, float) {
            (device::FILES, file::READ, _) if is_served => Shortcut::Read,
            (device::FILES, file::WRITE, _) if is_served => Shortcut::Write,
            (device::FILES, file::TELL, _) if is_served => Shortcut::Tell,
            (device::FLOATS, _, Some(FloatOperation::FromText))
                if self.float_literal().is_none() =>
            {
                return Ok(None);
            }
            (device::FLOATS, _, Some(operation)) => Shortcut::Float(operation),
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

    /// `handle operation slot -- position`
    fn tell(&mut self) {
        self.guard_handle(offset_of!(Context, input));
        let origin =
            self.emit.load(I32, self.common.context, offset_of!(Context, input.origin) as i32);
        self.guard_test(Test::Constant(IntCC::SignedGreaterThanOrEqual, origin, 0));
        let next = self.field(offset_of!(Context, input.next));
        let start = self.field(offset_of!(Context, places.input));
        let read = self.emit.ins().isub(next, start);
        let read = self.emit.ins().ireduce(I32, read);
        let position = self.emit.ins().iadd(origin, read);
        self.discard(DATA, 3);
        self.push(DATA, Held(position));
    }

    fn advance_in_file(&mut self, window: usize) -> ir::Value {
        self.guard_handle(window);
        self.advance(window)
    }

    fn guard_handle(&mut self, window: usize) {
        let handle = self.peek(DATA, 2);
        let handle = self.emit.register(handle);
        let field = (window + offset_of!(Window, handle)) as i32;
        let buffered = self.emit.load(I32, self.common.context, field);
        self.guard_test(Test::Registers(IntCC::Equal, handle, buffered));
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
