//! Adding words to the image with `retro-extend`.

use retro_selfhost::embedded;
use retro_source::dialect::FORTH_9_2;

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
fn hundreds_of_variables_may_come_in_a_row_and_lie_side_by_side() {
    let scratch = Scratch::new();
    let variables: String = (0..400).map(|n| format!("{n} variable: cell-{n}\n")).collect();
    extend(&scratch, &variables).succeeds();
    assert_eq!(run(&scratch, "@cell-399 . cell-399 cell-0 - ."), "399 1596 ");
}

#[test]
fn a_call_at_the_end_of_a_line_is_still_a_tail_call() {
    let scratch = Scratch::new();
    extend(&scratch, ": down 0; 1- down\n;").succeeds();
    assert_eq!(run(&scratch, "100000 down 7 ."), "7 ");
}

#[test]
fn a_source_may_use_the_blocks_but_they_are_not_saved() {
    let (scratch, code) = (Scratch::new(), "2 s 0 i : w 5 . ;\ne");
    extend(&scratch, code).succeeds();
    assert_eq!(run(&scratch, "w 2 block c@ . @current-block ."), "5 32 0 ");

    let image = scratch.read("image");
    scratch.write("image", embedded::image_of(&FORTH_9_2).unwrap().image.to_bytes());
    scratch.run("retro-extend --memory 100000 image more.forth").succeeds();
    assert!(scratch.read("image") == image, "it shows the size of memory");
}

#[test]
fn the_compiler_takes_a_program_from_a_block_file() {
    let scratch = Scratch::new();
    scratch.forth("0 i : main 6 7 * . ;\nuse program.blocks save").succeeds();
    scratch.write("program.forth", "load program.blocks e");
    scratch.run("retro-compiler --dialect 9.2 program.forth main -o program").succeeds();
    assert_eq!(scratch.shell("./program").succeeds(), "42 ");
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
