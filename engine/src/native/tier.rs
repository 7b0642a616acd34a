//! The loop of the native engine: it interprets, scouts for hot code, and visits native code.

use nga_host::internal::Opcode;
use nga_host::{Stop, Trap};

use super::bundle;
use super::compiler::{Compiler, Landmark, Pause};
use super::strips::{self, Shelf};
use super::survey::Code;
use super::translate::Surroundings;
use super::tuning::Tuning;
use crate::choice::Engine;
use crate::runner::{Progress, Runner};
use crate::state::EngineState;

/// How many bundles in a row a scout steps through without finding native code.
const LONGEST_WALK: u32 = 200;
/// The interpreter's time is passed on to the budget in lots of this many bundles.
const LOT: u64 = 512;
/// No strip or unit is entered with less fuel than this.
const LEAST_FUEL: u64 = 12;

/// What the tier needs of a run.
pub trait Host: Runner {
    fn tier(&mut self) -> (&mut Tier, &mut EngineState, Surroundings<'_>);
}

impl<H: Host> strips::Walker for H {
    fn shelf(&mut self) -> Option<(&mut Shelf, &mut EngineState, Surroundings<'_>)> {
        let (tier, state, surroundings) = self.tier();
        Some((tier.shelf.as_deref_mut()?, state, surroundings))
    }
}

pub struct Tier {
    /// The count of interpreted bundles when the budget last heard of it, and when it is to next.
    last_lot: u64,
    next_lot: u64,
    tuning: Tuning,
    /// Made when the warm-up ends, if there can be native code.
    compiler: Option<Box<Compiler>>,
    /// The count of interpreted bundles at which the shelf is made, if there can be one.
    strips_due: u64,
    shelf: Option<Box<Shelf>>,
}

impl Tier {
    pub fn of(engine: Engine) -> Self {
        let tuning = match engine {
            Engine::Eager => Tuning::EAGER,
            Engine::Strips => Tuning::STRIPS,
            _ => Tuning::USUAL,
        };
        Self {
            last_lot: 0,
            next_lot: tuning.warm_up,
            tuning,
            compiler: None,
            strips_due: tuning.strips.warm_up,
            shelf: None,
        }
    }

    #[inline]
    fn may_scout(&mut self, state: &EngineState) -> bool {
        if state.interpreted_bundles >= self.next_lot {
            self.pass_time_on(state);
        }
        let pays = |compiler: &Compiler| compiler.budget.may_scout() && compiler.has_fuel(state);
        self.compiler.as_deref().is_some_and(pays)
    }

