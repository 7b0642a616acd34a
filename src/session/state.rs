//! All that a session keeps beside its machine, and whatever can be done without running that.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use nga_engine::Machine;
use nga_host::Cell;
use retro_source::diagnostic::quote;
use retro_source::dialect::devices::Device;

use super::hints::Hints;
use super::report::Scene;
use super::served::{self, Served};
use super::words::{Progress, Words};
use crate::devices::System;
use crate::devices::call::Request;
use crate::devices::simple::END_OF_INPUT;
use crate::fault::{Ended, Fault};
use crate::reading::{Place, Reading};

/// A hint costs a look at every name, so only so many unknown words get one, unless they are typed.
const MOST_HINTS: usize = 100;
/// The listeners of other releases never see the end of their input, and would read on for ever.
const MOST_READS_PAST_END: usize = 256;
/// The prompt while a definition is open, where the host prompts for an image that reads lines.
const CONTINUATION: &str = "... ";

pub struct State {
    pub system: System,
    pub words: Words,
    /// The file that an image which reads its own lines is being given.
    pub served: Option<Served>,
    /// Whether the host prompts for the lines of such an image.
    pub prompts: bool,
    /// Whether something has been reported that makes the exit status 1.
    pub has_complaints: bool,
    pub unknown_words: usize,
    pub met_open_definition: bool,
    /// Every file that has been included.
    pub included: Vec<PathBuf>,
    /// The line at which each value came onto the data stack, bottom first.
    pub value_places: Vec<Place>,
    image_name: String,
    hints: Hints,
    is_deaf_to_end: bool,
    /// Where the definition that is open began, and its first token if that is known.
    opened: Option<(Place, Vec<u8>)>,
    /// How far the image had got when its reader began the current line.
    before_line: Option<Progress>,
}

impl State {
    pub fn new(system: System, words: Words, machine: &Machine, image_name: &str) -> Self {
        let is_foreign = !words.has_our_listener && !words.reads_lines();
        Self {
            is_deaf_to_end: is_foreign && words.find(machine, b"listen").is_some(),
            hints: Hints::new(words.dialect),
            system,
            words,
            served: None,
            prompts: false,
            has_complaints: false,
            unknown_words: 0,
            met_open_definition: false,
            included: Vec::new(),
            value_places: Vec::new(),
            image_name: image_name.into(),
            opened: None,
            before_line: None,
        }
    }

    /// Invokes a device, and passes on only the requests that take running the machine.
    pub fn invoke(
        &mut self,
        device: Device,
        machine: &mut Machine,
    ) -> Result<Option<Request>, Fault> {
        if let Device::Keyboard { .. } = device {
            return self.read_key(device, machine).and(Ok(None));
        }
        match self.system.invoke(device, machine)? {
            Some(Request::BeginLine) => self.begin_line(machine)?,
            Some(Request::Warn(text)) => self.notify(machine, "warning", &text),
            Some(Request::Complain(text)) => {
                self.notify(machine, "error", &text);
                self.has_complaints = true;
            }
            Some(Request::Include(program)) => {
                self.included.push(OsStr::from_bytes(&program.path).into());
                return Ok(Some(Request::Include(program)));
            }
            other => return Ok(other),
        }
        Ok(None)
    }

    fn read_key(&mut self, keyboard: Device, machine: &mut Machine) -> Result<(), Fault> {
        if self.words.reads_lines() && served::reader_waits(machine.memory()) {
            return self.serve_reader(keyboard, machine);
        }
        self.system.invoke(keyboard, machine)?;
        match self.is_deaf_to_end && self.system.keyboard.reads_past_end > MOST_READS_PAST_END {
            true => Err(Ended::Exit(0).into()),
            false => Ok(()),
        }
    }

    /// Gives the image's own reader a byte of the file that is being run, or else of the keyboard.
    fn serve_reader(&mut self, keyboard: Device, machine: &mut Machine) -> Result<(), Fault> {
        let typed = &self.system.keyboard;
        if !self.served.as_ref().map_or(typed.is_within_line(), Served::is_within_line) {
            if let Some(before) = self.before_line {
                self.note_progress(machine, before);
            }
            self.before_line = Some(self.words.progress(machine));
            if self.served.is_none() && self.prompts {
                self.prompt_reader(machine)?;
            }
        }
        let mut line = self.system.readings.last().map_or(0, |it| it.place.line);
        match &mut self.served {
            Some(served) => {
                machine.push(served.next(&mut line).map_or(END_OF_INPUT, Cell::from))?
            }
            None => {
                self.system.invoke(keyboard, machine)?;
                line = self.system.keyboard.line;
            }
        }
        self.system.readings.last_mut().into_iter().for_each(|it| it.place.line = line);
        Ok(())
    }

