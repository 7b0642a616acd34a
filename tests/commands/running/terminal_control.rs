//! The terminal device, on a real pseudo-terminal. `ends` checks that the modes are back.

use nix::sys::signal::Signal;

use super::support::{on_terminal, run_2026};
use crate::scratch::Scratch;

const WAIT_FOR_KEY: &str = "ioctl:set-cbreak 'ready s:put c:get n:put";

#[test]
fn the_size_is_rows_and_columns() {
    on_terminal(&Scratch::new(), "ioctl:term-size").keys("", "Stack: 24 [ TOS: 80 ]");
}

#[test]
fn keys_arrive_at_once_and_the_modes_come_back_however_the_program_ends() {
    for (ending, status) in [
        ("", 0),
        ("bye", 0),
        ("#3 unix:exit", 3),
        ("abort", 0),
        ("drop", 2),
        ("'true unix:exec0", 0),
    ] {
        let scratch = Scratch::new();
        let mut retro = on_terminal(&scratch, &format!("{WAIT_FOR_KEY} nl {ending}"));
        assert!(!retro.keys("", "ready").is_cooked());
        assert_eq!(retro.keys("λ", "955").ends().code(), Some(status), "{ending}");
    }
}

#[test]
fn the_modes_come_back_after_a_fatal_signal() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGUSR1] {
        let scratch = Scratch::new();
        let mut retro = on_terminal(&scratch, WAIT_FOR_KEY);
        assert_eq!(retro.keys("", "ready").signal(signal).ends().code(), None, "{signal}");
    }
}

#[test]
fn a_child_that_ends_leaves_its_parents_modes_alone() {
    let scratch = Scratch::new();
    let code = "ioctl:set-cbreak unix:fork &bye -if unix:wait drop 'ready s:put c:get n:put";
    let mut retro = on_terminal(&scratch, code);
    assert!(!retro.keys("", "ready").is_cooked());
    assert!(retro.keys("a", "97").ends().success());
}

#[test]
fn modes_are_saved_restored_and_set_to_lines() {
    let scratch = Scratch::new();
    let code = "ioctl:set-cbreak ioctl:save-state ioctl:set-lbreak 'lines s:put s:get drop
        ioctl:restore-state 'keys s:put c:get n:put";
    let mut retro = on_terminal(&scratch, code);
    assert!(retro.keys("", "lines").is_cooked());
    assert!(!retro.keys("\r", "keys").is_cooked());
    assert!(retro.keys("a", "97").ends().success());
}

#[test]
fn without_a_terminal_there_is_a_warning_and_the_run_goes_on() {
    let ran = run_2026(&Scratch::new(), "ioctl:set-cbreak ioctl:term-size + n:put");
    assert!(ran.err.starts_with("a:2: warning: cannot control the terminal"), "{ran:?}");
    assert_eq!((ran.status, &*ran.out), (0, "0"));
}
