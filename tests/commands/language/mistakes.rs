//! The mistakes that the images themselves bring to light.

use crate::scratch::{Ran, Scratch};

const DIALECTS: [&str; 2] = ["2019", "2026"];
/// What a listener would print, if a script fell into one.
const TYPED: &str = "'typed s:put\n";

fn run(dialect: &str, code: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.code("case.retro", code);
    scratch.run_with_input(&["retro", "--dialect", dialect, "case.retro"], TYPED)
}

#[test]
fn calling_a_misspelt_name_is_an_error_that_names_it() {
    let uses = [
        "#3 &shwo times",
        ":t TRUE &shwo if ; t",
        ":t TRUE &shwo if; ; t",
        ":t FALSE &shwo -if; ; t",
        ":t #1 #1 &shwo case ; t",
        ":t 'a 'a &shwo s:case ; t",
        ":t .1 .1 &shwo f:case ; t",
        "&shwo &c:put set-hook nl",
        ":debug listen ; &shwo call",
        "[ ] d:for-each reset &shwo call",
        "#99 [ '&a-name-that-no-word-has-%n #1 swap s:format interpret drop ] times &shwo call",
        "#99 [ here '&no-such-word-%n s:format interpret , ] times &shwo call",
    ];
    for (dialect, code) in DIALECTS.iter().flat_map(|it| uses.map(|code| (it, code))) {
        let ran = run(dialect, code);
        ran.is_refused("call to address 0");
        assert!(ran.out.is_empty() && ran.err.contains("`shwo`"), "{dialect} {code}: {ran:?}");
    }
}

#[test]
fn a_script_never_falls_into_the_listener() {
    let uses = ["#0 call", "'Handler var @Handler call", ":f #1 [ 'yes s:put if ; f"];
    for (dialect, code) in DIALECTS.iter().flat_map(|it| uses.map(|code| (it, code))) {
        let ran = run(dialect, code);
        assert!(ran.status != 0 && ran.out.is_empty(), "{dialect} {code}: {ran:?}");
    }
}

#[test]
fn a_script_that_asks_for_the_listener_gets_it() {
    for code in [
        "listen",
        "&no-such-word drop listen",
        "&listen call",
        ":main listen ; tail-recurse main",
        "'listen d:lookup d:xt fetch call",
        "@Dictionary drop listen",
    ] {
        assert!(run("2026", code).succeeds().ends_with("typed"), "{code}");
    }
}

#[test]
fn an_image_that_has_missed_a_name_still_starts_its_listener() {
    let scratch = Scratch::new();
    scratch.code("save", "&no-such-word drop 'saved image:save");
    scratch.run("retro --dialect 2026 save").succeeds();
    assert!(
        scratch.run_with_input(&["retro", "--run", "saved"], TYPED).succeeds().ends_with("typed")
    );
}

#[test]
fn an_unknown_variable_is_reported_and_the_run_goes_on() {
    for (code, printed) in [
        (":f @Gone n:put ; f 'ok s:put", "0ok"),
        ("@Gone n:put 'ok s:put", "0ok"),
        (":f #1 #2 !Gone n:put ; f depth n:put", "10"),
        ("#1 #2 !Gone n:put depth n:put", "10"),
        ("here 'lire.... i 'Gone r call n:put", "0"),
    ] {
        for dialect in DIALECTS {
            let ran = run(dialect, code);
            assert_eq!((ran.status, &*ran.out), (1, printed), "{dialect} {code}: {ran:?}");
            let is_blamed =
                ran.err.contains("case.retro:2: unknown word") && ran.err.contains("Gone`");
            assert!(is_blamed && !ran.err.contains("dialect"), "{dialect} {code}: {ran:?}");
        }
    }
    assert_eq!(run("2026", r":f \li ^gone ; f n:put").out, "0");
}

#[test]
fn a_missing_library_is_reported_and_the_run_goes_on() {
    let ran = run("2026", "\n'nope library:load 'ok s:put");
    assert_eq!((ran.status, &*ran.out), (1, "ok"));
    assert!(ran.err.starts_with("case.retro:3: ") && ran.err.contains("nope"), "{ran:?}");

    let scratch = Scratch::new();
    scratch.code("main.retro", "'nope library:load :main ;");
    scratch.run("retro-compiler --dialect 2026 main.retro main").is_refused("nothing is written");
}

#[test]
fn a_library_is_also_found_beside_the_file_that_asks_for_it() {
    let scratch = Scratch::new();
    scratch.code("tool/main.retro", "'a library:load 'c library:load");
    scratch.code("tool/library/a.retro", "'a s:put 'b library:load");
    scratch.code("tool/library/b.retro", "'b s:put");
    scratch.code("tool/library/c.retro", "'hidden s:put");
    scratch.code("library/c.retro", "'c s:put");
    assert_eq!(scratch.run("retro --dialect 2026 tool/main.retro").succeeds(), "abc");
}

#[test]
fn text_that_does_not_fit_its_buffer_is_an_error() {
    let write = |count| format!(":t here #{count} [ #955 , ] times #0 , ; t 'x file:spew");
    let read = "s:empty dup 'x file:slurp/text s:length n:put";
    assert_eq!(run("2026", &format!("{} {read}", write(512))).succeeds(), "512");
    run("2026", &format!("{} {read}", write(513))).is_refused("too long for TempStringMax");
}
