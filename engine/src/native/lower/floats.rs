//! The float device's operations, on floats in registers.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I32};
use cranelift_codegen::ir::{self, InstBuilder};
use nga_host::Cell;

use super::pass::Pass;
use super::value::Value::{Held, Known, KnownFloat};
use super::value::{Test, Value};
use crate::floats::{self, FloatOperation};
use crate::native::context::float_function;
use crate::native::stacks::{DATA, FLOAT, SECOND_FLOAT};

impl Pass<'_> {
    /// RETRO compiles a float as a string, and reads that each time. This reads it once.
    pub fn float_literal(&mut self) -> Option<Value> {
        let Known(start) = self.peek(DATA, 2) else { return None };
        floats::literal(start, |address| self.copy(address, 0)).map(|x| KnownFloat(x.to_bits()))
    }

    /// `... operation slot -- ...`
    pub fn float(&mut self, operation: FloatOperation) {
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
            _ => (FLOAT, self.calculate(operation)),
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

    fn calculate(&mut self, operation: FloatOperation) -> Value {
        let y = self.pop(FLOAT);
        let x = if operation.binary().is_some() { self.pop(FLOAT) } else { y };
        if let (KnownFloat(x), KnownFloat(y)) = (x, y) {
            let result = float_function(operation, f64::from_bits(x), f64::from_bits(y));
            return KnownFloat(result.to_bits());
        }
        let (x, y) = (self.emit.register(x), self.emit.register(y));
        Held(self.emit_calculation(operation, x, y))
    }

    fn emit_calculation(
        &mut self,
        operation: FloatOperation,
        x: ir::Value,
        y: ir::Value,
    ) -> ir::Value {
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
}
