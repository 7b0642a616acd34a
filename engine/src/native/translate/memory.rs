//! Reading and writing memory.
//!
//! A cell that code names by its address is a *variable*, whose value stays at hand. A store by a
//! computed address cannot spoil that, because it exits if the cell has any kind at all.

use nga_host::{Cell, address};

use super::path::Value::{self, Held, Known};
use super::path::Variable;
use super::translator::{Flow, Translator, VariableRead};
use crate::code_map::VARIABLE;
use crate::native::ir::Stack::{Address, Data};
use crate::native::ir::{Area, Instruction, Operand, Operation, Place, Reason, Relation};

/// How many variables stay at hand.
const MOST_VARIABLES: usize = 8;

impl Translator<'_> {
    /// The value of a cell that is expected to stay as it is. The unit is discarded if it does not.
    pub fn copy(&mut self, address: Cell) -> Option<Cell> {
        let n = self.source.code.cell(address).filter(|_| !self.lessons.is_restless(address))?;
        self.output.copied.push(address);
        Some(n)
    }

    /// `li`
    pub fn literal(&mut self) -> Flow {
        let address = self.path.ip + 1;
        let Some(&kind) = self.source.code.kinds.get(address as usize) else {
            return Err(self.exit(Reason::Unusual));
        };
        let copy = if kind == VARIABLE { None } else { self.copy(address) };
        let value = copy.map_or_else(|| self.load(Known(address)), Known);
        self.push(Data, value);
        self.path.ip = address;
        Ok(())
    }

    /// `fe`
    pub fn fetch(&mut self) -> Flow {
        let address = self.peek(Data, 0).plain();
        let value = match address {
            Known(address::DATA_DEPTH) => self.depth(Data, 1),
            Known(address::ADDRESS_DEPTH) => self.depth(Address, 0),
            Known(address::MEMORY_SIZE) => Known(self.memory_size()),
            Known(address::LEAST_NUMBER) => Known(Cell::MIN + 1),
            Known(address::GREATEST_NUMBER) => Known(Cell::MAX - 1),
            _ => {
                self.require_in_memory(address)?;
                match address {
                    Known(address) => self.read_named_cell(address),
                    _ => self.load(address),
                }
            }
        };
        self.discard(Data, 1);
        self.push(Data, value);
        Ok(())
    }

    /// `st`
    pub fn store(&mut self) -> Flow {
        let (value, address) = (self.peek(Data, 1), self.peek(Data, 0).plain());
        self.require_in_memory(address)?;
        let variable = address.constant().filter(|&address| self.take_for_variable(address));
        let index = self.operand(address);
        if variable.is_none() {
            let kind = self.calculate(Operation::Load(Place::new(Area::Kinds, index)));
            let is_unseen = self.compare_with_zero(kind);
            self.require(is_unseen, Reason::MarkedCell)?;
        }
        let (place, operand) = (Place::new(Area::Memory, index), self.operand(value));
        self.emit(Instruction::Store(place, operand));
        self.path.results.retain(|(operation, _)| match operation {
            Operation::Load(other) if other.area == Area::Memory => {
                other.index == place.index && other.offset != place.offset
            }
            _ => true,
        });
        match variable {
            Some(address) => self.keep_variable(address, value, true),
            None => self.remember(Operation::Load(place), value),
        }
        self.discard(Data, 2);
        Ok(())
    }

    fn memory_size(&self) -> Cell {
        self.source.code.memory.len() as Cell
    }

    pub fn require_in_memory(&mut self, address: Value) -> Flow {
        let is_inside = self.compare(Relation::Below, address, Known(self.memory_size()));
        self.require(is_inside, Reason::Unusual)
    }

    fn load(&mut self, address: Value) -> Value {
        let place = Place::new(Area::Memory, self.operand(address));
        self.calculate(Operation::Load(place))
    }

    fn read_named_cell(&mut self, address: Cell) -> Value {
        if self.lessons.steady.contains(&address)
            && let Some(n) = self.copy(address)
        {
            return Known(n);
        }
        let value = match self.take_for_variable(address) {
            true => self.read_variable(address),
            false => self.load(Known(address)),
        };
        self.reads.push(VariableRead { address, value, level: self.path[Address].top });
        value
    }

    /// Tells whether a cell of memory can be a variable, and makes it one if so.
    fn take_for_variable(&mut self, address: Cell) -> bool {
        let is_free = !self.source.code.has_run(address) && !self.lessons.is_aliased(address);
        self.output.variables.extend(is_free.then_some(address));
        is_free
    }

    pub fn read_variable(&mut self, address: Cell) -> Value {
        if let Some(variable) = self.path.variables.iter().find(|it| it.address == address) {
            return variable.value;
        }
        self.output.variables.push(address);
        let place = Place::new(Area::Memory, Operand::Constant(address));
        let value = Held(self.output.graph.define(self.path.block, Operation::Load(place)));
        self.keep_variable(address, value, false);
        value
    }

    fn keep_variable(&mut self, address: Cell, value: Value, was_stored: bool) {
        let variables = &mut self.path.variables;
        let earlier = variables.iter().position(|it| it.address == address);
        let was_loaded = earlier.map_or(!was_stored, |index| variables.remove(index).was_loaded);
        if variables.len() == MOST_VARIABLES {
            variables.remove(0);
        }
        variables.push(Variable { address, value, was_loaded, was_stored });
    }

    /// If a value has just been read from a variable, has the next pass take that for a constant.
    pub fn wish_steady(&mut self, value: Value) -> bool {
        let is_fresh = matches!(self.definition(value), Some(Operation::Load(_)));
        let read = self.reads.iter().rfind(|read| is_fresh && read.value == value);
        read.map(|read| read.address).is_some_and(|address| self.make_steady(address))
    }

    pub fn make_steady(&mut self, address: Cell) -> bool {
        let may_be = !self.lessons.is_restless(address);
        self.needs_another_pass |= may_be && self.lessons.steady.insert(address);
        may_be
    }
}
