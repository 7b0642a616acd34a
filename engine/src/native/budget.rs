//! What the tier may spend, so that no program runs much slower for it.
//!
//! Time is counted in bundles of the fused interpreter, never by a clock, so a run always compiles
//! the same code. The tier has two accounts, one for scouting and one for compiling. Each gets a small
//! share of the time that the interpreter takes, and a large share of the time that native code saves.
//! While an account is overdrawn, that work stops. If all the spending keeps saving little, as in a
//! program that keeps rewriting itself, the shares shrink further.

/// What things cost: a bundle that a scout steps through, a door that it tries, and a visit.
const STEP: i64 = 16;
const DOOR: i64 = 3;
const VISIT: i64 = 50;
/// A unit, a bundle that one pass translates, and a byte of machine code.
const UNIT: i64 = 14_000;
const TRANSLATED_BUNDLE: i64 = 150;
const CODE_BYTE: i64 = 12;
/// Each account gets this part of the interpreter's time.
const SCOUTING_SHARE: i64 = 32;
const COMPILING_SHARE: i64 = 8;
/// No account saves up more than this.
const MOST_FOR_SCOUTING: i64 = 200_000;
const MOST_FOR_COMPILING: i64 = 20_000_000;
/// Once this much more has been spent than saved, the shares are a sixth.
const DISAPPOINTMENT: i64 = 3_000_000;
/// They are a quarter from a smaller loss on, if native code has run next to nothing for it.
const FIRST_DOUBT: i64 = 600_000;
const LOSS_PER_NATIVE_BUNDLE: i64 = 50;

#[derive(Default)]
pub struct Budget {
    scouting: i64,
    compiling: i64,
    /// What has been saved, less what has been spent. Old savings are forgotten.
    balance: i64,
    native_bundles: i64,
    is_unlimited: bool,
}

impl Budget {
    pub fn unlimited() -> Self {
        Self { is_unlimited: true, ..Self::default() }
    }

    #[inline]
    pub fn may_scout(&self) -> bool {
        self.scouting > 0 || self.is_unlimited
    }

    pub fn may_compile(&self) -> bool {
        self.compiling > 0 || self.is_unlimited
    }

    pub fn note_interpreted(&mut self, bundles: u64) {
        let time = bundles as i64 / self.reluctance();
        self.earn(time / SCOUTING_SHARE, time / COMPILING_SHARE);
    }

    /// What the shares are divided by.
    fn reluctance(&self) -> i64 {
        let loss = -self.balance;
        if loss > DISAPPOINTMENT {
            6
        } else if loss > FIRST_DOUBT.max(self.native_bundles.saturating_mul(LOSS_PER_NATIVE_BUNDLE))
        {
            4
        } else {
            1
        }
    }

    /// Notes a visit in which native code ran so many bundles, in about a quarter of the time.
    pub fn note_visit(&mut self, bundles: u64) {
        let bundles = bundles.min(u32::MAX.into()) as i64;
        let saved = bundles * 3 / 4 - VISIT;
        self.native_bundles = self.native_bundles.saturating_add(bundles);
        self.balance = (self.balance + saved).min(MOST_FOR_COMPILING);
        if saved > 0 {
            self.earn(saved / 3, saved / 2 / self.reluctance())
        } else {
            self.earn(saved, 0)
        }
    }

    fn earn(&mut self, scouting: i64, compiling: i64) {
        self.scouting = MOST_FOR_SCOUTING.min(self.scouting + scouting);
        self.compiling = MOST_FOR_COMPILING.min(self.compiling + compiling);
    }

    pub fn pay_for_step(&mut self) {
        self.scouting -= STEP;
        self.balance -= STEP;
    }

    pub fn pay_for_trying(&mut self, doors: usize) {
        self.scouting -= doors as i64 * DOOR;
        self.balance -= doors as i64 * DOOR;
    }

    /// Gives the cost.
    pub fn pay_for_unit(&mut self, translated_bundles: u32, code_bytes: usize) -> i64 {
        let cost = UNIT
            + i64::from(translated_bundles) * TRANSLATED_BUNDLE
            + code_bytes as i64 * CODE_BYTE;
        self.compiling -= cost;
        self.balance -= cost;
        cost
    }
}
