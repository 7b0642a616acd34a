//! What strips have saved, less what they have cost. Time is counted in bundles of the fused interpreter.

/// What things cost: a bundle that is stepped through, and a visit to the strips.
const STEP: i64 = 12;
const VISIT: i64 = 20;
/// A batch, and each bundle in it.
const BATCH: i64 = 3000;
const WRITTEN_BUNDLE: i64 = 80;
/// What the first strips may cost before any has saved anything.
const ADVANCE: i64 = 250_000;
/// Old savings are forgotten beyond this.
const MOST: i64 = 6_000_000;
/// The account gets a part of the interpreter's time, so that strips are tried again. That part is
/// large for the first bundles, and small from then on.
const FIRST_BUNDLES: u64 = 10_000_000;
const FIRST_SHARE: u64 = 10;
const LATER_SHARE: u64 = 128;
/// A bundle takes about this part of the interpreter's time in a strip.
const SPEED_UP: i64 = 3;

pub struct Account {
    balance: i64,
    is_unlimited: bool,
    interpreted: u64,
    /// The time that has passed since it was last asked for.
    time: i64,
}

impl Account {
    pub fn new(is_unlimited: bool) -> Self {
        Self { balance: ADVANCE, is_unlimited, interpreted: 0, time: 0 }
    }

    pub fn is_solvent(&self) -> bool {
        self.balance > 0 || self.is_unlimited
    }

    /// Whether so many steps have cost half as much as a batch would.
    pub fn is_batch_due(&self, steps: u32) -> bool {
        i64::from(steps) * STEP >= BATCH / 2 || self.is_unlimited && steps > 0
    }

    pub fn take_time(&mut self) -> u64 {
        std::mem::take(&mut self.time) as u64
    }

    pub fn note_interpreted(&mut self, bundles: u64) {
        self.interpreted += bundles;
        let share = if self.interpreted < FIRST_BUNDLES { FIRST_SHARE } else { LATER_SHARE };
        self.balance = MOST.min(self.balance + (bundles / share) as i64);
    }

    pub fn note_visit(&mut self, bundles: u64) {
        self.note(bundles as i64, VISIT + bundles as i64 / SPEED_UP);
    }

    pub fn note_step(&mut self) {
        self.note(1, STEP);
    }

    pub fn note_batch(&mut self, bundles: usize) {
        self.balance -= BATCH + bundles as i64 * WRITTEN_BUNDLE;
    }

    /// Notes that so many bundles have run in so much time.
    fn note(&mut self, bundles: i64, time: i64) {
        self.balance = MOST.min(self.balance + bundles - time);
        self.time += time;
    }
}
