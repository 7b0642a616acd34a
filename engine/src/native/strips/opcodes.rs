//! The code for each opcode. The stacks are known to be deep enough.

use nga_host::internal::Opcode;
use nga_host::{Cell, address};

use super::batch::{Batch, Flow};
use super::cache::{Cache, Value};
use super::visit::{self, Exit};
use crate::code_map::{UNSEEN, VARIABLE};
use crate::native::context::Home;
use crate::native::generate::ADDRESS;
use crate::native::ir::Operand::{self, Constant};
use crate::native::ir::Stack::{self, Address, Data};
use crate::native::ir::{Area, Binary, Check, Operation, Place, Relation, Test};

impl Batch<'_> {
    pub fn opcode(&mut self, opcode: Opcode) -> Flow {
        match opcode {
            Opcode::Nop => {}
            Opcode::Literal => self.literal(),
            Opcode::Dup => self.dup(),
            Opcode::Drop => self.point.data.discard(1),
            Opcode::Swap => self.swap(),
            Opcode::Push => self.pass(Data, Address),
            Opcode::Pop => self.pass(Address, Data),
            Opcode::Jump => self.jump()?,
            Opcode::Call => self.call()?,
            Opcode::CallIf => self.call_if()?,
            Opcode::Return => self.leave()?,
            Opcode::ReturnIfZero => self.return_if_zero()?,
            Opcode::Equal => self.compare(Relation::Equal, -1),
            Opcode::NotEqual => self.compare(Relation::Equal, 0),
            Opcode::Less => self.compare(Relation::Less, -1),
            Opcode::Greater => self.compare(Relation::Greater, -1),
            Opcode::Fetch => self.fetch()?,
            Opcode::Store => self.store()?,
            Opcode::Add => self.combine(Binary::Add),
            Opcode::Subtract => self.combine(Binary::Subtract),
            Opcode::Multiply => self.combine(Binary::Multiply),
            Opcode::And => self.combine(Binary::And),
            Opcode::Or => self.combine(Binary::Or),
            Opcode::Xor => self.combine(Binary::Xor),
            Opcode::Divide => self.divide(),
            Opcode::Shift => self.shift(),
            Opcode::InvokeDevice => self.invoke_device(),
            Opcode::Halt | Opcode::CountDevices | Opcode::QueryDevice => {
                return Err(self.exit(Exit::Within(self.point.rest)));
            }
        }
        Ok(())
    }

    fn literal(&mut self) {
        self.point.ip += 1;
        let (address, code) = (self.point.ip, self.material.code);
        let may_change =
            code.kinds[address as usize] == VARIABLE || self.material.rewritten.contains(&address);
        let value = if may_change {
            self.load(Area::Memory, Constant(address))
        } else {
            self.copied.push(address);
            Constant(code.memory[address as usize])
        };
        self.push(Data, value);
    }

    fn dup(&mut self) {
        let value = self.peek(Data, 0);
        self.push(Data, value);
    }

    fn swap(&mut self) {
        let (y, x) = (self.pop(Data), self.pop(Data));
        self.push(Data, y);
        self.push(Data, x);
    }

    fn pass(&mut self, from: Stack, to: Stack) {
        let value = self.pop(from);
        self.push(to, value);
    }

    /// Gives `if_so` where the relation holds, and the other flag where it does not.
    fn compare(&mut self, relation: Relation, if_so: Cell) {
        let (y, x) = (self.pop(Data), self.pop(Data));
        let test = self.test(relation, x, y);
        let flag = self.define(Operation::Select(test, Constant(if_so), Constant(!if_so)));
        self.push(Data, Operand::Value(flag));
    }

    fn combine(&mut self, operator: Binary) {
        let (y, x) = (self.pop(Data), self.pop(Data));
        let result = self.calculate(operator, x, y);
        self.push(Data, result);
    }

    /// The processor cannot divide by 0, nor every number by -1.
    fn divide(&mut self) {
        let divisor = self.peek(Data, 0);
        let y = self.in_register(divisor);
        if !matches!(divisor, Constant(1..)) {
            let moved = self.define(Operation::Binary(Binary::Add, y, Constant(1)));
            let test = Test { relation: Relation::Below, x: moved, y: Constant(2) };
            self.guard(Check::Outcome(test, false));
        }
        self.point.data.discard(1);
        let dividend = self.pop(Data);
        let (x, y) = (self.in_register(dividend), Operand::Value(y));
        let quotient = self.define(Operation::Binary(Binary::Divide, x, y));
        let remainder = self.define(Operation::Binary(Binary::Multiply, quotient, y));
        let difference = Operation::Binary(Binary::Subtract, x, Operand::Value(remainder));
        self.assembler.define(remainder, difference);
        self.push(Data, Operand::Value(remainder));
        self.push(Data, Operand::Value(quotient));
    }

    fn shift(&mut self) {
        let result = match (self.peek(Data, 1), self.peek(Data, 0)) {
            (x, Constant(by @ 0..)) => self.calculate(Binary::ShiftRight, x, Constant(by.min(31))),
            (x, Constant(by @ -31..)) => self.calculate(Binary::ShiftLeft, x, Constant(-by)),
            (_, Constant(_)) => Constant(0),
            (x, Operand::Value(by)) => {
                let x = self.in_register(x);
                Operand::Value(self.shift_either_way(x, by))
            }
        };
        self.point.data.discard(2);
        self.push(Data, result);
    }

    /// It exits for a shift by more than 31 places.
    fn shift_either_way(&mut self, x: Home, by: Home) -> Home {
        let left = self.define(Operation::Binary(Binary::Add, by, Constant(31)));
        let is_short = Test { relation: Relation::Below, x: left, y: Constant(63) };
        self.guard(Check::Outcome(is_short, true));
        let right = self.define(Operation::Binary(Binary::ShiftRight, x, Operand::Value(by)));
        let is_left = Test { relation: Relation::Less, x: by, y: Constant(0) };
        for operation in [
            Operation::Binary(Binary::Multiply, by, Constant(-1)),
            Operation::Binary(Binary::ShiftLeft, x, Operand::Value(left)),
            Operation::Select(is_left, Operand::Value(left), Operand::Value(right)),
        ] {
            self.assembler.define(left, operation);
        }
        left
    }

    fn fetch(&mut self) -> Flow {
        let value = match self.peek(Data, 0) {
            Constant(address::DATA_DEPTH) => self.depth(Data, 1),
            Constant(address::ADDRESS_DEPTH) => self.depth(Address, 0),
            Constant(address::MEMORY_SIZE) => Constant(self.memory_size()),
            Constant(address::LEAST_NUMBER) => Constant(Cell::MIN + 1),
            Constant(address::GREATEST_NUMBER) => Constant(Cell::MAX - 1),
            address => {
                self.require_in_memory(address)?;
                self.load(Area::Memory, address)
            }
        };
        self.point.data.discard(1);
        self.push(Data, value);
        Ok(())
    }

    /// It exits for a store into code.
    fn store(&mut self) -> Flow {
        let (value, address) = (self.peek(Data, 1), self.peek(Data, 0));
        self.require_in_memory(address)?;
        let kind = self.load(Area::Kinds, address);
        let is_code = self.test(Relation::Greater, kind, Constant(UNSEEN.into()));
        self.guard(Check::Outcome(is_code, false));
        self.assembler.store(Place::new(Area::Memory, address), value);
        self.point.data.discard(2);
        Ok(())
    }

    /// It exits unless a shortcut serves. Nothing is known of the data stack afterwards.
    fn invoke_device(&mut self) {
        self.point.data.settle(0, &mut self.assembler);
        self.point.addresses.settle(0, &mut self.assembler);
        self.assembler.call_with_data_stack(visit::take_shortcut);
        let has_failed = Test { relation: Relation::Equal, x: ADDRESS, y: Constant(0) };
        self.guard(Check::Outcome(has_failed, false));
        self.point.data = Cache::new(Data, 0);
    }

    pub fn calculate(&mut self, operator: Binary, x: Value, y: Value) -> Value {
        let (x, y) = match (x, y) {
            (Constant(x), Constant(y)) => return Constant(operator.apply(x, y)),
            (Constant(_), _) if operator.commutes() => (y, x),
            _ => (x, y),
        };
        let x = self.in_register(x);
        Operand::Value(self.define(Operation::Binary(operator, x, y)))
    }

    fn test(&mut self, relation: Relation, x: Value, y: Value) -> Test<Home> {
        Test { relation, x: self.in_register(x), y }
    }

    fn load(&mut self, area: Area, index: Value) -> Value {
        Operand::Value(self.define(Operation::Load(Place::new(area, index))))
    }

    /// The depth of a stack, less so many values.
    fn depth(&mut self, stack: Stack, less: i32) -> Value {
        let at_pointer = Operand::Value(self.define(Operation::Depth(stack)));
        let top = self.point.cache(stack).top;
        self.calculate(Binary::Add, at_pointer, Constant(top - less))
    }

    fn memory_size(&self) -> Cell {
        self.material.code.memory.len() as Cell
    }

    pub fn require_in_memory(&mut self, address: Value) -> Flow {
        match address {
            Constant(address) if (0..self.memory_size()).contains(&address) => {}
            Constant(_) => return Err(self.exit(Exit::Within(self.point.rest))),
            Operand::Value(x) => {
                let test = Test { relation: Relation::Below, x, y: Constant(self.memory_size()) };
                self.guard(Check::Outcome(test, true));
            }
        }
        Ok(())
    }
}
