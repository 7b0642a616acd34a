//! A plain Nga interpreter, written straight from the rules: the yardstick for the fast one.

use std::mem::{ManuallyDrop, take};

use nga_host::{Cell, Limits, Stop, Trap};

/// The world outside a reference machine.
pub trait World {
    fn slots(&self) -> &[(Cell, Cell)];
    fn invoke(&mut self, kind: Cell, data: &mut Stack, memory: &mut [Cell]) -> Result<(), Trap>;
}

/// A world whose only device is output.
impl World for Vec<u8> {
    fn slots(&self) -> &[(Cell, Cell)] {
        &[(0, 0)]
    }

    fn invoke(&mut self, _: Cell, data: &mut Stack, _: &mut [Cell]) -> Result<(), Trap> {
        self.push(data.pop().ok_or_else(|| cold(Trap::DataUnderflow))? as u8);
        Ok(())
    }
}

/// A stack of a fixed size.
#[derive(Default)]
pub struct Stack {
    cells: Box<[Cell]>,
    depth: usize,
}

impl Stack {
    fn new(size: usize) -> Self {
        Self { cells: vec![0; size].into(), depth: 0 }
    }

    /// Bottom first.
    pub fn values(&self) -> &[Cell] {
        &self.cells[..self.depth]
    }

    pub fn set(&mut self, values: &[Cell]) {
        self.cells[..values.len()].copy_from_slice(values);
        self.depth = values.len();
    }

    #[inline(always)]
    pub fn push(&mut self, n: Cell) -> Option<()> {
        *self.cells.get_mut(self.depth)? = n;
        self.depth += 1;
        Some(())
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Cell> {
        let n = *self.cells.get(self.depth.wrapping_sub(1))?;
        self.depth -= 1;
        Some(n)
    }
}

#[derive(Default)]
pub struct Reference {
    pub memory: Vec<Cell>,
    pub data: Stack,
    pub address: Stack,
    pub ip: Cell,
    pub fuel: u64,
}

impl Reference {
    pub fn new(cells: &[Cell], limits: Limits) -> Self {
        let mut memory = vec![0; limits.memory];
        memory[..cells.len()].copy_from_slice(cells);
        let [data, address] = [limits.data, limits.address].map(Stack::new);
        Self { memory, data, address, ip: 0, fuel: u64::MAX }
    }

    /// Runs until the address stack is empty, showing `observe` each bundle's address and value.
    #[inline(never)]
    pub fn run(
        &mut self,
        world: &mut impl World,
        observe: impl FnMut(Cell, Cell),
    ) -> Result<Stop, Trap> {
        // The fields of a local that nothing points to, not even a destructor, stay in registers.
        let mut local = ManuallyDrop::new(take(self));
        let result = local.run_bundles(world, observe);
        *self = ManuallyDrop::into_inner(local);
        result
    }

    #[inline(always)]
    fn run_bundles(
        &mut self,
        world: &mut impl World,
        mut observe: impl FnMut(Cell, Cell),
    ) -> Result<Stop, Trap> {
        loop {
            self.fuel = self.fuel.checked_sub(1).ok_or_else(|| cold(Trap::OutOfFuel))?;
            let bundle = self.load(self.ip)?;
            let mut opcodes = bundle as u32;
            // A byte above 29 has its top bit set, or gets it by adding 98.
            if (opcodes | opcodes.wrapping_add(0x6262_6262)) & 0x8080_8080 != 0 {
                return Err(Trap::BadOpcode(bundle));
            }
            observe(self.ip, bundle);
            while opcodes != 0 {
                if let Some(stop) = self.execute(opcodes as u8, world)? {
                    return Ok(stop);
                }
                opcodes >>= 8;
            }
            self.ip = self.ip.wrapping_add(1);
            if self.address.depth == 0 {
                return Ok(Stop::Returned);
            }
        }
    }

