//! The checks that `fuzz/` runs, on a few seeded mutations of their seeds.

use crate::checks;
use crate::checks::twins::seeded;
use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

/// Changes a few bytes, mostly in place, since cells must stay where they are to mean anything.
fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    for _ in 0..random.u8(1..6) {
        let length = random.choice([1, 1, 4, 12]).unwrap();
        let Some(last) = bytes.len().checked_sub(length) else { return };
        let [from, to] = [(); 2].map(|()| random.usize(..=last) / length * length);
        match random.u8(..10) {
            0..2 => bytes[to] = random.u8(..),
            2..4 => bytes[to] = bytes[to].wrapping_add_signed(random.i8(-2..=2)),
            4..8 => bytes.copy_within(from..from + length, to),
            8 => drop(bytes.drain(to..to + length)),
            _ => drop(bytes.splice(to..to, bytes[from..from + length].to_vec())),
        }
    }
}

fn holds_for_mutations(check: fn(&[u8]), seeds: &[Vec<u8>], cases: u32) {
    seeds.iter().for_each(|seed| check(seed));
    let case = |seed| {
        let mut random = Rng::with_seed(seed);
        let mut input = random.choice(seeds).unwrap().clone();
        mutate(&mut input, &mut random);
        check(&input);
        Ok(())
    };
    TestRunner::new(seeded(cases)).run(&any::<u64>().no_shrink(), case).unwrap();
}

#[test]
fn any_file_is_loaded_and_listed_or_refused() {
    holds_for_mutations(checks::image::check, &checks::image::seeds(), 400);
}

#[test]
fn any_two_images_are_compared() {
    holds_for_mutations(checks::diff::check, &checks::diff::seeds(), 100);
}

#[test]
fn unu_takes_any_text() {
    holds_for_mutations(checks::unu::check, &checks::unu::seeds(), 800);
}

#[test]
fn muri_takes_any_text() {
    holds_for_mutations(checks::muri::check, &checks::muri::seeds(), 800);
}
