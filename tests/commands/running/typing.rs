//! Input that reaches a terminal faster than the listener takes it, and editing for other programs.

use super::support::on_terminal;
use crate::scratch::Scratch;
use crate::terminal::OnTerminal;

/// Each way to start a listener of RETRO 12, and what it shows first.
const LISTENERS: [(&[&str], &str); 5] = [
    (&["retro"], "Ok "),
    (&["retro", "-c"], "Ok "),
    (&["retro", "-i,fs"], "Ok "),
    (&["retro", "--dialect", "2026"], "\x1b[?2004h"),
    (&["retro", "--dialect", "2026", "-s"], "\x1b[?2004h"),
];

#[test]
fn every_line_of_one_write_runs_in_order() {
    for (command, start) in LISTENERS {
        let mut retro = OnTerminal::start(command);
        retro.keys("", start).keys("#11\tdup\t+\r\t#3 *\r#100 + n:put nl\r", "166");
    }
    let mut forth = OnTerminal::start(&["retro", "--dialect", "9.2"]);
    forth.keys("", "ok> ").keys("11 2 *\r3 *\r100 + .\r", "166");
}

#[test]
fn lines_typed_while_a_word_runs_are_kept() {
    for (command, start) in LISTENERS {
        let mut retro = OnTerminal::start(command);
        retro.keys("", start).keys(":nap #7 #11 * n:put nl #1 unix:sleep ; nap\r", "77");
        retro.keys("#11 #2 *\r#3 * n:put nl\r", "66");
    }
}

#[test]
fn a_word_reads_the_pasted_line_that_follows_it() {
    let mut retro = OnTerminal::start(&["retro"]);
    retro.prompt().keys("s:get\rsome text\rs:to-upper s:put\r", "SOME TEXT");
}

#[test]
fn a_program_can_ask_for_editing_and_history() {
    let scratch = Scratch::new();
    let ask = "#1 #2002 io:scan-for io:invoke 'say>_ s:put s:get s:to-upper";
    let mut tool = on_terminal(&scratch, &format!("#3 [ {ask} '<%s> s:format s:put nl ] times"));
    tool.keys("", "say> ").keys("bc\x01a\r", "<ABC>").keys("", "say> ").keys("\x1b[A\r", "<ABC>");
    assert!(tool.keys("", "say> ").keys("half\x03", "<>").ends().success());
}

/// `fork` is sound only in a process with one thread.
#[test]
#[cfg(target_os = "linux")]
fn a_listener_on_a_terminal_has_one_thread() {
    let count = "'echo_threads=$(ls_/proc/$PPID/task|wc_-l). unix:system\r";
    for flag in ["-i", "-c"] {
        OnTerminal::start(&["retro", flag]).prompt().keys(count, "threads=1.");
    }
}
