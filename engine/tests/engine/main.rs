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
mod native;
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
