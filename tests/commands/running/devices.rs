//! What the devices do that a row of `cases/devices.tsv` cannot show.

use std::process::Command;

use nga_host::Image;

use crate::scratch::{self, Ran, Scratch};

fn run(scratch: &Scratch, code: &str, input: &str) -> Ran {
    scratch.code("test.retro", code);
    scratch.run_with_input(&["retro", "test.retro"], input)
}

#[test]
fn each_failure_names_its_cause() {
    let long = "'x file:W file:open #600 [ $a over file:write ] times file:close";
    let mut messages = String::new();
    for code in [
        "f:drop",
        "f:pop",
        "[ .1 TRUE ] while",
        "#99 io:float-operation",
        "#5 file:read",
        "'. file:R file:open dup file:close file:close",
        "'missing [ ] file:for-each-line",
        "here 'missing file:slurp",
        "'text 'no/folder file:spew",
        "$a 'test.retro file:R file:open file:write",
        "'x file:W file:open file:read",
        "#-1 'test.retro file:R file:open file:seek",
        "'missing unix:chdir",
        "'no/folder image:save",
        &format!("{long} s:empty 'x file:slurp"),
        &format!("{long} 'x file:R file:open #2 [ FREE #100 - allot ] times file:read-line"),
        "s:get",
    ] {
        let ran = run(&Scratch::new(), code, &"a".repeat(600));
        assert_eq!(ran.status, 2, "{code}");
        messages += &format!("{}\n", ran.headline());
    }
    insta::assert_snapshot!(messages);
}

#[test]
#[cfg(target_os = "linux")]
fn a_write_that_fails_at_the_end_is_reported() {
    let ran = run(&Scratch::new(), "$a '/dev/full file:W file:open file:write", "");
    assert!(ran.status != 0 && ran.err.contains("cannot write /dev/full"), "{ran:?}");
}

#[test]
fn exit_gives_its_status_and_loses_no_bytes() {
    let scratch = Scratch::new();
    let ran = run(&scratch, "$a 'x file:W file:open file:write $b c:put #7 unix:exit nl", "");
    assert_eq!((ran.status, &*ran.out, &*scratch.read("x")), (7, "b", &b"a"[..]));
}

#[test]
fn standard_input_is_read_by_the_keyboard_words_and_as_a_file() {
    let scratch = Scratch::new();
    let code =
        "c:get c:put [ $, eq? ] parse-until s:put #3 [ $| c:put s:get s:put ] times c:get n:put";
    assert_eq!(run(&scratch, code, "abc,d e\r\nf").succeeds(), "abc|d e|f|-1");
    let code = "'/dev/stdin [ s:put $| c:put ] file:for-each-line";
    assert_eq!(run(&scratch, code, "a\0\n\nb").succeeds(), "a||b|");
    assert_eq!(run(&scratch, "here '/dev/stdin file:slurp here s:put", "a\nb").succeeds(), "a\nb");
}

#[test]
fn standard_error_keeps_its_place_in_the_output() {
    let scratch = Scratch::new();
    scratch.code("test.retro", "$a c:put 'b '/dev/stderr file:spew $c c:put");
    let both = std::fs::File::create(scratch.path("both")).unwrap();
    let mut retro = Command::new(scratch::executable("retro"));
    retro.arg(scratch.path("test.retro")).stdout(both.try_clone().unwrap()).stderr(both);
    assert!(retro.status().unwrap().success());
    assert_eq!(scratch.read("both"), b"abc");
}

#[test]
fn arguments_leave_the_scratch_space_alone() {
    let scratch = Scratch::new();
    let code = "'kept here s:copy sys:name s:put #0 sys:argv s:put #1 sys:argv s:put";
    scratch.code("test.retro", &format!("{code} here s:put"));
    assert_eq!(scratch.run("retro test.retro a b").succeeds(), "test.retroabkept");
    assert!(
        scratch.run_words(&["retro", "test.retro", &"a".repeat(600)]).err.contains("TempStringMax")
    );
}

#[test]
fn a_saved_image_keeps_its_words_and_no_slots() {
    let scratch = Scratch::new();
    let code = ":t .2 f:square f:put ; t '. file:exists? drop 'saved image:save t";
    assert_eq!(run(&scratch, code, "").succeeds(), "4.0000004.000000");
    scratch.code("again.retro", "t");
    assert_eq!(scratch.run("retro -u saved again.retro").succeeds(), "4.000000");

    // Extend's guest has no device but output.
    scratch.run("retro-extend saved again.retro").is_refused("no floating point device");
}

