//! The machine: one loop over bundles, and one function for each opcode.

use crate::address;
use crate::cell::Cell;
use crate::image::{Image, ImageError};
use crate::opcode::Opcode;
use crate::storage::{Limits, Storage};
use crate::trap::Trap;

/// Everything outside the machine.
pub trait Devices {
    /// The version and type of the device in each slot. Slot 0 is output.
    fn slots(&self) -> &[(Cell, Cell)];
    /// Invokes the device of type `kind`, whose arguments are on the machine's data stack.
    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap>;
}

/// How a run ended, when no trap ended it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A bundle emptied the address stack.
    Returned,
    /// `en` ran.
    Halted,
    /// The next bundle is the watched one. Running again goes on from there.
    Arrived,
}

pub struct Machine {
    storage: Storage,
    /// The address of the next bundle.
    pub ip: Cell,
    /// How many more bundles may run.
    pub fuel: u64,
}

/// What a host or a device can do with a machine.
impl Machine {
    /// A machine with the image at the bottom of its memory, empty stacks and fuel without end.
    pub fn new(image: &Image, limits: Limits) -> Result<Self, ImageError> {
        Ok(Self { storage: Storage::new(image, limits)?, ip: 0, fuel: u64::MAX })
    }

    pub fn memory(&self) -> &[Cell] {
        &self.storage.memory
    }

    /// Bottom first.
    pub fn data_stack(&self) -> &[Cell] {
        self.storage.data.values()
    }

    /// Bottom first.
    pub fn address_stack(&self) -> &[Cell] {
        self.storage.address.values()
    }

    /// Replaces the address stack with as much of `addresses` as fits.
    pub fn set_address_stack(&mut self, addresses: &[Cell]) {
        self.storage.address.set(addresses);
        self.storage.arrived = false;
    }

    /// Chooses the one address, if any, before whose bundle a run stops with [`Stop::Arrived`].
    pub fn set_watch(&mut self, address: Option<Cell>) {
        self.storage.watch = address;
        self.storage.arrived = false;
    }

    pub fn push(&mut self, n: Cell) -> Result<(), Trap> {
        self.storage.data.push(n)
    }

    pub fn pop(&mut self) -> Result<Cell, Trap> {
        self.storage.data.pop()
    }

    fn load(&self, address: Cell) -> Result<Cell, Trap> {
        self.memory().get(address as usize).copied().ok_or(Trap::BadAddress(address))
    }

    pub fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        let cell =
            self.storage.memory.get_mut(address as usize).ok_or(Trap::BadAddress(address))?;
        *cell = n;
        Ok(())
    }

    /// The low bytes of the cells from `address` up to a 0.
    pub fn string(&self, address: Cell) -> Result<Vec<u8>, Trap> {
        let cells = self.memory().get(address as usize..).ok_or(Trap::BadAddress(address))?;
        Ok(cells.iter().take_while(|&&c| c != 0).map(|&c| c as u8).collect())
    }

    /// Stores the characters, which may be bytes or code points, one a cell, and then a 0.
    pub fn store_text<C>(&mut self, address: Cell, text: &[C]) -> Result<(), Trap>
    where
        C: Copy + Into<Cell>,
    {
        let cells = text.iter().map(|&c| c.into()).chain([0]);
        for (cell, offset) in cells.zip(0..) {
            self.store(address.wrapping_add(offset), cell)?;
        }
        Ok(())
    }

    /// Stores the bytes, one a cell, and a 0.
    pub fn store_string(&mut self, address: Cell, bytes: &[u8]) -> Result<(), Trap> {
        self.store_text(address, bytes)
    }

    /// Lets a faster engine work on this machine's memory and stacks.
    #[doc(hidden)]
    pub fn storage(&mut self) -> &mut Storage {
        &mut self.storage
    }

    /// Runs from `ip`. A device may run it in turn, if it restores `ip` and the address stack.
    pub fn run(&mut self, devices: &mut dyn Devices) -> Result<Stop, Trap> {
        loop {
            if self.fuel == 0 {
                return Err(Trap::OutOfFuel);
            }
            self.storage.arrived = self.storage.watch == Some(self.ip) && !self.storage.arrived;
            if self.storage.arrived {
                return Ok(Stop::Arrived);
            }
            self.fuel -= 1;
            for opcode in Opcode::of_bundle(self.load(self.ip)?)? {
                match opcode {
                    Opcode::Halt => return Ok(Stop::Halted),
                    _ => self.execute(opcode, devices)?,
                }
            }
            self.ip = self.ip.wrapping_add(1);
            if self.storage.address.depth == 0 {
                return Ok(Stop::Returned);
            }
        }
    }
}

