//! The opcodes that compute a cell from two others.

use crate::arithmetic::shift;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use nga_host::Cell;
use nga_host::internal::Opcode;

use super::pass::{Flow, Pass};
use super::value::Value::{Choice, Held, Known};
use super::value::{Test, Value};
use crate::native::stacks::DATA;

/// What an opcode that takes two cells and gives one computes.
fn function(opcode: Opcode) -> fn(Cell, Cell) -> Cell {
    match opcode {
        Opcode::Equal => |x, y| -Cell::from(x == y),
        Opcode::NotEqual => |x, y| -Cell::from(x != y),
        Opcode::Less => |x, y| -Cell::from(x < y),
        Opcode::Greater => |x, y| -Cell::from(x > y),
        Opcode::Add => Cell::wrapping_add,
        Opcode::Subtract => Cell::wrapping_sub,
        Opcode::Multiply => Cell::wrapping_mul,
        Opcode::And => |x, y| x & y,
        Opcode::Or => |x, y| x | y,
        Opcode::Xor => |x, y| x ^ y,
        _ => shift,
    }
}

/// The result, where it is a constant or one of the operands whatever the other is.
fn identity(opcode: Opcode, x: Value, y: Value) -> Option<Value> {
    use Opcode::*;
    match (opcode, x, y) {
        (Equal | NotEqual | Less | Greater | Subtract | Xor, ..) if x == y => {
            Some(Known(function(opcode)(0, 0)))
        }
        (Add | Subtract | Or | Xor | Shift, _, Known(0)) => Some(x),
        (Multiply, _, Known(1)) | (And, _, Known(-1)) => Some(x),
        (Add | Or | Xor, Known(0), _) | (Multiply, Known(1), _) | (And, Known(-1), _) => Some(y),
        (Multiply | And, Known(0), _) | (Multiply | And, _, Known(0)) => Some(Known(0)),
        _ => None,
    }
}

impl Pass<'_> {
    /// `x y -- n`
    pub fn combine(&mut self, opcode: Opcode) {
        let (y, x) = (self.pop(DATA), self.pop(DATA));
        let simple = Value::fold(x, y, function(opcode)).or_else(|| identity(opcode, x, y));
        let result = simple.unwrap_or_else(|| match opcode {
            Opcode::Equal => self.compare(IntCC::Equal, x, y),
            Opcode::NotEqual => self.compare(IntCC::NotEqual, x, y),
            Opcode::Less => self.compare(IntCC::SignedLessThan, x, y),
            Opcode::Greater => self.compare(IntCC::SignedGreaterThan, x, y),
            Opcode::Shift => Held(self.shift(x, y)),
            Opcode::And => Held(self.mask(x, y)),
            _ => Held(self.compute(opcode, x, y)),
        });
        self.push(DATA, result);
    }

    fn compute(&mut self, opcode: Opcode, x: Value, y: Value) -> ir::Value {
        let (x, y) = (self.emit.register(x), self.emit.register(y));
        let ins = self.emit.ins();
        match opcode {
            Opcode::Add => ins.iadd(x, y),
            Opcode::Subtract => ins.isub(x, y),
            Opcode::Multiply => ins.imul(x, y),
            Opcode::Or => ins.bor(x, y),
            _ => ins.bxor(x, y),
        }
    }

    /// RETRO often masks a value with a flag, which is quicker done by choosing it or 0.
    fn mask(&mut self, x: Value, y: Value) -> ir::Value {
        match (x, y) {
            (Held(value), Choice { test, yes: -1, no: 0 })
            | (Choice { test, yes: -1, no: 0 }, Held(value)) => {
                let (zero, holds) = (self.emit.cell(0), self.emit.test(test));
                self.emit.ins().select(holds, value, zero)
            }
            _ => {
                let (x, y) = (self.emit.register(x), self.emit.register(y));
                self.emit.ins().band(x, y)
            }
        }
    }

    fn compare(&mut self, condition: IntCC, x: Value, y: Value) -> Value {
        Value::flag(match (x, y) {
            (_, Known(y)) => Test::Constant(condition, self.emit.register(x), y),
            (Known(x), _) => Test::Constant(condition.swap_args(), self.emit.register(y), x),
            _ => Test::Registers(condition, self.emit.register(x), self.emit.register(y)),
        })
    }

    /// The processor looks only at the low five bits of a count, so larger ones need care.
    fn shift(&mut self, x: Value, by: Value) -> ir::Value {
        let x = self.emit.register(x);
        match by {
            Known(by @ 0..) => self.emit.ins().sshr_imm_u(x, i64::from(by.min(31))),
            Known(by @ -31..0) => self.emit.ins().ishl_imm_u(x, i64::from(-by)),
            Known(_) => self.emit.cell(0),
            _ => {
                let (by, most, zero) =
                    (self.emit.register(by), self.emit.cell(31), self.emit.cell(0));
                let (capped, negated) = (self.emit.ins().umin(by, most), self.emit.ins().ineg(by));
                let (right, left) =
                    (self.emit.ins().sshr(x, capped), self.emit.ins().ishl(x, negated));
                let is_short = self.emit.compare(IntCC::UnsignedLessThanOrEqual, negated, most);
                let left = self.emit.ins().select(is_short, left, zero);
                let is_left = self.emit.compare(IntCC::SignedLessThan, by, zero);
                self.emit.ins().select(is_left, left, right)
            }
        }
    }

    /// `x y -- remainder quotient`
    pub fn divide(&mut self) -> Flow {
        let (y, x) = (self.peek(DATA, 0), self.peek(DATA, 1));
        let (remainder, quotient) = match (x, y) {
            (_, Known(0)) => return self.give_up(),
            (Known(x), Known(y)) => (Known(x.wrapping_rem(y)), Known(x.wrapping_div(y))),
            _ => {
                let (dividend, divisor) = (self.emit.register(x), self.emit.register(y));
                let quotient = match y {
                    Known(divisor @ 1..) => self.divide_by_constant(dividend, divisor),
                    _ => {
                        // The processor would trap on 0, and on -1 under the least number.
                        let next = self.emit.ins().iadd_imm_s(divisor, 1);
                        self.guard_test(Test::Constant(IntCC::UnsignedGreaterThan, next, 1));
                        self.emit.ins().sdiv(dividend, divisor)
                    }
                };
                let whole = self.emit.ins().imul(quotient, divisor);
                (Held(self.emit.ins().isub(dividend, whole)), Held(quotient))
            }
        };
        self.discard(DATA, 2);
        self.push(DATA, remainder);
        self.push(DATA, quotient);
        Ok(())
    }

    /// Multiplies by the reciprocal, scaled by a power of two and rounded up. That rounds the
    /// quotient down, so a negative dividend needs 1 added.
    fn divide_by_constant(&mut self, x: ir::Value, divisor: Cell) -> ir::Value {
        let scale = 31 + (divisor as u32).next_power_of_two().ilog2();
        let reciprocal = (1 << scale) / i64::from(divisor) + 1;
        let wide = self.emit.ins().sextend(I64, x);
        let product = self.emit.ins().imul_imm_s(wide, reciprocal);
        let rounded_down = self.emit.ins().sshr_imm_u(product, i64::from(scale));
        let rounded_down = self.emit.ins().ireduce(I32, rounded_down);
        let sign = self.emit.ins().sshr_imm_u(x, 31);
        self.emit.ins().isub(rounded_down, sign)
    }
}
