//! Runs an image that reads its own lines, from cell 0.

use std::io::{self, IsTerminal};

use nga_engine::Machine;
use nga_host::Cell;

use super::hints;
use super::host::Host;
use super::served::Served;
use crate::fault::Ended;
use crate::program::Program;
use crate::reading::Reading;

/// The jump with which an image starts. A stray store must not cost the user the session.
#[derive(Clone, Copy)]
pub struct Reader {
    start: [Cell; 2],
}

impl Reader {
    pub fn of(machine: &Machine) -> Self {
        Self { start: machine.memory().first_chunk().copied().unwrap_or_default() }
    }

    pub fn run_file(
        self,
        host: &mut Host,
        machine: &mut Machine,
        program: &Program,
    ) -> Result<(), Ended> {
        let served = Served::new(&host.code_of(program)?);
        host.reading(Reading::of_file(program), |host| self.serve(host, machine, served))
    }

    /// The image halts both at `bye` and at the end of its input, but only `bye` ends the program.
    pub fn serve(self, host: &mut Host, machine: &mut Machine, text: Served) -> Result<(), Ended> {
        host.state.served = Some(text);
        let result = self.start(host, machine);
        let has_ended = host.state.served.take().is_some_and(|it| it.has_ended);
        if has_ended && result == Err(Ended::Exit(0)) { Ok(()) } else { result }
    }

    /// Runs standard input. A terminal gets a banner and prompts unless it is to be `silent`, and
    /// survives errors. Other input survives them only if it `is_interactive`.
    pub fn listen(
        self,
        host: &mut Host,
        machine: &mut Machine,
        is_interactive: bool,
        silent: bool,
    ) -> Result<(), Ended> {
        let is_terminal = io::stdin().is_terminal();
        if !is_terminal && !is_interactive {
            return host.reading(Reading::of_listener(0), |host| self.start(host, machine));
        }
        let state = &mut host.state;
        state.prompts = is_terminal && state.system.console.is_terminal() && !silent;
        if state.prompts {
            let dialect = state.words.dialect;
            let banner = format!("{}\n{}\n", dialect.title, hints::first_steps(dialect));
            // A failure to write shows again at the first prompt.
            state.system.console.write(banner.as_bytes()).ok();
        }
        host.keep_alive(machine, |host, machine| self.start(host, machine))
    }

    fn start(self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended> {
        (0..).zip(self.start).try_for_each(|(address, cell)| machine.store(address, cell)).ok();
        host.call(machine, 0)
    }
}
