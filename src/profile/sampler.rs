//! Stops the machine after every so many instructions, and notes which calls are under way.
//!
//! The clock plays no part, so the same run always gives the same profile.

use std::collections::HashMap;

use nga_engine::Machine;
use nga_host::Cell;
use retro_runtime::internal::{Observer, SessionState};

use super::unwind::Unwinder;

/// The gap between two samples is this share of the run so far. So a short run is seen closely, and
/// a long one is hardly slowed.
const SHARE: u64 = 4000;
const LEAST_GAP: u64 = 8;
/// A deep stack takes long to read, so the gap grows by this much for each of its cells.
const GAP_FOR_A_CELL: u64 = 4;

/// Where the machine was.
#[derive(PartialEq, Eq, Hash)]
pub struct Sample {
    /// The return address of each call, outermost first, and then the next instruction.
    pub addresses: Vec<Cell>,
    /// The token that was being run, if that had not led to any code of the program's own.
    pub token: Option<Vec<u8>>,
}

pub struct Sampler {
    /// With the number of instructions that each stands for.
    samples: HashMap<Sample, u64>,
    unwinder: Unwinder,
    /// The session's fuel at the start, at the last sample, and when the machine last stopped.
    first_fuel: u64,
    sampled_fuel: u64,
    fuel: u64,
    gap: u64,
    /// Whether the present token came within a definition.
    was_compiling: bool,
    jitter: fastrand::Rng,
}

impl Sampler {
    pub fn new(fuel: u64) -> Self {
        Self {
            samples: HashMap::new(),
            unwinder: Unwinder::default(),
            first_fuel: fuel,
            sampled_fuel: fuel,
            fuel,
            gap: LEAST_GAP,
            was_compiling: false,
            jitter: fastrand::Rng::with_seed(0),
        }
    }

    pub fn samples(&self) -> impl Iterator<Item = (&Sample, u64)> {
        self.samples.iter().map(|(sample, &instructions)| (sample, instructions))
    }

    fn take_sample(&mut self, state: &SessionState, machine: &Machine) {
        let addresses = self.unwinder.calls(machine);
        let is_in_library = addresses.iter().all(|&address| address < state.words.first_heap);
        let reading = state.devices.readings.last();
        let reading = reading.filter(|_| is_in_library && !self.was_compiling);
        let sample = Sample { addresses, token: reading.map(|it| it.token.clone()) };
        *self.samples.entry(sample).or_default() += self.sampled_fuel - self.fuel;
        self.sampled_fuel = self.fuel;

        let depth = machine.address_stack().len() as u64;
        let mean = LEAST_GAP + (self.first_fuel - self.fuel) / SHARE + depth * GAP_FOR_A_CELL;
        // An even gap could fall in step with a loop, and see only one part of it.
        self.gap = self.jitter.u64(mean / 2..mean + mean / 2);
    }
}

impl Observer for Sampler {
    fn before_token(&mut self, state: &mut SessionState, machine: &mut Machine) -> bool {
        self.was_compiling = state.words.is_compiling(machine);
        true
    }

    fn slice(&mut self) -> u64 {
        self.gap.saturating_sub(self.sampled_fuel - self.fuel)
    }

    fn after_slice(&mut self, state: &SessionState, machine: &Machine) {
        self.fuel = state.devices.meter.left(machine);
        if self.slice() == 0 {
            self.take_sample(state, machine);
        }
    }
}
