//! Reading and writing the machine's memory, and copying the cells that are code.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};
use nga_host::{Cell, address};

use super::pass::{Flow, Pass};
use super::value::Value::{Held, Known};
use super::value::{Test, Value};
use crate::code_map::{Kind, UNSEEN};
use crate::native::stacks::{self, ADDRESS, DATA};

/// No more than this many variables, and checked addresses, are remembered on a path. Each one
/// keeps a register busy.
const MEMORY_SPAN: usize = 8;

fn remember<T>(list: &mut Vec<T>, item: T) {
    if list.len() == MEMORY_SPAN {
        list.remove(0);
    }
    list.push(item);
}

impl Pass<'_> {
    fn is_inside(&self, address: Cell) -> bool {
        (address as usize) < self.world.sizes.memory
    }

    /// Whether a cell has changed under native code no more than `tolerated` times.
    fn is_calm(&self, address: usize, tolerated: u32) -> bool {
        self.world.breaks.get(&address).is_none_or(|&breaks| breaks <= tolerated)
            && !self.hints.clashes.contains(&address)
    }

    /// The value of a cell, if the code may rely on it.
    pub fn copy(&mut self, address: Cell, tolerated_breaks: u32) -> Option<Cell> {
        let at = address as usize;
        let is_fixed =
            self.is_calm(at, tolerated_breaks) && !self.world.code.pins.get(at).is_written;
        (self.is_inside(address) && is_fixed).then(|| {
            self.lowered.copied.insert(at);
            self.world.memory[at]
        })
    }

    /// `-- n`: the literal in a cell.
    pub fn literal(&mut self, address: Cell) -> Flow {
        let value = match self.copy(address, 0) {
            Some(n) => Known(n),
            None => self.variable(address)?,
        };
        self.push(DATA, value);
        Ok(())
    }

    /// `address -- n`
    pub fn fetch(&mut self) -> Flow {
        let value = match self.peek(DATA, 0) {
            Known(address::DATA_DEPTH) => self.depth_of(DATA, -1),
            Known(address::ADDRESS_DEPTH) => self.depth_of(ADDRESS, 0),
            Known(address::MEMORY_SIZE) => Known(self.world.sizes.memory as Cell),
            Known(address::LEAST_NUMBER) => Known(Cell::MIN + 1),
            Known(address::GREATEST_NUMBER) => Known(Cell::MAX - 1),
            Known(address) => self.variable(address)?,
            address => {
                let index = self.index(address);
                let place = self.element::<Cell>(self.common.memory, index);
                Held(self.emit.load(I32, place, 0))
            }
        };
        self.discard(DATA, 1);
        self.push(DATA, value);
        Ok(())
    }

    /// A stack's whole depth, plus a constant.
    pub fn depth_of(&mut self, stack: usize, plus: i32) -> Value {
        let end = self.end_at(stack, self.state.stacks[stack].depth + plus);
        let start = self.start_of(stack);
        let bytes = self.emit.ins().isub(end, start);
        let depth = self.emit.ins().sshr_imm_u(bytes, i64::from(stacks::width(stack).ilog2()));
        Held(self.emit.ins().ireduce(I32, depth))
    }

    fn variable(&mut self, address: Cell) -> Flow<Value> {
        if !self.is_inside(address) {
            return self.give_up();
        }
        if self.hints.steady.contains(&address)
            && let Some(n) = self.copy(address, 0)
        {
            return Ok(Known(n));
        }
        if let Some(&(_, value)) = self.state.variables.iter().find(|it| it.0 == address) {
            return Ok(value);
        }
        let (base, offset) = self.fixed_element::<Cell>(self.common.memory, address);
        let value = Held(self.emit.load(I32, base, offset));
        remember(&mut self.state.variables, (address, value));
        Ok(value)
    }

    /// `n address --`. A store into code is left to the interpreter, which discards that code.
    pub fn store(&mut self) -> Flow {
        let (address, value) = (self.peek(DATA, 0), self.peek(DATA, 1));
        let (base, offset) = match address {
            Known(address) if !self.is_inside(address) => return self.give_up(),
            Known(address) => {
                let at = address as usize;
                if self.is_calm(at, 0) && self.world.code.kinds[at] == UNSEEN {
                    self.lowered.written.insert(at);
                } else {
                    let (base, offset) = self.fixed_element::<Kind>(self.common.kinds, address);
                    self.guard_unseen(base, offset);
                }
                self.state.variables.retain(|variable| variable.0 != address);
                remember(&mut self.state.variables, (address, value));
                self.fixed_element::<Cell>(self.common.memory, address)
            }
            _ => {
                let index = self.index(address);
                let kind = self.element::<Kind>(self.common.kinds, index);
                self.guard_unseen(kind, 0);
                self.state.variables.clear();
                (self.element::<Cell>(self.common.memory, index), 0)
            }
        };
        let register = self.emit.register(value);
        self.emit.store(register, base, offset);
        self.state.checkpoint = None;
        self.discard(DATA, 2);
        Ok(())
    }

    fn guard_unseen(&mut self, base: ir::Value, offset: i32) {
        let kind = self.emit.ins().uload16(I32, MemFlagsData::trusted(), base, offset);
        self.guard_test(Test::Constant(IntCC::Equal, kind, UNSEEN.into()));
    }

    /// An address as a 64-bit index, once it is sure to be inside memory.
    fn index(&mut self, address: Value) -> ir::Value {
        let address = self.emit.register(address);
        if !self.state.checked.contains(&address) {
            let size = self.world.sizes.memory as Cell;
            self.guard_test(Test::Constant(IntCC::UnsignedLessThan, address, size));
            remember(&mut self.state.checked, address);
        }
        self.emit.ins().uextend(I64, address)
    }

    fn element<T>(&mut self, array: ir::Value, index: ir::Value) -> ir::Value {
        let offset = self.emit.ins().ishl_imm_u(index, i64::from(size_of::<T>().ilog2()));
        self.emit.ins().iadd(array, offset)
    }

    fn fixed_element<T>(&mut self, array: ir::Value, index: Cell) -> (ir::Value, i32) {
        let offset = i64::from(index) * size_of::<T>() as i64;
        match i32::try_from(offset) {
            Ok(offset) => (array, offset),
            Err(_) => (self.emit.offset(array, offset), 0),
        }
    }
}
