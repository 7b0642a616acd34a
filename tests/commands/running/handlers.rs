//! The error device.

use super::support::{output_2026, run_2026};
use crate::scratch::Scratch;

const FAULTS: [(&str, u8); 7] = [
    ("drop", 1),
    (":f repeat #1 again ; f", 2),
    (":f \\popopopo \\popopopo ; f", 3),
    (":f f ; f", 4),
    ("#-99 fetch", 5),
    ("#77 io:invoke", 5),
    ("#1 #0 /", 6),
];

#[test]
fn each_trap_calls_its_own_handler() {
    let set_all = "#6 [ I n:inc [ n:put bye ] curry I n:inc err:set-handler ] indexed-times";
    for (fault, id) in FAULTS {
        assert_eq!(output_2026(&format!("{set_all} {fault}")), id.to_string(), "{fault}");
    }
}

#[test]
fn a_handler_that_returns_costs_only_the_token() {
    let code = "[ reset $! c:put ] #6 err:set-handler :f #1 #0 / $x c:put ; f $a c:put f";
    assert_eq!(output_2026(code), "!a!");
}

#[test]
fn a_trap_in_a_handler_or_after_its_removal_is_reported() {
    for code in [
        "[ #1 #0 / ] #6 err:set-handler #1 #0 /",
        "&bye #6 err:set-handler #0 #6 err:set-handler #1 #0 /",
    ] {
        run_2026(&Scratch::new(), code).is_refused("division by zero");
    }
    run_2026(&Scratch::new(), "&bye #64 err:set-handler").is_refused("there is no error 64");
}

#[test]
fn a_handler_that_returns_has_the_files_of_the_words_that_were_given_up_closed() {
    let scratch = Scratch::new();
    scratch.write("lines", "one\ntwo\n");
    scratch.code("many", &"try ".repeat(600));
    let code = "[ reset ] #6 err:set-handler :try 'lines [ #0 / ] file:for-each-line ;
        'lines [ s:put 'many include ] file:for-each-line";
    assert_eq!(run_2026(&scratch, code).succeeds(), "onetwo");
}
