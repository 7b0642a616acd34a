//! RetroForth 9.2 on a real pseudo-terminal.

use nix::sys::signal::Signal;

use super::running::RETRO;
use crate::scratch::Scratch;
use crate::terminal::OnTerminal;

const PROMPT: &str = "ok> ";

fn start() -> OnTerminal {
    let mut terminal = OnTerminal::start(&RETRO);
    terminal.keys("", PROMPT);
    terminal
}

/// Types a line, reads the screen up to `expected`, and waits for the next prompt.
#[track_caller]
fn enter(terminal: &mut OnTerminal, line: &str, expected: &str) {
    terminal.keys(&format!("{line}\r"), "\n").keys("", expected).keys("", PROMPT);
}

#[test]
fn a_program_is_typed_into_the_editor_saved_and_run_in_another_session() {
    let scratch = Scratch::new();
    let file = scratch.path("program.blocks");
    let mut first = start();
    enter(&mut first, "edit", "+---:---|+---:---");
    enter(&mut first, "0 i : cube dup dup * * ;", " 0 : cube dup dup * * ;");
    enter(&mut first, "1 i 12 cube .", " 1 12 cube .");
    enter(&mut first, "16 i a remark", "|a remark");
    enter(&mut first, &format!("devector ui use {} save", file.display()), "");
    assert!(first.keys("bye\r", "").ends().success());

    let mut second = start();
    enter(&mut second, &format!("load {} v", file.display()), "|a remark");
    enter(&mut second, "e", "1728 ");
    enter(&mut second, "3 cube .", "27 ");
    assert!(second.keys("\x04", "").ends().success());
}

#[test]
fn words_and_blocks_outlive_a_trap_and_an_interrupt() {
    let mut terminal = start();
    enter(&mut terminal, ": sq dup * ; 0 i 11 sq .", "");
    enter(&mut terminal, "1 0 /", "division by zero");
    terminal.keys(": spin 6 sq . cr repeat again ; spin\r", "36 ");
    terminal.signal(Signal::SIGINT).keys("", PROMPT);
    enter(&mut terminal, "e", "121 ");
}

#[test]
fn a_trap_leaves_the_interpreter_fit_to_use() {
    let mut terminal = start();
    for (line, cause) in [
        (": open 111 [[ [ 1 0 / ]", "division by zero"),
        (": half 7 [ here ] then", "`then` has no `if`"),
        (": paused 8 [ 1 0 /", "division by zero"),
        (": w 'x whitespace ! 0 base ! 1 0 / ; w", "division by zero"),
        ("[[ 1 0 / ]] is ui", "division by zero"),
        ("[[ 1 0 / ]] is key", "division by zero"),
        (": w repeat 1000 allot again ; w", "the heap is full"),
    ] {
        enter(&mut terminal, line, cause);
        enter(&mut terminal, "reset 123 2 * .", "246 ");
    }
    enter(&mut terminal, "half paused * .", "56 ");
}

#[test]
fn the_end_of_input_warns_of_unsaved_blocks() {
    let mut terminal = start();
    enter(&mut terminal, "6 s 0 i text", "");
    assert!(terminal.keys("\x04", "text that is not saved, in block 6").ends().success());
}