    fn prompt_reader(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        self.expect_command(machine)?;
        let is_open = self.words.is_compiling(machine);
        let prompt = if is_open { CONTINUATION } else { self.words.dialect.prompt };
        self.system.console.end_line()?;
        self.system.console.write(prompt.as_bytes())
    }

    /// Comes before each line of a listener. A line goes on after an unknown word, but what it
    /// leaves is not to be trusted.
    pub fn begin_line(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        if self.has_complaints && self.listeners() > 0 && !self.words.is_compiling(machine) {
            self.recover(machine);
        }
        self.expect_command(machine)?;
        // With no prompt to do so, the line would start in the middle of the last one's output.
        if self.listeners() > 0 && self.words.dialect.prompt.is_empty() {
            self.system.console.end_line()?;
        }
        Ok(())
    }

    /// A tool that reads commands has no use for the image's words, nor a way to survive Ctrl-C.
    fn expect_command(&mut self, machine: &Machine) -> Result<(), Fault> {
        let is_tool = self.listeners() == 0;
        let System { keyboard, console, .. } = &mut self.system;
        keyboard.use_editor(console)?;
        keyboard.forgives_interrupts = is_tool;
        if keyboard.is_about_to_edit() {
            keyboard.expect_command(if is_tool { Vec::new() } else { self.words.names(machine) });
        }
        Ok(())
    }

    pub fn listeners(&self) -> usize {
        self.system.readings.iter().filter(|it| it.is_listener()).count()
    }

    /// Notes what the current token or line has defined or begun to, and what it has pushed.
    pub fn note_progress(&mut self, machine: &Machine, before: Progress) {
        let Some(Reading { place, token, .. }) = self.system.readings.last() else { return };
        let now = self.words.progress(machine);
        self.words.credit(place, before, now);
        self.value_places.resize(machine.data_stack().len(), place.clone());
        // What merely resumes compiling, as `}as` does, lays nothing down.
        let has_begun = now.heap != before.heap || self.words.reads_lines();
        if !before.is_compiling && now.is_compiling && has_begun {
            self.opened = Some((place.clone(), token.clone()));
        }
    }

    /// Comes when a file has been fed to its end. It must not leave a definition of its own open.
    pub fn end_file(&mut self, machine: &mut Machine) {
        let Some(Reading { place: here, .. }) = self.system.readings.last() else { return };
        let opened = self.opened.take_if(|(place, _)| place.file == here.file);
        if let Some((place, token)) = opened.filter(|_| self.words.is_compiling(machine)) {
            let what = if token.is_empty() { "a definition".into() } else { quote(&token) };
            let warning = format!("{place}: warning: {what} is opened here and never closed");
            self.system.console.warn(warning);
            self.words.stop_compiling(machine);
            self.met_open_definition = true;
        }
    }

    /// Empties the stacks and stops compiling, so that the session can go on.
    pub fn reset(&mut self, machine: &mut Machine) {
        while machine.pop().is_ok() {}
        self.value_places.clear();
        machine.floats().clear();
        self.words.stop_compiling(machine);
        self.system.abandon_words(machine.address_stack().len());
    }

    /// As [`Self::reset`], and forgives whatever has gone wrong.
    pub fn recover(&mut self, machine: &mut Machine) {
        self.reset(machine);
        self.has_complaints = false;
    }

    pub fn report_fault(&mut self, machine: &Machine, fault: &Fault) {
        let report = self.scene(machine).fault(fault, &self.image_name);
        self.system.console.warn(report);
    }

    /// An image that reads its own lines passes over an unknown word by design, so it is no error.
    pub fn report_unknown_word(&mut self, machine: &Machine) {
        let scene = self.scene(machine);
        if scene.is_hooked() {
            return;
        }
        let wants_hint = self.unknown_words < MOST_HINTS
            || self.system.console.is_terminal() && self.listeners() > 0;
        let report = scene.unknown_word(wants_hint.then_some(&self.hints));
        self.system.console.warn(report);
        self.unknown_words += 1;
        self.has_complaints |= !self.words.reads_lines();
    }

    fn notify(&mut self, machine: &Machine, severity: &str, text: &str) {
        let place = self.scene(machine).place();
        self.system.console.warn(format!("{place}: {severity}: {text}"));
    }

    fn scene<'a>(&'a self, machine: &'a Machine) -> Scene<'a> {
        Scene { machine, words: &self.words, system: &self.system }
    }
}