    fn pass_time_on(&mut self, state: &EngineState) {
        if self.compiler.is_none() {
            self.compiler = Compiler::new(state.plain.memory().len(), self.tuning).map(Box::new);
        }
        self.compiler.take_if(|compiler| compiler.units.is_refused);
        let Some(compiler) = &mut self.compiler else { return self.next_lot = u64::MAX };
        compiler.budget.note_interpreted(state.interpreted_bundles - self.last_lot);
        (self.last_lot, self.next_lot) =
            (state.interpreted_bundles, state.interpreted_bundles + LOT);
    }
}

/// Whether the tier has any work in a run. Cores take turns of a few bundles, which no native code fits.
#[inline]
pub fn is_worth_running(state: &EngineState) -> bool {
    state.plain.fuel >= LEAST_FUEL
        || state.code.pins.forgotten.as_ref().is_some_and(|it| !it.is_empty())
}

/// Runs a machine to the end of its run.
pub fn run(host: &mut impl Host) -> Result<Stop, Trap> {
    let mut landmark = Landmark::Call;
    loop {
        let (tier, state, _) = host.tier();
        let is_eager = tier.tuning.is_eager;
        if tier.may_scout(state) {
            match scout(host, landmark)? {
                Some(stop) => return Ok(stop),
                None if is_eager => {
                    landmark = Landmark::Passing;
                    continue;
                }
                None => {}
            }
        }
        landmark = Landmark::Passing;
        if let Some(stop) = go_on(host)? {
            return Ok(stop);
        }
    }
}

/// Runs for a while outside the units: in strips if they pay, and otherwise in the interpreter.
fn go_on(host: &mut impl Host) -> Progress {
    let (tier, state, _) = host.tier();
    let before = state.interpreted_bundles;
    if before >= tier.strips_due {
        tier.shelf = Shelf::new(state, tier.tuning.strips).map(Box::new);
        tier.strips_due = u64::MAX;
    }
    let pays = tier.shelf.as_deref().is_some_and(Shelf::pays);
    let progress = if pays { strips::run(host) } else { host.interpret() };
    if let (Tier { shelf: Some(shelf), .. }, state, _) = host.tier() {
        shelf.account.note_interpreted(state.interpreted_bundles - before);
        state.interpreted_bundles += shelf.account.take_time();
        shelf.discard_spoilt(&mut state.code);
    }
    progress
}

/// Steps from bundle to bundle, and tries native code at each landmark.
fn scout(host: &mut impl Host, mut landmark: Landmark) -> Progress {
    let (mut walked, mut is_at_landmark) = (0, true);
    while walked < LONGEST_WALK {
        let (tier, state, surroundings) = host.tier();
        let Some(compiler) = tier.compiler.as_mut().filter(|it| it.has_fuel(state)) else { break };
        let fuel = state.plain.fuel;
        if is_at_landmark {
            compiler.adopt_devices(state, surroundings);
            if let Some(pause) = compiler.arrive(landmark, state) {
                match serve_devices(host, pause)? {
                    Next::End(stop) => return Ok(Some(stop)),
                    Next::Step => is_at_landmark = false,
                    // A door may lead straight to an exit at its own address.
                    Next::Try(next) => {
                        (landmark, is_at_landmark) =
                            (next, next != landmark || host.state().plain.fuel < fuel)
                    }
                }
                // Going on is free as long as native code saves more than the scout spends.
                let (tier, state, _) = host.tier();
                let pays = tier.may_scout(state) && state.plain.fuel < fuel;
                walked = if pays { 0 } else { walked + LONGEST_WALK / 8 };
                continue;
            }
        }
        compiler.budget.pay_for_step();
        let (ip, nesting) = (state.plain.ip, state.plain.address_stack().len());
        let last_opcode = state.note_run().and_then(bundle::last_opcode);
        if let Some(stop) = host.step()? {
            return Ok(Some(stop));
        }
        let EngineState { plain, code, .. } = host.state();
        let code = Code { memory: plain.memory(), kinds: &code.kinds };
        let last_opcode = match last_opcode {
            Some(Opcode::Call | Opcode::CallIf) if code.is_branch_target(plain.ip) => {
                Some(Opcode::Jump)
            }
            other => other,
        };
        let next = match last_opcode {
            Some(Opcode::Call) => Some(Landmark::Call),
            Some(Opcode::CallIf) if plain.address_stack().len() > nesting => Some(Landmark::Call),
            Some(Opcode::Jump) if plain.ip <= ip => Some(Landmark::Loop),
            Some(Opcode::Jump | Opcode::Return | Opcode::ReturnIfZero) => Some(Landmark::Passing),
            _ => None,
        };
        (is_at_landmark, landmark) = (next.is_some(), next.unwrap_or(Landmark::Passing));
        walked += 1;
    }
    Ok(None)
}

/// What a scout does after a visit to native code.
enum Next {
    End(Stop),
    Step,
    Try(Landmark),
}

/// Lets native code go on after each device that it pauses for, until it stops for another reason.
fn serve_devices(host: &mut impl Host, mut pause: Pause) -> Result<Next, Trap> {
    let progress = loop {
        match pause {
            Pause::At(landmark) => return Ok(Next::Try(landmark)),
            Pause::Between => break None,
            Pause::Returned => break Some(Stop::Returned),
            Pause::Within(rest) => break host.finish(&rest)?,
            Pause::Device([opcode, rest @ ..], door) => {
                host.execute(opcode)?;
                let (tier, state, _) = host.tier();
                match tier.compiler.as_mut().and_then(|compiler| compiler.resume(door, state)) {
                    Some(next) => pause = next,
                    None => break host.finish(&rest)?,
                }
            }
        }
    };
    Ok(progress.map_or(Next::Step, Next::End))
}
