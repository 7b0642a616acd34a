//! Runs the machine. A device may ask for a run inside the one that is under way, to include a
//! file or keep a listener alive, and all of that recursion is in this file.

use nga_engine::{Devices, Machine, Shortcuts, Unread};
use nga_host::{Cell, Stop, Trap};
use retro_source::unu::Code;

use super::backtrace::HOME;
use super::state::State;
use crate::devices::call::Request;
use crate::devices::cores::MAIN;
use crate::fault::{Ended, Fault};
use crate::interrupt;
use crate::program::Program;
use crate::reading::Reading;

/// How many bundles run between two looks for Ctrl-C.
const SLICE: u64 = 10_000_000;
/// A listener that fails this often in a row without reading anything is itself broken.
const MOST_IDLE_FAILURES: usize = 3;
/// A listener may start another, but each costs the host's own stack and multiplies the retries.
const MOST_LISTENERS: usize = 4;

/// Whatever gives an [`Ended`] has reported it, if it needs reporting.
pub struct Host {
    pub state: State,
    /// Why a device failed, while the machine passes on [`Trap::Device`].
    fault: Option<Fault>,
}

impl Host {
    pub fn new(state: State) -> Self {
        Self { state, fault: None }
    }

    /// Does `work` while a source is being read.
    pub fn reading<T>(&mut self, reading: Reading, work: impl FnOnce(&mut Self) -> T) -> T {
        self.state.system.readings.push(reading);
        let result = work(self);
        self.state.system.readings.pop();
        result
    }

