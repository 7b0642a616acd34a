//! How a run of the dialect of 2026 starts, leaves its files and ends.

use super::support::{output_2026, run_2026};
use crate::scratch::Scratch;

#[test]
fn values_left_at_the_end_are_the_result() {
    assert_eq!(output_2026("$a c:put #1 #2 #3"), "a\nStack: 1 2 [ TOS: 3 ]\n");
    assert_eq!(output_2026("#-7"), "\nStack: [ TOS: -7 ]\n");
    assert_eq!(output_2026("#1 bye"), "");
}

#[test]
fn abort_leaves_every_file_and_nothing_else() {
    let scratch = Scratch::new();
    scratch.code("stop", ":stop abort ; immediate #1 $i c:put :open stop $x c:put");
    scratch.code("outer", "'stop include $y c:put");
    scratch.code("next", "compiling? n:put depth n:put");
    assert_eq!(scratch.run("retro -f outer next").succeeds(), "i00");
    let typed = "'outer include $z c:put\n$n c:put";
    let ran = scratch.run_with_input(&["retro", "--dialect", "2026"], typed);
    assert!(ran.succeeds().ends_with("Free\nin"));
}

#[test]
fn a_comment_ends_with_its_line_wherever_it_is_read() {
    let code = "#1 //\n#2 // #9\n  :f // ;\n#3 ; f + + n:put script:current-line n:put";
    assert_eq!(output_2026(code), "65");
    for silent in [&[][..], &["-s"]] {
        let command = [&["retro", "--dialect", "2026"], silent].concat();
        let ran = Scratch::new().run_with_input(&command, code).succeeds();
        assert!(ran.ends_with("64"), "{ran}");
    }
}

#[test]
fn a_saved_image_is_rehashed_once_and_entered_at_cell_5() {
    let scratch = Scratch::new();
    let save = "[ $h c:put ] #10 store #10 fetch 'd:rehash d:lookup d:xt store
        :interpret drop ; :err:notfound ; :d:rehash ; 'image image:save";
    run_2026(&scratch, save).succeeds();
    scratch.code("b", "'é s:length n:put dupp");
    let ran = scratch.run("retro -u image b");
    assert!(ran.out == "h1" && ran.err.contains("unknown word `dupp`"), "{ran:?}");
}

#[test]
fn a_command_that_is_missing_is_a_warning() {
    let ran = run_2026(&Scratch::new(), "'no-such-command_x unix:execute 'echo__a;b unix:execute");
    assert!(ran.err.starts_with("a:2: warning: cannot run no-such-command"), "{ran:?}");
    assert_eq!((ran.status, &*ran.out), (0, "a;b\n"));
}
