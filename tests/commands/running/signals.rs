//! Signals that come while `retro` waits: for a command, for a pipe or for a line.

use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;

use super::support::on_terminal;
use crate::scratch::Scratch;
use crate::terminal::OnTerminal;

#[test]
fn a_command_alone_gets_control_c_and_control_backslash() {
    let scratch = Scratch::new();
    scratch.write("wait", "ulimit -c 0; echo waiting; exec sleep 60");
    let wait = format!("'sh_{}", scratch.path("wait").display());
    for word in ["unix:system", "unix:execute"] {
        for signal in [Signal::SIGINT, Signal::SIGQUIT] {
            let code = format!("{wait} {word} 'went_on s:put nl #60 unix:sleep");
            let mut retro = on_terminal(&scratch, &code);
            retro.keys("", "waiting").signal_all(signal).keys("", "went on");
            assert_eq!(
                retro.signal_all(Signal::SIGINT).ends().signal(),
                Some(Signal::SIGINT as i32)
            );
        }
    }
    let mut listener = OnTerminal::start(&["retro"]);
    listener.prompt().keys(&format!("{wait} unix:system #6 #7 * n:put\r"), "waiting");
    listener.signal_all(Signal::SIGINT).keys("", "42");
}

#[test]
fn control_c_ends_the_wait_for_a_named_pipe() {
    let scratch = Scratch::new();
    scratch.shell("mkfifo pipe").succeeds();
    let pipe = scratch.path("pipe").display().to_string();
    let mut retro = OnTerminal::start(&["retro"]);
    for wait in ["file:R file:open", "file:W file:open", "include", "file:R+ file:open file:read"] {
        retro.prompt().keys(&format!(":w #6 #7 * n:put nl '{pipe} {wait} ; w\r"), "42");
        retro.until_asleep().signal(Signal::SIGINT).keys("", "`w`: interrupted");
    }
    retro.prompt().keys("#8 #9 * n:put\r", "72");
}

#[test]
fn a_fatal_signal_at_the_prompt_turns_the_marking_of_pastes_off() {
    for signal in [Signal::SIGTERM, Signal::SIGHUP] {
        let mut retro = OnTerminal::start(&["retro"]);
        retro.keys("", "\x1B[?2004h").prompt().signal(signal).keys("", "\x1B[?2004l");
        assert_eq!(retro.ends().signal(), Some(signal as i32));
    }
}
