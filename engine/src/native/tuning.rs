//! The sizes and thresholds of the tier.

#[derive(Clone, Copy)]
pub struct Tuning {
    /// How many bundles are interpreted before there are units. A short script never gets that far.
    pub warm_up: u64,
    /// The heat at which an address is compiled.
    pub hot: u32,
    /// A unit of this many bundles inlines only tiny words, and one of twice as many ends.
    pub inlined_bundles: u32,
    /// The most bundles that native code runs between two checks of the fuel. It leaves that many of
    /// the last ones to the interpreter, which can stop after any.
    pub fuel_reserve: i32,
    /// Whether to compile and enter native code whatever that costs.
    pub is_eager: bool,
    pub strips: StripTuning,
}

#[derive(Clone, Copy)]
pub struct StripTuning {
    /// How many bundles are interpreted before there are strips.
    pub warm_up: u64,
    /// How often the machine must come to a place for it to get a strip.
    pub hot: u8,
    /// The most bundles of a strip.
    pub longest: i32,
    /// Whether to make and run strips whatever that costs.
    pub is_eager: bool,
}

impl Tuning {
    pub const USUAL: Self = Self {
        warm_up: 2_000_000,
        hot: 64,
        inlined_bundles: 1200,
        fuel_reserve: 200,
        is_eager: false,
        strips: StripTuning { warm_up: 150_000, hot: 3, longest: 64, is_eager: false },
    };

    pub const EAGER: Self = Self {
        warm_up: 0,
        hot: 5,
        inlined_bundles: 100,
        fuel_reserve: 24,
        is_eager: true,
        strips: StripTuning { warm_up: u64::MAX, ..Self::USUAL.strips },
    };

    pub const STRIPS: Self = Self {
        warm_up: u64::MAX,
        strips: StripTuning { warm_up: 0, hot: 2, longest: 12, is_eager: true },
        ..Self::USUAL
    };
}
