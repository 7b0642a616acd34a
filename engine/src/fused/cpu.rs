//! The fused interpreter's registers, and the opcodes without their checks of the stacks.

use std::cell::Cell as Shared;
use std::hint::cold_path;

use nga_host::internal::Storage;
use nga_host::{Cell, Trap, address};

use super::needs::{Needs, Remainder};
use crate::arithmetic::shift;
use crate::code_map::{self, Kind, Pins, UNSEEN};
use crate::server::{Served, ShortcutServer};

/// Every stack is shallower than this power of two.
pub const WRAP: usize = 16_384;
/// The cells of a stack, with slack that spares a whole sequence its bounds checks.
pub type StackCells = [Cell; WRAP + 128];

/// Gives both stacks the size of [`StackCells`].
pub fn prepare(storage: &mut Storage) {
    for stack in [&mut storage.data, &mut storage.address] {
        let mut cells = vec![0; size_of::<StackCells>() / size_of::<Cell>()];
        cells[..=stack.depth].copy_from_slice(&stack.cells[..=stack.depth]);
        stack.cells = cells;
    }
}

/// Lives in a local variable and has only inlined methods, so its fields stay in real registers.
pub struct Cpu<'a> {
    pub memory: &'a [Shared<Cell>],
    /// The cells after `ip`. Where their number is known, a literal needs no bounds check.
    pub ahead: &'a [Shared<Cell>],
    /// As long as `memory`.
    pub kinds: &'a mut [Kind],
    pub pins: &'a mut Pins,
    pub spans: &'a [u8],
    /// The data stack is `data[1..depth]` and then `top`.
    pub data: &'a mut StackCells,
    pub top: Cell,
    pub depth: usize,
    /// The address stack is `addresses[1..=nesting]`.
    pub addresses: &'a mut StackCells,
    pub nesting: usize,
    pub ip: usize,
    pub fuel: u64,
    /// Set by a jump or a store into code: the cells after this bundle are not what runs next.
    pub is_diverted: bool,
    pub devices: &'a mut DeviceSlots<'a>,
    /// What the sequence that is running needs.
    pub needs: Needs,
}

/// The slots, and the shortcuts that stand in for their devices.
pub struct DeviceSlots<'a> {
    pub slots: &'a [(Cell, Cell)],
    pub server: ShortcutServer<'a>,
}

impl DeviceSlots<'_> {
    /// Serves `ii` on a data stack, which is `data[1..=depth]`, and gives the new depth. It is
    /// marked as cold so that the loop's registers are saved here alone.
    #[cold]
    #[inline(never)]
    fn serve(&mut self, data: &mut StackCells, depth: usize) -> Option<usize> {
        let &(_version, kind) = self.slots.get(data[depth] as usize)?;
        let Served { takes, gives } = self.server.serve(kind, &data[1..depth])?;
        let rest = depth - 1 - takes;
        data[rest + 1] = gives.unwrap_or(0);
        Some(rest + usize::from(gives.is_some()))
    }
}

/// Why a sequence stops within a bundle.
pub enum Leave {
    Trap(Trap),
    /// These opcodes are left to the caller.
    Before(Remainder),
}

impl From<Trap> for Leave {
    fn from(trap: Trap) -> Self {
        Self::Trap(trap)
    }
}

/// The moves that opcodes are made of.
impl Cpu<'_> {
    #[inline(always)]
    pub fn advance(&mut self) {
        self.ip = self.ip.wrapping_add(1);
        self.ahead = self.ahead.get(1..).unwrap_or(&[]);
    }

    #[inline(always)]
    fn go(&mut self, ip: usize) {
        self.ip = ip;
        self.ahead = self.memory.get(ip.wrapping_add(1)..).unwrap_or(&[]);
        self.is_diverted = true;
    }

    #[inline(always)]
    fn second(&self) -> Cell {
        self.data[self.depth - 1]
    }

    #[inline(always)]
    fn push(&mut self, n: Cell) {
        self.data[self.depth] = self.top;
        self.top = n;
        self.depth += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Cell {
        let n = self.top;
        self.top = self.second();
        self.depth -= 1;
        n
    }

    #[inline(always)]
    fn combine(&mut self, operation: impl Fn(Cell, Cell) -> Cell) {
        let y = self.pop();
        self.top = operation(self.top, y);
    }

    #[inline(always)]
    fn push_address(&mut self, address: Cell) {
        self.nesting += 1;
        self.addresses[self.nesting] = address;
    }

    #[inline(always)]
    fn pop_address(&mut self) -> Cell {
        let address = self.addresses[self.nesting];
        self.nesting -= 1;
        address
    }

    #[inline(always)]
    fn jump(&mut self, address: Cell) {
        self.go((address as usize).wrapping_sub(1));
    }

    #[inline(always)]
    fn call(&mut self, address: Cell) {
        self.push_address(self.ip as Cell);
        self.jump(address);
    }

    #[inline(always)]
    fn leave(&mut self) {
        let address = self.pop_address();
        self.go(address as usize);
    }

    #[inline(always)]
    fn literal(&self) -> Result<Cell, Trap> {
        self.ahead.first().map(Shared::get).ok_or(Trap::BadAddress(self.ip.wrapping_add(1) as Cell))
    }

    /// What fetching from the address on top gives, when that is outside memory.
    #[inline(always)]
    fn query(&self) -> Result<Cell, Trap> {
        cold_path();
        match self.top {
            address::DATA_DEPTH => Ok(self.depth as Cell - 1),
            address::ADDRESS_DEPTH => Ok(self.nesting as Cell),
            address::MEMORY_SIZE => Ok(self.memory.len() as Cell),
            address::LEAST_NUMBER => Ok(Cell::MIN + 1),
            address::GREATEST_NUMBER => Ok(Cell::MAX - 1),
            address => Err(Trap::BadAddress(address)),
        }
    }
}

