//! Following a path from bundle to bundle.

use nga_host::Cell;
use nga_host::internal::Opcode;

use super::path::Value::Known;
use super::translator::{Flow, Translator};
use crate::native::bundle;
use crate::native::ir::Stack::{Address, Data};
use crate::native::ir::{Binary, Reason, Relation};

impl Translator<'_> {
    /// Translates until the path ends, or another is due before it.
    pub fn follow(&mut self) -> Flow {
        loop {
            let start = self.path.ip;
            if self.lessons.loop_heads.contains(&start) {
                self.reach_loop_head()?;
            }
            let bundle = self.begin_bundle()?;
            self.translate_bundle(bundle)?;
            if let Some(((next, _), _)) = self.waiting.first_key_value() {
                let has_jumped = !(1..=5).contains(&self.path.ip.wrapping_sub(start));
                let may_have_passed = has_jumped || next.last() <= Some(&self.path.ip);
                if may_have_passed && self.path.position().ge(next.iter().copied()) {
                    return Err(self.wait());
                }
            }
        }
    }

    fn begin_bundle(&mut self) -> Flow<Cell> {
        let (ip, code, tuning) = (self.path.ip, self.source.code, self.source.tuning);
        let is_usable =
            |&cell: &Cell| bundle::is_translatable(cell) && self.source.watch != Some(ip);
        let Some(bundle) = code.cell(ip).filter(is_usable) else {
            return Err(self.exit(Reason::Unusual));
        };
        if !code.has_run(ip) && self.output.bundles > 0 {
            return Err(self.exit(Reason::Unexplored));
        }
        if self.output.bundles >= 2 * tuning.inlined_bundles {
            return Err(self.jump_to_unit());
        }
        if self.path.unchecked >= tuning.fuel_reserve {
            self.check_fuel(0);
        }
        self.keep_margins();
        self.output.copied.push(ip);
        self.output.bundles += 1;
        self.path.debt += 1;
        self.path.unchecked += 1;
        Ok(bundle)
    }

    fn translate_bundle(&mut self, bundle: Cell) -> Flow {
        for (opcode, index) in bundle::opcodes(bundle).zip(0..) {
            self.path.rest = Some(bundle >> (8 * index));
            self.translate_opcode(opcode)?;
        }
        // An opcode that may jump has moved on by itself.
        if self.path.rest.is_some() || bundle == 0 {
            self.go_on_after(self.path.ip);
        }
        Ok(())
    }

    fn translate_opcode(&mut self, opcode: Opcode) -> Flow {
        match opcode {
            Opcode::Nop => {}
            Opcode::Literal => self.literal()?,
            Opcode::Dup => {
                let n = self.peek(Data, 0);
                self.push(Data, n);
            }
            Opcode::Drop => self.discard(Data, 1),
            Opcode::Swap => self.swap(Data),
            Opcode::Push => {
                let n = self.pop(Data);
                self.push(Address, n);
            }
            Opcode::Pop => {
                let n = self.pop_address();
                self.push(Data, n);
            }
            Opcode::Jump => self.jump()?,
            Opcode::Call => self.call()?,
            Opcode::CallIf => self.call_if()?,
            Opcode::Return => self.leave()?,
            Opcode::Equal => self.compare_top(Relation::Equal),
            Opcode::NotEqual => {
                self.compare_top(Relation::Equal);
                self.push(Data, Known(-1));
                self.combine_top(Binary::Xor);
            }
            Opcode::Less => self.compare_top(Relation::Less),
            Opcode::Greater => self.compare_top(Relation::Greater),
            Opcode::Fetch => self.fetch()?,
            Opcode::Store => self.store()?,
            Opcode::Add => self.combine_top(Binary::Add),
            Opcode::Subtract => self.combine_top(Binary::Subtract),
            Opcode::Multiply => self.combine_top(Binary::Multiply),
            Opcode::Divide => self.divide()?,
            Opcode::And => self.combine_top(Binary::And),
            Opcode::Or => self.combine_top(Binary::Or),
            Opcode::Xor => self.combine_top(Binary::Xor),
            Opcode::Shift => {
                let (x, by) = self.pop_pair(Data);
                let shifted = self.shift(x, by);
                self.push(Data, shifted);
            }
            Opcode::ReturnIfZero => self.return_if_zero()?,
            Opcode::Halt => return Err(self.exit(Reason::Unusual)),
            Opcode::CountDevices => {
                self.push(Data, Known(self.source.surroundings.slots.len() as Cell));
            }
            Opcode::QueryDevice => self.query_device()?,
            Opcode::InvokeDevice => self.invoke_device()?,
        }
        Ok(())
    }

    fn compare_top(&mut self, relation: Relation) {
        let (x, y) = self.pop_pair(Data);
        let flag = self.compare(relation, x, y);
        self.push(Data, flag);
    }

    fn combine_top(&mut self, operator: Binary) {
        let (x, y) = self.pop_pair(Data);
        let result = self.combine(operator, x, y);
        self.push(Data, result);
    }
}
