//! The machine that hosts and devices see, and the loop that passes its work from tier to tier.

use std::mem;
use std::ops::Deref;

use nga_host::internal::Opcode;
use nga_host::{Cell, Image, ImageError, Interpreter, Limits, Stop, Trap, device};

use crate::choice::Engine;
use crate::code_map::CodeMap;
use crate::floats::{FloatFault, FloatOperation, Floats};
use crate::fused;
use crate::parts::{Buffer, OUTPUT_SIZE, Parts};
use crate::shortcuts::Shortcuts;

/// Everything outside the machine. Only `slots` and `invoke` are needed; the rest is for speed.
///
/// `slots` and `shortcuts` may differ from run to run, but must stay the same during one.
pub trait Devices {
    /// The version and type of the device in each slot. Slot 0 is output.
    fn slots(&self) -> &[(Cell, Cell)];

    /// Invokes the device of type `kind`, whose arguments are on the machine's data stack.
    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap>;

    fn shortcuts(&self) -> Shortcuts {
        Shortcuts::default()
    }

    /// Takes the output that [`Shortcuts::printing`] lets the engine collect. It comes before any
    /// other device is invoked, and before a run ends.
    fn print(&mut self, _bytes: &[u8]) -> Result<(), Trap> {
        Err(Trap::Device)
    }

    /// Some of the bytes that reading from a file would give next, or none. It must not wait.
    fn unread(&mut self, _handle: Cell) -> &[u8] {
        &[]
    }

    /// Moves past the first `count` bytes that `unread` last gave. This comes before any device is
    /// invoked, and before a run ends.
    fn consume(&mut self, _handle: Cell, _count: usize) {}
}

/// A plain machine with an engine. It dereferences to the plain one for reading, while every change
/// goes through the methods here, so that the engine sees it.
pub struct Machine {
    parts: Parts,
    engine: Engine,
}

impl Deref for Machine {
    type Target = nga_host::Machine;

    fn deref(&self) -> &nga_host::Machine {
        &self.parts.plain
    }
}

/// These do as the plain machine's methods of the same names.
impl Machine {
    pub fn push(&mut self, n: Cell) -> Result<(), Trap> {
        self.parts.plain.push(n)
    }

    pub fn pop(&mut self) -> Result<Cell, Trap> {
        self.parts.plain.pop()
    }

    pub fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        self.parts.store(address, n)
    }

    pub fn store_string(&mut self, address: Cell, bytes: &[u8]) -> Result<(), Trap> {
        self.store_text(address, bytes)
    }

    pub fn store_text<C>(&mut self, address: Cell, text: &[C]) -> Result<(), Trap>
    where
        C: Copy + Into<Cell>,
    {
        self.parts.code.forget(address as usize, text.len() + 1);
        self.parts.plain.store_text(address, text)
    }

    pub fn set_address_stack(&mut self, addresses: &[Cell]) {
        self.parts.plain.set_address_stack(addresses);
    }

    pub fn set_watch(&mut self, address: Option<Cell>) {
        self.parts.plain.set_watch(address);
        if let Some(address) = address {
            self.parts.code.forget(address as usize, 1);
        }
    }

    pub fn set_ip(&mut self, ip: Cell) {
        self.parts.plain.ip = ip;
    }

    pub fn set_fuel(&mut self, fuel: u64) {
        self.parts.plain.fuel = fuel;
    }
}

impl Machine {
    /// Takes over a plain machine, such as the one that [`Interpreter::load`] gives.
    pub fn new(mut plain: nga_host::Machine, engine: Engine) -> Self {
        let mut code = CodeMap::new(0);
        if engine != Engine::Plain {
            fused::prepare(plain.state());
            code = CodeMap::new(plain.memory().len());
        }
        let parts = Parts { plain, code, floats: Floats::new(), output: Buffer::new(OUTPUT_SIZE) };
        Self { parts, engine }
    }

    /// Loads a RETRO image into a new machine, which watches for `err:notfound`.
    pub fn load(
        image: &Image,
        limits: Limits,
        engine: Engine,
    ) -> Result<(Interpreter, Self), ImageError> {
        let (interpreter, plain) = Interpreter::load(image, limits)?;
        Ok((interpreter, Self::new(plain, engine)))
    }

    pub fn engine(&self) -> Engine {
        self.engine
    }

    pub fn floats(&mut self) -> &mut Floats {
        &mut self.parts.floats
    }

    /// Carries out an operation of the float device.
    pub fn float(&mut self, operation: FloatOperation) -> Result<(), FloatFault> {
        self.parts.floats.apply(operation, &mut self.parts.plain)
    }

    /// Sets the machine up so that its next run interprets `token`, of bytes or of code points.
    pub fn begin<C>(&mut self, interpreter: &Interpreter, token: &[C]) -> Result<(), Trap>
    where
        C: Copy + Into<Cell>,
    {
        self.parts.code.forget(interpreter.tib as usize, token.len() + 1);
        interpreter.begin_text(&mut self.parts.plain, token)
    }

    /// Interprets `token`. [`Stop::Arrived`] means an unknown word.
    pub fn feed(
        &mut self,
        interpreter: &Interpreter,
        token: &[u8],
        devices: &mut dyn Devices,
    ) -> Result<Stop, Trap> {
        self.begin(interpreter, token)?;
        self.run(devices)
    }

    /// Lends the plain machine to a device that leaves memory, `ip` and the address stack alone.
    pub(crate) fn lend(&mut self) -> &mut nga_host::Machine {
        &mut self.parts.plain
    }

