//! The processor: a machine's registers while it runs, and the moves that opcodes are made of.

use crate::opcodes::{EFFECTS, Effect, Op};
use crate::{Cell, Limits, Trap, fused};
use std::cell::Cell as Shared;
use std::hint::cold_path;

/// Every stack is shallower than this.
pub(crate) const WRAP: usize = 16_384;
/// The data stack and the address stack, each with slack that spares the fast path a bounds check.
pub(crate) type Stacks = [[Cell; WRAP + 128]; 2];

/// Lives in a local variable and has only inlined methods, so its fields stay in real registers.
pub(crate) struct Cpu<'a> {
    pub memory: &'a [Shared<Cell>],
    /// The cells after `ip`. Where their number is known, a literal needs no bounds check.
    pub ahead: &'a [Shared<Cell>],
    /// For each cell of memory, the fused sequence that starts there.
    pub kinds: &'a mut [fused::Kind],
    /// The data stack is `stacks[0][1..depth]` and `top`; the address stack `stacks[1][..nesting]`.
    pub stacks: &'a mut Stacks,
    pub top: Cell,
    pub depth: usize,
    pub nesting: usize,
    pub ip: usize,
    pub fuel: u64,
    pub limits: Limits,
    /// Set by a jump or a store into code: the cells after this bundle are not what runs next.
    pub diverted: bool,
}

impl Cpu<'_> {
    #[inline(always)]
    pub fn check_stacks(&self, op: Op) -> Result<(), Trap> {
        let Effect(takes, gives, pops, pushes) = EFFECTS[op as usize];
        let pops = pops > 0 && (op != Op::zr || self.top == 0);
        let pushes = || pushes > 0 && (op != Op::cc || self.second() != 0);
        Err(cold(match () {
            _ if self.depth < takes => Trap::DataUnderflow,
            _ if gives > takes && self.depth == self.limits.data => Trap::DataOverflow,
            _ if pops && self.nesting == 0 => Trap::AddressUnderflow,
            _ if pushes() && self.nesting == self.limits.address => Trap::AddressOverflow,
            _ => return Ok(()),
        }))
    }
}

/// Gives each of the small moves that opcodes are made of the `inline(always)` that it needs.
macro_rules! inlined {
    ($($method:item)*) => { impl Cpu<'_> { $(#[inline(always)] $method)* } };
}

inlined! {
    pub fn advance(&mut self) {
        (self.ip, self.ahead) = (self.ip.wrapping_add(1), self.ahead.get(1..).unwrap_or(&[]));
    }
    pub fn go(&mut self, ip: usize) {
        self.ahead = self.memory.get(ip.wrapping_add(1)..).unwrap_or(&[]);
        (self.ip, self.diverted) = (ip, true);
    }
    pub fn second(&self) -> Cell { self.stacks[0][self.depth - 1] }
    pub fn push(&mut self, n: Cell) {
        self.stacks[0][self.depth] = self.top;
        (self.top, self.depth) = (n, self.depth + 1);
    }
    pub fn pop(&mut self) -> Cell {
        let n = self.top;
        (self.top, self.depth) = (self.second(), self.depth - 1);
        n
    }
    pub fn combine(&mut self, f: impl Fn(Cell, Cell) -> Cell) {
        let y = self.pop();
        self.top = f(self.top, y);
    }
    pub fn divide(&mut self) -> Result<(), Trap> {
        if self.top == 0 {
            return Err(cold(Trap::DivisionByZero));
        }
        let (y, x) = (self.pop(), self.top);
        self.top = x.wrapping_rem(y);
        self.push(x.wrapping_div(y));
        Ok(())
    }
    pub fn push_address(&mut self, a: Cell) {
        self.stacks[1][self.nesting] = a;
        self.nesting += 1;
    }
    pub fn pop_address(&mut self) -> Cell {
        self.nesting -= 1;
        self.stacks[1][self.nesting]
    }
    pub fn jump(&mut self, a: Cell) { self.go((a as usize).wrapping_sub(1)) }
    pub fn call(&mut self, a: Cell) { self.push_address(self.ip as Cell); self.jump(a) }
    pub fn leave(&mut self) { let a = self.pop_address(); self.go(a as usize) }
    pub fn literal(&self) -> Result<Cell, Trap> {
        self.ahead.first().map(Shared::get).ok_or(Trap::BadAddress(self.ip.wrapping_add(1) as Cell))
    }
    pub fn fetch(&self, a: Cell) -> Result<Cell, Trap> {
        if let Some(cell) = self.memory.get(a as usize) {
            return Ok(cell.get());
        }
        cold_path();
        let (depth, nesting, size) = (self.depth as Cell, self.nesting as Cell, self.memory.len());
        let answers = [depth - 1, nesting, size as Cell, Cell::MIN + 1, Cell::MAX - 1];
        answers.get(!a as usize).copied().ok_or(Trap::BadAddress(a))
    }
    pub fn store(&mut self, a: Cell, n: Cell) -> Result<(), Trap> {
        self.memory.get(a as usize).ok_or_else(|| cold(Trap::BadAddress(a)))?.set(n);
        self.diverted |= fused::forget(self.kinds, a as usize);
        Ok(())
    }
}

#[inline(always)]
fn cold(trap: Trap) -> Trap {
    cold_path();
    trap
}
