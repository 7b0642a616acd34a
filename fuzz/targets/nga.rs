#![no_main]

use std::cell::RefCell;

use retro_fuzz::nga::Retro;
use retro_fuzz::programs;

thread_local! {
    static RETRO: RefCell<Retro> = RefCell::new(Retro::new(&["nga", "nga-translator"], 128));
}

fn check(input: &[u8]) {
    RETRO.with_borrow_mut(|retro| retro.check(input));
}

retro_fuzz::target!(check, (0..500).map(programs::rolls));
