//! The machine that hosts and devices see, and the loop that passes its work from tier to tier.

use std::ops::Deref;
use std::{array, mem};

use nga_host::device::file;
use nga_host::{Cell, Image, ImageError, Interpreter, Limits, Stop, Trap, device};

use crate::buffers::{PRINTER, READERS, WINDOW_SIZE, WRITER, reader_of};
use crate::choice::Engine;
use crate::code_map::CodeMap;
use crate::floats::{FloatFault, FloatOperation, Floats};
use crate::fused::{self, Interpreted};
#[cfg(feature = "native")]
use crate::native;
use crate::runner::{Progress, Runner};
use crate::shortcuts::{Shortcuts, Unread};
use crate::stacks::Stacks;
use crate::state::EngineState;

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

    /// What reading from a file would give next, as far as that is known without waiting.
    fn unread(&mut self, _handle: Cell) -> Unread<'_> {
        Unread::default()
    }

    /// Moves past the first `count` bytes that `unread` last gave. This comes before any device is
    /// invoked, and before a run ends.
    fn consume(&mut self, _handle: Cell, _count: usize) {}

    /// How many bytes can be written to a file with nothing happening but that they are buffered.
    /// It must be 0 for a file that has unread bytes.
    fn room(&mut self, _handle: Cell) -> usize {
        0
    }

    /// Writes bytes for which `room` was last given. This comes when `consume` would.
    fn append(&mut self, _handle: Cell, _bytes: &[u8]) {}
}

/// A plain machine with an engine. It dereferences to the plain one for reading, while every change
/// goes through the methods here, so that the engine sees it.
pub struct Machine {
    state: EngineState,
    engine: Engine,
    #[cfg(feature = "native")]
    tier: native::Tier,
}

impl Deref for Machine {
    type Target = nga_host::Machine;

    fn deref(&self) -> &nga_host::Machine {
        &self.state.plain
    }
}

/// These do as the plain machine's methods of the same names.
impl Machine {
    pub fn push(&mut self, n: Cell) -> Result<(), Trap> {
        self.state.plain.push(n)
    }

    pub fn pop(&mut self) -> Result<Cell, Trap> {
        self.state.plain.pop()
    }

    pub fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        self.state.store(address, n)
    }

    pub fn store_string(&mut self, address: Cell, bytes: &[u8]) -> Result<(), Trap> {
        self.store_text(address, bytes)
    }

    pub fn store_text<C>(&mut self, address: Cell, text: &[C]) -> Result<(), Trap>
    where
        C: Copy + Into<Cell>,
    {
        self.state.code.forget(address as usize, text.len() + 1);
        self.state.plain.store_text(address, text)
    }

    pub fn set_address_stack(&mut self, addresses: &[Cell]) {
        self.state.redirect().set_address_stack(addresses);
    }

    pub fn set_watch(&mut self, address: Option<Cell>) {
        self.state.redirect().set_watch(address);
        if let Some(address) = address {
            self.state.code.forget(address as usize, 1);
        }
    }

    pub fn set_ip(&mut self, ip: Cell) {
        self.state.redirect().ip = ip;
    }

    pub fn set_fuel(&mut self, fuel: u64) {
        self.state.redirect().fuel = fuel;
    }
}

