//! The fused interpreter's registers, and the opcodes without their checks of the stacks.

use std::cell::Cell as Shared;

use nga_host::internal::Storage;
use nga_host::{Cell, address};

use super::needs::Needs;
use crate::arithmetic::shift;
use crate::code_map::{Kind, Pins, UNSEEN};
use crate::server::{Served, ShortcutServer};

/// Every stack is shallower than this power of two.
pub const WRAP: usize = 16_384;
/// The cells of a stack, with slack that spares a whole sequence its bounds checks.
pub type StackCells = [Cell; WRAP + 128];

/// An allocator clears a smaller block itself, and so touches every page. One of this many cells
/// comes from the system, whose pages cost nothing until they are used.
const LAZILY_CLEARED: usize = 65_536;

/// Gives both stacks the size of [`StackCells`].
pub fn prepare(storage: &mut Storage) {
    for stack in [&mut storage.data, &mut storage.address] {
        let mut cells = vec![0; LAZILY_CLEARED];
        cells.truncate(size_of::<StackCells>() / size_of::<Cell>());
        cells[..=stack.depth].copy_from_slice(&stack.cells[..=stack.depth]);
        stack.cells = cells;
    }
}

#[derive(Clone, Copy)]
pub struct Registers {
    pub ip: usize,
    /// The data stack is `data[1..depth]` and then `top`.
    pub top: Cell,
    pub depth: usize,
    /// The address stack is `addresses[1..=nesting]`.
    pub nesting: usize,
    /// Another sequence may start unless this is negative.
    pub fuel: i64,
}

/// All that the handlers work on, but for the registers.
pub struct Environment<'a> {
    pub memory: &'a [Shared<Cell>],
    /// As long as `memory`.
    pub kinds: &'a mut [Kind],
    pub data: &'a mut StackCells,
    pub addresses: &'a mut StackCells,
    pub services: Services<'a>,
    pub watch: Option<Cell>,
    /// How the last chain of handlers ended.
    pub registers: Registers,
    pub stopped: Stopped,
}

/// What only a device or a store into code needs.
pub struct Services<'a> {
    pub pins: &'a mut Pins,
    pub slots: &'a [(Cell, Cell)],
    pub server: ShortcutServer<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stopped {
    /// The chain has used up its fuel.
    Paused,
    /// The next bundle is watched, invalid or outside memory.
    Before,
    /// These opcodes of a bundle have yet to run.
    Within(Cell),
    Returned,
}

/// The first opcode of [`Cpu::rest`] has changed nothing, and is left to code that has more checks.
pub struct Unusual;

/// Lives in a local variable and has only inlined methods, so its fields stay in real registers. In
/// a sequence, the optimiser works out all of them but `registers` while compiling.
///
/// It borrows each part of the environment by itself. Through one reference to the whole, the place of
/// a stack would be read again after every store.
pub struct Cpu<'a, 'b> {
    pub memory: &'a [Shared<Cell>],
    pub kinds: &'a mut [Kind],
    data: &'a mut StackCells,
    addresses: &'a mut StackCells,
    pub services: &'a mut Services<'b>,
    pub registers: Registers,
    /// The opcodes of this bundle that have yet to run.
    pub rest: Cell,
    /// The cells after `ip`. Where their number is known, a literal needs no bounds check.
    ahead: &'a [Shared<Cell>],
    /// The least depth of the data stack with which the sequence may go on after a device.
    depth_after_device: usize,
    /// How many bundles of the sequence have begun.
    begun: usize,
    has_jumped: bool,
}

/// The moves that opcodes are made of.
impl<'a, 'b> Cpu<'a, 'b> {
    #[inline(always)]
    pub fn new(environment: &'a mut Environment<'b>, registers: Registers, rest: Cell) -> Self {
        let Environment { memory, kinds, data, addresses, services, .. } = environment;
        Self {
            memory,
            kinds,
            data,
            addresses,
            services,
            registers,
            rest,
            ahead: memory.get(registers.ip.wrapping_add(1)..).unwrap_or(&[]),
            depth_after_device: 0,
            begun: 0,
            has_jumped: false,
        }
    }

