//! What surrounds a session's machine: its devices, and the feeding of files, which may nest.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;

use nga_host::{Cell, Devices, Dictionary, Interpreter, Machine, Stop, Trap};
use retro_bootstrap::image::layout::{DICTIONARY, HEAP};
use retro_bootstrap::source::diagnostic::{Diagnostic, quote};
use retro_bootstrap::source::file::Source;
use retro_bootstrap::source::unu;

use super::listener::LISTENER;
use super::report::Place;
use super::sandbox;
use crate::console::Console;
use crate::devices::{self, System};
use crate::fault::Fault;
use crate::interrupt;
use crate::keyboard::Keyboard;

/// How many bundles run between two looks for Ctrl-C.
const SLICE: u64 = 10_000_000;
const DEEPEST_INCLUDE: usize = 64;
/// A run inside another returns to this address, where nothing can run, and so comes back to us.
const HOME: Cell = Cell::MIN + 1;

pub struct Host {
    /// Absent for an image that has no dictionary.
    pub interpreter: Option<Interpreter>,
    pub console: Console,
    pub keyboard: Keyboard,
    pub system: System,
    /// The token being interpreted in each open source, outermost first.
    pub places: Vec<Place>,
    /// Each new header's address and the place that made it.
    pub definitions: Vec<(usize, Place)>,
    /// `Heap` when the image was loaded.
    pub first_heap: Cell,
    /// Why a device failed, until that is reported.
    pub cause: Option<String>,
    pub met_unknown_word: bool,
    /// How many unknown words have been reported.
    pub unknown_words: usize,
    pub met_open_definition: bool,
    pub is_sandboxed: bool,
    slots: Vec<(Cell, Cell)>,
    arguments: Vec<Vec<u8>>,
    /// The address of the variable `Compiler`.
    compiler: Option<Cell>,
    /// The newest header when `interpret` was last looked up, and the header found then.
    searched: (Cell, usize),
}

impl Host {
    pub fn new(
        interpreter: Option<Interpreter>,
        machine: &Machine,
        arguments: Vec<Vec<u8>>,
    ) -> Self {
        Self {
            interpreter,
            console: Console::default(),
            keyboard: Keyboard::default(),
            system: System::default(),
            places: Vec::new(),
            definitions: Vec::new(),
            first_heap: machine.memory().get(HEAP).copied().unwrap_or(0),
            cause: None,
            met_unknown_word: false,
            unknown_words: 0,
            met_open_definition: false,
            is_sandboxed: false,
            slots: [devices::SLOTS, &[(0, LISTENER)]].concat(),
            arguments,
            compiler: interpreter.and_then(|it| it.dictionary.find(machine.memory(), b"Compiler")),
            searched: (0, 0),
        }
    }

    /// Interprets a file. An error has been reported by the time that it is returned.
    pub fn run_source(
        &mut self,
        machine: &mut Machine,
        source: &Source,
        tests: bool,
    ) -> Result<(), Trap> {
        let code = unu::extract_script(source, tests).map_err(|error| {
            self.warn(error);
            Trap::Device
        })?;
        code.warnings.iter().for_each(|warning| self.warn(warning.clone()));
        let (file, mut opened) = (Rc::from(&*source.name), None);
        for token in code.tokens() {
            let place =
                Place { file: Rc::clone(&file), line: token.line, token: token.text.into() };
            let (was_compiling, heap) = (self.is_compiling(machine), machine.memory()[HEAP]);
            self.feed(machine, place)?;
            // What merely resumes compiling, as `}as` does, lays nothing down.
            if !was_compiling && self.is_compiling(machine) && machine.memory()[HEAP] != heap {
                opened = Some(token);
            }
        }
        if let Some(token) = opened.filter(|_| self.is_compiling(machine)) {
            let message = format!("{} is opened here and never closed", quote(token.text));
            self.warn(Diagnostic::at(&source.name, token.line, message).warning());
            self.stop_compiling(machine);
            self.met_open_definition = true;
        }
        Ok(())
    }

