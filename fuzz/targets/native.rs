#![no_main]

use nga_engine::Engine;
use retro_fuzz::engines::agreement;
use retro_fuzz::programs;

fn check(input: &[u8]) {
    // A large program takes as long as some hundreds of small ones.
    match input.first_chunk::<8>() {
        Some(&seed @ [0xa5, 0..64, ..]) => agreement::check_at_length(u64::from_le_bytes(seed)),
        _ => {
            agreement::check(Engine::Eager, input);
            agreement::check(Engine::Strips, input)
        }
    };
}

retro_fuzz::target!(check, (0..500).map(programs::rolls));
