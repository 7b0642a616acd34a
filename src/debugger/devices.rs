//! The devices of the debugger itself. `retro-src/tools/debug-devices.retro` is their other side.

use std::io::{self, Write};

use nga_engine::{Devices, Machine, Printing, Shortcuts, Unread};
use nga_host::device::{FILES, FLOATS, KEYBOARD, OUTPUT, SCRIPTING, UNIX};
use nga_host::{Cell, MemoryDevices, Trap};
use retro_runtime::internal::{Ended, Fault, Form, Program, Reading, Request};
use retro_source::diagnostic::escape;
use retro_source::dialect::devices::Device;
use retro_source::unu::{self, Fences};

use super::reach::Reach;
use super::stand_in::StandIn;
use crate::interrupt;

/// The type of the device by which the debugger reaches its guest's world.
const GUEST: Cell = 2200;
const SLOTS: &[(Cell, Cell)] =
    &[(0, OUTPUT), (0, FILES), (0, SCRIPTING), (0, UNIX), (0, KEYBOARD), (1, FLOATS), (0, GUEST)];

/// `memory size -`: says where the guest's memory lies.
const ATTACH: Cell = 0;
/// `- n`: counts the guest's devices.
const COUNT: Cell = 1;
/// `slot - version type`: describes one.
const QUERY: Cell = 2;
/// `... slot floor - ... declined?`: serves a call whose operands are on the debugger's own stack,
/// above the depth `floor`, if nothing comes of it but results. A declined call has changed nothing.
const TRY: Cell = 3;
/// `stack depth slot file line - depth start count value outcome`: serves any call, made while that
/// line of that file is read. So many cells of the guest from `start` may have changed.
const SERVE: Cell = 4;
/// `buffer size -`: gives the text that goes with the last outcome.
const TEXT: Cell = 5;
/// `- n`: counts the guest's floats.
const FLOAT_DEPTH: Cell = 6;
/// `n -`: copies the float that has so many below it to the debugger's own float stack.
const FLOAT: Cell = 7;
/// `id - xt`: gives the guest's handler for a trap, or 0.
const HANDLER: Cell = 8;
/// `-`: says that the next line is a command, which has editing and a history.
const EXPECT_COMMAND: Cell = 9;
/// `- f`: tells whether Ctrl-C was typed.
const WAS_INTERRUPTED: Cell = 10;

/// The traps that can have a handler, by their ids, from 1.
const HANDLED: [Trap; 6] = [
    Trap::DataUnderflow,
    Trap::DataOverflow,
    Trap::AddressUnderflow,
    Trap::AddressOverflow,
    Trap::BadAddress(0),
    Trap::DivisionByZero,
];
/// No call that [`TRY`] serves has more operands, with the number of its operation.
const MOST_OPERANDS: usize = 4;
/// The operation of the scripting device that gives the text of a line.
const LINE_TEXT: Cell = 9;

/// What came of a call, and what the debugger has left to do.
enum Outcome {
    Done,
    /// The text is the cause.
    Failed,
    /// The value is the status.
    Exited,
    /// The text names a file to run, and the value tells whether it is all code.
    Includes,
    Aborted,
    /// The value is an xt to call.
    Calls,
    SkipsLine,
    LeavesFile,
    /// The text is a message, and the value tells whether it is an error.
    Notice,
}

pub struct ToolDevices {
    pub guest: StandIn,
    /// Why the debugger cannot go on, once a device has trapped for that reason.
    pub ended: Option<Ended>,
    /// Its arguments and files. It has no real ones.
    inputs: MemoryDevices,
    text: Vec<u8>,
}

impl ToolDevices {
    pub fn new(inputs: MemoryDevices, guest: StandIn) -> Self {
        Self { guest, ended: None, inputs, text: Vec::new() }
    }

    fn serve(&mut self, kind: Cell, tool: &mut Machine) -> Result<(), Fault> {
        let shared = &mut self.guest.session.host.state.devices;
        match kind {
            GUEST => self.operate(tool),
            OUTPUT => shared.console.write(&[tool.pop()? as u8]),
            KEYBOARD => {
                if !self.guest.commands.as_ref().unwrap_or(&shared.keyboard).is_ready() {
                    shared.files.flush().ok();
                }
                let keyboard = self.guest.commands.as_mut().unwrap_or(&mut shared.keyboard);
                Ok(tool.push(keyboard.read(&mut shared.console)?.map_or(-1, Cell::from))?)
            }
            FLOATS => shared.invoke(Device::Floats { tangent_first: false }, tool).map(drop),
            _ => {
                self.inputs.invoke(kind, tool)?;
                if let Some(message) = self.inputs.files.remove(&b"/dev/stderr"[..]) {
                    shared.console.flush()?;
                    io::stderr().write_all(&message).ok();
                }
                Ok(())
            }
        }
    }