    /// Every check comes before every change, so a trap leaves the operands in place.
    #[inline(always)]
    fn execute(&mut self, opcode: u8, world: &mut impl World) -> Result<Option<Stop>, Trap> {
        match opcode {
            0 => {}
            1 => {
                self.room()?;
                self.data.push(self.load(self.ip.wrapping_add(1))?);
                self.ip = self.ip.wrapping_add(1);
            }
            2 => self.replace(|[n]| [n, n])?,
            3 => self.replace(|[_]| [])?,
            4 => self.replace(|[x, y]| [y, x])?,
            5 => {
                let [n] = self.peek()?;
                self.push_address(n)?;
                self.data.pop();
            }
            6 => {
                self.room()?;
                self.data.push(self.address.pop().ok_or_else(|| cold(Trap::AddressUnderflow))?);
            }
            7 => self.jump(1)?,
            8 => {
                self.peek::<1>()?;
                self.push_address(self.ip)?;
                self.jump(1)?;
            }
            9 if self.peek::<2>()?[0] == 0 => self.replace(|[_, _]| [])?,
            9 => {
                self.push_address(self.ip)?;
                self.jump(2)?;
            }
            10 => self.ip = self.address.pop().ok_or_else(|| cold(Trap::AddressUnderflow))?,
            11 => self.replace(|[x, y]| [-Cell::from(x == y)])?,
            12 => self.replace(|[x, y]| [-Cell::from(x != y)])?,
            13 => self.replace(|[x, y]| [-Cell::from(x < y)])?,
            14 => self.replace(|[x, y]| [-Cell::from(x > y)])?,
            15 => {
                let n = match self.peek()? {
                    [-1] => self.data.depth as Cell - 1,
                    [-2] => self.address.depth as Cell,
                    [-3] => self.memory.len() as Cell,
                    [-4] => -2_147_483_647,
                    [-5] => 2_147_483_646,
                    [a] => self.load(a)?,
                };
                self.replace(|[_]| [n])?;
            }
            16 => {
                let [n, a] = self.peek()?;
                *self.memory.get_mut(a as usize).ok_or_else(|| cold(Trap::BadAddress(a)))? = n;
                self.replace(|[_, _]| [])?;
            }
            17 => self.replace(|[x, y]| [x.wrapping_add(y)])?,
            18 => self.replace(|[x, y]| [x.wrapping_sub(y)])?,
            19 => self.replace(|[x, y]| [x.wrapping_mul(y)])?,
            20 if self.peek::<2>()?[1] == 0 => return Err(Trap::DivisionByZero),
            20 => self.replace(|[x, y]| [x.wrapping_rem(y), x.wrapping_div(y)])?,
            21 => self.replace(|[x, y]| [x & y])?,
            22 => self.replace(|[x, y]| [x | y])?,
            23 => self.replace(|[x, y]| [x ^ y])?,
            24 => self.replace(|[x, y]| match y {
                ..=-32 => [0],
                -31..0 => [x << -y],
                0..32 => [x >> y],
                32.. => [-Cell::from(x < 0)],
            })?,
            25 if self.peek()? != [0] => {}
            25 => {
                self.ip = self.address.pop().ok_or_else(|| cold(Trap::AddressUnderflow))?;
                self.data.pop();
            }
            26 => return Ok(Some(Stop::Halted)),
            27 => self.replace(|[]| [world.slots().len() as Cell])?,
            _ => {
                let [slot] = self.peek()?;
                if opcode == 28 {
                    self.room()?;
                }
                let device = world.slots().get(slot as usize).copied();
                let (version, kind) = device.ok_or_else(|| cold(Trap::UnknownDevice(slot)))?;
                self.data.pop();
                match opcode {
                    28 => self.replace(|[]| [version, kind])?,
                    _ => self.invoke(kind, world)?,
                }
            }
        }
        Ok(None)
    }

    /// Lends the device the stack alone, so that nothing points to the machine.
    #[inline(always)]
    fn invoke(&mut self, kind: Cell, world: &mut impl World) -> Result<(), Trap> {
        let mut data = take(&mut self.data);
        let result = world.invoke(kind, &mut data, &mut self.memory);
        self.data = data;
        result
    }

    #[inline(always)]
    fn load(&self, a: Cell) -> Result<Cell, Trap> {
        self.memory.get(a as usize).copied().ok_or_else(|| cold(Trap::BadAddress(a)))
    }

    #[inline(always)]
    fn peek<const N: usize>(&self) -> Result<[Cell; N], Trap> {
        // Cell by cell: one wide load of cells that were stored apart stalls the processor.
        let top = self.data.cells.get(self.data.depth.wrapping_sub(N)..self.data.depth);
        top.map(|top| std::array::from_fn(|i| top[i])).ok_or_else(|| cold(Trap::DataUnderflow))
    }

    #[inline(always)]
    fn room(&self) -> Result<(), Trap> {
        if self.data.depth < self.data.cells.len() { Ok(()) } else { Err(Trap::DataOverflow) }
    }

    /// Replaces the top `N` values with the `M` that `f` makes of them.
    #[inline(always)]
    fn replace<const N: usize, const M: usize>(
        &mut self,
        f: impl FnOnce([Cell; N]) -> [Cell; M],
    ) -> Result<(), Trap> {
        let results = f(self.peek()?);
        let base = self.data.depth - N;
        *self.data.cells[base..].first_chunk_mut().ok_or_else(|| cold(Trap::DataOverflow))? =
            results;
        self.data.depth = base + M;
        Ok(())
    }

    #[inline(always)]
    fn push_address(&mut self, a: Cell) -> Result<(), Trap> {
        self.address.push(a).ok_or_else(|| cold(Trap::AddressOverflow))
    }

    /// Jumps to the address on top, and drops `operands` values.
    #[inline(always)]
    fn jump(&mut self, operands: usize) -> Result<(), Trap> {
        self.ip = self.peek::<1>()?[0].wrapping_sub(1);
        self.data.depth -= operands;
        Ok(())
    }
}

/// Tells the compiler that traps are rare.
#[cold]
fn cold(trap: Trap) -> Trap {
    trap
}