/// The opcodes that can be fused, under the names that the list of sequences gives them.
impl Cpu<'_> {
    #[inline(always)]
    pub fn no(&mut self) -> Result<(), Leave> {
        Ok(())
    }

    #[inline(always)]
    pub fn li(&mut self) -> Result<(), Leave> {
        let n = self.literal()?;
        self.advance();
        self.push(n);
        Ok(())
    }

    #[inline(always)]
    pub fn du(&mut self) -> Result<(), Leave> {
        self.push(self.top);
        Ok(())
    }

    #[inline(always)]
    pub fn dr(&mut self) -> Result<(), Leave> {
        self.pop();
        Ok(())
    }

    #[inline(always)]
    pub fn sw(&mut self) -> Result<(), Leave> {
        let (y, x) = (self.pop(), self.top);
        self.top = y;
        self.push(x);
        Ok(())
    }

    #[inline(always)]
    pub fn pu(&mut self) -> Result<(), Leave> {
        let n = self.pop();
        self.push_address(n);
        Ok(())
    }

    #[inline(always)]
    pub fn po(&mut self) -> Result<(), Leave> {
        let n = self.pop_address();
        self.push(n);
        Ok(())
    }

    #[inline(always)]
    pub fn ju(&mut self) -> Result<(), Leave> {
        let address = self.pop();
        self.jump(address);
        Ok(())
    }

    #[inline(always)]
    pub fn ca(&mut self) -> Result<(), Leave> {
        let address = self.pop();
        self.call(address);
        Ok(())
    }

    #[inline(always)]
    pub fn cc(&mut self) -> Result<(), Leave> {
        let address = self.pop();
        if self.pop() != 0 {
            self.call(address);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn re(&mut self) -> Result<(), Leave> {
        self.leave();
        Ok(())
    }

    #[inline(always)]
    pub fn zr(&mut self) -> Result<(), Leave> {
        if self.top == 0 {
            self.pop();
            self.leave();
        }
        Ok(())
    }

    #[inline(always)]
    pub fn fe(&mut self) -> Result<(), Leave> {
        self.top = match self.memory.get(self.top as usize) {
            Some(cell) => cell.get(),
            None => self.query()?,
        };
        Ok(())
    }

    #[inline(always)]
    pub fn st(&mut self) -> Result<(), Leave> {
        let address = self.top as usize;
        let cell = self.memory.get(address).ok_or_else(|| cold(Trap::BadAddress(self.top)))?;
        if self.kinds[address] > UNSEEN && cell.get() != self.second() {
            code_map::clear(self.kinds, self.pins, self.spans, address);
            self.is_diverted = true;
        }
        cell.set(self.second());
        self.pop();
        self.pop();
        Ok(())
    }

    #[inline(always)]
    pub fn di(&mut self) -> Result<(), Leave> {
        if self.top == 0 {
            return Err(cold(Trap::DivisionByZero).into());
        }
        let (y, x) = (self.pop(), self.top);
        self.top = x.wrapping_rem(y);
        self.push(x.wrapping_div(y));
        Ok(())
    }

    #[inline(always)]
    pub fn eq(&mut self) -> Result<(), Leave> {
        self.combine(|x, y| -Cell::from(x == y));
        Ok(())
    }

    #[inline(always)]
    pub fn ne(&mut self) -> Result<(), Leave> {
        self.combine(|x, y| -Cell::from(x != y));
        Ok(())
    }

    #[inline(always)]
    pub fn lt(&mut self) -> Result<(), Leave> {
        self.combine(|x, y| -Cell::from(x < y));
        Ok(())
    }

    #[inline(always)]
    pub fn gt(&mut self) -> Result<(), Leave> {
        self.combine(|x, y| -Cell::from(x > y));
        Ok(())
    }

    #[inline(always)]
    pub fn ad(&mut self) -> Result<(), Leave> {
        self.combine(Cell::wrapping_add);
        Ok(())
    }

    #[inline(always)]
    pub fn su(&mut self) -> Result<(), Leave> {
        self.combine(Cell::wrapping_sub);
        Ok(())
    }

    #[inline(always)]
    pub fn mu(&mut self) -> Result<(), Leave> {
        self.combine(Cell::wrapping_mul);
        Ok(())
    }

    #[inline(always)]
    pub fn an(&mut self) -> Result<(), Leave> {
        self.combine(|x, y| x & y);
        Ok(())
    }

    #[inline(always)]
    pub fn or(&mut self) -> Result<(), Leave> {
        self.combine(|x, y| x | y);
        Ok(())
    }

    #[inline(always)]
    pub fn xo(&mut self) -> Result<(), Leave> {
        self.combine(|x, y| x ^ y);
        Ok(())
    }

    #[inline(always)]
    pub fn sh(&mut self) -> Result<(), Leave> {
        self.combine(shift);
        Ok(())
    }

    #[inline(always)]
    pub fn ii(&mut self) -> Result<(), Leave> {
        self.data[self.depth] = self.top;
        let Some(depth) = self.devices.serve(self.data, self.depth) else {
            return Err(Leave::Before(self.needs.from_device));
        };
        self.depth = depth % WRAP;
        self.top = self.data[self.depth];
        if self.depth < self.needs.depth_after_device {
            return Err(Leave::Before(self.needs.from_device.after_first()));
        }
        Ok(())
    }
}

#[inline(always)]
fn cold(trap: Trap) -> Trap {
    cold_path();
    trap
}
