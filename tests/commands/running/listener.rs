//! The listener, through a pipe and through a real pseudo-terminal.

use nix::sys::signal::Signal;

use crate::scratch::{Ran, Scratch};
use crate::terminal::OnTerminal;

fn piped(input: &str) -> Ran {
    Scratch::new().run_with_input(&["retro", "-s"], input)
}

#[test]
fn silent_prints_only_what_the_program_does() {
    assert_eq!(piped("'lol s:put nl\n").succeeds(), "lol\n");
    assert_eq!(piped(":sq\r\n dup * ;\t#7 sq n:put").succeeds(), "49");
    assert_eq!(piped("#1 n:put bye #2 n:put").succeeds(), "1");
}

#[test]
fn the_banner_and_the_prompt_are_the_handbooks() {
    let out = Scratch::new().run_with_input(&["retro"], "#1 n:put :a\n;\n").succeeds();
    assert!(out.starts_with("RETRO 12 (rx-2019.6)\n8388608 MAX, TIB @ 1025, Heap @ "), "{out}");
    assert!(out.ends_with("\n\nOk 1\nOk \n"), "{out:?}");
}

#[test]
fn a_word_can_read_the_rest_of_its_line() {
    assert_eq!(piped("s:get some text\ns:put").succeeds(), "some text");
    assert_eq!(piped("'/dev/stdin file:R file:open file:read-line more\ns:put").succeeds(), "more");
}

#[test]
fn a_program_can_replace_interpret() {
    assert_eq!(piped(":interpret s:put $. c:put ; one two").succeeds(), "one.two.");
}

