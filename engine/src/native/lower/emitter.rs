//! Short ways to emit the instructions that all of lowering uses.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{self, AbiParam, Block, BlockArg, InstBuilder, MemFlagsData, Type};
use cranelift_codegen::isa::CallConv;
use nga_host::Cell;

use super::value::{Test, Value};
use crate::native::stacks;

/// The parameters and the results of a region's function.
pub const PARAMETERS: [Type; 4] = [I64; 4];
pub const RESULTS: [Type; 2] = [I64; 2];

pub fn signature(convention: CallConv, parameters: &[Type], results: &[Type]) -> ir::Signature {
    let mut signature = ir::Signature::new(convention);
    signature.params.extend(parameters.iter().copied().map(AbiParam::new));
    signature.returns.extend(results.iter().copied().map(AbiParam::new));
    signature
}

/// The type of the values on a stack.
pub fn type_of(stack: usize) -> Type {
    if stacks::holds_floats(stack) { F64 } else { I32 }
}

pub struct Emitter<'f> {
    pub cursor: FuncCursor<'f>,
}

impl<'f> Emitter<'f> {
    pub fn ins(&mut self) -> ir::InsertBuilder<'_, &mut FuncCursor<'f>> {
        self.cursor.ins()
    }

    pub fn block(&mut self, is_cold: bool) -> Block {
        let function = &mut *self.cursor.func;
        let block = function.dfg.make_block();
        function.layout.append_block(block);
        if is_cold {
            function.layout.set_cold(block);
        }
        block
    }

    pub fn parameter(&mut self, block: Block, kind: Type) -> ir::Value {
        self.cursor.func.dfg.append_block_param(block, kind)
    }

    pub fn current(&self) -> Block {
        self.cursor.current_block().expect("instructions are always going into some block")
    }

    /// Goes on at the end of a block.
    pub fn switch(&mut self, block: Block) {
        self.cursor.goto_bottom(block);
    }

    /// Lays what follows out of the way. An empty block has no other use, and can go there itself.
    pub fn turn_cold(&mut self) {
        let current = self.current();
        if self.cursor.func.layout.first_inst(current).is_none() {
            return self.cursor.func.layout.set_cold(current);
        }
        let block = self.block(true);
        self.jump(block, &[]);
        self.switch(block);
    }

    pub fn jump(&mut self, block: Block, arguments: &[ir::Value]) {
        let arguments: Vec<_> = arguments.iter().copied().map(BlockArg::Value).collect();
        self.ins().jump(block, &arguments);
    }

    /// Goes on in a new block if `condition` holds, and to `otherwise` if it does not.
    pub fn continue_if(&mut self, condition: ir::Value, otherwise: Block) {
        let current = self.current();
        let next = self.block(self.cursor.func.layout.is_cold(current));
        self.ins().brif(condition, next, &[], otherwise, &[]);
        self.switch(next);
    }

    pub fn call(
        &mut self,
        callee: ir::Value,
        arguments: &[ir::Value],
        results: &[Type],
    ) -> &[ir::Value] {
        let function = &mut *self.cursor.func;
        let parameters: Vec<_> = arguments.iter().map(|&it| function.dfg.value_type(it)).collect();
        let signature = signature(function.signature.call_conv, &parameters, results);
        let signature = function.import_signature(signature);
        let call = self.ins().call_indirect(signature, callee, arguments);
        self.cursor.func.dfg.inst_results(call)
    }

    pub fn cell(&mut self, n: Cell) -> ir::Value {
        self.ins().iconst(I32, i64::from(n as u32))
    }

    pub fn word(&mut self, n: i64) -> ir::Value {
        self.ins().iconst(I64, n)
    }

    /// Adds a constant to a 64-bit register.
    pub fn offset(&mut self, base: ir::Value, by: impl Into<i64>) -> ir::Value {
        match by.into() {
            0 => base,
            by => self.ins().iadd_imm_s(base, by),
        }
    }

    pub fn load(&mut self, kind: Type, base: ir::Value, offset: i32) -> ir::Value {
        self.ins().load(kind, MemFlagsData::trusted(), base, offset)
    }

    pub fn store(&mut self, value: ir::Value, base: ir::Value, offset: i32) {
        self.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    pub fn compare(&mut self, condition: IntCC, x: ir::Value, y: ir::Value) -> ir::Value {
        self.ins().icmp(condition, x, y)
    }

    pub fn test(&mut self, test: Test) -> ir::Value {
        match test {
            Test::Registers(condition, x, y) => self.compare(condition, x, y),
            Test::Constant(condition, x, y) => {
                let y = self.cell(y);
                self.compare(condition, x, y)
            }
            Test::Floats(condition, x, y) => self.ins().fcmp(condition, x, y),
        }
    }

    /// Puts a value into a register.
    pub fn register(&mut self, value: Value) -> ir::Value {
        match value {
            Value::Held(register) => register,
            Value::Known(n) => self.cell(n),
            Value::KnownFloat(bits) => self.ins().f64const(f64::from_bits(bits)),
            Value::Choice { test, yes: 0, no: -1 } => self.register(Value::flag(test.negated())),
            Value::Choice { test, yes: -1, no: 0 } => {
                let holds = self.test(test);
                let one = self.ins().uextend(I32, holds);
                self.ins().ineg(one)
            }
            Value::Choice { test, yes, no } => {
                let (yes, no) = (self.cell(yes), self.cell(no));
                let holds = self.test(test);
                self.ins().select(holds, yes, no)
            }
        }
    }
}
