//! Runs the machine. A device may ask for a run inside the one that is under way, to include a
//! file or keep a listener alive, and all of that recursion is in this file.

use std::sync::Arc;

use nga_engine::{Devices, Machine, Shortcuts, Unread};
use nga_host::{Cell, Stop, Trap};
use retro_source::dialect::devices::Device;
use retro_source::feeder::{self, Next};
use retro_source::unu::Code;
use rustc_hash::FxHashMap;

use super::backtrace::HOME;
use super::observer::Observer;
use super::state::{Manner, SessionState};
use crate::devices::call::Request;
use crate::devices::cores::MAIN;
use crate::embed::bridge::Bridge;
use crate::fault::{Ended, Fault};
use crate::program::{Program, is_for_the_system};
use crate::reading::{Reading, STDIN};
use crate::report::Report;

/// How many bundles run between two looks at the world's stopper.
const SLICE: u64 = 10_000_000;
/// A listener that fails this often in a row without reading anything is itself broken.
const MOST_IDLE_FAILURES: usize = 3;
/// A listener may start another, but each costs the host's own stack and multiplies the retries.
const MOST_LISTENERS: usize = 4;

/// A closure's word invokes this slot, which no machine has, with its number underneath. So its code
/// does not depend on the devices, and holds in a saved image whatever a later release adds.
pub const CLOSURE_SLOT: Cell = 2100;

/// A word that an embedding program has written in Rust.
pub type Closure = Arc<dyn Fn(&mut Host, &mut Machine) -> Result<(), Fault> + Send + Sync>;

/// Whatever gives an [`Ended`] has reported it, if it needs reporting.
pub struct Host {
    pub state: SessionState,
    pub observer: Option<Box<dyn Observer>>,
    /// By the number that their words hand over.
    pub(crate) closures: FxHashMap<Cell, Closure>,
    pub(crate) bridge: Bridge,
    /// Why a device failed, while the machine passes on [`Trap::Device`].
    fault: Option<Fault>,
}

impl Host {
    pub fn new(state: SessionState) -> Self {
        let (closures, bridge) = Default::default();
        Self { state, observer: None, closures, bridge, fault: None }
    }

    /// Does `work` while a source is being read.
    pub fn reading<T>(&mut self, reading: Reading, work: impl FnOnce(&mut Self) -> T) -> T {
        self.state.devices.readings.push(reading);
        let result = work(self);
        self.state.devices.readings.pop();
        result
    }

