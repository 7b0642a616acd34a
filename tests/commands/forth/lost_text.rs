//! Whatever loses text in the blocks says what it has lost, and nothing else gets a warning.

use crate::scratch::Scratch;

/// Asserts that the source runs to its end, with just this warning.
#[track_caller]
fn warns(source: &str, warning: &str) {
    let ran = Scratch::new().forth(source);
    let said = ran.err.split_once(": warning: ").map(|(_place, text)| text.trim_end());
    assert_eq!((ran.status, said), (0, Some(warning)), "{source}");
}

#[test]
fn text_that_runs_over_its_line() {
    let line = "x".repeat(32);
    Scratch::new().forth(&format!("3 i {line}\n30 4 ia xy")).succeeds();
    let end = "and replaces what follows";
    let warning = format!("the text runs 2 bytes past the end of line 3 of block 6, {end}");
    warns(&format!("6 s 3 i {line}yz"), &warning);
    let warning = format!("the text runs 1 byte past the end of line 4 of block 1, {end}");
    warns("30 20 ia xyz", &warning);
}

#[test]
fn a_save_that_shortens_the_file() {
    let warning = "`file` had 65536 bytes, and the blocks hold 8192; \
                   the text from block 16 to block 127 is lost from the file";
    warns("use file 20 s 0 i text\nsave 16 blocks save", warning);
    Scratch::new().forth("use file 16 blocks save save 128 blocks save").succeeds();
}

#[test]
fn bye_with_unsaved_blocks() {
    let warning = "`bye` discards text that is not saved, in";
    warns("0 i text\n4 s 16 i text\nbye", &format!("{warning} blocks 0, 5"));
    warns("use file 0 i text\nsave 'x 127 block 511 + c! bye", &format!("{warning} block 127"));
    warns("use file 20 s 0 i text\n16 blocks save bye", &format!("{warning} block 20"));
}

#[test]
fn the_end_of_input_once_a_file_is_named() {
    warns("use file 0 i text", "the input ends with text that is not saved, in block 0");
}

#[test]
fn a_file_that_is_loaded_over_unsaved_blocks() {
    let warning = "reading the file discards text that is not saved, in block 2";
    warns("use one save use two save 2 s 0 i text\nload one", warning);
}

#[test]
fn what_loses_nothing_is_quiet() {
    for source in [
        "use file 0 i text\nsave bye",
        "use file 0 i text\nsave 0 i best\n0 i text\nbye",
        "use file 0 i text\nsave 0 i best\nreload bye",
        "0 i text\nx bye",
        "0 i 1 drop\ne",
        "5 block 512 '* fill bye",
    ] {
        Scratch::new().forth(source).succeeds();
    }
}
