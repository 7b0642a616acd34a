//! The checks that the tests define, and the macro that makes a fuzz target of one.

use std::fs;
use std::path::Path;

#[path = "../bootstrap/tests/checks/mod.rs"]
mod checks;
#[path = "../engine/tests/support/mod.rs"]
pub mod engines;

pub use checks::*;

/// Makes a target of a check, which starts from the given seeds.
#[macro_export]
macro_rules! target {
    ($check:path, $seeds:expr) => {
        libfuzzer_sys::fuzz_target!(
            init: $crate::sow(env!("CARGO_BIN_NAME"), $seeds),
            |input: &[u8]| $check(input)
        );
    };
}

/// Writes the seeds where `cargo fuzz run` looks for the target's corpus.
pub fn sow(target: &str, seeds: impl IntoIterator<Item = Vec<u8>>) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    fs::create_dir_all(&corpus).unwrap();
    for (number, seed) in seeds.into_iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed).unwrap();
    }
}
