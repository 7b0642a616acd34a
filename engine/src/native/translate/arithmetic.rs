//! Arithmetic on values. All that can be worked out while translating is.

use nga_host::Cell;

use super::path::Value::{self, Choice, Held, Known};
use super::translator::{Bounds, Flow, Translator};
use crate::native::ir::Binary::{self, *};
use crate::native::ir::Operand::{self, Constant};
use crate::native::ir::{Id, Operation, Reason, Relation, Stack};

/// How many results are remembered. Using an older one would keep a register for too long.
const REMEMBERED: usize = 10;
const LAST_BIT: Cell = Cell::BITS as Cell - 1;

impl Translator<'_> {
    /// The result of an operation whose only effect is that result.
    pub fn calculate(&mut self, operation: Operation) -> Value {
        if let Some(&(_, value)) = self.path.results.iter().rfind(|it| it.0 == operation) {
            return value;
        }
        let id = self.output.graph.define(self.path.block, operation);
        self.note_bounds(id, operation);
        self.remember(operation, Held(id));
        Held(id)
    }

    pub fn remember(&mut self, operation: Operation, result: Value) {
        if self.path.results.len() == REMEMBERED {
            self.path.results.remove(0);
        }
        self.path.results.push((operation, result));
    }

    pub fn operand(&mut self, value: Value) -> Operand {
        value.constant().map_or_else(|| Operand::Value(self.register(value)), Constant)
    }

    pub fn register(&mut self, value: Value) -> Id {
        let held = match value {
            Held(id) => return id,
            Known(n) | Value::Return(n, _) => self.calculate(Operation::Constant(n)),
            Choice(test, yes, no) => {
                self.calculate(Operation::Select(test, Constant(yes), Constant(no)))
            }
        };
        self.register(held)
    }

    pub fn definition(&self, value: Value) -> Option<Operation> {
        if let Held(id) = value { Some(self.output.graph.operation(id)) } else { None }
    }

    pub fn add(&mut self, x: Value, n: Cell) -> Value {
        self.combine(Add, x, Known(n))
    }

    pub fn combine(&mut self, operator: Binary, x: Value, y: Value) -> Value {
        let (x, y) = (x.plain(), y.plain());
        if let Some(value) = Value::fold(x, y, |x, y| operator.apply(x, y)) {
            return value;
        }
        let simpler = match (operator, x, y) {
            (_, Known(_), _) if operator.commutes() => Some(self.combine(operator, y, x)),
            (_, _, Known(n)) => self.combine_with_constant(operator, x, n),
            (Subtract | Xor, ..) if x == y => Some(Known(0)),
            (And | Or, ..) if x == y => Some(x),
            (And | Or, Choice(..), Choice(..)) => self.test_range(operator == Or, x, y),
            (And, flag @ Choice(_, -1, 0) | flag @ Choice(_, 0, -1), other)
            | (And, other, flag @ Choice(_, -1, 0) | flag @ Choice(_, 0, -1)) => {
                Some(self.select(flag, other, Known(0)))
            }
            (Xor, ..) => self.unmask(x, y).or_else(|| self.unmask(y, x)),
            _ => None,
        };
        simpler.unwrap_or_else(|| self.calculate_binary(operator, x, y))
    }

    fn calculate_binary(&mut self, operator: Binary, x: Value, y: Value) -> Value {
        let operation = Operation::Binary(operator, self.register(x), self.operand(y));
        self.calculate(operation)
    }

    fn combine_with_constant(&mut self, operator: Binary, x: Value, n: Cell) -> Option<Value> {
        Some(match (operator, n, self.definition(x)) {
            (Add | Or | Xor | ShiftLeft | ShiftRight, 0, _) | (Multiply, 1, _) | (And, -1, _) => x,
            (Multiply | And, 0, _) => Known(0),
            (Subtract, ..) => self.add(x, n.wrapping_neg()),
            (Multiply, 2.., _) if n.count_ones() == 1 => {
                self.combine(ShiftLeft, x, Known(n.ilog2() as Cell))
            }
            (_, _, Some(Operation::Binary(inner, first, Constant(m))))
                if inner == operator && operator.commutes() =>
            {
                self.combine(operator, Held(first), Known(operator.apply(m, n)))
            }
            _ => return None,
        })
    }

    /// `x ^ (flag & (x ^ y))` is how a program chooses between two values without a branch.
    fn unmask(&mut self, x: Value, masked: Value) -> Option<Value> {
        let (Held(x), Operation::Select(test, yes, no)) = (x, self.definition(masked)?) else {
            return None;
        };
        let unmasked = |operand| match operand {
            Constant(0) => Some(Operand::Value(x)),
            Operand::Value(id) => match self.output.graph.operation(id) {
                Operation::Binary(Xor, a, b) if a == x => Some(b),
                Operation::Binary(Xor, a, b) if b == Operand::Value(x) => Some(Operand::Value(a)),
                _ => None,
            },
            Constant(_) => None,
        };
        let operation = Operation::Select(test, unmasked(yes)?, unmasked(no)?);
        Some(self.calculate(operation))
    }

    /// `yes` if a flag is true, and otherwise `no`.
    fn select(&mut self, flag: Value, yes: Value, no: Value) -> Value {
        let (test, yes, no) = match self.compare_with_zero(flag) {
            Choice(test, 0, _) => (test, yes, no),
            Choice(test, ..) => (test, no, yes),
            Known(0) => return yes,
            _ => return no,
        };
        let operation = Operation::Select(test, self.operand(yes), self.operand(no));
        self.calculate(operation)
    }

    /// `sh`
    pub fn shift(&mut self, x: Value, by: Value) -> Value {
        let is_far_right = self.compare(Relation::Greater, by, Known(LAST_BIT));
        let distance = self.select(is_far_right, Known(LAST_BIT), by);
        let right = self.combine(ShiftRight, x, distance);
        let distance = self.combine(Subtract, Known(0), by);
        let left = self.combine(ShiftLeft, x, distance);
        let is_far_left = self.compare(Relation::Less, by, Known(-LAST_BIT));
        let left = self.select(is_far_left, Known(0), left);
        let is_left = self.compare(Relation::Less, by, Known(0));
        self.select(is_left, left, right)
    }

    /// `di`
    pub fn divide(&mut self) -> Flow {
        let (x, y) = (self.peek(Stack::Data, 1), self.peek(Stack::Data, 0));
        let quotient = match y.constant() {
            Some(divisor) if divisor != 0 && divisor != Cell::MIN => {
                let quotient = self.quotient(x, divisor.abs());
                self.combine(Multiply, quotient, Known(divisor.signum()))
            }
            _ => {
                self.wish_steady(y);
                let shifted = self.add(y, 1);
                let is_awkward = self.compare(Relation::Below, shifted, Known(2));
                let is_ordinary = self.compare_with_zero(is_awkward);
                self.require(is_ordinary, Reason::Unusual)?;
                let (x, y) = (self.register(x), Operand::Value(self.register(y)));
                self.calculate(Operation::Binary(Divide, x, y))
            }
        };
        let remainder = self.remainder(x, y, quotient);
        self.discard(Stack::Data, 2);
        self.push(Stack::Data, remainder);
        self.push(Stack::Data, quotient);
        Ok(())
    }

    /// Divides by a positive constant, with shifts or by multiplying with its scaled reciprocal.
    fn quotient(&mut self, x: Value, divisor: Cell) -> Value {
        if let Some(value) = Value::fold(x.plain(), Known(divisor), |x, y| x / y) {
            return value;
        }
        let sign = match self.bounds_of(x).least {
            0.. => Known(0),
            _ => self.combine(ShiftRight, x, Known(LAST_BIT)),
        };
        if divisor.count_ones() == 1 {
            let rounding = self.combine(And, sign, Known(divisor - 1));
            let rounded = self.combine(Add, x, rounding);
            return self.combine(ShiftRight, rounded, Known(divisor.ilog2() as Cell));
        }
        let shift = Cell::BITS + divisor.ilog2();
        let factor = ((1u64 << shift) / divisor as u64 + 1) as u32;
        let operation = Operation::Scale { x: self.register(x), factor, shift: shift as u8 };
        let rounded_down = self.calculate(operation);
        self.combine(Subtract, rounded_down, sign)
    }

    fn remainder(&mut self, x: Value, y: Value, quotient: Value) -> Value {
        let is_natural = self.bounds_of(x).least >= 0;
        let divisor = y.constant().filter(|&divisor| divisor > 0);
        if let Some(divisor) = divisor.filter(|it| is_natural && it.count_ones() == 1) {
            return self.combine(And, x, Known(divisor - 1));
        }
        let product = self.combine(Multiply, quotient, y);
        let remainder = self.combine(Subtract, x, product);
        if let (Held(id), Some(divisor)) = (remainder, divisor) {
            let least = if is_natural { 0 } else { 1 - divisor };
            self.set_bounds(id, Bounds { least, most: divisor - 1 });
        }
        remainder
    }
}
