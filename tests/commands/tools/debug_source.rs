//! Stepping through a program's own text, and looking at its values.

use super::debug::shows;
use crate::scratch::Scratch;
use crate::terminal::OnTerminal;

fn program() -> Scratch {
    let scratch = Scratch::new();
    scratch.code(
        "sums.retro",
        "{{ #3 'FACTOR const ---reveal---\n:scale (n-n)\n\tFACTOR * ; }}\n'Total var  'Name var  'Row var  'Mean var",
    );
    scratch.code(
        "main.retro",
        "'sums.retro include
:add (n-) 'é !Name
  push
  pop scale
  &Total v:inc-by ;
#2 add #5 add
{ #1 #-2 } !Row .-2.25 f:dup &Mean f:store
@Total n:put nl",
    );
    scratch
}

/// The commands and what they printed, less the bundles, whose addresses change with the library.
fn session(scratch: &Scratch, words: &[&str], commands: &[&str]) -> String {
    let ran = scratch.run_with_input(words, &(commands.join("\n") + "\n"));
    let out = ran.succeeds();
    let is_bundle = |line: &&str| {
        line.trim_start().split(' ').next().unwrap().parse::<u32>().is_ok() && line.len() > 32
    };
    let out: Vec<_> = out.lines().filter(|line| !is_bundle(line)).collect();
    format!("{}\n\n{}\n", commands.join("; "), out.join("\n"))
}

const MAIN: [&str; 3] = ["retro-debug", "--wait", "main.retro"];

#[test]
fn tokens_are_marked_in_their_lines() {
    let commands = ["break main.retro:7", "c", "token", "token", "token 4", "token", "token"];
    insta::assert_snapshot!(session(&program(), &MAIN, &commands));
}

#[test]
fn line_enters_includes_and_words_and_over_passes_them() {
    let into = session(&program(), &MAIN, &["line"; 10]);
    let over = session(&program(), &MAIN, &["over"; 5]);
    let within = session(
        &program(),
        &MAIN,
        &["b main.retro:3", "c", "delete", "over", "over", "over", "over"],
    );
    insta::assert_snapshot!([into, over, within].join("\n"));
}

#[test]
fn values_are_shown_by_name_and_in_any_form() {
    let commands = [
        "c",
        "show FACTOR",
        "show Total",
        "show Name string",
        "show Row array",
        "show Row array 1",
        "show Mean float",
        "show -150000 float",
        "show 2147483647 float",
        "eval 'top",
        "show top string",
        "eval drop",
        "list sums.retro:3",
        "stacks",
    ];
    insta::assert_snapshot!(session(&program(), &MAIN, &commands));
    let out = session(&program(), &MAIN, &["c", "show"]);
    shows(&out, &["FACTOR = 3, a constant\nTotal = 21\nName = ", "\nMean = -150000\n"]);
}

#[test]
fn a_point_waits_for_its_word_or_its_file() {
    let commands =
        ["break sums.retro:4", "watch Total", "break typo", "delete typo", "c", "c", "break"];
    let out = session(&program(), &MAIN, &commands);
    let stops = ["stopped at scale, in sums.retro:4\n", "changed from 0 to 6\n"];
    shows(&out, &[&["`sums.retro:4`, once the program has it"][..], &stops].concat());
    assert_eq!(out.matches("`typo`").count(), 1, "{out}");
}

#[test]
fn a_breakpoint_moves_from_a_word_of_the_image_to_the_programs_own() {
    let scratch = Scratch::new();
    scratch.code("p", ":n:square dup * ;\n#3 n:square n:put");
    let out = session(&scratch, &["retro-debug", "-w", "p"], &["b n:square", "c", "break"]);
    shows(&out, &["stopped at n:square\np:2 | "]);
    assert_eq!(out.matches("breakpoint at").count(), 3, "{out}");
}

#[test]
fn a_backtrace_goes_through_an_include_and_the_file_goes_on_after_a_trap() {
    let scratch = Scratch::new();
    scratch.code("inner", "#1 #0 /\nreset 'rest s:put");
    scratch.code("outer", ":load 'inner include '_back s:put ;\nload");
    let out =
        scratch.run_with_input(&["retro-debug", "outer"], "bt\neval #5 n:put\nc\n").succeeds();
    let tokens = "running `/`, in inner:2\nrunning `load`, in outer:3\n";
    shows(&out, &["inner:2: `/`: division by zero", " outer:2\n", tokens, "5\nrest back\n"]);
}

#[test]
fn a_forth_that_parses_has_its_tokens_and_values_too() {
    let scratch = Scratch::new();
    let text = "variable n  7 constant seven\ncreate row 1 , 2 ,\n: half 2 / ;\n: show dup half .\n half n ! s\" héllo\" ;\n84 show\n";
    scratch.write("p", text);
    let commands = [
        "b p:4",
        "c",
        "token",
        "over",
        "over",
        "c",
        "show n",
        "show seven",
        "show &row array 2",
        "eval drop",
        "show top string 6",
    ];
    let words = ["retro-debug", "--dialect", "9.2", "--wait", "p"];
    insta::assert_snapshot!(session(&scratch, &words, &commands));
}

#[test]
fn on_a_terminal_a_step_repeats_and_the_program_shares_the_keyboard() {
    let scratch = Scratch::new();
    scratch.code("p", "'name? s:put s:get\ns:length\nn:put nl");
    let path = scratch.path("p");
    let mut debug = OnTerminal::start(&["retro-debug", "--wait", path.to_str().unwrap()]);
    debug.keys("", "(debug) ").keys("line\r", "^^^^^^\r\n").keys("", "(debug) ");
    debug.keys("\r", "name?").keys("Grace\r", "s:length").keys("", "(debug) ");
    debug.keys("show top string\r", "\"Grace\"").keys("", "(debug) ");
    debug.keys("continue\r", "5\r\n").keys("", "(debug) ");
    assert!(debug.keys("\x04", "").ends().success());
}