#[test]
fn the_shipped_image_finds_words_by_its_index() {
    const METHODS: usize = 13;
    const PLAIN_METHODS: i32 = 14;
    assert_ne!(Image::from_bytes(&scratch::image()).unwrap().cells()[METHODS], PLAIN_METHODS);
}

#[test]
fn the_unu_combinator_agrees_with_the_command() {
    let scratch = Scratch::new();
    let untidy = "\u{feff}~~~\r\na\tb\r\n\n~~\n ~~~~ \t\nprose ~~~\n```\nno\n```\n~~~ x\n~~~\nlast";
    scratch.write("untidy.retro", untidy);
    scratch.write("real.retro", include_str!("../../../retro-src/devices/20-files.retro"));
    for file in ["untidy.retro", "real.retro"] {
        let lines = run(&scratch, &format!("'{file} [ s:put nl ] unu"), "").succeeds();
        assert!(lines.lines().count() > 3);
        assert_eq!(lines, scratch.run(&format!("retro-unu {file}")).out);
    }
}

/// A jump is 2^64 steps. The step is linear over the 128 bits of state, so squaring its matrix
/// 64 times gives the jump without the published polynomial.
#[test]
fn the_xoshiro_jump_is_two_to_the_64_steps() {
    let step = |state: u128| {
        let [a, b, c, d] = [0, 32, 64, 96].map(|shift| (state >> shift) as u32);
        let next = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << 9), (d ^ b).rotate_left(11)];
        next.iter().rev().fold(0, |state, &cell| state << 32 | u128::from(cell))
    };
    let apply = |matrix: &[u128; 128], state: u128| {
        (0..128).filter(|bit| state >> bit & 1 == 1).fold(0, |sum, bit| sum ^ matrix[bit])
    };
    let once = std::array::from_fn(|bit| step(1 << bit));
    let jump = (0..64).fold(once, |matrix, _| matrix.map(|column| apply(&matrix, column)));
    let states =
        std::iter::successors(Some(apply(&jump, 4 << 96 | 3 << 64 | 2 << 32 | 1)), |&it| {
            Some(step(it))
        });
    let output =
        |state: u128| ((state >> 32) as i32).wrapping_mul(5).rotate_left(7).wrapping_mul(9);
    let expected: String = states.take(4).map(|state| format!("{} ", output(state))).collect();
    let code = "#4 #3 #2 #1 random:xoroshiro128**:test-seed random:xoroshiro128**:jump
        #4 [ random:xoroshiro128** n:put sp ] times";
    assert_eq!(run(&Scratch::new(), code, "").succeeds(), expected);
}

#[test]
#[cfg(target_os = "linux")]
fn a_real_time_signal_is_sent_and_waited_for() {
    let code = "unix:fork dup [ #20 unix:sleep bye ] -if dup #40 unix:kill unix:wait eq? n:put";
    assert_eq!(run(&Scratch::new(), code, "").succeeds(), "-1");
}

#[test]
fn the_clock_follows_the_programs_own_zone() {
    let scratch = Scratch::new();
    // No system's own zone is seven minutes ahead of UTC.
    let ahead = "[ unix:time clock:minute over unix:time eq? [ swap #60 / - #60 mod #60 + #60 mod \
                 n:put TRUE ] [ drop-pair FALSE ] choose ] until";
    let minutes = |setting: &str| {
        scratch.code("a", &format!("{setting} {ahead}"));
        scratch.shell("TZ=ODD-0:07 retro a").succeeds()
    };
    assert_eq!(minutes(""), "7");
    assert_eq!(minutes("'TZ=ODD-0:09 unix:putenv"), "9");
    assert_eq!(minutes("'TZ= unix:putenv"), "0");
    scratch.code("system", ahead);
    assert_eq!(minutes("'TZ unix:putenv"), scratch.shell("unset TZ; retro system").succeeds());
}

#[test]
fn a_file_that_grows_too_large_is_an_error_and_no_signal() {
    let scratch = Scratch::new();
    scratch.code("a", "'x file:W file:open #9000 [ $a over file:write ] times file:close");
    scratch.shell("ulimit -f 1; retro a").is_refused("cannot write x");
}

#[test]
fn exec_tries_the_working_folder_and_then_the_path() {
    let scratch = Scratch::new();
    scratch.write("tool", "#!/bin/sh\necho here $1");
    scratch.write("echo", "This is no program.");
    scratch.code("a", "'tool 'one unix:exec1");
    scratch.code("b", "'echo 'two unix:exec1");
    assert_eq!(scratch.shell("chmod +x tool; retro a; retro b").succeeds(), "here one\ntwo\n");
}