    /// Gives nothing unless the machine has what the sequence at `ip` needs.
    #[inline(always)]
    pub fn for_sequence(
        environment: &'a mut Environment<'b>,
        registers: Registers,
        needs: Needs,
    ) -> Option<Self> {
        // These change nothing, but let the compiler drop every later bounds check.
        let (depth, nesting) = (registers.depth % WRAP, registers.nesting % WRAP);
        let ip = registers.ip as u32 as usize;
        let ahead = match needs.cells {
            1 => &[],
            _ => environment.memory.get(ip + 1..ip + needs.cells)?,
        };
        if depth < needs.depth || nesting < needs.nesting {
            return None;
        }
        let cpu = Self::new(environment, Registers { depth, nesting, ..registers }, 0);
        Some(Self { ahead, depth_after_device: needs.depth_after_device, ..cpu })
    }

    #[inline(always)]
    pub fn begin_bundle(&mut self, sequence: &[Cell]) {
        self.rest = sequence[self.begun];
        self.begun += 1;
        self.registers.fuel -= 1;
    }

    /// Moves on to the next bundle, and tells whether that is elsewhere than in the next cells.
    #[inline(always)]
    pub fn end_bundle(&mut self) -> bool {
        self.advance();
        self.has_jumped
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.registers.ip = self.registers.ip.wrapping_add(1);
        self.ahead = self.ahead.get(1..).unwrap_or(&[]);
    }

    #[inline(always)]
    fn go(&mut self, ip: usize) {
        self.registers.ip = ip;
        self.ahead = self.memory.get(ip.wrapping_add(1)..).unwrap_or(&[]);
        self.has_jumped = true;
    }

    #[inline(always)]
    fn second(&self) -> Cell {
        self.data[self.registers.depth - 1]
    }

    #[inline(always)]
    fn push(&mut self, n: Cell) {
        self.data[self.registers.depth] = self.registers.top;
        self.registers.top = n;
        self.registers.depth += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Cell {
        let n = self.registers.top;
        self.registers.top = self.second();
        self.registers.depth -= 1;
        n
    }

    #[inline(always)]
    fn combine(&mut self, operation: impl Fn(Cell, Cell) -> Cell) {
        let y = self.pop();
        self.registers.top = operation(self.registers.top, y);
    }

    #[inline(always)]
    fn push_address(&mut self, address: Cell) {
        self.registers.nesting += 1;
        self.addresses[self.registers.nesting] = address;
    }

    #[inline(always)]
    fn pop_address(&mut self) -> Cell {
        let address = self.addresses[self.registers.nesting];
        self.registers.nesting -= 1;
        address
    }

    #[inline(always)]
    fn jump(&mut self, address: Cell) {
        self.go((address as usize).wrapping_sub(1));
    }

    #[inline(always)]
    fn call(&mut self, address: Cell) {
        self.push_address(self.registers.ip as Cell);
        self.jump(address);
    }

    #[inline(always)]
    fn leave(&mut self) {
        let address = self.pop_address();
        self.go(address as usize);
    }
}

/// The opcodes that can be fused, under the names that the list of sequences gives them.
impl Cpu<'_, '_> {
    #[inline(always)]
    pub fn no(&mut self) -> Result<(), Unusual> {
        Ok(())
    }

    #[inline(always)]
    pub fn li(&mut self) -> Result<(), Unusual> {
        let n = self.ahead.first().ok_or(Unusual)?.get();
        self.advance();
        self.push(n);
        Ok(())
    }

    #[inline(always)]
    pub fn du(&mut self) -> Result<(), Unusual> {
        self.push(self.registers.top);
        Ok(())
    }

    #[inline(always)]
    pub fn dr(&mut self) -> Result<(), Unusual> {
        self.pop();
        Ok(())
    }

    #[inline(always)]
    pub fn sw(&mut self) -> Result<(), Unusual> {
        let (y, x) = (self.pop(), self.registers.top);
        self.registers.top = y;
        self.push(x);
        Ok(())
    }

    #[inline(always)]
    pub fn pu(&mut self) -> Result<(), Unusual> {
        let n = self.pop();
        self.push_address(n);
        Ok(())
    }

    #[inline(always)]
    pub fn po(&mut self) -> Result<(), Unusual> {
        let n = self.pop_address();
        self.push(n);
        Ok(())
    }

    #[inline(always)]
    pub fn ju(&mut self) -> Result<(), Unusual> {
        let address = self.pop();
        self.jump(address);
        Ok(())
    }

    #[inline(always)]
    pub fn ca(&mut self) -> Result<(), Unusual> {
        let address = self.pop();
        self.call(address);
        Ok(())
    }

