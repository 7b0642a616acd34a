//! A backtrace names the user's words, and only those that are running.

use crate::scratch::Scratch;

#[test]
fn it_tells_words_from_quotations_and_nameless_code() {
    let scratch = Scratch::new();
    let source = [
        ": ratio vector s\" text\" 2drop dup 0 <if ;then 0 / ;",
        "here ] ratio 1+ ; is hidden",
        ": outer dup if [[ hidden 1+ ]] execute 1+ ;then 2 ;",
        ": top 3 for outer next ;",
        "7 top",
    ];
    scratch.write("a", source.join("\n"));
    let frames = "a:5: `top`: division by zero
  in `ratio`, defined at a:1
  in a word without a name
  in a quotation in `outer`, defined at a:3
  in `outer`, defined at a:3
  in `top`, defined at a:4
";
    assert_eq!(scratch.run("retro --dialect 9.2 a").err, frames);
}

#[test]
fn only_the_word_that_is_open_is_called_incomplete() {
    let note = |source| Scratch::new().forth(source).err;
    assert!(note(": w if 1 ;then if blorp then ;").contains("`w` is incomplete"));
    assert!(!note(": w 1 ; here ] 2 blorp ;").contains("`w`"));
}

#[test]
fn a_routine_of_the_kernel_is_not_taken_for_the_word_before_it() {
    assert!(!Scratch::new().forth("pad 256 entry").err.contains("`last`"));
}

/// The first line of what a source makes `retro` say.
fn headline(source: &str) -> String {
    Scratch::new().forth(source).err.lines().next().unwrap_or_default().into()
}

#[test]
fn the_token_that_failed_is_named() {
    for (source, expected) in [
        ("1 drop drop", "<stdin>:1: `drop`: data stack underflow"),
        (": a then ;", "<stdin>:1: `then` has no `if`"),
        (": a\nnext ;", "<stdin>:2: `next`: data stack underflow"),
        (": w s\" 1 0 mod\" eval ; w", "<stdin>:1: `mod`: division by zero"),
        (": w s\" 1 0\" eval / ; w", "<stdin>:1: `w`: division by zero"),
        ("[[ 1 0 / ]] is ui\n", "<stdin>:1: division by zero"),
    ] {
        assert_eq!(headline(source), expected);
    }
}

#[test]
fn a_message_from_a_block_names_the_block_and_the_line() {
    for (source, expected) in [
        ("2 s 3 i 1 0 /\ne", "block 2, line 3: `/`: division by zero"),
        ("2 s 19 i 1 0 /\n19 el", "block 3, line 3: `/`: division by zero"),
        ("15 i drop\neb", "block 0, line 15: `drop`: data stack underflow"),
        ("4 s 1 i drop\n4 block 512 eval", "block 4, line 1: `drop`: data stack underflow"),
        ("5 i \" drop\" eval\ne", "block 0, line 5: `drop`: data stack underflow"),
        ("5 i \\ drop\ne", "block 0, line 5: `drop`: data stack underflow"),
        ("7 i zzzzzz\ne", "block 0, line 7: unknown word `zzzzzz`"),
        ("7 i ;loc\ne", "error: block 0, line 7: `;loc` has no `loc:`"),
        ("7 i 1 drop\ne drop", "`drop`: data stack underflow"),
    ] {
        assert_eq!(headline(source), format!("<stdin>:2: {expected}"));
    }
}
