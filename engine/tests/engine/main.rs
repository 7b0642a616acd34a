//! Random programs, on each engine and on the plain machine.

#[path = "../../../host-vm/tests/support/programs.rs"]
mod programs;
#[path = "../../../host-vm/tests/support/seeded.rs"]
mod seeded;
#[path = "../support/mod.rs"]
mod support;

mod hosting;

use nga_engine::Engine;
use proptest::prelude::*;
use support::agreement;

proptest! {
    #![proptest_config(seeded::seeded(4000))]

    #[test]
    fn the_fused_engine_agrees_with_the_plain_machine(seed in any::<u64>().no_shrink()) {
        agreement::check(Engine::Fused, &programs::rolls(seed));
    }
}

#[cfg(feature = "native")]
#[test]
fn native_code_agrees_with_the_plain_machine() {
    let mut runner = proptest::test_runner::TestRunner::new(seeded::seeded(300));
    let native_bundles = std::cell::Cell::new(0);
    let result = runner.run(&any::<u64>().no_shrink(), |seed| {
        native_bundles.update(|sum| sum + agreement::check(Engine::Eager, &programs::rolls(seed)));
        Ok(())
    });
    result.unwrap();
    let each = native_bundles.get() / u64::from(runner.config().cases);
    assert!(each > 500, "only {each} bundles of each program ran as native code");
}
