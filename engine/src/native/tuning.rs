//! The sizes and thresholds of the tier.

#[derive(Clone, Copy)]
pub struct Tuning {
    /// How many bundles are interpreted before the tier starts. A short script never gets that far.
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
}

impl Tuning {
    pub const USUAL: Self = Self {
        warm_up: 1_000_000,
        hot: 64,
        inlined_bundles: 1200,
        fuel_reserve: 200,
        is_eager: false,
    };

    pub const EAGER: Self =
        Self { warm_up: 0, hot: 5, inlined_bundles: 100, fuel_reserve: 24, is_eager: true };
}
