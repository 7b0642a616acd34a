//! `retro FILE`.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::scratch::{Ran, Scratch, executable};

fn run(code: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.code("a.retro", code);
    scratch.run("retro a.retro")
}

#[test]
fn what_follows_the_file_belongs_to_the_program() {
    let scratch = Scratch::new();
    scratch.code("a.retro", "'hello s:put");
    assert_eq!(scratch.run("retro a.retro --help -x one").succeeds(), "hello");
}

#[test]
fn an_unknown_word_is_reported_and_passed_over() {
    for token in ["dupp", "#12x", "#99999999999", "@Missing"] {
        let ran = run(&format!("#1 n:put\n{token} #2 n:put"));
        let report = format!("a.retro:3: unknown word `{token}`\n");
        assert_eq!((ran.status, &*ran.out, ran.err), (1, "12", report));
    }
}

#[test]
fn an_evaluated_string_goes_on_after_an_unknown_word() {
    let ran = run("'#1_n:put_dupp_#2_n:put s:evaluate");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (1, "12", "a.retro:2: unknown word `dupp`\n"));
}

#[test]
fn a_program_can_take_over_unknown_words() {
    assert_eq!(run("[ TIB s:put ] &err:notfound set-hook dupp").succeeds(), "dupp");
}

#[test]
fn a_program_can_replace_interpret() {
    assert_eq!(run(":interpret s:put $. c:put ; one two").succeeds(), "one.two.");
}

#[test]
fn a_trap_ends_the_program_and_keeps_its_output() {
    let ran = run("#7 n:put #1 #0 / #8 n:put");
    ran.is_refused("a.retro:2: `/`: division by zero");
    assert_eq!(ran.out, "7");
}

#[test]
fn a_failure_is_put_in_the_words_of_its_cause() {
    run("#9000000 allot #1 ,").is_refused("out of memory");
    run("'x #600 [ 'x s:append ] times").is_refused("TempStringMax");
    run(&"x".repeat(700)).is_refused("the limit is 510 bytes");
    Scratch::new().run("retro missing").is_refused("missing: cannot read the file");
}

#[test]
fn a_reader_that_leaves_ends_the_program_quietly() {
    let scratch = Scratch::new();
    scratch.code("a.retro", "[ 'y s:put nl TRUE ] while");
    let mut retro = Command::new(executable("retro"));
    retro.arg(scratch.path("a.retro")).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = retro.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), vec![]));
}
