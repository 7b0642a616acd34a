//! When to look for hot code. Time is counted in bundles of the fused interpreter, never by a clock,
//! so a run always compiles the same code.
//!
//! Compiling pays only if the program goes on, which cannot be known. So the tier first lets the
//! interpreter run for about as long as the last compiling took. It doubles that wait whenever
//! native code has saved less than it cost, which keeps the waste small on programs that it cannot
//! help, such as those that keep rewriting themselves.

/// What recording a bundle costs, and compiling one of Cranelift's instructions, and an exit.
pub const RECORDING_COST: u64 = 12;
pub const COMPILING_COST: u64 = 1200;
pub const EXIT_COST: u64 = 32;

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
        warm_up: 6_000_000,
        least_wait: 100_000,
        shortest_trace: 16_000,
        longest_trace: 128_000,
        hot_exit: 16,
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
    tuning: Tuning,
    /// The time that the interpreter has taken, with all exits.
    pub now: u64,
    pub next_look: u64,
    /// The length of the next trace.
    pub trace: u64,
    /// What the tier has spent since the last look ended, and what that look cost.
    spent: u64,
    last_cost: u64,
    /// The bundles that had run natively by then.
    last_native: u64,
    /// How many times over the wait is doubled.
    patience: u32,
}

impl Pace {
    pub fn new(tuning: Tuning) -> Self {
        let (next_look, trace) = (tuning.warm_up, tuning.shortest_trace);
        Self {
            tuning,
            now: 0,
            next_look,
            trace,
            spent: 0,
            last_cost: 0,
            last_native: 0,
            patience: 0,
        }
    }

    pub fn spend(&mut self, cost: u64) {
        self.spent += cost;
    }

    /// Asks for a longer trace, and tells whether there can be one.
    pub fn lengthen_trace(&mut self) -> bool {
        let can_grow = self.trace < self.tuning.longest_trace;
        self.trace = self.tuning.longest_trace.min(self.trace * 3);
        can_grow
    }

    /// Ends a look, and sets the time of the next. `native` counts all that native code has run.
    pub fn rest(&mut self, native: u64) {
        let has_paid = native - self.last_native >= self.last_cost;
        self.patience = if has_paid { self.patience / 2 } else { (self.patience + 1).min(24) };
        (self.last_cost, self.last_native) = (std::mem::take(&mut self.spent), native);
        let wait = if self.tuning.is_eager { 0 } else { self.last_cost / 4 };
        self.next_look = self.now + (wait.max(self.tuning.least_wait) << self.patience);
    }
}
