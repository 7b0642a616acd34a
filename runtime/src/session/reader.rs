//! Runs an image that reads its own lines, from cell 0.

use nga_engine::Machine;
use nga_host::Cell;

use super::front::Front;
use super::hints;
use super::host::Host;
use super::listener::Listener;
use super::parser;
use super::served::Served;
use crate::fault::Ended;
use crate::program::Program;
use crate::reading::Reading;

pub struct ImageReads {
    /// The jump with which the image starts. A stray store must not cost the user the session.
    start: [Cell; 2],
}

impl Front for ImageReads {
    fn run_file(
        &self,
        host: &mut Host,
        machine: &mut Machine,
        program: &Program,
    ) -> Result<(), Ended> {
        let served = Served::new(&host.code_of(program)?);
        host.reading(Reading::of_file(program), |host| self.serve(host, machine, served))
    }

    fn run_word(&self, host: &mut Host, machine: &mut Machine, word: &[u8]) -> Result<(), Ended> {
        self.serve(host, machine, Served::of_lines([(0, word)]))
    }

    /// A terminal gets a banner and prompts unless it is to be silent, and survives errors. Other
    /// input survives them only if a listener was requested.
    fn listen(
        &self,
        host: &mut Host,
        machine: &mut Machine,
        listener: Listener,
    ) -> Result<(), Ended> {
        let state = &mut host.state;
        let is_terminal = state.devices.keyboard.is_terminal();
        if !is_terminal && !listener.is_requested {
            return host.reading(Reading::of_listener(0), |host| self.start(host, machine));
        }
        if is_terminal {
            parser::attend(&state.words, machine);
        }
        state.prompts = is_terminal && state.devices.console.is_terminal() && !listener.silent;
        if state.prompts {
            let dialect = state.words.dialect;
            let banner = format!("{}\n{}\n", dialect.title, hints::first_steps(dialect));
            // A failure to write shows again at the first prompt.
            state.devices.console.write(banner.as_bytes()).ok();
        }
        host.keep_alive(machine, |host, machine| self.start(host, machine))
    }

    fn run_entry(&self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended> {
        self.listen(host, machine, Listener::default())
    }

    fn run_alone(&self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended> {
        self.run_entry(host, machine)
    }
}

impl ImageReads {
    pub fn of(machine: &Machine) -> Self {
        Self { start: machine.memory().first_chunk().copied().unwrap_or_default() }
    }

    /// The image halts both at `bye` and at the end of its input, but only `bye` ends the program.
    fn serve(&self, host: &mut Host, machine: &mut Machine, text: Served) -> Result<(), Ended> {
        host.state.served = Some(text);
        let result = self.start(host, machine);
        let has_ended = host.state.served.take().is_some_and(|it| it.has_ended);
        if has_ended && result == Err(Ended::Exit(0)) { Ok(()) } else { result }
    }

    fn start(&self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended> {
        (0..).zip(self.start).try_for_each(|(address, cell)| machine.store(address, cell)).ok();
        host.call(machine, 0)
    }
}
