//! Text in the dialect of 2026: code points inside, UTF-8 outside, and no byte lost.

use super::support::{output_2026, run_2026};
use crate::scratch::Scratch;

/// Latin-1, a character cut short, a surrogate spelled out, and a character cut by the end.
const UNTIDY: &[u8] = b"caf\xE9 \xE2\x82 \xED\xB3\xA9 \xCE\xBB \xF0\x9F";

#[test]
fn every_way_in_gives_code_points() {
    let scratch = Scratch::new();
    scratch.write("λ/f", "λé€😀\n");
    let code = ":show s:length n:put sp ;
        #0 script:get-argument show  'V here unix:getenv here show  s:get show
        'λ unix:chdir 'f &show file:for-each-line  'cat_f unix:pipe show
        unix:get-cwd #2 s:right s:put";
    scratch.code("a", code);
    let ran = scratch.shell("V=λé€😀 retro a λé€😀 <λ/f");
    assert_eq!(ran.succeeds(), "4 4 4 4 4 λ/");
}

#[test]
fn bytes_that_are_not_utf_8_come_out_as_they_went_in() {
    let scratch = Scratch::new();
    scratch.write("in", UNTIDY);
    let literal = UNTIDY.iter().map(|&byte| if byte == b' ' { b'_' } else { byte });
    scratch.write("source", [b"~~~\n'", &*Vec::from_iter(literal), b" s:put\n~~~\n"].concat());
    scratch.code("keyboard", "s:get s:put");
    scratch.code("file", "'in &s:put file:for-each-line");
    scratch.code("argument", "#0 script:get-argument s:put");
    scratch
        .code("command", "#0 script:get-argument 'printf_%s_' s:prepend '' s:append unix:system");
    for program in ["source", "keyboard", "file", "argument", "command"] {
        let line = format!("retro --dialect 2026 {program} \"$(cat in)\" <in >out");
        scratch.shell(&line).succeeds();
        assert_eq!(scratch.read("out"), UNTIDY, "{program}");
    }
}

#[test]
fn a_character_may_straddle_a_buffer() {
    let scratch = Scratch::new();
    scratch.write("f", format!("{}€", "a".repeat(8191)));
    let code = "'f file:R file:open #8191 [ dup file:read drop ] times dup file:read/c n:put sp
        file:tell n:put";
    assert_eq!(run_2026(&scratch, code).succeeds(), "8364 8194");
}

#[test]
fn a_value_outside_unicode_prints_nothing() {
    assert_eq!(output_2026("$a c:put #-1 c:put #1114112 c:put #55296 c:put $b c:put"), "ab");
}

#[test]
fn the_keyboard_gives_a_backspace_for_delete_and_minus_one_at_the_end() {
    let scratch = Scratch::new();
    scratch.code("a", "#3 [ c:get n:put sp ] times");
    let ran = scratch.run_with_input(&["retro", "--dialect", "2026", "a"], "\x7fλ");
    assert_eq!(ran.succeeds(), "8 955 -1 ");
}

#[test]
fn the_line_operation_takes_every_line_end() {
    let scratch = Scratch::new();
    scratch.write("f", "é\r\nb\rc\0d\n\ne");
    let code =
        "'f file:R file:open #7 [ here over #13 file:operation here s:put $| c:put ] times drop";
    assert_eq!(run_2026(&scratch, code).succeeds(), "é|b|c|d||e||");
}

#[test]
fn reports_show_names_as_they_were_written() {
    let ran = run_2026(&Scratch::new(), ":λx #0 / ; λy #1 λx");
    ran.is_refused("unknown word `λy`; did you mean `λx`?");
    ran.is_refused("in `λx`, defined at a:2");
}