/// The opcodes. Each comment starts with the effect on the data stack, whose top is on the right.
///
/// An opcode that traps changes nothing, so each one checks all that can fail before it pops.
/// `ip` is the last cell consumed, and moves on by one after the bundle.
impl Machine {
    /// Carries out one opcode. Halting is left to the caller.
    #[doc(hidden)]
    pub fn execute(&mut self, opcode: Opcode, devices: &mut dyn Devices) -> Result<(), Trap> {
        match opcode {
            Opcode::Nop | Opcode::Halt => Ok(()),
            Opcode::Literal => self.literal(),
            Opcode::Dup => self.dup(),
            Opcode::Drop => self.drop(),
            Opcode::Swap => self.swap(),
            Opcode::Push => self.push_address(),
            Opcode::Pop => self.pop_address(),
            Opcode::Jump => self.jump(),
            Opcode::Call => self.call(),
            Opcode::CallIf => self.call_if(),
            Opcode::Return => self.leave(),
            Opcode::Equal => self.compare(|x, y| x == y),
            Opcode::NotEqual => self.compare(|x, y| x != y),
            Opcode::Less => self.compare(|x, y| x < y),
            Opcode::Greater => self.compare(|x, y| x > y),
            Opcode::Fetch => self.fetch(),
            Opcode::Store => self.store_top(),
            Opcode::Add => self.combine(Cell::wrapping_add),
            Opcode::Subtract => self.combine(Cell::wrapping_sub),
            Opcode::Multiply => self.combine(Cell::wrapping_mul),
            Opcode::Divide => self.divide(),
            Opcode::And => self.combine(|x, y| x & y),
            Opcode::Or => self.combine(|x, y| x | y),
            Opcode::Xor => self.combine(|x, y| x ^ y),
            Opcode::Shift => self.combine(shift),
            Opcode::ReturnIfZero => self.leave_if_zero(),
            Opcode::CountDevices => self.count_devices(devices),
            Opcode::QueryDevice => self.query_device(devices),
            Opcode::InvokeDevice => self.invoke_device(devices),
        }
    }

    /// `li`, `-- n`: moves on to the next cell, and pushes it.
    fn literal(&mut self) -> Result<(), Trap> {
        self.storage.data.check_room()?;
        let next = self.ip.wrapping_add(1);
        let n = self.load(next)?;
        self.ip = next;
        self.push(n)
    }

    /// `du`, `n -- n n`
    fn dup(&mut self) -> Result<(), Trap> {
        let [n] = self.storage.data.peek()?;
        self.push(n)
    }

    /// `dr`, `n --`
    fn drop(&mut self) -> Result<(), Trap> {
        self.pop()?;
        Ok(())
    }

    /// `sw`, `x y -- y x`
    fn swap(&mut self) -> Result<(), Trap> {
        let [x, y] = self.storage.data.take()?;
        self.push(y)?;
        self.push(x)
    }

    /// `pu`, `n --`: moves a value to the address stack.
    fn push_address(&mut self) -> Result<(), Trap> {
        let [n] = self.storage.data.peek()?;
        self.storage.address.push(n)?;
        self.drop()
    }

    /// `po`, `-- n`: moves a value from the address stack.
    fn pop_address(&mut self) -> Result<(), Trap> {
        self.storage.data.check_room()?;
        let n = self.storage.address.pop()?;
        self.push(n)
    }

    /// `ju`, `address --`: makes the address that of the next bundle.
    fn jump(&mut self) -> Result<(), Trap> {
        self.ip = self.pop()?.wrapping_sub(1);
        Ok(())
    }

    /// `ca`, `address --`: saves `ip` on the address stack, and jumps.
    fn call(&mut self) -> Result<(), Trap> {
        let [_address] = self.storage.data.peek()?;
        self.storage.address.push(self.ip)?;
        self.jump()
    }

