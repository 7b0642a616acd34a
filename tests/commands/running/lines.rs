//! What the host does for RetroForth 9.2, which reads its own lines.

use nix::sys::signal::Signal;

use crate::scratch::{Ran, Scratch};
use crate::terminal::OnTerminal;

fn run(files: &[&str], input: &str) -> Ran {
    let (scratch, mut command) = (Scratch::new(), vec!["retro", "--dialect", "9.2"]);
    for (name, text) in ["a", "b"].into_iter().zip(files) {
        scratch.write(name, text);
        command.push(name);
    }
    scratch.run_with_input(&command, input)
}

#[test]
fn files_run_in_turn_and_key_reads_standard_input() {
    let first = "\u{feff}#!/usr/bin/env retro\r\n: twice 2 * ; 21";
    assert_eq!(run(&[first, "twice . key emit"], "x 9 .").succeeds(), "42 x");
    assert_eq!(run(&["1 . bye", "2 ."], "").succeeds(), "1 ");
    assert_eq!(run(&[], "1 . 2").succeeds(), "1 ");
}

#[test]
fn an_unknown_word_is_noted_and_changes_nothing() {
    let ran = run(&["1 .", "\ndupp 2 ."], "");
    let note = "b:2: unknown word `dupp`; did you mean `dup`?\n";
    assert_eq!((ran.status, &*ran.out, &*ran.err), (0, "1 2 ", note));
    assert!(run(&[], "key drop key drop\nx\nzork").err.starts_with("<stdin>:3: "));
}

#[test]
fn a_trap_has_a_place_and_a_backtrace_and_ends_the_run() {
    let source = ": ratio 0 / 1 ;\nloc:\n: mean 4 ratio 2 ;\nmean 7 .\n8 .";
    let report = "a:4: `mean`: division by zero\n  in `ratio`, defined at a:1\n  in `mean`, defined at a:3\n";
    let ran = run(&[source], "");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (2, "", report));
    run(&[], source).is_refused("<stdin>:4: `mean`: division by zero");
    run(&["100000000 @"], "").is_refused("address 100000000 is outside memory");
    run(&["here ] 1 0 / 2 ; execute"], "").is_refused("zero\n  in a word without a name");
}

#[test]
fn the_sandbox_keeps_the_block_file_out_of_reach() {
    let scratch = Scratch::new();
    let ran = scratch.run_with_input(&["retro", "--dialect", "9.2", "--sandbox"], "use f\nsave");
    ran.is_refused("the sandbox allows no files");
    assert!(scratch.list("").is_empty());
}

#[test]
fn a_terminal_has_a_listener_that_survives() {
    let mut forth = OnTerminal::start(&["retro", "--dialect", "9.2"]);
    forth.keys("", "RetroForth 9.2").keys("", "ok> ").keys(": my-long-name 6\r", "... ");
    forth.keys("7 * ;\r", "ok> ").keys("my-l\t .\r", "42").keys("", "ok> ").keys("\x1b[A\r", "42");
    forth.keys("", "ok> ").keys("5 0 ! drop\r", "underflow").keys("", "ok> ");
    forth.keys(": spin 9 11 * . cr repeat again ; spin\r", "99").signal(Signal::SIGINT);
    forth.keys("", "interrupted").keys("", "ok> ").keys("my-long-name 1+ .\r", "43");
    assert!(forth.keys("", "ok> ").keys("\x04", "\n").ends().success());
}