    /// Lends it to a device that may store anywhere.
    pub(crate) fn lend_for_storing(&mut self) -> &mut nga_host::Machine {
        self.parts.code.forget_all();
        &mut self.parts.plain
    }

    /// Runs from `ip`. A device may run it in turn, if it restores `ip` and the address stack.
    pub fn run(&mut self, devices: &mut dyn Devices) -> Result<Stop, Trap> {
        let mut run = Run { shortcuts: devices.shortcuts(), machine: self, devices };
        let result = match run.machine.engine {
            Engine::Plain => run.plainly(),
            _ => run.fused(),
        };
        run.hand_over().and(result)
    }
}

/// A machine and its devices, for the length of one run.
struct Run<'a> {
    machine: &'a mut Machine,
    devices: &'a mut dyn Devices,
    shortcuts: Shortcuts,
}

impl Run<'_> {
    /// The plain machine moves out to run its own loop, and moves back in for each device.
    fn plainly(&mut self) -> Result<Stop, Trap> {
        let nothing = Limits { memory: 0, data: 0, address: 0 };
        let stand_in = nga_host::Machine::new(&Image::new(Vec::new()), nothing);
        let stand_in = stand_in.expect("an empty image fits any memory");
        let mut plain = mem::replace(&mut self.machine.parts.plain, stand_in);
        let result = plain.run(self);
        self.machine.parts.plain = plain;
        result
    }

    fn fused(&mut self) -> Result<Stop, Trap> {
        loop {
            fused::run(&mut self.machine.parts, 0)?;
            if let Some(stop) = self.step()? {
                return Ok(stop);
            }
        }
    }

    /// Runs one bundle with every check, as one turn of the plain machine's loop does.
    fn step(&mut self) -> Result<Option<Stop>, Trap> {
        let plain = &mut self.machine.parts.plain;
        let (ip, fuel_left) = (plain.ip, plain.fuel.checked_sub(1).ok_or(Trap::OutOfFuel)?);
        let state = plain.state();
        state.arrived = state.watch == Some(ip) && !state.arrived;
        if state.arrived {
            return Ok(Some(Stop::Arrived));
        }
        plain.fuel = fuel_left;
        let &bundle = plain.memory().get(ip as usize).ok_or(Trap::BadAddress(ip))?;
        self.finish(&Opcode::unpack(bundle)?)
    }

    /// Runs the last opcodes of a bundle, and moves on to the next.
    fn finish(&mut self, opcodes: &[Opcode]) -> Result<Option<Stop>, Trap> {
        for &opcode in opcodes {
            match opcode {
                Opcode::Nop => {}
                Opcode::Halt => return Ok(Some(Stop::Halted)),
                _ => self.execute(opcode)?,
            }
        }
        let plain = &mut self.machine.parts.plain;
        plain.ip = plain.ip.wrapping_add(1);
        Ok(plain.address_stack().is_empty().then_some(Stop::Returned))
    }

    /// The plain machine does the work. The engine only has to see stores and serve devices.
    fn execute(&mut self, opcode: Opcode) -> Result<(), Trap> {
        let parts = &mut self.machine.parts;
        if let (Opcode::Store, &[.., _, address]) = (opcode, parts.plain.data_stack()) {
            parts.code.forget(address as usize, 1);
        }
        let mut request = Request { devices: self.devices, kind: None };
        parts.plain.execute(opcode, &mut request)?;
        request.kind.map_or(Ok(()), |kind| self.serve(kind))
    }

    fn serve(&mut self, kind: Cell) -> Result<(), Trap> {
        let is_covered = |&value: &Cell| self.shortcuts.printing.covers(value);
        if kind == device::OUTPUT && self.machine.data_stack().last().is_some_and(is_covered) {
            return self.collect_output();
        }
        // Floats touch nothing outside the machine, so the output can wait.
        if kind != device::FLOATS {
            self.hand_over()?;
        }
        self.devices.invoke(kind, self.machine)
    }

    fn collect_output(&mut self) -> Result<(), Trap> {
        if self.machine.parts.output.length == OUTPUT_SIZE {
            self.hand_over()?;
        }
        let byte = self.machine.pop()? as u8;
        let output = &mut self.machine.parts.output;
        output.bytes[output.length] = byte;
        output.length += 1;
        Ok(())
    }

    /// Tells the devices what the shortcuts have done in their place.
    fn hand_over(&mut self) -> Result<(), Trap> {
        let output = &mut self.machine.parts.output;
        match mem::take(&mut output.length) {
            0 => Ok(()),
            length => self.devices.print(&output.bytes[..length]),
        }
    }
}

impl nga_host::Devices for Run<'_> {
    fn slots(&self) -> &[(Cell, Cell)] {
        self.devices.slots()
    }

    fn invoke(&mut self, kind: Cell, plain: &mut nga_host::Machine) -> Result<(), Trap> {
        mem::swap(plain, &mut self.machine.parts.plain);
        let result = self.serve(kind);
        mem::swap(plain, &mut self.machine.parts.plain);
        result
    }
}

/// Shows the plain machine the slots, and notes which device it asks for.
struct Request<'a> {
    devices: &'a dyn Devices,
    kind: Option<Cell>,
}

impl nga_host::Devices for Request<'_> {
    fn slots(&self) -> &[(Cell, Cell)] {
        self.devices.slots()
    }

    fn invoke(&mut self, kind: Cell, _: &mut nga_host::Machine) -> Result<(), Trap> {
        self.kind = Some(kind);
        Ok(())
    }
}
