//! What must hold for any input at all. Each module has a `check`, which panics when that fails,
//! and `seeds` to mutate. The tests run them briefly, and `fuzz/` runs them under libFuzzer.

pub mod diff;
pub mod image;
pub mod muri;
pub mod nga;
#[path = "../../../host-vm/tests/support/programs.rs"]
pub mod programs;
pub mod samples;
#[path = "../twins/mod.rs"]
pub mod twins;
pub mod unu;

/// Asserts that text has no control character but line ends.
fn assert_fit_for_a_terminal(text: &str) {
    assert_eq!(text.chars().find(|&it| it.is_control() && it != '\n'), None, "in {text:?}");
}

/// Picks one input in 32 for the RETRO twin, which compiles itself anew for each.
fn is_for_the_twin(input: &[u8]) -> bool {
    input.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte)) % 32 == 0
}
