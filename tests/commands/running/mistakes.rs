//! Mistakes that could pass unnoticed, or be blamed on something else.

use insta::assert_snapshot;

use super::support::transcript;
use crate::scratch::Scratch;

const DIALECTS: [&str; 2] = ["--dialect 2019 ", "--dialect 2026 "];

/// The transcript of 2019, which that of 2026 must equal.
fn in_both(pieces: &[&str]) -> String {
    let [old, new] = DIALECTS.map(|flags| transcript(flags, pieces));
    assert_eq!(old, new);
    old
}

#[test]
fn a_semicolon_before_the_end_of_a_quotation() {
    assert_snapshot!(in_both(&[
        ":f #1 [ 'yes s:put if\n; f",
        ":f [ #1 ;\n:g ;\n:h\n[ #2 ;",
        ":f [ #1 ; bye",
        ":outer [ :inner #7 ; ] drop ; inner n:put",
    ]));
}

#[test]
fn a_colon_before_the_end_of_a_definition() {
    assert_snapshot!(in_both(&[":a #1\n:b #2 ; b n:put"]));
}

#[test]
fn what_is_left_open_at_the_listener() {
    let typed = ":a #1 :b ;\n:f [\n#1 ;\ndepth n:put\n:g [ ;";
    let [old, new] = ["2019", "2026"].map(|dialect| {
        Scratch::new().run_with_input(&["retro", "--dialect", dialect, "-s"], typed).to_string()
    });
    assert_eq!(old, new);
    assert_snapshot!(old);
}

#[test]
fn the_compiler_refuses_an_open_quotation_and_a_missing_library() {
    let scratch = Scratch::new();
    for code in [":main [ ;", "'nope library:load :main ;"] {
        scratch.code("a", code);
        scratch.run("retro-compiler a main").is_refused("a: nothing is written");
    }
}

#[test]
fn an_unknown_variable_stands_for_0_which_is_no_result() {
    assert_snapshot!(in_both(&[":f @Vanished n:put #1 !Vanished ; f 'ok s:put", "@Vanished"]));
}

#[test]
fn a_missing_library() {
    assert_snapshot!(transcript("", &["'nope library:load 'on s:put"]));
}

#[test]
fn a_trap_in_code_that_has_been_overwritten_says_so() {
    let scratch = Scratch::new();
    for flags in DIALECTS {
        let report = |code| {
            scratch.code("a", code);
            scratch.run(&format!("retro {flags}a"))
        };
        report("'N var &N &s:length v:inc-by 'abc s:length")
            .is_refused("\n  the code of `s:length` has been overwritten: cell ");
        report("#99 &s:put store 'abc s:put").is_refused(" holds 99, but the image had ");
        for intact in
            ["[ #0 / ] &c:put set-hook $a c:put", "{ #1 } [ #0 / ] a:for-each", "&Heap call"]
        {
            let ran = report(intact);
            assert!(ran.status == 2 && !ran.err.contains("overwritten"), "{ran:?}");
        }
    }
}

#[test]
fn a_full_heap_names_what_was_taking_it_and_the_cure() {
    let fill = "FREE #9000 - allot :f repeat 'a_b_c #32 s:tokenize drop again ; f";
    for flags in DIALECTS {
        let notes = "  the heap is full, and `s:tokenize` was taking more of it\n  \
            nothing frees it by itself; `&Heap [ ... ] v:preserve` gives back what the quotation takes\n";
        let shown = transcript(flags, &[fill]);
        assert!(shown.ends_with(notes), "{shown}");
        assert!(!transcript(flags, &["#9000000 allot"]).contains("heap"));
    }
    let cured =
        "FREE #9000 - allot #9000 [ &Heap [ 'a_b_c #32 s:tokenize drop ] v:preserve ] times";
    assert!(transcript("", &[cured]).ends_with("status 0\n"));
}
