//! Random programs, on each engine and on the plain machine.

#[path = "support/agreement.rs"]
mod agreement;
#[path = "../../host-vm/tests/support/programs.rs"]
mod programs;
#[path = "../../host-vm/tests/support/seeded.rs"]
mod seeded;

use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded::seeded(4000))]

    #[test]
    fn the_fused_engine_agrees_with_the_plain_machine(seed in any::<u64>().no_shrink()) {
        agreement::check(&programs::rolls(seed));
    }
}
