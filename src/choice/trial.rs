//! Loads a program in the default dialect, in a world that it cannot change, to see if it runs there.
//!
//! The program gets no input, arguments, clock or random numbers. So the verdict depends only on its
//! files, and is the same for every command.

use std::io;

use nga_engine::{Engine, Machine};
use nga_host::Cell;
use retro_runtime::internal::{
    Ended, FileSystem, Frontier, Input, Manner, Observer, Program, ReadOnly, Session, SessionState,
    Setup, Topic, Typed, World, name_in,
};
use retro_source::Dialect;

use super::survey::Names;

/// The bundles that a trial may run, and how many of them it may follow one by one.
const FUEL: u64 = 20_000_000;
const MOST_STEPS: u64 = 1_000_000;
/// What cell 0 holds while it is watched. It is no bundle, and no number that a program would choose.
const BAIT: Cell = 0x7E57_C0DE;

/// What is known of the run to come, beside its files.
#[derive(Clone, Copy, Default)]
pub struct Circumstances<'a> {
    /// Whether the program may not read files, not even those that it includes.
    pub is_sandboxed: bool,
    /// A word that will be run once the files are loaded.
    pub entry: Option<&'a [u8]>,
}

/// The tokens that may need another dialect.
#[derive(Clone)]
pub struct Suspects {
    pub tokens: Names,
    /// Those that are `&name`, and may only be asking whether there is such a word.
    pub probes: Names,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Each suspect turned out to be defined, or was never reached.
    Runs,
    /// It needs a suspect that is not defined.
    Fails,
    /// The run was cut short for some other cause, or would go another way with other arguments.
    Unknown,
}

pub fn run(programs: &[Program], circumstances: Circumstances, suspects: &Suspects) -> Verdict {
    let Some(mut session) = start(circumstances) else { return Verdict::Unknown };
    session.observe(Watch::of(suspects.clone()));
    let mut outcome = programs.iter().try_for_each(|program| session.run_program(program));
    if let (Ok(()), Some(entry)) = (outcome, circumstances.entry) {
        outcome = session.run_word("", entry);
    }
    let state = &session.host.state;
    let were_arguments_read = state.devices.were_arguments_read;
    let is_at_suspect = suspects.tokens.contains(&state.words.token_in_tib(&session.machine));
    let is_unknown = session.take_reports().iter().any(|it| it.topic == Topic::UnknownWord);
    let has_used_zero = session.take_observer::<Watch>().is_some_and(|it| it.has_used_zero);
    match outcome {
        _ if were_arguments_read => Verdict::Unknown,
        _ if has_used_zero || is_unknown && is_at_suspect => Verdict::Fails,
        Ok(()) | Err(Ended::Exit(_)) => Verdict::Runs,
        Err(_) => Verdict::Unknown,
    }
}

/// A session that ends at its first mistake.
fn start(circumstances: Circumstances) -> Option<Session> {
    let view = || Box::new(ReadOnly::everywhere()) as Box<dyn FileSystem>;
    let files = (!circumstances.is_sandboxed).then(view);
    let world = World { input: Box::new(NoInput), files, ..World::closed("the trial") };
    let setup =
        Setup { engine: Engine::Fused, fuel: FUEL, manner: Manner::Embedded, ..Setup::new(world) };
    Session::start_built_in(Dialect::DEFAULT, setup).ok()
}

/// To tell a program that its input is empty would be to guess.
struct NoInput;

impl Input for NoInput {
    fn read(&mut self) -> io::Result<Typed> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// `&name` gives 0 for an unknown word, and no report. This notices if that 0 serves as an address.
struct Watch {
    suspects: Suspects,
    /// Whether a probe has given 0, so that cell 0 holds the bait.
    is_baited: bool,
    is_compiling: bool,
    steps: u64,
    has_used_zero: bool,
}

impl Watch {
    fn of(suspects: Suspects) -> Self {
        Self { suspects, is_baited: false, is_compiling: false, steps: 0, has_used_zero: false }
    }
}

impl Observer for Watch {
    fn before_token(&mut self, state: &mut SessionState, machine: &mut Machine) -> bool {
        self.is_compiling = state.words.is_compiling(machine);
        let token = state.devices.readings.last().map_or(&[][..], |it| &it.token);
        let gives_zero = token.starts_with(b"&")
            && self.suspects.tokens.contains(token)
            && state.words.find(machine, name_in(token)).is_none();
        if gives_zero && self.suspects.probes.contains(token) {
            self.is_baited = machine.store(0, BAIT).is_ok();
        } else if gives_zero {
            self.has_used_zero = true;
        }
        true
    }

    fn after_token(
        &mut self,
        _: &mut SessionState,
        _: &mut Machine,
        _: Frontier,
        outcome: Result<(), Ended>,
    ) -> Result<(), Ended> {
        if self.has_used_zero { Err(Ended::Failed) } else { outcome }
    }

    /// A fetch or a store may show for only a moment, as within `v:preserve`.
    fn slice(&mut self) -> u64 {
        if !self.is_baited || self.is_compiling || self.steps == MOST_STEPS {
            return u64::MAX;
        }
        self.steps += 1;
        1
    }

    fn after_slice(&mut self, _: &SessionState, machine: &Machine) {
        let is_called = machine.ip == 0 && !machine.address_stack().is_empty();
        let is_fetched = machine.data_stack().last() == Some(&BAIT);
        let is_overwritten = machine.memory().first() != Some(&BAIT);
        self.has_used_zero |= self.is_baited && (is_called || is_fetched || is_overwritten);
    }
}