    /// The code of a file, once what is odd or wrong about it has been said.
    pub fn code_of<'a>(&mut self, program: &'a Program) -> Result<Code<'a>, Ended> {
        let console = &mut self.state.devices.console;
        let code = program.code().map_err(|error| console.report(error.into()));
        let code = code.or(Err(Ended::Failed))?;
        let mut warnings: Vec<Report> = code.warnings.iter().cloned().map(Report::from).collect();
        if let Some(last) = warnings.last_mut()
            && code.lines().next().is_none()
            && program.looks_like_classic_forth()
        {
            last.notes.push("hint: if this is RetroForth 9.2, run it with `--dialect 9.2`".into());
        }
        warnings.into_iter().for_each(|warning| console.report(warning));
        Ok(code)
    }

    /// Feeds a file to the image's `interpret`.
    pub fn feed_file(&mut self, machine: &mut Machine, program: &Program) -> Result<(), Ended> {
        let (code, feeding) = (self.code_of(program)?, self.state.words.dialect.feeding);
        self.reading(Reading::of_file(program), |host| {
            let outcome = feeder::feed(&code, feeding, |line, token| {
                if is_for_the_system(line) {
                    return Ok(Next::Line);
                }
                host.with_reading(|it| it.reach(line, token));
                host.feed(machine, token.text)?;
                Ok(host.with_reading(|it| it.next()).unwrap_or(Next::File))
            });
            let has_early_ends = host.state.report_early_ends(Some(&program.source.name), machine);
            outcome?;
            if has_early_ends {
                host.state.go_on()?;
            }
            host.state.end_file(machine)
        })
    }

    /// Interprets one token of the source that is being read.
    pub fn feed(&mut self, machine: &mut Machine, token: &[u8]) -> Result<(), Ended> {
        self.with_reading(|it| token.clone_into(&mut it.token));
        let is_wanted =
            self.observer.as_mut().is_none_or(|it| it.before_token(&mut self.state, machine));
        let outcome = if is_wanted { self.interpret(machine, token) } else { Ok(()) };
        self.with_reading(|it| it.token.clear());
        outcome.or_else(|ended| if ended == Ended::Handled { Ok(()) } else { Err(ended) })
    }

    fn interpret(&mut self, machine: &mut Machine, token: &[u8]) -> Result<(), Ended> {
        self.state.begin_token(machine);
        let words = &mut self.state.words;
        let before = words.frontier(machine);
        let prepared = words.feeder.as_mut().map(|it| it.prepare(machine.memory(), token));
        let outcome = self.run_within(machine, |machine| {
            let no_dictionary = || Fault::Cause("the image has no dictionary".into());
            let (interpreter, cells) = prepared.ok_or_else(no_dictionary)?;
            Ok(machine.begin(&interpreter, &cells)?)
        });
        self.state.note_unclosed(token, machine);
        self.state.note_progress(machine, before);
        match &mut self.observer {
            Some(observer) => observer.after_token(&mut self.state, machine, before, outcome),
            None => outcome,
        }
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
        self.state.devices.keyboard.input.catch_interrupts();
        (self.state.is_kept_alive, self.state.has_complaints) = (true, false);
        let mut idle_failures = 0;
        let result = self.reading(Reading::of_listener(machine.address_stack().len()), |host| {
            loop {
                let before = host.state.devices.keyboard.events;
                match round(host, machine) {
                    Err(Ended::Failed | Ended::Aborted | Ended::Handled)
                        if host.state.manner == Manner::Program
                            && idle_failures < MOST_IDLE_FAILURES => {}
                    result => break result,
                }
                host.state.recover(machine);
                let devices = &mut host.state.devices;
                idle_failures =
                    if devices.keyboard.events == before { idle_failures + 1 } else { 0 };
                devices.keyboard.skip_line(&mut devices.console).ok();
            }
        });
        self.state.report_early_ends(Some(STDIN), machine);
        self.state.has_complaints = false;
        result
    }

    /// Does something with the source that is being read, if there is one.
    fn with_reading<T>(&mut self, work: impl FnOnce(&mut Reading) -> T) -> Option<T> {
        self.state.devices.readings.last_mut().map(work)
    }

    /// Runs what `begin` sets up, on top of the run that is under way.
    fn run_within(
        &mut self,
        machine: &mut Machine,
        begin: impl FnOnce(&mut Machine) -> Result<(), Fault>,
    ) -> Result<(), Ended> {
        let (ip, outer) = (machine.ip, machine.address_stack().to_vec());
        let (core, guards) = (self.state.devices.cores.current, self.state.devices.files.guards());
        let result = begin(machine).and_then(|()| {
            match outer.is_empty() {
                true => machine.set_address_stack(&[0]),
                false => machine.set_address_stack(&[&outer[..], &[HOME - 1]].concat()),
            }
            self.run_to_end(machine, core)
        });
        let result = result.map_err(|fault| self.conclude(machine, fault, &outer));
        if let Err(Ended::Failed | Ended::Aborted | Ended::Handled) = result {
            self.state.devices.files.close_abandoned(guards);
        }
        self.state.devices.cores.return_to(core, machine);
        machine.set_address_stack(&outer);
        machine.set_ip(ip);
        result
    }

    /// Runs until the address stack of the core `owner` is back where it was.
    fn run_to_end(&mut self, machine: &mut Machine, owner: usize) -> Result<(), Fault> {
        loop {
            let slice = self.begin_slice(machine, owner)?;
            if !self.state.devices.meter.grant(slice, machine) {
                return Err(Trap::OutOfFuel.into());
            }
            let has_returned = self.run_slice(machine);
            if let Some(observer) = &mut self.observer {
                observer.after_slice(&self.state, machine);
            }
            let devices = &mut self.state.devices;
            match has_returned? {
                true if devices.cores.current == owner => return Ok(()),
                true => devices.cores.finish_current(),
                false => {}
            }
            if devices.console.is_terminal() {
                devices.console.flush()?;
            }
            devices.stopper.check()?;
        }
    }

    /// Readies the machine, and tells how many bundles it may run before the host looks again. Only
    /// a run of the main core gives the others their turns.
    fn begin_slice(&mut self, machine: &mut Machine, owner: usize) -> Result<u64, Fault> {
        let devices = &mut self.state.devices;
        if devices.unsigned.is_marked {
            devices.unsigned.prepare(machine).and(Ok(1))
        } else if owner == MAIN && !devices.cores.is_alone() {
            devices.cores.take_turns(machine).and(Ok(1))
        } else {
            Ok(self.observer.as_mut().map_or(SLICE, |it| it.slice().clamp(1, SLICE)))
        }
    }

    /// Runs until the fuel is spent or the word returns, and tells whether it did return.
    fn run_slice(&mut self, machine: &mut Machine) -> Result<bool, Fault> {
        loop {
            match machine.run(self) {
                Ok(Stop::Arrived) => self.state.report_unknown_word(machine)?,
                Ok(Stop::Returned) => return Ok(true),
                Ok(Stop::Halted) => return Err(Ended::Exit(0).into()),
                Err(Trap::BadAddress(_)) if machine.ip == HOME => return Ok(true),
                Err(Trap::OutOfFuel) => return Ok(false),
                Err(Trap::UnknownDevice(CLOSURE_SLOT)) => {
                    return self.run_closure(machine).and(Ok(false));
                }
                Err(trap) => return Err(self.fault.take().unwrap_or(trap.into())),
            }
        }
    }

    /// Serves a word that an embedding program has written in Rust, and moves past the trap.
    fn run_closure(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let (_slot, number) = (machine.pop()?, machine.pop()?);
        let missing =
            || Fault::Cause("this word is written in Rust, and has not been defined here".into());
        let closure = self.closures.get(&number).cloned().ok_or_else(missing)?;
        closure(self, machine)?;
        machine.set_ip(machine.ip.wrapping_add(1));
        Ok(())
    }

    /// Reports a fault, or calls the program's handler for it on top of the address stack `outer`.
    fn conclude(&mut self, machine: &mut Machine, fault: Fault, outer: &[Cell]) -> Ended {
        let handler = match fault {
            Fault::Ended(ended) => return ended,
            Fault::Trap(trap) => self.state.devices.handlers.of(trap),
            Fault::Cause(_) | Fault::Refused(_) | Fault::Interrupted => None,
        };
        let Some(handler) = handler else {
            self.state.report_fault(machine, &fault);
            return Ended::Failed;
        };
        if matches!(fault, Fault::Trap(Trap::DataOverflow)) {
            while machine.pop().is_ok() {}
        }
        machine.set_address_stack(outer);
        self.state.devices.handlers.is_busy = true;
        let result = self.call(machine, handler);
        self.state.devices.handlers.is_busy = false;
        result.err().unwrap_or(Ended::Handled)
    }

    fn serve(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Fault> {
        self.state.devices.stopper.check()?;
        let device = self.state.devices.table.device(kind).ok_or(Trap::UnknownDevice(kind))?;
        let request = self.state.invoke(device, machine);
        if matches!(device, Device::Files { .. } | Device::Scripting | Device::Unix { .. }) {
            // These may wait for a pipe. If that was cut short, the device has not failed.
            self.state.devices.stopper.check()?;
        }
        match request? {
            Some(Request::Include(_)) if self.state.words.feeder.is_none() => {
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
        self.state.devices.meter.pause(machine);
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
        self.state.devices.table.slots()
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        self.serve(kind, machine).map_err(|fault| self.trap_for(fault))
    }

    fn shortcuts(&self) -> Shortcuts {
        self.state.devices.shortcuts()
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Trap> {
        self.state.devices.console.write(bytes).map_err(|fault| self.trap_for(fault))
    }

    fn unread(&mut self, handle: Cell) -> Unread<'_> {
        self.state.devices.files.unread(handle)
    }

    fn room(&mut self, handle: Cell) -> usize {
        self.state.devices.files.room(handle)
    }

    fn append(&mut self, handle: Cell, bytes: &[u8]) {
        self.state.devices.files.append(handle, bytes);
    }

    fn consume(&mut self, handle: Cell, count: usize) {
        self.state.devices.files.consume(handle, count);
    }
}
