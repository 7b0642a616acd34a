//! All the devices of one machine, and the passing of each call to the one that it is for.

use nga_engine::{Machine, Printing, Shortcuts};
use nga_host::device::scripting::{ARGUMENT, ARGUMENT_COUNT};
use retro_source::dialect::devices::Device;
use retro_source::dialect::habits::Encoding;

use super::call::{Call, Request, given};
use super::console::Console;
use super::files::OpenFiles;
use super::keyboard::Keyboard;
use super::meter::Meter;
use super::needs::Need;
use super::system::System;
use super::table::Table;
use super::{
    blocks, clock, cores, file_operations, floats, folders, handlers, listener, scripting, simple,
    unix, unsigned,
};
use crate::fault::Fault;
use crate::reading::Reading;
use crate::world::clock::Clock;
use crate::world::environment::Environment;
use crate::world::glossary::Glossary;
use crate::world::stopper::Stopper;
use crate::world::{Random, World};

pub struct Peripherals {
    pub table: Table,
    pub console: Console,
    pub keyboard: Keyboard,
    pub files: OpenFiles,
    pub handlers: handlers::Handlers,
    pub cores: cores::Cores,
    pub unsigned: unsigned::Unsigned,
    pub meter: Meter,
    pub stopper: Stopper,
    /// The sources that are being read, outermost first.
    pub readings: Vec<Reading>,
    /// Whether the program has asked for its arguments, or for their number.
    pub were_arguments_read: bool,
    encoding: Encoding,
    blocks: blocks::Blocks,
    world_name: &'static str,
    arguments: Vec<Vec<u8>>,
    clock: Option<Box<dyn Clock>>,
    random: Option<Random>,
    glossary: Option<Glossary>,
    environment: Option<Environment>,
    system: Option<Box<dyn System>>,
}

impl Peripherals {
    pub fn new(table: Table, encoding: Encoding, meter: Meter, world: World) -> Self {
        Self {
            table,
            console: Console::new(world.output, world.reporter),
            keyboard: Keyboard::new(world.input),
            files: OpenFiles::new(world.files),
            handlers: handlers::Handlers::default(),
            cores: cores::Cores::default(),
            unsigned: unsigned::Unsigned::default(),
            meter,
            stopper: world.stopper,
            readings: Vec::new(),
            were_arguments_read: false,
            encoding,
            blocks: blocks::Blocks::default(),
            world_name: world.name,
            arguments: world.arguments,
            clock: world.clock,
            random: world.random,
            glossary: world.glossary,
            environment: world.environment,
            system: world.system,
        }
    }

    /// Invokes a device, whose operands are on the machine's data stack.
    pub fn invoke(
        &mut self,
        device: Device,
        machine: &mut Machine,
    ) -> Result<Option<Request>, Fault> {
        let device = match device {
            Device::Gopher if self.table.means_clock(machine) => Device::Clock,
            _ => device,
        };
        let need = Need::of(device, machine.data_stack().last().copied());
        if let Some(need) = need.filter(|&need| !self.meets(need)) {
            return Err(need.refusal(self.world_name));
        }
        self.serve(device, machine)
    }

    fn meets(&self, need: Need) -> bool {
        match need {
            Need::Files => self.files.has_file_system(),
            Need::Clock => self.clock.is_some(),
            Need::Random => self.random.is_some(),
            Need::Environment => self.environment.is_some(),
            Need::Processes | Need::Network | Need::TerminalModes => self.system.is_some(),
        }
    }

    fn serve(&mut self, device: Device, machine: &mut Machine) -> Result<Option<Request>, Fault> {
        let Self { console, keyboard, files, meter, stopper, system, .. } = self;
        let (encoding, environment) = (self.encoding, self.environment.as_mut());
        let call = &mut Call { machine, console, keyboard, meter, stopper, environment, encoding };
        let (clock, system) = (self.clock.as_deref(), system.as_deref_mut());
        let done = |()| None;
        match device {
            Device::Output => simple::output(call).map(done),
            Device::Keyboard { renames_delete } => {
                simple::keyboard(call, files, renames_delete).map(done)
            }
            Device::Floats { tangent_first } => floats::invoke(call, tangent_first).map(done),
            Device::Blocks => self.blocks.invoke(call, files),
            Device::Files { marks_end } => {
                file_operations::invoke(call, files, marks_end).map(done)
            }
            Device::Gopher => given(system)?.gopher(call, files).map(done),
            Device::Clock => {
                let operation = call.pop()?;
                clock::invoke(call, given(clock)?, operation).map(done)
            }
            Device::Sockets => given(system)?.socket(call, files).map(done),
            Device::Unix { executes } => unix::invoke(call, files, clock, system, executes),
            Device::Scripting => {
                let operation = call.machine.data_stack().last();
                self.were_arguments_read |= matches!(operation, Some(&(ARGUMENT_COUNT | ARGUMENT)));
                scripting::invoke(call, files, &self.arguments, &mut self.readings)
            }
            Device::Random => simple::random(call, given(self.random.as_deref_mut())?).map(done),
            Device::Terminal => match call.pop()? {
                simple::TERMINAL_SIZE => simple::terminal_size(call).map(done),
                operation => given(system)?.terminal(operation, call),
            },
            Device::Image => simple::save_image(call, files).map(done),
            Device::ErrorHandlers => self.handlers.invoke(call).map(done),
            Device::Folders => folders::invoke(call, files).map(done),
            Device::Listener => listener::invoke(call, files, system),
            Device::Notices => simple::notice(call).map(Some),
            Device::Cores => self.cores.invoke(call).map(done),
            Device::Unsigned => self.unsigned.invoke(call).map(done),
            Device::Glossary => simple::describe(call, self.glossary.as_mut()).map(done),
        }
    }

    /// The frequent operations that an engine may carry out without invoking a device.
    pub fn shortcuts(&self) -> Shortcuts {
        let printing = match self.encoding {
            _ if self.console.is_terminal() => Printing::Nothing,
            Encoding::Bytes => Printing::Bytes,
            Encoding::CodePoints => Printing::Ascii,
        };
        let floats = match self.table.device(nga_host::device::FLOATS) {
            Some(Device::Floats { tangent_first }) => floats::operations(tangent_first),
            _ => &[],
        };
        Shortcuts { printing, floats, files: self.files.has_file_system() }
    }

    /// Writes out what standard output and the open files still hold. They stay open.
    pub fn flush(&mut self) -> Result<(), Fault> {
        self.files.flush().and(self.console.flush())
    }

    /// Forgets what the words had going that were cut short.
    pub fn abandon_words(&mut self) {
        self.cores.stop_others();
        self.unsigned.is_marked = false;
    }
}
