//! Adding words to the image with `retro-extend`.

use retro_bootstrap::source::dialect::FORTH_9_2;
use retro_selfhost::embedded;

use crate::scratch::{Ran, Scratch};

/// Extends a copy of the image, which is the file `image`.
fn extend(scratch: &Scratch, code: &str) -> Ran {
    scratch.write("image", embedded::image_of(&FORTH_9_2).unwrap().image.to_bytes());
    scratch.code("more.forth", code);
    scratch.run("retro-extend image more.forth")
}

fn run(scratch: &Scratch, source: &str) -> String {
    scratch.run_with_input(&["retro", "-u", "image"], source).succeeds()
}

#[test]
fn an_image_takes_more_words_than_its_first_room_for_headers() {
    let scratch = Scratch::new();
    let words = (1..=600).map(|n| format!("{n} variable: v{n} : w{n} w{} @v{n} + ;\n", n - 1));
    extend(&scratch, &format!(": w0 0 ;\n{}", words.collect::<String>())).succeeds();
    assert_eq!(run(&scratch, ": twice w600 2 * ; twice ."), "360600 ");
}

#[test]
fn a_definition_and_a_scope_may_span_lines() {
    let scratch = Scratch::new();
    extend(&scratch, "loc:\n: greet\n\t.\" hello,  you\" ;\n' greet\n;loc alias hi").succeeds();
    assert_eq!(run(&scratch, "hi x' greet ."), "hello,  you0 ");
}

#[test]
fn every_error_stops_the_build() {
    for (code, message) in [
        ("1 blorp 2", "unknown word `blorp`"),
        (";loc", "`;loc` has no `loc:`"),
        ("2000000000 allot", "the heap is full"),
        ("use file save", "this machine has no files"),
    ] {
        let ran = extend(&Scratch::new(), code);
        ran.is_refused("more.forth:2: ");
        ran.is_refused(message);
    }
}