    fn operate(&mut self, tool: &mut Machine) -> Result<(), Fault> {
        let session = &mut self.guest.session;
        let (shared, floats) = (&mut session.host.state.devices, session.machine.floats());
        match tool.pop()? {
            TRY => {
                let is_served = self.try_call(tool)?;
                tool.push(flag(!is_served))?;
            }
            SERVE => self.serve_call(tool)?,
            ATTACH => {
                let (size, start) = (tool.pop()? as usize, tool.pop()? as usize);
                self.guest.memory = start..start + size;
            }
            COUNT => tool.push(shared.table.slots().len() as Cell)?,
            QUERY => {
                let slot = tool.pop()?;
                let device = shared.table.slots().get(slot as usize);
                let &(version, kind) = device.ok_or(Trap::UnknownDevice(slot))?;
                tool.push(version).and(tool.push(kind))?;
            }
            TEXT => {
                let (size, buffer) = (tool.pop()? as usize, tool.pop()?);
                tool.store_string(buffer, &self.text[..self.text.len().min(size - 1)])?;
            }
            FLOAT_DEPTH => tool.push(floats.main.values().len() as Cell)?,
            FLOAT => {
                let float = floats.main.values().get(tool.pop()? as usize).copied();
                tool.floats().main.push(float.unwrap_or(f64::NAN)).or(Err(Trap::Device))?;
            }
            HANDLER => {
                let trap = HANDLED.get((tool.pop()? as usize).wrapping_sub(1));
                tool.push(trap.and_then(|&trap| shared.handlers.of(trap)).unwrap_or(0))?;
            }
            EXPECT_COMMAND => {
                let keyboard = self.guest.commands.as_mut().unwrap_or(&mut shared.keyboard);
                keyboard.use_editor(&shared.console);
                keyboard.forgives_interrupts = true;
                keyboard.expect_command();
            }
            WAS_INTERRUPTED => {
                if shared.console.is_terminal() {
                    shared.console.flush()?;
                }
                tool.push(flag(interrupt::was_typed()))?;
            }
            other => return Err(Fault::unknown_operation(other)),
        }
        Ok(())
    }

    fn try_call(&mut self, tool: &mut Machine) -> Result<bool, Trap> {
        let floor = tool.pop()? as usize;
        let Some([below @ .., slot]) = tool.data_stack().get(floor..) else { return Ok(false) };
        let stack = &below[below.len().saturating_sub(MOST_OPERANDS)..];
        let Some(device) = self.guest.device(*slot) else { return Ok(false) };
        let is_plain = match device {
            Device::Keyboard { .. } => self.guest.session.host.state.devices.keyboard.is_ready(),
            Device::Listener | Device::Terminal | Device::Cores => false,
            _ => Reach::of(device, stack).is_read_only(),
        };
        if !is_plain || !matches!(self.guest.call(device, stack, tool), Ok(None)) {
            return Ok(false);
        }
        for _ in 0..=stack.len() {
            tool.pop()?;
        }
        self.guest.results().iter().try_for_each(|&n| tool.push(n)).and(Ok(true))
    }

    fn serve_call(&mut self, tool: &mut Machine) -> Result<(), Fault> {
        let (line, file, slot) = (tool.pop()?, tool.pop()?, tool.pop()?);
        let (mut depth, bottom) = (tool.pop()?, tool.pop()?);
        let stack = tool.memory()[bottom as usize..][..depth as usize].to_vec();
        let device = self.guest.device(slot).ok_or(Trap::UnknownDevice(slot))?;
        let reading = self.reading(tool.string(file)?, line as usize, &stack);
        let shared = &mut self.guest.session.host.state.devices;
        (shared.readings, shared.keyboard.forgives_interrupts) = (vec![reading], false);

        let result = self.guest.call(device, &stack, tool);
        let changed = self.guest.copy_back(device, &stack, tool)?;
        let (value, outcome) = self.outcome(result)?;
        // A call that fails leaves its operands to be looked at.
        if !matches!(outcome, Outcome::Failed) {
            let results = self.guest.results();
            (bottom..).zip(results).try_for_each(|(address, &n)| tool.store(address, n))?;
            depth = results.len() as Cell;
        }
        let answer = [depth, changed.start as Cell, changed.len() as Cell, value, outcome as Cell];
        Ok(answer.into_iter().try_for_each(|n| tool.push(n))?)
    }