    /// `cc`, `flag address --`: calls the address unless the flag is 0.
    fn call_if(&mut self) -> Result<(), Trap> {
        let [flag, _address] = self.storage.data.peek()?;
        if flag != 0 {
            self.call()?;
        } else {
            self.drop()?;
        }
        self.drop()
    }

    /// `re`, `--`: takes `ip` back from the address stack.
    fn leave(&mut self) -> Result<(), Trap> {
        self.ip = self.storage.address.pop()?;
        Ok(())
    }

    /// `zr`, `n -- n` or `0 --`: drops a 0 and returns, and leaves any other value alone.
    fn leave_if_zero(&mut self) -> Result<(), Trap> {
        if self.storage.data.peek()? == [0] {
            self.leave()?;
            self.drop()?;
        }
        Ok(())
    }

    /// `eq`, `ne`, `lt` and `gt`, `x y -- flag`: true is -1, and false is 0.
    fn compare(&mut self, holds: impl Fn(Cell, Cell) -> bool) -> Result<(), Trap> {
        self.combine(|x, y| if holds(x, y) { -1 } else { 0 })
    }

    /// `ad`, `su`, `mu`, `an`, `or`, `xo` and `sh`, `x y -- n`
    fn combine(&mut self, operation: impl Fn(Cell, Cell) -> Cell) -> Result<(), Trap> {
        let [x, y] = self.storage.data.take()?;
        self.push(operation(x, y))
    }

    /// `di`, `x y -- remainder quotient`: divides toward zero.
    fn divide(&mut self) -> Result<(), Trap> {
        if let [_, 0] = self.storage.data.peek()? {
            return Err(Trap::DivisionByZero);
        }
        let [x, y] = self.storage.data.take()?;
        self.push(x.wrapping_rem(y))?;
        self.push(x.wrapping_div(y))
    }

    /// `fe`, `address -- n`: reads a cell, or answers a query.
    fn fetch(&mut self) -> Result<(), Trap> {
        let n = match self.storage.data.peek()? {
            [address::DATA_DEPTH] => self.storage.data.depth as Cell - 1,
            [address::ADDRESS_DEPTH] => self.storage.address.depth as Cell,
            [address::MEMORY_SIZE] => self.memory().len() as Cell,
            [address::LEAST_NUMBER] => Cell::MIN + 1,
            [address::GREATEST_NUMBER] => Cell::MAX - 1,
            [address] => self.load(address)?,
        };
        self.drop()?;
        self.push(n)
    }

    /// `st`, `n address --`: writes a cell.
    fn store_top(&mut self) -> Result<(), Trap> {
        let [n, address] = self.storage.data.peek()?;
        self.store(address, n)?;
        self.drop()?;
        self.drop()
    }

    /// `ie`, `-- count`: tells how many devices there are.
    fn count_devices(&mut self, devices: &dyn Devices) -> Result<(), Trap> {
        self.push(devices.slots().len() as Cell)
    }

    /// `iq`, `slot -- version type`: tells which device is in a slot.
    fn query_device(&mut self, devices: &dyn Devices) -> Result<(), Trap> {
        let [slot] = self.storage.data.peek()?;
        self.storage.data.check_room()?;
        let (version, kind) = device_in(slot, devices)?;
        self.drop()?;
        self.push(version)?;
        self.push(kind)
    }

    /// `ii`, `... slot -- ...`: hands the machine to a device.
    fn invoke_device(&mut self, devices: &mut dyn Devices) -> Result<(), Trap> {
        let [slot] = self.storage.data.peek()?;
        let (_version, kind) = device_in(slot, devices)?;
        self.drop()?;
        devices.invoke(kind, self)
    }
}

/// Shifts right, keeping the sign, when `by` is positive, and left when it is negative.
fn shift(x: Cell, by: Cell) -> Cell {
    match by {
        32.. => x >> 31,
        0..32 => x >> by,
        -31..0 => x << -by,
        ..-31 => 0,
    }
}

fn device_in(slot: Cell, devices: &dyn Devices) -> Result<(Cell, Cell), Trap> {
    devices.slots().get(slot as usize).copied().ok_or(Trap::UnknownDevice(slot))
}
