//! All that a session keeps beside its machine, and whatever can be done without running that.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use nga_engine::Machine;
use nga_host::Cell;
use retro_source::Severity;
use retro_source::diagnostic::quote;
use retro_source::dialect::devices::Device;
use retro_source::dialect::habits::{Feeding, OwnReader};

use super::damage;
use super::hints::Hints;
use super::scene::Scene;
use super::served::Served;
use super::unclosed::Unclosed;
use super::words::{Frontier, Words};
use crate::devices::call::Request;
use crate::devices::peripherals::Peripherals;
use crate::devices::simple::END_OF_INPUT;
use crate::fault::{Ended, Fault};
use crate::reading::{Reading, STDIN};
use crate::report::{Place, Report, Topic};
use crate::world::streams::Listening;

/// A hint costs a look at every name, so only so many unknown words get one, unless they are typed.
const MOST_HINTS: usize = 100;
/// A loop that is not our listener may never see the end of its input, and would read on for ever.
const MOST_READS_PAST_END: usize = 256;

/// How a session takes a program's mistakes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    /// As `retro` does: the run goes on after an unknown word, and a listener after any error.
    Program,
    /// As a host that calls words needs: the first mistake of any kind ends the run.
    Embedded,
}

/// The definition or quotation that is being compiled.
pub struct Opening {
    pub place: Place,
    /// Its first token, if that is known.
    pub token: Vec<u8>,
    pub before: Frontier,
}

pub struct SessionState {
    pub devices: Peripherals,
    pub manner: Manner,
    pub words: Words,
    /// The file that an image which reads its own lines is being given.
    pub served: Option<Served>,
    /// Whether the host prompts for the lines of such an image.
    pub prompts: bool,
    /// Whether the listener has been asked to show nothing of its own accord.
    pub is_silent: bool,
    /// Whether the image has been started at cell 0, and so runs a loop of its own choosing.
    pub runs_own_loop: bool,
    /// Whether a listener has had the host keep it alive.
    pub is_kept_alive: bool,
    /// Whether something has been reported that makes the exit status 1.
    pub has_complaints: bool,
    pub unknown_words: usize,
    /// The lines at which an unknown word has stood for a value, which then is no result.
    pub made_up_values: Vec<Place>,
    pub met_open_definition: bool,
    /// Every file that has been included.
    pub included: BTreeSet<PathBuf>,
    /// The line at which each value came onto the data stack, bottom first.
    pub value_places: Vec<Place>,
    /// What was opened last. It may have been closed since.
    pub opening: Option<Opening>,
    image_name: String,
    hints: Hints,
    unclosed: Unclosed,
    /// How far the image had got when its reader began the current line.
    before_line: Option<Frontier>,
}

