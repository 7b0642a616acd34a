//! A machine at rest: its memory and stacks, and the devices that a run may reach.

use crate::cpu::{Cpu, Stacks, WRAP};
use crate::opcodes::{OPS, Op};
use crate::{Cell, Image, ImageError, Trap, fused};

/// The sizes of memory and of the stacks, in cells. A stack holds at most 16,383.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub memory: usize,
    pub data: usize,
    pub address: usize,
}

impl Limits {
    /// The machine that `retro` runs.
    pub const RETRO: Self = Self { memory: 8_388_608, data: 4096, address: 12_288 };
    /// The machine in which an image is extended.
    pub const GUEST: Self = Self { memory: 524_288, ..Self::RETRO };
}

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
    memory: Vec<Cell>,
    kinds: Vec<fused::Kind>,
    stacks: Box<Stacks>,
    depth: usize,
    nesting: usize,
    limits: Limits,
    /// The one address at which a run stops, and whether it has just stopped there.
    pub(crate) watch: Option<Cell>,
    arrived: bool,
    /// The address of the next bundle.
    pub ip: Cell,
    /// How many more bundles may run.
    pub fuel: u64,
}

impl Machine {
    /// A machine with the image at the bottom of its memory, empty stacks and fuel without end.
    pub fn new(image: &Image, limits: Limits) -> Result<Self, ImageError> {
        let (cells, size) = (image.cells(), limits.memory.min(Cell::MAX as usize));
        let mut memory = vec![0; size];
        let too_large = ImageError::TooLarge(cells.len(), size);
        memory.get_mut(..cells.len()).ok_or(too_large)?.copy_from_slice(cells);
        let [data, address] = [limits.data, limits.address].map(|cells| cells.min(WRAP - 1));
        Ok(Self {
            memory,
            kinds: vec![0; size],
            stacks: vec![[0; _]; 2].try_into().expect("there are two stacks"),
            depth: 0,
            nesting: 0,
            limits: Limits { memory: size, data, address },
            watch: None,
            arrived: false,
            ip: 0,
            fuel: u64::MAX,
        })
    }

    pub fn memory(&self) -> &[Cell] {
        &self.memory
    }

    /// Bottom first.
    pub fn data_stack(&self) -> &[Cell] {
        &self.stacks[0][1..=self.depth]
    }

    /// Bottom first.
    pub fn address_stack(&self) -> &[Cell] {
        &self.stacks[1][..self.nesting]
    }

    /// Replaces the address stack with as much of `addresses` as fits.
    pub fn set_address_stack(&mut self, addresses: &[Cell]) {
        self.nesting = addresses.len().min(self.limits.address);
        self.stacks[1][..self.nesting].copy_from_slice(&addresses[..self.nesting]);
        self.arrived = false;
    }

    #[inline]
    pub fn push(&mut self, n: Cell) -> Result<(), Trap> {
        if self.depth == self.limits.data {
            return Err(Trap::DataOverflow);
        }
        self.depth += 1;
        self.stacks[0][self.depth] = n;
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Result<Cell, Trap> {
        self.depth = self.depth.checked_sub(1).ok_or(Trap::DataUnderflow)?;
        Ok(self.stacks[0][self.depth + 1])
    }

    pub fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        *(self.memory.get_mut(address as usize)).ok_or(Trap::BadAddress(address))? = n;
        fused::forget(&mut self.kinds, address as usize);
        Ok(())
    }

    /// The low bytes of the cells from `address` up to a 0.
    pub fn string(&self, address: Cell) -> Result<Vec<u8>, Trap> {
        let cells = (self.memory.get(address as usize..)).ok_or(Trap::BadAddress(address))?;
        Ok(cells.iter().take_while(|&&c| c != 0).map(|&c| c as u8).collect())
    }

    /// Stores the bytes, one a cell, and a 0.
    pub fn store_string(&mut self, address: Cell, bytes: &[u8]) -> Result<(), Trap> {
        (bytes.iter().chain(&[0]).zip(0..))
            .try_for_each(|(&byte, i)| self.store(address.wrapping_add(i), byte.into()))
    }

    /// Runs from `ip`. A device may run it in turn, if it restores `ip` and the address stack.
    pub fn run(&mut self, devices: &mut dyn Devices) -> Result<Stop, Trap> {
        loop {
            self.run_fused()?;
            let fuel_left = self.fuel.checked_sub(1).ok_or(Trap::OutOfFuel)?;
            self.arrived = self.watch == Some(self.ip) && !self.arrived;
            if self.arrived {
                return Ok(Stop::Arrived);
            }
            self.fuel = fuel_left;
            let mut rest = self.bundle()?;
            while rest != 0 {
                let op = OPS[rest as usize & 0xff];
                rest >>= 8;
                match op {
                    Op::en => return Ok(Stop::Halted),
                    Op::ie | Op::iq | Op::ii => self.io(op, devices)?,
                    _ => self.on_cpu(|cpu| cpu.execute(op))?,
                }
            }
            self.ip = self.ip.wrapping_add(1);
            if self.nesting == 0 {
                return Ok(Stop::Returned);
            }
        }
    }

    fn bundle(&self) -> Result<Cell, Trap> {
        let &bundle = self.memory.get(self.ip as usize).ok_or(Trap::BadAddress(self.ip))?;
        // Adding 98 carries a byte above 29 into its top bit.
        match (bundle | bundle.wrapping_add(0x6262_6262)) as u32 & 0x8080_8080 {
            0 => Ok(bundle),
            _ => Err(Trap::BadOpcode(bundle)),
        }
    }

    fn io(&mut self, op: Op, devices: &mut dyn Devices) -> Result<(), Trap> {
        if op == Op::ie {
            return self.push(devices.slots().len() as Cell);
        }
        let &slot = self.data_stack().last().ok_or(Trap::DataUnderflow)?;
        if op == Op::iq && self.depth == self.limits.data {
            return Err(Trap::DataOverflow);
        }
        let device = devices.slots().get(slot as usize).copied();
        let (version, kind) = device.ok_or(Trap::UnknownDevice(slot))?;
        self.pop()?;
        match op {
            Op::iq => self.push(version).and(self.push(kind)),
            _ => devices.invoke(kind, self),
        }
    }

    #[inline(never)]
    fn run_fused(&mut self) -> Result<(), Trap> {
        let watch = self.watch;
        self.on_cpu(
            #[inline(always)]
            |cpu| cpu.run_fused(&watch),
        )
    }

    #[inline(always)]
    fn on_cpu(&mut self, work: impl FnOnce(&mut Cpu) -> Result<(), Trap>) -> Result<(), Trap> {
        let mut cpu = Cpu {
            // Cut to the same length, so that one bounds check serves both.
            kinds: &mut self.kinds[..self.memory.len()],
            memory: std::cell::Cell::from_mut(&mut self.memory[..]).as_slice_of_cells(),
            ahead: &[],
            top: self.stacks[0][self.depth],
            stacks: &mut self.stacks,
            depth: self.depth,
            nesting: self.nesting,
            ip: self.ip as usize,
            fuel: self.fuel,
            limits: self.limits,
            diverted: false,
        };
        cpu.go(cpu.ip);
        let result = work(&mut cpu);
        cpu.stacks[0][cpu.depth] = cpu.top;
        (self.ip, self.fuel) = (cpu.ip as Cell, cpu.fuel);
        (self.depth, self.nesting) = (cpu.depth, cpu.nesting);
        result
    }
}