impl Machine {
    /// Takes over a plain machine, such as the one that [`Interpreter::load`] gives. If the system
    /// has no memory left for the engine's tables, the machine runs as [`Engine::Plain`].
    pub fn new(mut plain: nga_host::Machine, engine: Engine) -> Self {
        let code = match engine {
            Engine::Plain => None,
            _ => CodeMap::new(plain.memory().len(), &fused::SPANS),
        };
        let engine = if code.is_some() { engine } else { Engine::Plain };
        if engine != Engine::Plain {
            fused::prepare(plain.storage());
        }
        Self {
            state: EngineState::new(plain, code.unwrap_or_default()),
            engine,
            #[cfg(feature = "native")]
            tier: native::Tier::of(engine),
        }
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

    /// How many bundles have run in the units of native code.
    pub fn native_bundles(&self) -> u64 {
        self.state.native_bundles
    }

    /// How many have run in its strips, which are the cheap kind.
    pub fn strip_bundles(&self) -> u64 {
        self.state.strip_bundles
    }

    /// Exchanges both stacks for those that were set aside, in a time that their depth does not affect.
    pub fn swap_stacks(&mut self, other: &mut Stacks) {
        other.swap_with(self.state.redirect().storage());
    }

    pub fn floats(&mut self) -> &mut Floats {
        &mut self.state.floats
    }

    /// Carries out an operation of the float device.
    pub fn float(&mut self, operation: FloatOperation) -> Result<(), FloatFault> {
        self.state.floats.apply(operation, &mut self.state.plain)
    }

    /// Sets the machine up so that its next run interprets `token`, of bytes or of code points.
    pub fn begin<C>(&mut self, interpreter: &Interpreter, token: &[C]) -> Result<(), Trap>
    where
        C: Copy + Into<Cell>,
    {
        self.state.code.forget(interpreter.tib as usize, token.len() + 1);
        interpreter.begin_text(self.state.redirect(), token)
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

    /// Lends the plain machine to a device that leaves `ip` and the address stack alone, and stores
    /// into no cells but `count` from `start`.
    pub(crate) fn lend(&mut self, start: Cell, count: usize) -> &mut nga_host::Machine {
        self.state.code.forget(start as usize, count);
        &mut self.state.plain
    }

    /// Runs from `ip`. A device may run it in turn, if it restores `ip` and the address stack.
    pub fn run(&mut self, devices: &mut dyn Devices) -> Result<Stop, Trap> {
        self.state.redirect();
        let mut run = Run { shortcuts: devices.shortcuts(), machine: self, devices };
        let result = match run.machine.engine {
            Engine::Plain => run.plainly(),
            #[cfg(feature = "native")]
            Engine::Native | Engine::Eager | Engine::Strips
                if native::is_worth_running(&run.machine.state) =>
            {
                native::run(&mut run)
            }
            _ => run.fused(),
        };
        run.machine.state.redirect();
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
    /// It takes no shortcut.
    fn plainly(&mut self) -> Result<Stop, Trap> {
        let nothing = Limits { memory: 0, data: 0, address: 0 };
        let stand_in = nga_host::Machine::new(&Image::new(Vec::new()), nothing);
        let stand_in = stand_in.expect("an empty image fits any memory");
        let mut plain = mem::replace(&mut self.machine.state.plain, stand_in);
        let result = plain.run(self);
        self.machine.state.plain = plain;
        result
    }

    fn fused(&mut self) -> Result<Stop, Trap> {
        loop {
            if let Some(stop) = self.interpret()? {
                return Ok(stop);
            }
        }
    }

    fn take_shortcut(&mut self, kind: Cell) -> bool {
        self.machine.state.take_shortcut(kind, &self.shortcuts)
    }

    /// Opens afresh the window that this use of a device needs, and tells whether there is one.
    fn open_window(&mut self, kind: Cell) -> Result<bool, Trap> {
        let Shortcuts { printing, files, .. } = self.shortcuts;
        match (kind, self.machine.data_stack()) {
            (device::OUTPUT, &[.., c]) if printing.covers(c) => {
                self.print()?;
                self.machine.state.buffers.open(PRINTER, 0, WINDOW_SIZE);
            }
            (device::FILES, &[.., handle, file::READ | file::TELL]) if files => {
                self.close_writer();
                self.close_reader(reader_of(handle));
                self.machine.state.buffers.fill(handle, self.devices.unread(handle));
            }
            (device::FILES, &[.., handle, file::WRITE]) if files => {
                self.close_writer();
                if self.machine.state.buffers.windows[reader_of(handle)].handle == handle {
                    self.close_reader(reader_of(handle));
                }
                self.machine.state.buffers.open(WRITER, handle, self.devices.room(handle));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Invokes a device, and then opens again the windows of the files that are in use.
    fn invoke(&mut self, kind: Cell) -> Result<(), Trap> {
        let windows = &self.machine.state.buffers.windows;
        let in_use: [_; WRITER + 1] = array::from_fn(|index| windows[index].handle_in_use());
        self.hand_over()?;
        self.devices.invoke(kind, self.machine)?;
        let buffers = &mut self.machine.state.buffers;
        for &handle in in_use[..READERS].iter().flatten() {
            buffers.fill(handle, self.devices.unread(handle));
        }
        if let Some(handle) = in_use[WRITER] {
            buffers.open(WRITER, handle, self.devices.room(handle));
        }
        Ok(())
    }

    /// Tells the devices what the shortcuts have done in their place.
    fn hand_over(&mut self) -> Result<(), Trap> {
        if self.shortcuts.files {
            for window in 0..READERS {
                self.close_reader(window);
            }
            self.close_writer();
        }
        self.print()
    }

    #[inline]
    fn close_reader(&mut self, window: usize) {
        if let Some((handle, bytes)) = self.machine.state.buffers.close(window) {
            self.devices.consume(handle, bytes.len());
        }
    }

    #[inline]
    fn close_writer(&mut self) {
        if let Some((handle, bytes)) = self.machine.state.buffers.close(WRITER) {
            self.devices.append(handle, bytes);
        }
    }

    /// The window stays open, since nothing that a device does can spoil it.
    #[inline]
    fn print(&mut self) -> Result<(), Trap> {
        match self.machine.state.buffers.rewind(PRINTER) {
            [] => Ok(()),
            bytes => self.devices.print(bytes),
        }
    }
}

impl Runner for Run<'_> {
    fn state(&mut self) -> &mut EngineState {
        &mut self.machine.state
    }

    fn slots(&self) -> &[(Cell, Cell)] {
        self.devices.slots()
    }

    fn interpret(&mut self) -> Progress {
        let (state, slots) = (&mut self.machine.state, self.devices.slots());
        let fuel = state.plain.fuel;
        let interpreted = fused::run(state, slots, &self.shortcuts)?;
        state.interpreted_bundles += fuel - state.plain.fuel + 1;
        match interpreted {
            Interpreted::Paused => Ok(None),
            Interpreted::Before => self.step(),
            Interpreted::Within(rest) => self.finish(&rest),
            Interpreted::Returned => Ok(Some(Stop::Returned)),
        }
    }

    fn serve(&mut self, kind: Cell) -> Result<(), Trap> {
        match kind {
            _ if self.take_shortcut(kind) => Ok(()),
            _ if self.open_window(kind)? && self.take_shortcut(kind) => Ok(()),
            // Floats touch nothing outside the machine, so nothing need be handed over.
            device::FLOATS => self.devices.invoke(kind, self.machine),
            _ => self.invoke(kind),
        }
    }
}

#[cfg(feature = "native")]
impl native::Host for Run<'_> {
    fn tier(&mut self) -> (&mut native::Tier, &mut EngineState, native::Surroundings<'_>) {
        let Machine { tier, state, .. } = self.machine;
        let (slots, shortcuts) = (self.devices.slots(), &self.shortcuts);
        (tier, state, native::Surroundings { slots, shortcuts })
    }
}

impl nga_host::Devices for Run<'_> {
    fn slots(&self) -> &[(Cell, Cell)] {
        self.devices.slots()
    }

    fn invoke(&mut self, kind: Cell, plain: &mut nga_host::Machine) -> Result<(), Trap> {
        mem::swap(plain, &mut self.machine.state.plain);
        let result = self.devices.invoke(kind, self.machine);
        mem::swap(plain, &mut self.machine.state.plain);
        result
    }
}
