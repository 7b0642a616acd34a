//! Random programs, on each engine and on the plain machine.

#[path = "../../../host-vm/tests/support/programs.rs"]
mod programs;
#[path = "../../../host-vm/tests/support/seeded.rs"]
mod seeded;
#[path = "../support/mod.rs"]
#[cfg_attr(not(all(feature = "native", target_os = "linux")), allow(dead_code))]
mod support;

mod hosting;
#[cfg(all(feature = "native", target_os = "linux"))]
mod operations;

use nga_engine::Engine;
use proptest::prelude::*;
use support::agreement;

proptest! {
    #![proptest_config(seeded::seeded(3000))]

    #[test]
    fn the_fused_engine_agrees_with_the_plain_machine(seed in any::<u64>().no_shrink()) {
        agreement::check(Engine::Fused, &programs::rolls(seed));
    }
}

/// Runs a check on so many seeds, and gives the mean of the bundles that ran as native code.
#[cfg(all(feature = "native", target_os = "linux"))]
fn mean_native_bundles(cases: u32, check: impl Fn(u64) -> u64) -> u64 {
    let mut runner = proptest::test_runner::TestRunner::new(seeded::seeded(cases));
    let native_bundles = std::cell::Cell::new(0);
    let result = runner.run(&any::<u64>().no_shrink(), |seed| {
        native_bundles.update(|sum| sum + check(seed));
        Ok(())
    });
    result.unwrap();
    native_bundles.get() / u64::from(runner.config().cases)
}

#[cfg(all(feature = "native", target_os = "linux"))]
#[test]
fn native_code_agrees_with_the_plain_machine() {
    let each =
        mean_native_bundles(400, |seed| agreement::check(Engine::Eager, &programs::rolls(seed)));
    assert!(each > 500, "only {each} bundles of each program ran as native code");
}

#[cfg(all(feature = "native", target_os = "linux"))]
#[test]
fn native_code_agrees_on_large_programs_with_the_usual_thresholds() {
    let each = mean_native_bundles(4, agreement::check_at_length);
    assert!(each > 50_000, "only {each} bundles of each program ran as native code");
}
