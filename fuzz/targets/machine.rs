#![no_main]

use nga_engine::Engine;
use retro_fuzz::engines::agreement;
use retro_fuzz::programs;

fn check(input: &[u8]) {
    agreement::check(Engine::Fused, input);
}

retro_fuzz::target!(check, (0..500).map(programs::rolls));
