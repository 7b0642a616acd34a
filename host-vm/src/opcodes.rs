//! The instruction set: each opcode's name, what it needs of the stacks, and what it does.

use crate::cpu::Cpu;
use crate::{Cell, Trap};

/// What an opcode takes from and gives to the data stack, then the address stack.
#[derive(Clone, Copy)]
pub(crate) struct Effect(pub usize, pub usize, pub usize, pub usize);

/// Defines the opcodes in number order. A body runs only once the stacks are known to suit it.
macro_rules! instruction_set {
    ($cpu:ident; $($name:ident ($($data:literal)-+ $(, $($address:literal)-+)?) $body:expr;)*) => {
        #[allow(non_camel_case_types)]
        #[derive(Clone, Copy, PartialEq)]
        pub(crate) enum Op { $($name),* }

        pub(crate) const OPS: [Op; 30] = [$(Op::$name),*];
        /// The two-letter name of each opcode, by number.
        pub const OPCODES: [&str; 30] =
            [$(if Op::$name as u8 == 0 { ".." } else { stringify!($name) }),*];
        pub(crate) const EFFECTS: [Effect; 30] = [$({
            let address = [$($($address,)+)? 0, 0];
            Effect($($data,)+ address[0], address[1])
        }),*];

        impl Cpu<'_> {
            $(#[inline(always)]
            pub(crate) fn $name(&mut $cpu) -> Result<(), Trap> { $body; Ok(()) })*

            #[inline(always)]
            pub(crate) fn execute(&mut self, op: Op) -> Result<(), Trap> {
                match op { $(Op::$name => { self.check_stacks(Op::$name)?; self.$name() }),* }
            }
        }
    };
}

instruction_set! { self;
    no (0-0)      {};
    li (0-1)      { let n = self.literal()?; self.advance(); self.push(n) };
    du (1-2)      self.push(self.top);
    dr (1-0)      self.pop();
    sw (2-2)      { let (y, x) = (self.pop(), self.top); self.top = y; self.push(x) };
    pu (1-0, 0-1) { let n = self.pop(); self.push_address(n) };
    po (0-1, 1-0) { let n = self.pop_address(); self.push(n) };
    ju (1-0)      { let a = self.pop(); self.jump(a) };
    ca (1-0, 0-1) { let a = self.pop(); self.call(a) };
    cc (2-0, 0-1) { let a = self.pop(); if self.pop() != 0 { self.call(a) } };
    re (0-0, 1-0) self.leave();
    eq (2-1)      self.combine(|x, y| -Cell::from(x == y));
    ne (2-1)      self.combine(|x, y| -Cell::from(x != y));
    lt (2-1)      self.combine(|x, y| -Cell::from(x < y));
    gt (2-1)      self.combine(|x, y| -Cell::from(x > y));
    fe (1-1)      self.top = self.fetch(self.top)?;
    st (2-0)      { self.store(self.top, self.second())?; self.pop(); self.pop() };
    ad (2-1)      self.combine(Cell::wrapping_add);
    su (2-1)      self.combine(Cell::wrapping_sub);
    mu (2-1)      self.combine(Cell::wrapping_mul);
    di (2-2)      self.divide()?;
    an (2-1)      self.combine(|x, y| x & y);
    or (2-1)      self.combine(|x, y| x | y);
    xo (2-1)      self.combine(|x, y| x ^ y);
    sh (2-1)      self.combine(shift);
    zr (1-1, 1-0) if self.top == 0 { self.pop(); self.leave() };
    // These four reach outside the processor, so `Machine::run` checks and carries them out.
    en (0-0) {}; ie (0-1) {}; iq (1-2) {}; ii (1-0) {};
}

/// Right when `by` is positive, left when it is negative.
#[inline(always)]
fn shift(x: Cell, by: Cell) -> Cell {
    match by {
        0.. => x >> by.min(31),
        _ => x.checked_shl(by.unsigned_abs()).unwrap_or(0),
    }
}