    /// The code of a file, once what is odd or wrong about it has been said.
    pub fn code_of<'a>(&mut self, program: &'a Program) -> Result<Code<'a>, Ended> {
        let console = &mut self.state.system.console;
        let code = program.code().inspect_err(|error| console.warn(error));
        let code = code.or(Err(Ended::Failed))?;
        code.warnings.iter().for_each(|warning| console.warn(warning));
        if code.lines().next().is_none() && program.looks_like_classic_forth() {
            console.warn("hint: if this is RetroForth 9.2, run it with `--dialect 9.2`");
        }
        Ok(code)
    }

    /// Feeds a file to the image's `interpret`.
    pub fn feed_file(&mut self, machine: &mut Machine, program: &Program) -> Result<(), Ended> {
        let code = self.code_of(program)?;
        self.reading(Reading::of_file(program), |host| {
            for line in code.lines() {
                host.current().begin_line(line.number, line.text);
                match host.state.words.reads_lines() {
                    true if line.tokens().next().is_some() => host.feed(machine, line.text)?,
                    true => {}
                    false => host.feed_tokens(machine, line.tokens().map(|token| token.text))?,
                }
                if host.current().is_left {
                    break;
                }
            }
            host.state.end_file(machine);
            Ok(())
        })
    }

    fn feed_tokens<'a>(
        &mut self,
        machine: &mut Machine,
        tokens: impl Iterator<Item = &'a [u8]>,
    ) -> Result<(), Ended> {
        for token in tokens {
            self.feed(machine, token)?;
            if self.current().skips_line {
                break;
            }
        }
        Ok(())
    }

    /// Interprets one token of the source that is being read.
    pub fn feed(&mut self, machine: &mut Machine, token: &[u8]) -> Result<(), Ended> {
        token.clone_into(&mut self.current().token);
        let words = &mut self.state.words;
        words.follow_interpret(machine);
        let (interpreter, cells, before) =
            (words.interpreter, words.decode(token), words.progress(machine));
        let no_dictionary = || Fault::Cause("the image has no dictionary".into());
        let result = self.run_within(machine, |machine| {
            Ok(machine.begin(&interpreter.ok_or_else(no_dictionary)?, &cells)?)
        });
        self.state.note_progress(machine, before);
        self.current().token.clear();
        result.or_else(|ended| if ended == Ended::Handled { Ok(()) } else { Err(ended) })
    }

    /// Runs the word at `xt` until it returns.
    pub fn call(&mut self, machine: &mut Machine, xt: Cell) -> Result<(), Ended> {
        self.run_within(machine, |machine| {
            machine.set_ip(xt);
            Ok(())
        })
    }

    /// Runs from cell 0 with an empty address stack, until the program halts or traps.
    pub fn run_bare(&mut self, machine: &mut Machine) -> Ended {
        let fault = loop {
            match self.run_to_end(machine, MAIN) {
                Ok(()) if machine.ip == HOME => break Trap::BadAddress(HOME).into(),
                Ok(()) => {}
                Err(fault) => break fault,
            }
        };
        self.conclude(machine, fault, &[])
    }

    /// Runs a listener's `round`, and again whenever it is cut short.
    pub fn keep_alive(
        &mut self,
        machine: &mut Machine,
        round: impl Fn(&mut Self, &mut Machine) -> Result<(), Ended>,
    ) -> Result<(), Ended> {
        interrupt::catch();
        self.state.has_complaints = false;
        let mut idle_failures = 0;
        let result = self.reading(Reading::of_listener(machine.address_stack().len()), |host| {
            loop {
                let before = host.state.system.keyboard.events;
                match round(host, machine) {
                    Err(Ended::Failed | Ended::Aborted | Ended::Handled)
                        if idle_failures < MOST_IDLE_FAILURES => {}
                    result => break result,
                }
                host.state.recover(machine);
                let system = &mut host.state.system;
                idle_failures =
                    if system.keyboard.events == before { idle_failures + 1 } else { 0 };
                system.keyboard.skip_line(&mut system.console).ok();
            }
        });
        self.state.has_complaints = false;
        result
    }

    fn current(&mut self) -> &mut Reading {
        self.state.system.readings.last_mut().expect("a source is being read")
    }

    /// Runs what `begin` sets up, on top of the run that is under way.
    fn run_within(
        &mut self,
        machine: &mut Machine,
        begin: impl FnOnce(&mut Machine) -> Result<(), Fault>,
    ) -> Result<(), Ended> {
        let (ip, outer) = (machine.ip, machine.address_stack().to_vec());
        let core = self.state.system.cores.current;
        let result = begin(machine).and_then(|()| {
            let entry = if outer.is_empty() { 0 } else { HOME - 1 };
            machine.set_address_stack(&[&outer[..], &[entry]].concat());
            self.run_to_end(machine, core)
        });
        let result = result.map_err(|fault| self.conclude(machine, fault, &outer));
        self.state.system.cores.return_to(core, machine);
        machine.set_address_stack(&outer);
        machine.set_ip(ip);
        result
    }

    /// Runs until the address stack of the core `owner` is back where it was. Only a run of the
    /// main core gives the others their turns.
    fn run_to_end(&mut self, machine: &mut Machine, owner: usize) -> Result<(), Fault> {
        machine.set_fuel(machine.fuel.min(SLICE));
        loop {
            let system = &mut self.state.system;
            if system.unsigned.is_marked {
                system.unsigned.prepare(machine)?;
                machine.set_fuel(1);
            } else if owner == MAIN && !system.cores.is_alone() {
                system.cores.take_turns(machine)?;
                machine.set_fuel(1);
            }
            let has_returned = self.run_slice(machine)?;
            let system = &mut self.state.system;
            match has_returned {
                true if system.cores.current == owner => return Ok(()),
                true => system.cores.finish_current(),
                false => {}
            }
            machine.set_fuel(SLICE);
            if system.console.is_terminal() {
                system.console.flush()?;
            }
            interrupt::check()?;
        }
    }

    /// Runs until the fuel is spent or the word returns, and tells whether it did return.
    fn run_slice(&mut self, machine: &mut Machine) -> Result<bool, Fault> {
        loop {
            match machine.run(self) {
                Ok(Stop::Arrived) => self.state.report_unknown_word(machine),
                Ok(Stop::Returned) => return Ok(true),
                Ok(Stop::Halted) => return Err(Ended::Exit(0).into()),
                Err(Trap::BadAddress(_)) if machine.ip == HOME => return Ok(true),
                Err(Trap::OutOfFuel) => return Ok(false),
                Err(trap) => return Err(self.fault.take().unwrap_or(trap.into())),
            }
        }
    }

    /// Reports a fault, or calls the program's handler for it on top of the address stack `outer`.
    fn conclude(&mut self, machine: &mut Machine, fault: Fault, outer: &[Cell]) -> Ended {
        let handler = match fault {
            Fault::Ended(ended) => return ended,
            Fault::Trap(trap) => self.state.system.handlers.of(trap),
            Fault::Cause(_) => None,
        };
        let Some(handler) = handler else {
            self.state.report_fault(machine, &fault);
            return Ended::Failed;
        };
        if matches!(fault, Fault::Trap(Trap::DataOverflow)) {
            while machine.pop().is_ok() {}
        }
        machine.set_address_stack(outer);
        self.state.system.handlers.is_busy = true;
        let result = self.call(machine, handler);
        self.state.system.handlers.is_busy = false;
        result.err().unwrap_or(Ended::Handled)
    }

    fn serve(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Fault> {
        let device = self.state.system.table.device(kind).ok_or(Trap::UnknownDevice(kind))?;
        match self.state.invoke(device, machine)? {
            Some(Request::Include(_)) if self.state.words.interpreter.is_none() => {
                let cause = "an image with no dictionary cannot include a file";
                return Err(Fault::Cause(cause.into()));
            }
            Some(Request::Include(program)) => self.feed_file(machine, &program)?,
            Some(Request::KeepAlive(_)) if self.state.listeners() >= MOST_LISTENERS => {
                let cause = format!("listeners nest more than {MOST_LISTENERS} deep");
                return Err(Fault::Cause(cause));
            }
            Some(Request::KeepAlive(xt)) => {
                self.keep_alive(machine, |host, machine| host.call(machine, xt))?;
            }
            _ => return Ok(()),
        }
        // The inner run may have started another core.
        machine.set_fuel(0);
        Ok(())
    }

    /// The machine knows only traps, so a device's fault waits here while it unwinds.
    fn trap_for(&mut self, fault: Fault) -> Trap {
        self.fault = Some(fault);
        Trap::Device
    }
}

impl Devices for Host {
    fn slots(&self) -> &[(Cell, Cell)] {
        self.state.system.table.slots()
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        self.serve(kind, machine).map_err(|fault| self.trap_for(fault))
    }

    fn shortcuts(&self) -> Shortcuts {
        self.state.system.shortcuts()
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Trap> {
        self.state.system.console.write(bytes).map_err(|fault| self.trap_for(fault))
    }

    fn unread(&mut self, handle: Cell) -> Unread<'_> {
        self.state.system.files.unread(handle)
    }

    fn room(&mut self, handle: Cell) -> usize {
        self.state.system.files.room(handle)
    }

    fn append(&mut self, handle: Cell, bytes: &[u8]) {
        self.state.system.files.append(handle, bytes);
    }

    fn consume(&mut self, handle: Cell, count: usize) {
        self.state.system.files.consume(handle, count);
    }
}
