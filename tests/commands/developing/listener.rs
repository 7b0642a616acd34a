//! What the listener offers on a terminal.

use crate::scratch::Scratch;
use crate::terminal::OnTerminal;

/// A listener with its state folder in the scratch folder, once it waits for its first line.
fn listener(scratch: &Scratch, flags: &str) -> OnTerminal {
    let words: Vec<_> = ["retro"].into_iter().chain(flags.split_whitespace()).collect();
    let mut terminal = OnTerminal::start_in(scratch, &words);
    terminal.keys("", EDITING);
    terminal
}

/// The editor turns bracketed paste on when it begins a line.
const EDITING: &str = "\x1b[?2004h";

/// Types a line, expects these texts in their order, and waits for the next line to begin.
#[track_caller]
fn ask(terminal: &mut OnTerminal, line: &str, expected: &[&str]) {
    terminal.keys(&format!("{line}\r"), "\x1b[?2004l");
    expected.iter().for_each(|text| _ = terminal.keys("", text));
    terminal.keys("", EDITING);
}

#[test]
fn help_and_see_know_built_in_included_and_typed_words() {
    for dialect in ["2019", "2026"] {
        let scratch = Scratch::new();
        scratch.code(
            "part.retro",
            "{{\n---reveal---\n  :area (n-n) (f:-)\n    dup * ;\n}}\n#7 'SEVEN const",
        );
        let terminal = &mut listener(&scratch, &format!("--dialect {dialect}"));
        ask(terminal, "help", &["`help WORD` explains a word"]);
        ask(terminal, "help swap", &["Data:  xy-yx", "Class: class:primitive"]);
        ask(terminal, "see n:square", &[":n:square (n-n) ", "\r\n(built in, from retro-src/"]);
        ask(terminal, "see dup", &["dup\r\n", "  du"]);
        ask(terminal, "see swpa", &["there is no word `swpa`; did you mean `swap`?"]);

        ask(terminal, "'part.retro include :swap (-)", &[]);
        ask(terminal, "  'mine s:put ;", &[]);
        ask(terminal, "help area", &["area (n-n) (f:-)\r\ndefined at part.retro:4"]);
        ask(
            terminal,
            "see &area",
            &[":area (n-n) (f:-)\r\n  dup * ;\r\n(defined at part.retro:4)"],
        );
        ask(terminal, "see SEVEN", &["#7 'SEVEN const\r\n"]);
        ask(terminal, "help swap", &["swap (-)\r\ndefined at this listener"]);
        ask(terminal, "see swap", &[":swap (-)\r\n  'mine s:put ;\r\n"]);

        ask(terminal, ":see 'my_ s:put ;", &[]);
        ask(terminal, "see swap", &["my mine"]);
    }
}

#[test]
fn they_know_the_words_of_9_2_too() {
    let scratch = Scratch::new();
    let terminal = &mut listener(&scratch, "--dialect 9.2");
    ask(terminal, ": cube ( n -- n ) dup dup * * ;", &[]);
    ask(terminal, "help cube", &["cube ( n -- n )\r\ndefined at this listener"]);
    ask(terminal, "see cube", &[": cube ( n -- n ) dup dup * * ;"]);
    ask(terminal, "help rot", &["Data:  x y z -- y z x"]);
    terminal.keys("1 2\r", "stack: 1 2");
}

#[test]
fn the_stacks_are_in_view_and_the_prompt_shows_an_open_definition() {
    for dialect in ["2019", "2026"] {
        let scratch = Scratch::new();
        let mut terminal = listener(&scratch, &format!("--dialect {dialect}"));
        terminal.keys("#1 #2 .2.5\r", "stack: 1 2  floats: 2.5");
        terminal.keys(":f\r", "... ").keys("#3 ;\r", "stack: 1 2");
        terminal.keys("#9 [ f ] times\r", "stack: (3 more) 3 3 3 3 3 3 3 3");
        assert!(terminal.keys("\x04", "").ends().success());
    }
}

#[test]
fn history_is_kept_between_runs_but_not_in_the_sandbox() {
    let scratch = Scratch::new();
    for (flags, line) in [("", "#6 #7 * n:put"), ("--sandbox", "#1 n:put")] {
        let mut terminal = listener(&scratch, flags);
        ask(&mut terminal, line, &[]);
        terminal.keys("\x04", "").ends();
    }
    ask(&mut listener(&scratch, ""), "\x1b[A", &["42"]);
    let history = String::from_utf8(scratch.read("state/retro-selfhost/history-2019")).unwrap();
    assert!(history.ends_with("\n#6 #7 * n:put\n"), "{history}");
}

#[test]
fn a_pipe_gets_none_of_it() {
    let ran = Scratch::new().run_with_input(&["retro", "-s"], "#1 see dup\n:f\n;\n");
    assert!(ran.out.is_empty() && ran.err.starts_with("<stdin>:1: unknown word `see`"), "{ran:?}");
}

#[test]
fn in_2026_a_built_in_word_describes_itself() {
    let scratch = Scratch::new();
    scratch.code("p", "'f:sqrt d:describe");
    let described = scratch.run("retro --dialect 2026 --sandbox p").succeeds();
    let facts = "Stack:    -\nA. Stack: -\nFloat:    F-F\nDescr:    Gives the square root.\n";
    assert!(described.ends_with(facts), "{described}");
}