impl SessionState {
    pub fn new(devices: Peripherals, words: Words, manner: Manner, image_name: &str) -> Self {
        Self {
            hints: Hints::new(words.dialect),
            devices,
            words,
            manner,
            served: None,
            prompts: false,
            is_silent: false,
            runs_own_loop: false,
            is_kept_alive: false,
            unclosed: Unclosed::default(),
            has_complaints: false,
            unknown_words: 0,
            made_up_values: Vec::new(),
            met_open_definition: false,
            included: BTreeSet::new(),
            value_places: Vec::new(),
            image_name: image_name.into(),
            opening: None,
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
        match self.devices.invoke(device, machine)? {
            Some(Request::BeginLine) => self.begin_line(machine)?,
            Some(Request::Warn(text)) => {
                let report = self.scene(machine).notice(Severity::Warning, text);
                self.devices.console.report(report);
            }
            Some(Request::Complain(text)) => {
                let report = self.scene(machine).notice(Severity::Error, text);
                self.devices.console.report(report);
                self.has_complaints = true;
                self.go_on()?;
            }
            Some(Request::Include(program)) => {
                self.included.insert(OsStr::from_bytes(&program.path).into());
                return Ok(Some(Request::Include(program)));
            }
            Some(Request::EndToken) => {
                let token = self.words.token_in_tib(machine);
                self.note_unclosed(&token, machine);
                self.begin_token(machine);
            }
            other => return Ok(other),
        }
        Ok(None)
    }

    fn read_key(&mut self, keyboard: Device, machine: &mut Machine) -> Result<(), Fault> {
        let waits =
            |it: &OwnReader| machine.memory().get(it.waiting_flag).is_some_and(|&flag| flag != 0);
        if let Some(reader) = self.words.dialect.own_reader.filter(waits) {
            return self.serve_reader(reader, keyboard, machine);
        }
        self.await_code(machine)?;
        self.devices.invoke(keyboard, machine)?;
        if self.devices.keyboard.reads_past_end <= MOST_READS_PAST_END {
            return Ok(());
        }
        let is_at_ours = self.words.has_our_listener && self.is_kept_alive;
        if self.words.has_deaf_listener || self.runs_own_loop && !is_at_ours {
            // What the loop was working on is no result.
            while machine.pop().is_ok() {}
            return Err(Ended::Exit(0).into());
        }
        Ok(())
    }

    /// Gives the image's own reader a byte of the file that is being run, or else of the keyboard.
    fn serve_reader(
        &mut self,
        reader: OwnReader,
        keyboard: Device,
        machine: &mut Machine,
    ) -> Result<(), Fault> {
        if self.served.is_none() {
            self.devices.keyboard.expect_text();
        }
        let typed = &self.devices.keyboard;
        if !self.served.as_ref().map_or(typed.is_within_line(), Served::is_within_line) {
            if let Some(before) = self.before_line {
                self.note_progress(machine, before);
            }
            self.before_line = Some(self.words.frontier(machine));
            if self.served.is_none() && self.prompts {
                self.prompt_reader(reader, machine)?;
            }
        }
        let mut line = self.devices.readings.last().map_or(0, |it| it.place.line);
        match &mut self.served {
            Some(served) => {
                machine.push(served.next(&mut line).map_or(END_OF_INPUT, Cell::from))?
            }
            None => {
                self.await_code(machine)?;
                self.devices.invoke(keyboard, machine)?;
                line = self.devices.keyboard.line;
            }
        }
        self.devices.readings.last_mut().into_iter().for_each(|it| it.place.line = line);
        Ok(())
    }

    fn prompt_reader(&mut self, reader: OwnReader, machine: &mut Machine) -> Result<(), Fault> {
        self.expect_command();
        let is_open = self.words.is_compiling(machine);
        let prompt = if is_open { reader.continuation } else { self.words.dialect.prompt };
        self.devices.console.end_line()?;
        self.devices.console.write(prompt.as_bytes())
    }

    /// Comes before each line of a listener. A line goes on after an unknown word, but what it
    /// leaves is not to be trusted.
    pub fn begin_line(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        self.devices.keyboard.expect_text();
        self.report_early_ends(Some(STDIN), machine);
        if self.has_complaints && self.listeners() > 0 && !self.words.is_compiling(machine) {
            self.recover(machine);
        }
        self.begin_token(machine);
        self.expect_command();
        // With no prompt to do so, the line would start in the middle of the last one's output.
        if self.listeners() > 0 && self.words.dialect.prompt.is_empty() {
            self.devices.console.end_line()?;
        }
        Ok(())
    }

    /// A tool that reads commands has no way to survive Ctrl-C.
    fn expect_command(&mut self) {
        let is_tool = self.listeners() == 0;
        let Peripherals { keyboard, console, .. } = &mut self.devices;
        keyboard.use_editor(console);
        keyboard.forgives_interrupts = is_tool;
        keyboard.expect_command();
    }

    /// Comes before a key is read. If that begins a line of the listener, the user edits it now.
    pub fn await_code(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        if !self.devices.keyboard.is_command_due || self.listeners() == 0 {
            return Ok(());
        }
        let Peripherals { keyboard, console, files, .. } = &mut self.devices;
        files.flush()?;
        let floats = &machine.floats().main.values().to_vec();
        keyboard.await_code(
            console,
            Listening { words: &self.words, machine, floats, is_silent: self.is_silent },
        )
    }

    pub fn listeners(&self) -> usize {
        self.devices.readings.iter().filter(|it| it.is_listener()).count()
    }

    /// Notes what the current token or line has defined or begun to, and what it has pushed.
    pub fn note_progress(&mut self, machine: &Machine, before: Frontier) {
        let Some(Reading { place, token, .. }) = self.devices.readings.last() else { return };
        let now = self.words.frontier(machine);
        self.words.credit(place, before, now);
        self.value_places.resize(machine.data_stack().len(), place.clone());
        // What merely resumes compiling, as `}as` does, lays nothing down.
        let has_begun = now.heap != before.heap || now.newest != before.newest;
        if !before.is_compiling && now.is_compiling && has_begun {
            self.opening = Some(Opening { place: place.clone(), token: token.clone(), before });
        }
    }

    /// Comes before a token is interpreted.
    pub fn begin_token(&mut self, machine: &Machine) {
        if let Some(feeder) = &self.words.feeder {
            self.unclosed.before_token(feeder, machine);
        }
    }

    /// Comes after a token. A dialect that takes whole lines lets one definition run on into the next.
    pub fn note_unclosed(&mut self, token: &[u8], machine: &Machine) {
        let takes_tokens = self.words.dialect.feeding == Feeding::Tokens;
        let Some(feeder) = self.words.feeder.as_ref().filter(|_| takes_tokens) else { return };
        let place = self.scene(machine).place();
        self.value_places.resize(machine.data_stack().len(), place.clone());
        let warning = self.unclosed.after_token(token, place, &self.value_places, feeder, machine);
        warning.into_iter().for_each(|warning| self.devices.console.report(warning));
    }

    /// Reports each `;`, in one `file` or in all, that found a quotation open which still is. Tells
    /// whether there was any.
    pub fn report_early_ends(&mut self, file: Option<&str>, machine: &mut Machine) -> bool {
        let errors = self.unclosed.take_errors(file, machine);
        // What the `[` put on the stack is no value of the program's, and must not be shown as one.
        let Some(kept) = errors.iter().map(|(slot, _)| slot.saturating_sub(1)).min() else {
            return false;
        };
        while machine.data_stack().len() > kept && machine.pop().is_ok() {}
        self.value_places.truncate(kept);
        errors.into_iter().for_each(|(_, error)| self.devices.console.report(error));
        self.has_complaints = true;
        true
    }

    /// Comes when a file has been fed to its end. It must not leave a definition of its own open.
    pub fn end_file(&mut self, machine: &mut Machine) -> Result<(), Ended> {
        if !self.words.is_compiling(machine) {
            self.opening = None;
        }
        let here = self.devices.readings.last().map(|it| &it.place.file);
        let opening = self.opening.as_ref().filter(|it| Some(&it.place.file) == here);
        let Some(Opening { place, token, .. }) = opening else { return Ok(()) };
        let what = if token.is_empty() { "a definition".into() } else { quote(token) };
        let message = format!("{what} is opened here and never closed");
        self.devices.console.report(match self.manner {
            Manner::Program => Report::warning(Topic::Source, place.clone(), message),
            Manner::Embedded => Report::error(Topic::Source, Some(place.clone()), message),
        });
        self.met_open_definition = true;
        self.go_on()?;
        self.words.stop_compiling(machine);
        self.opening = None;
        Ok(())
    }

    /// Empties the stacks and stops compiling, so that the session can go on.
    pub fn reset(&mut self, machine: &mut Machine) {
        while machine.pop().is_ok() {}
        self.value_places.clear();
        machine.floats().clear();
        self.words.stop_compiling(machine);
        self.devices.abandon_words();
    }

    /// As [`Self::reset`], and forgives whatever has gone wrong.
    pub fn recover(&mut self, machine: &mut Machine) {
        self.reset(machine);
        self.has_complaints = false;
    }

    /// A word whose quotation was never closed traps when it runs, and is blamed in place of the trap.
    pub fn report_fault(&mut self, machine: &mut Machine, fault: &Fault) {
        if matches!(fault, Fault::Trap(_)) && self.report_early_ends(None, machine) {
            return;
        }
        let image = (self.manner == Manner::Program).then_some(&*self.image_name);
        let mut report = self.scene(machine).fault(fault, image);
        if let Fault::Trap(_) = fault {
            report.notes.extend(damage::notes(&report.message, &self.words, machine));
        }
        self.devices.console.report(report);
    }

    /// The machine has arrived at `err:notfound`. The run goes on from there, unless this ends it.
    pub fn report_unknown_word(&mut self, machine: &Machine) -> Result<(), Ended> {
        let scene = self.scene(machine);
        if scene.is_hooked() {
            return Ok(());
        }
        let wants_hint = self.unknown_words < MOST_HINTS
            || self.devices.console.is_terminal() && self.listeners() > 0;
        let mut report = scene.unknown_word(wants_hint.then_some(&self.hints));
        if self.manner == Manner::Embedded {
            report.backtrace = scene.backtrace();
        }
        if self.words.token_in_tib(machine).starts_with(b"@") && self.unknown_words < MOST_HINTS {
            self.made_up_values.extend(report.place.clone());
        }
        self.devices.console.report(report);
        self.unknown_words += 1;
        self.has_complaints |= self.words.dialect.unknown_word_fails;
        self.go_on()
    }

    /// A mistake has been reported that a program would go on from.
    pub fn go_on(&self) -> Result<(), Ended> {
        match self.manner {
            Manner::Program => Ok(()),
            Manner::Embedded => Err(Ended::Failed),
        }
    }

    pub fn scene<'a>(&'a self, machine: &'a Machine) -> Scene<'a> {
        Scene { machine, words: &self.words, devices: &self.devices }
    }
}
