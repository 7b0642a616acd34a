//! Where an included file is looked for.

use crate::scratch::Scratch;

#[test]
fn the_working_folder_comes_first_and_then_that_of_the_including_file() {
    let scratch = Scratch::new();
    scratch.code("dir/main", "'both include 'sub/part include");
    scratch.code("both", "$w c:put");
    scratch.code("dir/both", "$x c:put");
    scratch.code("dir/sub/part", "$p c:put 'deeper include");
    scratch.code("dir/sub/deeper", "$d c:put");
    assert_eq!(scratch.run("retro dir/main").succeeds(), "wpd");
    scratch.code("dir/sub/deeper", "'missing include");
    scratch.run("retro dir/main").is_refused("dir/sub/deeper:2: `include`: missing: ");
}

#[test]
fn a_file_beside_the_program_counts_in_the_choice_of_dialect() {
    let scratch = Scratch::new();
    scratch.code("dir/main", "c:get drop 'part include 'tool library:load");
    scratch.code("dir/part", "#1 #2 n:add n:put");
    scratch.code("dir/library/tool.retro", "$t c:put");
    assert_eq!(scratch.run("retro dir/main").succeeds(), "3t");
    scratch.code("dir/main", "c:get drop 'part include");
    assert_eq!(scratch.run("retro dir/main").succeeds(), "3");
}

#[test]
fn a_small_stack_changes_neither_the_limit_of_nesting_nor_a_status() {
    let scratch = Scratch::new();
    scratch.code("a", "'a include");
    scratch.code("b", ":f f ; f");
    scratch.code("c", "#7 unix:exit");
    scratch
        .shell("ulimit -s 128; retro a")
        .is_refused("files include each other more than 64 deep");
    scratch.shell("ulimit -s 128; retro b").is_refused("address stack overflow");
    assert_eq!(scratch.shell("ulimit -s 128; retro c").status, 7);
}