    /// Interprets one token, and reports a trap.
    pub fn feed(&mut self, machine: &mut Machine, place: Place) -> Result<(), Trap> {
        self.follow_interpret(machine);
        let (newest, interpreter) = (machine.memory()[DICTIONARY], self.interpreter);
        let token = Rc::clone(&place.token);
        self.places.push(place);
        let begin = |machine: &mut _| interpreter.ok_or(Trap::Device)?.begin(machine, &token);
        let result = self.run_within(machine, begin);
        if let Some(place) = self.places.pop().filter(|_| machine.memory()[DICTIONARY] > newest) {
            self.definitions.push((machine.memory()[DICTIONARY] as usize, place));
        }
        result
    }

    /// Runs what `begin` sets up, on top of the run that is under way, and reports a trap.
    pub fn run_within(
        &mut self,
        machine: &mut Machine,
        begin: impl FnOnce(&mut Machine) -> Result<(), Trap>,
    ) -> Result<(), Trap> {
        let (ip, outer) = (machine.ip, machine.address_stack().to_vec());
        let result = begin(machine).and_then(|()| {
            let entry = if outer.is_empty() { 0 } else { HOME - 1 };
            machine.set_address_stack(&[&outer[..], &[entry]].concat());
            self.run_to_end(machine)
        });
        if let Err(trap) = result {
            self.report_trap(machine, trap);
        }
        machine.set_address_stack(&outer);
        machine.ip = ip;
        result.map_err(|trap| if matches!(trap, Trap::Exit(_)) { trap } else { Trap::Device })
    }

    /// Runs from cell 0 with an empty address stack, until the program halts or traps.
    pub fn run_from_start(&mut self, machine: &mut Machine, name: &str) -> Trap {
        let trap = loop {
            match self.run_to_end(machine) {
                Ok(()) if machine.ip == HOME => break Trap::BadAddress(HOME),
                Ok(()) => {}
                Err(trap) => break trap,
            }
        };
        if let Some(cause) = self.take_cause(machine, trap) {
            self.warn(format!("{name}: at cell {}: {cause}", machine.ip));
        }
        trap
    }

    /// The xt of a word.
    pub fn find(&self, machine: &Machine, name: &[u8]) -> Option<Cell> {
        self.interpreter?.dictionary.find(machine.memory(), name)
    }

    fn run_to_end(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        machine.fuel = machine.fuel.min(SLICE);
        loop {
            match machine.run(self) {
                Ok(Stop::Returned) => return Ok(()),
                Err(Trap::BadAddress(_)) if machine.ip == HOME => return Ok(()),
                Ok(Stop::Halted) => return Err(Trap::Exit(0)),
                Ok(Stop::Arrived) => self.report_unknown_word(machine),
                Err(Trap::OutOfFuel) => {}
                Err(trap) => return Err(trap),
            }
            machine.fuel = SLICE;
            let shown = if self.console.is_terminal() { self.console.flush() } else { Ok(()) };
            shown.and(interrupt::check()).map_err(|fault| self.trap_for(fault))?;
        }
    }

    /// A program may replace `interpret`, which takes effect once the new one is complete. Only the
    /// headers added since the last search need looking at.
    fn follow_interpret(&mut self, machine: &Machine) {
        let is_compiling = self.is_compiling(machine);
        let Some(interpreter) = self.interpreter.as_mut().filter(|_| !is_compiling) else { return };
        let (memory, (newest, found)) = (machine.memory(), self.searched);
        let name = b"interpret".map(Cell::from);
        let is_it = |header| interpreter.dictionary.name(memory, header).eq(name);
        let header = Dictionary::headers(memory).find_map(|header| match header {
            _ if is_it(header) => Some(header),
            _ => ((found..=newest as usize).contains(&header) && is_it(found)).then_some(found),
        });
        if let Some(header) = header {
            (self.searched, interpreter.xt) = ((memory[DICTIONARY], header), memory[header + 1]);
        }
    }

