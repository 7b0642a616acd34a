//! Nga-in-RETRO against the host machine, on random programs.

use std::cell::RefCell;

use crate::checks::nga::Retro;
use crate::checks::programs::rolls;
use crate::checks::twins::seeded;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

fn agrees_with_the_host(parts: &[&str], memory: usize, cases: u32) {
    let retro = RefCell::new(Retro::new(parts, memory));
    let check = |seed| {
        retro.borrow_mut().check(&rolls(seed));
        Ok(())
    };
    TestRunner::new(seeded(cases)).run(&any::<u64>().no_shrink(), check).unwrap();
}

#[test]
fn the_rules_alone_agree_with_the_host() {
    agrees_with_the_host(&["nga"], 128, 1000);
}

#[test]
fn translated_code_agrees_with_the_host() {
    agrees_with_the_host(&["nga", "nga-translator"], 128, 3000);
}

#[test]
fn translated_code_agrees_in_a_memory_of_any_size() {
    agrees_with_the_host(&["nga", "nga-translator"], 111, 1000);
}
