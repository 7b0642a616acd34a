//! Running the opcodes of a bundle with a check before each, and doing what no sequence does.

use nga_host::internal::Opcode;
use nga_host::{Cell, address};

use super::cpu::{Cpu, Unusual};
use super::sequences::SPANS;
use crate::code_map;

/// A call of `Opcode::numbered` would cost more than most opcodes do.
const BY_NUMBER: [Option<Opcode>; 32] = {
    let (mut opcodes, mut number) = ([None; _], 0);
    while number < opcodes.len() {
        opcodes[number] = Opcode::numbered(number as u8);
        number += 1;
    }
    opcodes
};

impl Cpu<'_, '_> {
    /// Runs `rest`, and moves on to the next bundle. It stops before an opcode that may trap.
    #[inline(always)]
    pub fn finish_bundle(&mut self) -> Result<(), Unusual> {
        while self.rest != 0 {
            self.first_of_rest()?;
            self.rest >>= 8;
        }
        self.end_bundle();
        Ok(())
    }

    #[inline(always)]
    fn first_of_rest(&mut self) -> Result<(), Unusual> {
        use Opcode::*;
        let registers = self.registers;
        let (one, two, may_pop) =
            (registers.depth >= 1, registers.depth >= 2, registers.nesting >= 1);
        match BY_NUMBER[self.rest as usize % BY_NUMBER.len()] {
            Some(Nop) => self.no(),
            Some(Literal) => self.li(),
            Some(Dup) if one => self.du(),
            Some(Drop) if one => self.dr(),
            Some(Swap) if two => self.sw(),
            Some(Push) if one => self.pu(),
            Some(Pop) if may_pop => self.po(),
            Some(Jump) if one => self.ju(),
            Some(Call) if one => self.ca(),
            Some(CallIf) if two => self.cc(),
            Some(Return) if may_pop => self.re(),
            Some(Equal) if two => self.eq(),
            Some(NotEqual) if two => self.ne(),
            Some(Less) if two => self.lt(),
            Some(Greater) if two => self.gt(),
            Some(Fetch) if one => self.fe().or_else(|Unusual| self.query()),
            Some(Store) if two => self.st().or_else(|Unusual| self.store_into_code()),
            Some(Add) if two => self.ad(),
            Some(Subtract) if two => self.su(),
            Some(Multiply) if two => self.mu(),
            Some(Divide) if two => self.di(),
            Some(And) if two => self.an(),
            Some(Or) if two => self.or(),
            Some(Xor) if two => self.xo(),
            Some(Shift) if two => self.sh(),
            Some(ReturnIfZero) if one && may_pop => self.zr(),
            Some(InvokeDevice) if one => self.ii(),
            _ => Err(Unusual),
        }
    }

    /// `fe`, of the two addresses outside memory that no sequence answers.
    #[inline(always)]
    fn query(&mut self) -> Result<(), Unusual> {
        self.registers.top = match self.registers.top {
            address::LEAST_NUMBER => Cell::MIN + 1,
            address::GREATEST_NUMBER => Cell::MAX - 1,
            _ => return Err(Unusual),
        };
        Ok(())
    }

    #[inline(always)]
    fn store_into_code(&mut self) -> Result<(), Unusual> {
        let address = self.registers.top as usize;
        let cell = self.memory.get(address).ok_or(Unusual)?;
        self.pop();
        let n = self.pop();
        if cell.replace(n) != n {
            code_map::clear(self.kinds, self.services.pins, &SPANS, address);
        }
        Ok(())
    }
}