    /// What the scripting device is to know of the source that is being read.
    fn reading(&self, path: Vec<u8>, line: usize, stack: &[Cell]) -> Reading {
        let mut reading = Reading::named(&escape(&path));
        if let (Some(file), [.., LINE_TEXT]) = (self.inputs.files.get(&path), stack) {
            let text = file.split(|&byte| byte == b'\n').nth(line.saturating_sub(1)).unwrap_or(b"");
            reading.text = text.strip_suffix(b"\r").unwrap_or(text).to_vec();
        }
        (reading.path, reading.place.line) = (path, line);
        reading.form = Form::Literate(Fences::default());
        reading
    }

    fn outcome(
        &mut self,
        result: Result<Option<Request>, Fault>,
    ) -> Result<(Cell, Outcome), Fault> {
        let reading = self.guest.session.host.state.devices.readings.last();
        let (text, value, outcome) = match result {
            Ok(Some(Request::Include(program))) => return Ok(self.include(*program)),
            Ok(Some(Request::KeepAlive(xt))) => (String::new(), xt, Outcome::Calls),
            Ok(Some(Request::Warn(text))) => (text, flag(false), Outcome::Notice),
            Ok(Some(Request::Complain(text))) => (text, flag(true), Outcome::Notice),
            Ok(_) if reading.is_some_and(|it| it.skips_line) => return Ok((0, Outcome::SkipsLine)),
            Ok(_) if reading.is_some_and(|it| it.is_left) => return Ok((0, Outcome::LeavesFile)),
            Ok(_) => return Ok((0, Outcome::Done)),
            Err(Fault::Ended(Ended::Exit(status))) => return Ok((status, Outcome::Exited)),
            Err(Fault::Ended(Ended::Aborted)) => return Ok((0, Outcome::Aborted)),
            Err(fault @ Fault::Ended(Ended::ReaderGone)) => return Err(fault),
            Err(fault) => (fault.to_string(), 0, Outcome::Failed),
        };
        self.text = text.into();
        Ok((value, outcome))
    }

    /// Hands the debugger a file that the guest's world has read, unless it would have to refuse it.
    fn include(&mut self, Program { path, source, form, .. }: Program) -> (Cell, Outcome) {
        if let Err(fault) = unu::extract(&source, false) {
            self.text = fault.to_string().into();
            return (0, Outcome::Failed);
        }
        self.inputs.files.insert(path.clone(), source.bytes);
        self.text = path;
        (flag(matches!(form, Form::Plain)), Outcome::Includes)
    }

    /// The machine knows only traps, so the reason for any other end waits here.
    fn trap_for(&mut self, fault: Fault) -> Trap {
        self.ended = Some(match fault {
            Fault::Trap(trap) => return trap,
            Fault::Ended(ended) => ended,
            _ => {
                writeln!(io::stderr(), "{fault}").ok();
                Ended::Failed
            }
        });
        Trap::Device
    }
}

impl Devices for ToolDevices {
    fn slots(&self) -> &[(Cell, Cell)] {
        SLOTS
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        self.serve(kind, machine).map_err(|fault| self.trap_for(fault))
    }

    fn shortcuts(&self) -> Shortcuts {
        let is_seen = self.guest.session.host.state.devices.console.is_terminal();
        let printing = if is_seen { Printing::Nothing } else { Printing::Bytes };
        Shortcuts { printing, files: true, ..Shortcuts::default() }
    }

    fn unread(&mut self, handle: Cell) -> Unread<'_> {
        self.inputs.unread(handle)
    }

    fn consume(&mut self, handle: Cell, count: usize) {
        self.inputs.consume(handle, count);
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Trap> {
        let written = self.guest.session.host.state.devices.console.write(bytes);
        written.map_err(|fault| self.trap_for(fault))
    }
}

fn flag(is_true: bool) -> Cell {
    -Cell::from(is_true)
}