    #[inline(always)]
    pub fn cc(&mut self) -> Result<(), Unusual> {
        let address = self.pop();
        if self.pop() != 0 {
            self.call(address);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn re(&mut self) -> Result<(), Unusual> {
        self.leave();
        Ok(())
    }

    #[inline(always)]
    pub fn zr(&mut self) -> Result<(), Unusual> {
        if self.registers.top == 0 {
            self.pop();
            self.leave();
        }
        Ok(())
    }

    #[inline(always)]
    pub fn fe(&mut self) -> Result<(), Unusual> {
        let Registers { top, depth, nesting, .. } = self.registers;
        self.registers.top = match self.memory.get(top as usize) {
            Some(cell) => cell.get(),
            None if top == address::DATA_DEPTH => depth as Cell - 1,
            None if top == address::ADDRESS_DEPTH => nesting as Cell,
            None if top == address::MEMORY_SIZE => self.memory.len() as Cell,
            None => return Err(Unusual),
        };
        Ok(())
    }

    #[inline(always)]
    pub fn st(&mut self) -> Result<(), Unusual> {
        let address = self.registers.top as usize;
        match (self.memory.get(address), self.kinds.get(address)) {
            (Some(cell), Some(..=UNSEEN)) => cell.set(self.second()),
            _ => return Err(Unusual),
        }
        self.pop();
        self.pop();
        Ok(())
    }

    #[inline(always)]
    pub fn di(&mut self) -> Result<(), Unusual> {
        if self.registers.top == 0 {
            return Err(Unusual);
        }
        let (y, x) = (self.pop(), self.registers.top);
        self.registers.top = x.wrapping_rem(y);
        self.push(x.wrapping_div(y));
        Ok(())
    }

    #[inline(always)]
    pub fn eq(&mut self) -> Result<(), Unusual> {
        self.combine(|x, y| -Cell::from(x == y));
        Ok(())
    }

    #[inline(always)]
    pub fn ne(&mut self) -> Result<(), Unusual> {
        self.combine(|x, y| -Cell::from(x != y));
        Ok(())
    }

    #[inline(always)]
    pub fn lt(&mut self) -> Result<(), Unusual> {
        self.combine(|x, y| -Cell::from(x < y));
        Ok(())
    }

    #[inline(always)]
    pub fn gt(&mut self) -> Result<(), Unusual> {
        self.combine(|x, y| -Cell::from(x > y));
        Ok(())
    }

    #[inline(always)]
    pub fn ad(&mut self) -> Result<(), Unusual> {
        self.combine(Cell::wrapping_add);
        Ok(())
    }

    #[inline(always)]
    pub fn su(&mut self) -> Result<(), Unusual> {
        self.combine(Cell::wrapping_sub);
        Ok(())
    }

    #[inline(always)]
    pub fn mu(&mut self) -> Result<(), Unusual> {
        self.combine(Cell::wrapping_mul);
        Ok(())
    }

    #[inline(always)]
    pub fn an(&mut self) -> Result<(), Unusual> {
        self.combine(|x, y| x & y);
        Ok(())
    }

    #[inline(always)]
    pub fn or(&mut self) -> Result<(), Unusual> {
        self.combine(|x, y| x | y);
        Ok(())
    }

    #[inline(always)]
    pub fn xo(&mut self) -> Result<(), Unusual> {
        self.combine(|x, y| x ^ y);
        Ok(())
    }

    #[inline(always)]
    pub fn sh(&mut self) -> Result<(), Unusual> {
        self.combine(shift);
        Ok(())
    }

    /// Serves a device if a shortcut does. The stack may then be too shallow for what follows.
    #[inline(always)]
    pub fn ii(&mut self) -> Result<(), Unusual> {
        let Registers { top, depth, .. } = self.registers;
        let &(_version, kind) = self.services.slots.get(top as usize).ok_or(Unusual)?;
        let Served { takes, gives } =
            self.services.server.serve(kind, &self.data[1..depth]).ok_or(Unusual)?;
        self.registers.depth -= takes;
        match gives {
            Some(n) => self.registers.top = n,
            None => _ = self.pop(),
        }
        self.registers.depth %= WRAP;
        if self.registers.depth < self.depth_after_device {
            self.rest >>= 8;
            return Err(Unusual);
        }
        Ok(())
    }
}