    pub fn is_compiling(&self, machine: &Machine) -> bool {
        self.compiler.and_then(|at| machine.memory().get(at as usize)).is_some_and(|&on| on != 0)
    }

    fn stop_compiling(&self, machine: &mut Machine) {
        self.compiler.and_then(|at| machine.store(at, 0).ok());
    }

    pub fn recover(&mut self, machine: &mut Machine) {
        while machine.pop().is_ok() {}
        self.stop_compiling(machine);
        self.system.reset();
        self.system.files.close_abandoned(machine.address_stack().len());
        self.met_unknown_word = false;
    }

    /// The names in the dictionary, newest first.
    pub fn names(&self, machine: &Machine) -> Vec<String> {
        let (memory, mut seen) = (machine.memory(), std::collections::HashSet::new());
        let Some(Interpreter { dictionary, .. }) = self.interpreter else { return Vec::new() };
        let name = |header| dictionary.name(memory, header).map(|c| c as u8);
        (Dictionary::headers(memory).take_while(|&header| seen.insert(header)))
            .filter_map(|header| String::from_utf8(name(header).collect()).ok())
            .filter(|name| !name.contains(char::is_control))
            .collect()
    }

    pub fn flush_all(&mut self) -> Result<(), String> {
        match self.system.flush().and(self.console.flush()) {
            Err(Fault::Cause(cause)) => Err(cause),
            _ => Ok(()),
        }
    }

    pub fn trap_for(&mut self, fault: Fault) -> Trap {
        match fault {
            Fault::Trap(trap) => trap,
            Fault::Cause(cause) => {
                self.cause = Some(cause);
                Trap::Device
            }
        }
    }

    fn read_key(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        if !self.keyboard.is_ready() {
            self.system.flush()?;
        }
        Ok(machine.push(self.keyboard.read(&mut self.console)?.map_or(-1, Cell::from))?)
    }

    fn scripting(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let index = match machine.pop()? {
            0 => return Ok(machine.push(self.arguments.len() as Cell - 1)?),
            1 => machine.pop()? as u32 as usize + 1,
            2 => return self.include(machine),
            3 => 0,
            operation => return Err(Trap::UnknownOperation(operation).into()),
        };
        let buffer = machine.pop()?;
        machine.store_string(buffer, self.arguments.get(index).map_or(&[], |text| text))?;
        Ok(machine.push(buffer)?)
    }

    fn include(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let path = machine.pop().and_then(|name| machine.string(name))?;
        if self.interpreter.is_none() {
            return Err(Fault::Cause("an image with no dictionary cannot include a file".into()));
        }
        if self.places.len() > DEEPEST_INCLUDE {
            let limit = format!("files include each other more than {DEEPEST_INCLUDE} deep");
            return Err(Fault::Cause(limit));
        }
        self.system.flush()?;
        let source = Source::read(OsStr::from_bytes(&path));
        let source = source.map_err(|error| Fault::Cause(error.to_string()))?;
        Ok(self.run_source(machine, &source, false)?)
    }
}

impl Devices for Host {
    fn slots(&self) -> &[(Cell, Cell)] {
        &self.slots
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        if self.is_sandboxed {
            sandbox::check(kind, machine).map_err(|fault| self.trap_for(fault))?;
        }
        let result = match kind {
            devices::OUTPUT => self.console.write(&[machine.pop()? as u8]),
            devices::KEYBOARD => self.read_key(machine),
            devices::SCRIPTING => self.scripting(machine),
            LISTENER => self.serve_listener(machine),
            _ => self.system.invoke(kind, machine, &mut self.console, &mut self.keyboard),
        };
        result.map_err(|fault| self.trap_for(fault))
    }
}