#[test]
fn every_fault_leaves_empty_stacks_and_all_definitions() {
    let long = "x".repeat(700);
    let mut messages = String::new();
    for fault in [
        "#1 #0 /",
        "#-9 fetch",
        "#99999999 call",
        "#1 #99999999 store",
        "#55 file:read",
        "'missing [ ] file:for-each-line",
        "#12x",
        "#99999999999",
        "@Missing",
        "#77 io:invoke",
        "drop drop",
        "f:drop f:drop",
        ":f f ; f",
        ":g repeat #1 again ; g",
        "'missing include",
        "'#1_#0_/ s:evaluate",
        "#9000000 allot #1 ,",
        ":half [ as{ #0 #0 /",
        "dupp",
        &long,
    ] {
        let ran =
            piped(&format!(":kept #7 ; #5 .5\n{fault}\ndepth n:put f:depth n:put kept n:put"));
        messages += &format!("{}\n", ran.headline());
        assert_eq!((ran.status, &*ran.out), (0, "007"), "{fault}");
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn a_trap_closes_the_files_of_the_words_that_it_ends_and_no_others() {
    let scratch = Scratch::new();
    scratch.write("f", "line\nlast\n");
    let open = "'f file:R file:open";
    let run = |input: String| scratch.run_with_input(&["retro", "-s"], &input).out;
    let faults = "'f [ 'f [ #0 / ] file:for-each-line ] file:for-each-line\nEOM 'f file:slurp\n";
    let input = format!("[ {open} drop #1 #0 / ] call\n{faults}#1 file:read c:put {open} n:put");
    assert_eq!(run(input), "l2");
    assert_eq!(run("'f [ s:put listen ] file:for-each-line\ndrop drop\n".into()), "linelast");
}

#[test]
fn a_trap_drops_the_rest_of_its_line() {
    assert_eq!(piped("drop #1 n:put\n#2 n:put").out, "2");
}

#[test]
fn an_image_without_a_listener_still_listens() {
    let scratch = Scratch::with_sources();
    scratch.run("retro-image bootstrap --until stage0 --out out").succeeds();
    let input = "$a #3 fetch store drop\n";
    let ran = scratch.run_with_input(&["retro", "-u", "out/stage0/kernel"], input);
    assert_eq!((ran.status, &*ran.out), (0, "\nOk \nOk "));
    assert!(ran.err.contains("<stdin>:1: `drop`: data stack underflow"), "{ran:?}");
}

#[test]
fn a_terminal_has_editing_history_and_completion() {
    let mut retro = OnTerminal::start(&["retro"]);
    retro.keys("", "RETRO 12").prompt();
    retro.keys("6 #7 * n:put\x01#\r", "42").prompt();
    retro.keys("\x1b[A\r", "42").prompt();
    retro.keys(":my-long-name #111 #3 * ;\r", "\n").prompt();
    retro.keys("&my-l\t call n:put\r", "333").prompt();
    assert!(retro.keys("\x04", "\n").ends().success());
}

#[test]
fn ctrl_c_gives_the_prompt_again() {
    let mut retro = OnTerminal::start(&["retro", "-i"]);
    retro.prompt().keys(":kept #11 #9 * ; [ kept n:put nl [ TRUE ] while ] call\r", "99");
    retro.signal(Signal::SIGINT).keys("", "`call`: interrupted").prompt();
    retro.keys("half a li\x03", "interrupted").prompt();
    retro.keys("kept n:put\r", "99").prompt();
    assert!(retro.keys("bye\r", "\n").ends().success());
}

#[test]
fn by_character_a_token_acts_at_its_space() {
    for flag in ["-c", "-i,c"] {
        let mut retro = OnTerminal::start(&["retro", flag]);
        retro.prompt().keys("#6 #79\x7f * n:put ", "42");
        assert!(retro.keys("\x04", "\n").ends().success());
    }
}

#[test]
fn the_full_screen_listener_has_a_status_row() {
    let mut retro = OnTerminal::start(&["retro", "-i,fs"]);
    retro.keys("", "depth 0").prompt().keys("#4 #56\r", "depth 2").keys("", "top 56").prompt();
    assert!(retro.keys("listen:fullscreen:bye\r", "\x1b[2J").ends().success());
}

#[test]
fn a_fatal_signal_restores_the_terminal() {
    for flag in ["-i", "-c"] {
        let mut retro = OnTerminal::start(&["retro", flag]);
        assert!(!retro.prompt().is_cooked());
        assert_eq!(retro.signal(Signal::SIGTERM).ends().code(), None);
    }
}

#[test]
fn a_backtrace_has_only_the_users_frames() {
    for dialect in ["2019", "2026"] {
        let typed = "+\n:f + ;\n:g f #1 ; g\n";
        let ran = Scratch::new().run_with_input(&["retro", "--dialect", dialect], typed);
        let frames: Vec<_> = ran.err.lines().filter_map(|it| it.strip_prefix("  in ")).collect();
        assert_eq!(frames, ["`+`", "`f`", "`g`"], "{ran:?}");
    }
    let ran = piped("[ listen ] call\n+\n");
    assert_eq!(ran.err, "<stdin>:2: `+`: data stack underflow\n  in `+`\n");
}

#[test]
fn a_word_of_the_library_is_in_a_backtrace_once() {
    for (typed, word) in [
        ("'+ s:evaluate", "`s:evaluate`"),
        ("'ab [ + + ] s:map", "`s:map`"),
        ("'ab [ + + ] s:filter", "`s:filter`"),
    ] {
        let ran = piped(typed);
        assert_eq!(ran.err.matches(&format!("  in {word}\n")).count(), 1, "{ran:?}");
        assert!(!ran.err.contains("repeated"), "{ran:?}");
    }
}

#[test]
fn a_cry_for_help_is_answered_without_a_new_word() {
    for cry in ["help", "quit", "exit", "words", "HELP", "?", "exit()"] {
        let advice = "`d:words` lists the words, `retro-describe WORD` in a shell explains one, \
                      and `bye` leaves";
        assert_eq!(piped(cry).err, format!("<stdin>:1: unknown word `{cry}`; {advice}\n"));
    }
    assert_eq!(piped("'help d:lookup n:put :help #7 n:put ; help").succeeds(), "07");
}

#[test]
fn a_definition_that_lacks_a_word_is_called_incomplete() {
    let typed = [
        ":twice dupp #2 * ;",
        ":twice\n[ #2 ] call [ dupp ] call ;",
        ":whole ; [ dupp ] drop",
        ":whole ; dupp",
    ];
    insta::assert_snapshot!(typed.map(|it| format!("{it}\n{}", piped(it))).join("\n"));
}

#[test]
fn a_hint_never_names_what_cannot_be_typed() {
    let with_space = "'top+score var #32 d:last<name> #3 + store top-score";
    for typed in [with_space, "#1 '#ninety const ninety"] {
        let ran = piped(typed);
        assert!(ran.err.contains("unknown word") && !ran.err.contains("did you"), "{ran:?}");
    }
}
