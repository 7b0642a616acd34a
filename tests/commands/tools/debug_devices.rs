//! The debugger runs what `retro` runs, in the world that its flags choose.

use super::debug::shows;
use crate::scratch::Scratch;

/// Asserts that a program prints this, under `retro` and under the debugger.
#[track_caller]
fn both_print(scratch: &Scratch, dialect: &str, code: &str, expected: &str) {
    scratch.code("p", code);
    scratch.write("typed", "héllo\nrest\n");
    let run = format!("retro --dialect {dialect} p one 'twö words' < typed");
    assert_eq!(scratch.shell(&run).succeeds(), expected, "retro: {code}");
    let debug = format!("retro-debug --dialect {dialect} --input typed p -- one 'twö words'");
    assert_eq!(scratch.shell(&debug).succeeds(), expected, "retro-debug: {code}");
}

#[test]
fn a_program_of_2019_has_arguments_input_files_floats_and_includes() {
    let scratch = Scratch::new();
    scratch.write("data", "12\n30\n");
    scratch.code("part", ":double #2 * ; 'inner include");
    scratch.code("inner", "'in s:put");
    let code = "sys:argc n:put #1 sys:argv s:put sys:name s:put nl s:get s:put nl
        :load 'part include 'out s:put ; load #4 double n:put nl
        #0 'data [ s:to-number + ] file:for-each-line n:put here 'data file:slurp here s:put
        .2 .0.25 f:* f:put nl 'Big d:create #3000000 allot EOM n:put nl
        [ $? c:put ] &err:notfound set-hook frob nl
        :interpret s:put nl ; #7";
    let expected = "2twö wordsp\nhéllo\ninout8\n4212\n30\n0.500000\n8388608\n?\n#7\n";
    both_print(&scratch, "2019", code, expected);
}

#[test]
fn a_program_of_2026_has_libraries_its_place_handlers_and_the_clock() {
    let scratch = Scratch::new();
    scratch.code("library/twice.retro", ":twice #2 n:mul ; script:abort-include\n'never s:put");
    let code = "'twice library:load #4 twice n:put // 'no s:put
        script:current-file s:put script:current-line n:put #1 script:get-argument s:put s:get s:put
        [ 'caught s:put reset ] #6 err:set-handler #1 #0 n:div
        clock:year #2000 gt? n:put nl bye 'never s:put";
    both_print(&scratch, "2026", code, "8p3twö wordshéllocaught-1\n");
}

#[test]
fn cores_take_the_same_turns() {
    let code = "'Done var
        :count #5 [ $a c:put ] times &Done v:on ;
        :main &count #1 core:start #5 [ $b c:put #1 drop ] times [ @Done ] until nl ; main";
    let scratch = Scratch::new();
    scratch.code("p", code);
    let expected = scratch.run("retro --dialect 2026 p").succeeds();
    assert!(expected.contains("ab") && expected.contains("ba"), "{expected}");
    assert_eq!(scratch.run("retro-debug --dialect 2026 p").succeeds(), expected);
}

#[test]
fn a_program_of_9_2_has_its_input() {
    let scratch = Scratch::new();
    scratch.write("p", "#!/usr/bin/env retro\nkey emit : three 3 ; three . cr\n");
    scratch.write("typed", "x");
    assert_eq!(scratch.run("retro-debug --dialect 9.2 --input typed p").succeeds(), "x3 \n");
}

#[test]
fn a_device_may_write_over_code_that_has_run() {
    let code = "'Buffer d:create #1 , #49 , #0 , #10 ,
        :run #300 [ &Buffer call drop ] times &Buffer call c:put ;
        run &Buffer n:inc #0 #1 #9 io:scan-for io:invoke drop run nl";
    let scratch = Scratch::new();
    scratch.code("p", code);
    assert_eq!(scratch.run("retro-debug p -- z").succeeds(), "1z\n");
}

const CHANGES: [(&str, &str); 5] = [
    ("'new 'kept file:spew", "may read files, but not change them"),
    ("'kept file:delete", "may read files, but not change them"),
    ("'kept image:save", "may read files, but not change them"),
    ("'rm_kept unix:system", "without --all-devices, the debugger allows no processes"),
    ("unix:fork", "without --all-devices, the debugger allows no processes"),
];

#[test]
fn by_default_a_program_changes_nothing() {
    let scratch = Scratch::new();
    scratch.write("kept", "old");
    let commands: String = CHANGES.iter().map(|(code, _)| format!("eval {code}\n")).collect();
    let out = scratch.run_with_input(&["retro-debug"], &commands).succeeds();
    shows(&out, &CHANGES.map(|(_, refusal)| refusal));
    assert_eq!((scratch.list("."), scratch.read("kept")), (vec!["kept".into()], b"old".into()));
}

#[test]
fn a_flag_gives_it_every_device() {
    let scratch = Scratch::new();
    scratch.code("p", "'new 'a file:spew 'cp_a_b unix:system :kept #7 n:put ; 'image image:save");
    scratch.run("retro-debug --all-devices p").succeeds();
    assert_eq!(scratch.read("b"), b"new");
    assert_eq!(scratch.run_with_input(&["retro", "-s", "-u", "image"], "kept").succeeds(), "7");
}

#[test]
fn the_sandbox_has_no_files_but_the_sources_are_read() {
    let scratch = Scratch::new();
    scratch.code("p", ".1.5 f:put #0 sys:argv s:put\n'p include\n'p file:exists?");
    let out = scratch.run_with_input(&["retro-debug", "--sandbox", "p", "--", "-x"], "c\n");
    let refused = "the sandbox allows no files\n";
    shows(&out.succeeds(), &["1.500000-x\np:3: `include`: ", refused, "p:4: ", refused]);
}

#[test]
fn an_include_that_fails_leaves_the_debugger_standing() {
    let scratch = Scratch::new();
    scratch.write("binary", "~~~\n\0");
    scratch.code("itself", "'itself include");
    let commands = "eval 'gone include\neval 'binary include\neval 'itself include\nabort\n\
                    eval #3 unix:exit\neval #7 n:put\n";
    let out = scratch.run_with_input(&["retro-debug"], commands).succeeds();
    shows(&out, &["gone: cannot read", "binary:2: a NUL byte", "64 deep", "status 3\n7\n"]);
    scratch.run("retro-debug --input gone").is_refused("gone: cannot read the file");
}
