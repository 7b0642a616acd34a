//! No source and no image makes the library panic. Tests are built with overflow checks on.

use fastrand::Rng;
use retro_runtime::{Dialect, Folder, Retro};

use crate::{ALL, start};

const NUMBERS: [i32; 16] =
    [0, 1, 2, 3, 4, 5, 9, 10, 11, 13, -1, -3, 1025, 99_999, i32::MAX, i32::MIN];
const RETRO_12_TOKENS: &str = "[ ] { } {{ }} ; :w w 'a 'a/b '.. 'w dup drop swap store fetch call push pop here allot , \
    io:invoke io:invoke io:invoke io:invoke s:evaluate include &w &Heap &Dictionary &Compiler &interpret \
    &err:notfound set-hook .1 f:to-number listen back back";
const FORTH_TOKENS: &str = ": ; w [ ] if then dup drop swap ! @ c! execute >r r> here allot , last eval key type back back";

fn hostile(dialect: Dialect) -> retro_runtime::Builder {
    Retro::builder().dialect(dialect).memory(100_000).fuel(20_000).folder(&Folder::new())
}

/// Uses a session in every way, with code made of `random` tokens.
fn maltreat(retro: &mut Retro, random: &mut Rng) {
    let (tokens, sigil) = match retro.dialect() {
        Dialect::FORTH_9_2 => (FORTH_TOKENS, ""),
        _ => (RETRO_12_TOKENS, "#"),
    };
    let tokens: Vec<_> = tokens.split(' ').collect();
    let number = |random: &mut Rng| match random.bool() {
        true => NUMBERS[random.usize(..NUMBERS.len())],
        false => random.i32(0..20),
    };
    retro.define("back", |context, xt: i32| Ok(context.call_xt::<String>(xt, "text")?)).ok();
    for _ in 0..8 {
        retro.push([0; 5].map(|_| number(random))).ok();
        retro.push((number(random), "a", number(random), number(random))).ok();
        let token = |_| match random.u8(..3) {
            0 => tokens[random.usize(..tokens.len())].to_string(),
            _ => format!("{sigil}{}", number(random)),
        };
        let code = (0..12).map(token).collect::<Vec<_>>().join(" ");
        let errors = [
            retro.eval::<Vec<String>>(&code).err(),
            retro.call::<String>("w", "text").err(),
            retro.call_xt::<()>(number(random), ()).err(),
        ];
        errors.iter().flatten().for_each(|error| assert_ne!(error.to_string(), ""));
    }
    retro.save_image().ok();
}

#[test]
fn random_code_gives_errors() {
    for (seed, dialect) in (0..45).zip(ALL.into_iter().cycle()) {
        maltreat(&mut hostile(dialect).build().unwrap(), &mut Rng::with_seed(seed));
    }
}

#[test]
fn a_damaged_image_is_refused_or_gives_errors() {
    let (images, mut started) = (ALL.map(|dialect| start(dialect).save_image().unwrap()), 0);
    for (seed, (dialect, image)) in (0..45).zip(ALL.into_iter().zip(images).cycle()) {
        let (mut random, mut image) = (Rng::with_seed(seed), image);
        let cells = image.as_chunks_mut::<4>().0;
        for end in [12, 1024, 1024, cells.len(), cells.len(), cells.len()] {
            cells[random.usize(..end)] = NUMBERS[random.usize(..NUMBERS.len())].to_le_bytes();
        }
        if let Ok(mut retro) = hostile(dialect).image(image).build() {
            maltreat(&mut retro, &mut random);
            started += 1;
        }
    }
    assert!((10..45).contains(&started), "{started} images started");
}
