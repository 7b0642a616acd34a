//! A plain Nga interpreter, written straight from the rules: the yardstick for the fast one.

use nga_host::{Cell, Limits, Stop, Trap};

/// The world outside a reference machine.
pub trait World {
    fn slots(&self) -> &[(Cell, Cell)];
    fn invoke(&mut self, kind: Cell, machine: &mut Reference) -> Result<(), Trap>;
}

/// A world whose only device is output.
impl World for Vec<u8> {
    fn slots(&self) -> &[(Cell, Cell)] {
        &[(0, 0)]
    }

    fn invoke(&mut self, _: Cell, machine: &mut Reference) -> Result<(), Trap> {
        self.push(machine.data.pop().ok_or(Trap::DataUnderflow)? as u8);
        Ok(())
    }
}

pub struct Reference {
    pub memory: Vec<Cell>,
    pub data: Vec<Cell>,
    pub address: Vec<Cell>,
    pub ip: Cell,
    pub fuel: u64,
    limits: Limits,
}

impl Reference {
    pub fn new(cells: &[Cell], limits: Limits) -> Self {
        let mut memory = vec![0; limits.memory];
        memory[..cells.len()].copy_from_slice(cells);
        Self { memory, data: Vec::new(), address: Vec::new(), ip: 0, fuel: u64::MAX, limits }
    }

    /// Runs until the address stack is empty, showing `observe` the address and value of each bundle.
    pub fn run(
        &mut self,
        world: &mut impl World,
        mut observe: impl FnMut(Cell, Cell),
    ) -> Result<Stop, Trap> {
        loop {
            self.fuel = self.fuel.checked_sub(1).ok_or(Trap::OutOfFuel)?;
            let bundle = self.load(self.ip)?;
            let opcodes = bundle.to_le_bytes();
            if opcodes.iter().any(|&opcode| opcode > 29) {
                return Err(Trap::BadOpcode(bundle));
            }
            observe(self.ip, bundle);
            for opcode in opcodes {
                if opcode == 26 {
                    return Ok(Stop::Halted);
                }
                self.execute(opcode, world)?;
            }
            self.ip = self.ip.wrapping_add(1);
            if self.address.is_empty() {
                return Ok(Stop::Returned);
            }
        }
    }

    /// Every check comes before every change, so a trap leaves the operands in place.
    fn execute(&mut self, opcode: u8, world: &mut impl World) -> Result<(), Trap> {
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
                self.data.push(self.address.pop().ok_or(Trap::AddressUnderflow)?);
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
            10 => self.ip = self.address.pop().ok_or(Trap::AddressUnderflow)?,
            11 => self.replace(|[x, y]| [-Cell::from(x == y)])?,
            12 => self.replace(|[x, y]| [-Cell::from(x != y)])?,
            13 => self.replace(|[x, y]| [-Cell::from(x < y)])?,
            14 => self.replace(|[x, y]| [-Cell::from(x > y)])?,
            15 => {
                let n = match self.peek()? {
                    [-1] => self.data.len() as Cell - 1,
                    [-2] => self.address.len() as Cell,
                    [-3] => self.memory.len() as Cell,
                    [-4] => -2_147_483_647,
                    [-5] => 2_147_483_646,
                    [a] => self.load(a)?,
                };
                self.replace(|[_]| [n])?;
            }
            16 => {
                let [n, a] = self.peek()?;
                *self.memory.get_mut(a as usize).ok_or(Trap::BadAddress(a))? = n;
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
                self.ip = self.address.pop().ok_or(Trap::AddressUnderflow)?;
                self.data.pop();
            }
            27 => self.replace(|[]| [world.slots().len() as Cell])?,
            _ => {
                let [slot] = self.peek()?;
                if opcode == 28 {
                    self.room()?;
                }
                let device = world.slots().get(slot as usize).copied();
                let (version, kind) = device.ok_or(Trap::UnknownDevice(slot))?;
                self.data.pop();
                match opcode {
                    28 => self.data.extend([version, kind]),
                    _ => world.invoke(kind, self)?,
                }
            }
        }
        Ok(())
    }

    fn load(&self, a: Cell) -> Result<Cell, Trap> {
        self.memory.get(a as usize).copied().ok_or(Trap::BadAddress(a))
    }

    fn peek<const N: usize>(&self) -> Result<[Cell; N], Trap> {
        self.data.last_chunk().copied().ok_or(Trap::DataUnderflow)
    }

    fn room(&self) -> Result<(), Trap> {
        if self.data.len() < self.limits.data { Ok(()) } else { Err(Trap::DataOverflow) }
    }

    /// Replaces the top `N` values with the `M` that `f` makes of them.
    fn replace<const N: usize, const M: usize>(
        &mut self,
        f: impl FnOnce([Cell; N]) -> [Cell; M],
    ) -> Result<(), Trap> {
        let results = f(self.peek()?);
        if M > N {
            self.room()?;
        }
        self.data.truncate(self.data.len() - N);
        self.data.extend(results);
        Ok(())
    }

    fn push_address(&mut self, a: Cell) -> Result<(), Trap> {
        if self.address.len() == self.limits.address {
            return Err(Trap::AddressOverflow);
        }
        self.address.push(a);
        Ok(())
    }

    /// Jumps to the address on top, and drops `operands` values.
    fn jump(&mut self, operands: usize) -> Result<(), Trap> {
        self.ip = self.peek::<1>()?[0].wrapping_sub(1);
        self.data.truncate(self.data.len() - operands);
        Ok(())
    }
}
