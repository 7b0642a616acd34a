//! The real devices. Each is set up when a program first uses it, and none runs the machine.

mod blocks;
pub mod call;
mod clock;
pub mod cores;
mod environment;
mod file_operations;
mod files;
mod floats;
mod folders;
pub mod gopher;
mod handlers;
mod listener;
mod processes;
mod sandbox;
mod scripting;
pub mod simple;
mod sockets;
mod stream;
pub mod table;
mod terminal;
mod threads;
mod unix;
mod unsigned;

use nga_engine::{Machine, Printing, Shortcuts};
use retro_source::dialect::devices::Device;
use retro_source::dialect::habits::Encoding;

use crate::fault::Fault;
use crate::reading::Reading;
use crate::stdio::console::Console;
use crate::stdio::keyboard::Keyboard;
use call::{Call, Request};
use table::Table;

/// All the devices of one machine.
pub struct System {
    pub table: Table,
    pub console: Console,
    pub keyboard: Keyboard,
    pub files: files::Files,
    pub handlers: handlers::Handlers,
    pub cores: cores::Cores,
    pub unsigned: unsigned::Unsigned,
    /// The sources that are being read, outermost first.
    pub readings: Vec<Reading>,
    arguments: Vec<Vec<u8>>,
    encoding: Encoding,
    is_sandboxed: bool,
    environment: environment::Environment,
    blocks: blocks::Blocks,
    sockets: sockets::Sockets,
    terminal: terminal::Terminal,
}

/// What a program is told, and what it may reach.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    /// The script's name, and then its arguments.
    pub arguments: Vec<Vec<u8>>,
    /// Denies the program files, processes, the environment, the network and the terminal's modes.
    pub is_sandboxed: bool,
    /// The address on which its sockets listen, if not loopback.
    pub bind: Option<std::net::Ipv4Addr>,
}

impl System {
    pub fn new(table: Table, encoding: Encoding, surroundings: Surroundings) -> Self {
        Self {
            table,
            console: Console::default(),
            keyboard: Keyboard::default(),
            files: files::Files::default(),
            handlers: handlers::Handlers::default(),
            cores: cores::Cores::default(),
            unsigned: unsigned::Unsigned::default(),
            readings: Vec::new(),
            arguments: surroundings.arguments,
            encoding,
            is_sandboxed: surroundings.is_sandboxed,
            environment: environment::Environment::default(),
            blocks: blocks::Blocks::default(),
            sockets: sockets::Sockets::new(surroundings.bind),
            terminal: terminal::Terminal::default(),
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
        if self.is_sandboxed {
            sandbox::check(device, machine)?;
        }
        let Self { console, keyboard, files, environment, encoding, .. } = self;
        let call = &mut Call { machine, console, keyboard, encoding: *encoding };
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
            Device::Gopher => gopher::invoke(call, files).map(done),
            Device::Clock => clock::invoke(call, environment).map(done),
            Device::Sockets => self.sockets.invoke(call, files).map(done),
            Device::Unix { executes } => unix::invoke(call, files, environment, executes),
            Device::Scripting => {
                scripting::invoke(call, files, &self.arguments, &mut self.readings)
            }
            Device::Random => simple::random(call).map(done),
            Device::Terminal => self.terminal.invoke(call),
            Device::Image => simple::save_image(call, files).map(done),
            Device::ErrorHandlers => self.handlers.invoke(call).map(done),
            Device::Folders => folders::invoke(call, files).map(done),
            Device::Listener => listener::invoke(call, files),
            Device::Notices => simple::notice(call).map(Some),
            Device::Cores => self.cores.invoke(call).map(done),
            Device::Unsigned => self.unsigned.invoke(call).map(done),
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
        Shortcuts { printing, floats, files: !self.is_sandboxed }
    }

    /// Writes out what standard output and the open files still hold. They stay open.
    pub fn flush(&mut self) -> Result<(), Fault> {
        self.files.flush().and(self.console.flush())
    }

    /// Forgets what the words had going that ran deeper than `depth`, and were cut short.
    pub fn abandon_words(&mut self, depth: usize) {
        self.files.close_abandoned(depth);
        self.cores.stop_others();
        self.unsigned.is_marked = false;
    }
}
