//! The float device's operations, on floats in registers.

use super::path::Value::{self, Held, Known};
use super::translator::{Flow, Translator};
use crate::floats::{self, FloatOperation};
use crate::native::context::float_function;
use crate::native::ir::Stack::{Data, Float, SecondFloat};
use crate::native::ir::{Operand, Operation, Reason, Relation, Test};

impl Translator<'_> {
    /// `... operation slot -- ...`
    pub fn float(&mut self, operation: FloatOperation) -> Flow {
        use FloatOperation::*;
        // No guard may follow once a stack has changed.
        self.need(Data, if matches!(operation, FromNumber | FromText) { 3 } else { 2 });
        let (stack, result) = match operation {
            FromText | FromNumber => {
                let Some(x) = self.make_float(operation) else { return self.leave_to_rust() };
                self.discard(Data, 1);
                (Float, x)
            }
            ToNumber => (Data, self.float_to_number()?),
            Equal | NotEqual | Less | Greater => (Data, self.compare_floats(operation)),
            Depth => (Data, self.depth(Float, 0)),
            SecondDepth => (Data, self.depth(SecondFloat, 0)),
            Dup => (Float, self.peek(Float, 0)),
            Drop => {
                self.discard(Float, 1);
                self.discard(Data, 2);
                return Ok(());
            }
            Swap => {
                let (x, y) = self.pop_pair(Float);
                self.push(Float, y);
                (Float, x)
            }
            Push => (SecondFloat, self.pop(Float)),
            Pop => (Float, self.pop(SecondFloat)),
            _ => (Float, self.calculate_float(operation)),
        };
        self.discard(Data, 2);
        self.push(stack, result);
        Ok(())
    }

    /// RETRO compiles a float as a string, and reads that each time. This reads it once.
    fn make_float(&mut self, operation: FloatOperation) -> Option<Value> {
        let x = match (operation, self.peek(Data, 2).plain()) {
            (FloatOperation::FromText, text) => {
                floats::literal(text.constant()?, |address| self.copy(address))?
            }
            (_, Known(n)) => n.into(),
            (_, n) => {
                let operation = Operation::ToFloat(self.register(n));
                return Some(self.calculate(operation));
            }
        };
        Some(self.calculate(Operation::FloatConstant(x.to_bits())))
    }

    fn float_to_number(&mut self) -> Flow<Value> {
        let x = self.peek(Float, 0);
        let operation = Operation::ToNumber(self.register(x));
        let n = self.calculate(operation);
        let fits = self.compare(Relation::Greater, n, Known(nga_host::Cell::MIN));
        self.require(fits, Reason::Unusual)?;
        self.discard(Float, 1);
        Ok(n)
    }

    fn compare_floats(&mut self, operation: FloatOperation) -> Value {
        let (x, y) = self.pop_pair(Float);
        let (relation, x, y) = match operation {
            FloatOperation::Less => (Relation::FloatLess, x, y),
            FloatOperation::Greater => (Relation::FloatLess, y, x),
            _ => (Relation::FloatEqual, x, y),
        };
        let test = Test { relation, x: self.register(x), y: Operand::Value(self.register(y)) };
        let flag = self.flag(test);
        if operation == FloatOperation::NotEqual { self.compare_with_zero(flag) } else { flag }
    }

    fn calculate_float(&mut self, operation: FloatOperation) -> Value {
        use FloatOperation::*;
        let (x, y) = match operation.binary() {
            Some(_) => self.pop_pair(Float),
            None => [self.pop(Float); 2].into(),
        };
        let (x, y) = (self.register(x), self.register(y));
        let calculation = match (self.definition(Held(x)), self.definition(Held(y)), operation) {
            (Some(Operation::FloatConstant(x)), Some(Operation::FloatConstant(y)), _) => {
                let result = float_function(operation, f64::from_bits(x), f64::from_bits(y));
                Operation::FloatConstant(result.to_bits())
            }
            (.., Add | Subtract | Multiply | Divide | SquareRoot | Floor | Ceiling) => {
                Operation::Float(operation, x, y)
            }
            _ => Operation::FloatCall(operation, x, y),
        };
        self.calculate(calculation)
    }
}
