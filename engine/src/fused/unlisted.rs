//! Running a bundle that starts no listed sequence, with a check before each opcode.

use nga_host::internal::Opcode;

use super::cpu::{Cpu, Leave};
use super::needs::{Needs, Remainder};

impl Cpu<'_> {
    /// The cell at `ip` must be a valid bundle.
    #[inline(always)]
    pub fn unlisted(&mut self) -> Result<(), Leave> {
        let mut remainder = Remainder(self.memory[self.ip].get());
        self.ahead = &self.memory[self.ip + 1..];
        self.fuel -= 1;
        while remainder != Remainder::NONE {
            self.first_of(remainder)?;
            remainder = remainder.after_first();
        }
        self.advance();
        Ok(())
    }

    /// Runs the first of some opcodes, unless a stack is too shallow for it.
    #[inline(always)]
    fn first_of(&mut self, remainder: Remainder) -> Result<(), Leave> {
        use Opcode::*;
        // Emptying the address stack ends the run, which the caller must see.
        let (one, two, may_pop) = (self.depth >= 1, self.depth >= 2, self.nesting >= 2);
        match Opcode::numbered(remainder.0 as u8) {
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
            Some(Fetch) if one => self.fe(),
            Some(Store) if two => self.st(),
            Some(Add) if two => self.ad(),
            Some(Subtract) if two => self.su(),
            Some(Multiply) if two => self.mu(),
            Some(Divide) if two => self.di(),
            Some(And) if two => self.an(),
            Some(Or) if two => self.or(),
            Some(Xor) if two => self.xo(),
            Some(Shift) if two => self.sh(),
            Some(ReturnIfZero) if one && may_pop => self.zr(),
            Some(InvokeDevice) if one => {
                self.needs = Needs { from_device: remainder, ..Needs::default() };
                self.ii()
            }
            _ => Err(Leave::Before(remainder)),
        }
    }
}
