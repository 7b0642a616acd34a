//! Random programs, in each kind of native code and on the plain machine.

use std::cell::Cell;

use nga_engine::Engine;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::support::agreement::{self, NativeBundles};
use crate::{programs, seeded};

/// Runs a check on so many seeds, and gives the means of the bundles that ran as native code.
fn mean_native_bundles(cases: u32, check: impl Fn(u64) -> NativeBundles) -> NativeBundles {
    let mut runner = TestRunner::new(seeded::seeded(cases));
    let (units, strips) = (Cell::new(0), Cell::new(0));
    let result = runner.run(&any::<u64>().no_shrink(), |seed| {
        let bundles = check(seed);
        units.update(|sum| sum + bundles.units);
        strips.update(|sum| sum + bundles.strips);
        Ok(())
    });
    result.unwrap();
    let cases = u64::from(runner.config().cases);
    NativeBundles { units: units.get() / cases, strips: strips.get() / cases }
}

#[test]
fn units_agree_with_the_plain_machine() {
    let each =
        mean_native_bundles(400, |seed| agreement::check(Engine::Eager, &programs::rolls(seed)));
    assert!(each.units > 500, "too little ran as native code: {each:?}");
}

#[test]
fn strips_agree_with_the_plain_machine() {
    let each =
        mean_native_bundles(1000, |seed| agreement::check(Engine::Strips, &programs::rolls(seed)));
    assert!(each.strips > 500, "too little ran as native code: {each:?}");
}

#[test]
fn both_agree_on_large_programs_with_the_usual_thresholds() {
    let each = mean_native_bundles(4, agreement::check_at_length);
    assert!(each.units.min(each.strips) > 50_000, "too little ran as native code: {each:?}");
}
