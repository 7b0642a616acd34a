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
    let frames = "a:5: division by zero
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
