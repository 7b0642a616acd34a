//! When to look for hot code. Time is counted in bundles of the fused interpreter, never by a clock,
//! so a run always compiles the same code.
//!
//! Compiling pays only if the program goes on, which cannot be known. So a young run may spend only
//! a small share of its time on it, and the share grows with the run's age. Between two looks, the
//! interpreter runs for a time in proportion to the last one's cost. That wait doubles whenever
//! a look finds nothing, or native code has saved less than it cost. So little is wasted on programs
//! that it cannot help, such as those that keep rewriting themselves.

/// What recording a bundle costs, and compiling one of Cranelift's instructions, and an exit.
const RECORDING_COST: u64 = 12;
pub const COMPILING_COST: u64 = 1200;
pub const EXIT_COST: u64 = 32;
/// With the wait doubled this often, looking takes less than a hundredth of the time.
const MOST_PATIENCE: u32 = 9;
/// A run of this age may have spent all that time again on compiling; one half as old, a quarter.
const MATURITY: u64 = 50_000_000;

/// The sizes and thresholds of a tier.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// How long the interpreter runs before the first look. A short script never gets that far.
    pub warm_up: u64,
    pub least_wait: u64,
    /// The bundles of a trace, at first and at most.
    pub shortest_trace: u64,
    pub longest_trace: u64,
    /// How often an exit is taken before the way beyond it is recorded.
    pub hot_exit: u32,
    /// The bundles of one region.
    pub largest_region: u32,
    /// Whether to compile every block before it first runs, whatever that costs.
    pub is_eager: bool,
}

impl Tuning {
    pub const USUAL: Self = Self {
        warm_up: 8_000_000,
        least_wait: 100_000,
        shortest_trace: 16_000,
        longest_trace: 128_000,
        hot_exit: 64,
        largest_region: 4000,
        is_eager: false,
    };

    pub const EAGER: Self = Self {
        warm_up: 30,
        least_wait: 300,
        shortest_trace: 120,
        longest_trace: 480,
        hot_exit: 2,
        largest_region: 200,
        is_eager: true,
    };
}

pub struct Pace {
    pub tuning: Tuning,
    /// The time that the interpreter has taken, with all exits.
    pub now: u64,
    pub next_look: u64,
    /// The length of the next trace.
    pub trace: u64,
    /// What recording and compiling have cost in all.
    spent: u64,
    /// How long it will be until a region that was too dear can be afforded.
    delay: u64,
    last_look: Look,
    /// Whether the look that is under way has compiled anything, or learnt how to.
    is_fruitful: bool,
    /// How many times over the wait is doubled.
    patience: u32,
}

/// What a look cost, and the totals of spending and of native bundles when it ended.
#[derive(Default)]
struct Look {
    cost: u64,
    spent: u64,
    native: u64,
}

impl Pace {
    pub fn new(tuning: Tuning) -> Self {
        let (next_look, trace, last_look) =
            (tuning.warm_up, tuning.shortest_trace, Look::default());
        Self {
            tuning,
            now: 0,
            next_look,
            trace,
            spent: 0,
            delay: 0,
            last_look,
            is_fruitful: false,
            patience: 0,
        }
    }

    pub fn pay_for_recording(&mut self, bundles: u64) {
        self.spent += bundles * RECORDING_COST;
    }

    /// Tells whether so many instructions may be compiled. `native` counts all that native code has
    /// run, which adds to the run's age.
    pub fn pay_for_compiling(&mut self, instructions: u64, native: u64) -> bool {
        let (cost, age) = (instructions * COMPILING_COST, self.now + native);
        let age_needed = (self.spent + cost).saturating_mul(MATURITY).isqrt();
        let is_affordable = age >= age_needed || self.tuning.is_eager;
        self.is_fruitful = true;
        if is_affordable {
            self.spent += cost;
        } else {
            // The region may have grown by then.
            self.delay = self.delay.max(age_needed + age_needed / 8 - age);
        }
        is_affordable
    }

    /// Asks for a longer trace, and tells whether there can be one.
    pub fn lengthen_trace(&mut self) -> bool {
        let can_grow = self.trace < self.tuning.longest_trace;
        self.trace = self.tuning.longest_trace.min(self.trace * 3);
        self.is_fruitful |= can_grow;
        can_grow
    }

    /// Ends a look, and sets the time of the next.
    pub fn rest(&mut self, native: u64) {
        let has_paid = native - self.last_look.native >= self.last_look.cost;
        self.patience = match (std::mem::take(&mut self.is_fruitful), has_paid) {
            (true, true) => self.patience / 2,
            _ => MOST_PATIENCE.min(self.patience + 1),
        };
        let cost = self.spent - self.last_look.spent;
        self.last_look = Look { cost, spent: self.spent, native };
        let wait = if self.tuning.is_eager { 0 } else { cost / 4 };
        let wait = wait.max(self.tuning.least_wait) << self.patience;
        self.next_look = self.now + wait.max(std::mem::take(&mut self.delay));
    }
}
