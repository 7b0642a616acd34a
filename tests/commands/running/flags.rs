//! The flags of `retro` that name files, fences and images.

use nga_engine::Engine;

use crate::scratch::Scratch;

const SHOW_ARGUMENTS: &str =
    "script:name s:put script:arguments [ sp I script:get-argument s:put ] indexed-times";

fn with_files() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a", "~~~\n$a c:put\n~~~\n```\n$A c:put\n```\n");
    scratch.write("b", "~~~\n$b c:put\n~~~\n```\n$B c:put\n```\n");
    scratch.write("fenced", "<<\n$f c:put\n>>\n---\n$F c:put\n+++\n~~~\n$~ c:put\n~~~\n");
    scratch.write("plain", "$p c:put\n");
    scratch
}

#[test]
fn in_2026_flags_act_from_left_to_right() {
    let scratch = with_files();
    for (flags, expected) in [
        ("-f a -t b", "abB"),
        ("-t a -f b", "aAb"),
        ("-t a -p plain -v -t b", "aApbB"),
        ("-f a b", "ab"),
        ("-f fenced -cs << -ce >> -f fenced", "~f"),
        ("--code-start << --code-end >> -ts --- -te +++ -t fenced", "fF"),
    ] {
        let ran = scratch.run(&format!("retro --dialect 2026 {flags}"));
        assert_eq!(ran.succeeds(), expected, "{flags}");
    }
}

#[test]
fn the_new_flags_work_in_2019_and_leave_the_old_ones_their_meaning() {
    let scratch = with_files();
    for (flags, expected) in [
        ("-f a -t b", "aAbB"),
        ("-t a -f b", "aA"),
        ("-ts a", "aA"),
        ("-tf a", "aA"),
        ("-p plain", "p"),
        ("-cs << -ce >> fenced", "f"),
    ] {
        assert_eq!(scratch.run(&format!("retro {flags}")).succeeds(), expected, "{flags}");
    }
    scratch.run("retro -ts missing").is_refused("missing: cannot read");
    scratch.run_words(&["retro", "--code-start", " ", "a"]).is_refused("--code-start: a fence");
}

#[test]
fn an_included_file_may_have_either_kind_of_fence_and_runs_no_tests() {
    let scratch = with_files();
    scratch.write("main", "<<\n'fenced include 'a include\n>>\n");
    assert_eq!(scratch.run("retro --dialect 2026 -cs << -ce >> -t main").succeeds(), "fa");
}

#[test]
fn a_file_after_a_flag_has_its_own_name_and_arguments() {
    let scratch = with_files();
    scratch.code("show", SHOW_ARGUMENTS);
    scratch.write("bare", SHOW_ARGUMENTS);
    assert_eq!(scratch.run("retro -t show x -f y").succeeds(), "show x -f y");
    assert_eq!(scratch.run("retro -f a -p bare x -cs").succeeds(), "abare x -cs");
    assert_eq!(scratch.run("retro -v -f show").succeeds(), "show");
}

#[test]
fn r_starts_an_image_at_cell_0_after_the_files() {
    let scratch = with_files();
    scratch.code("save", "[ 'started s:put ] #1 store 'image image:save");
    scratch.run("retro --dialect 2026 save").succeeds();
    assert_eq!(scratch.run("retro -r image -f a").succeeds(), "astarted");
    assert_eq!(scratch.run("retro -u image -f a").succeeds(), "a");
    scratch.code("save", "#-1 #1 store 'image image:save");
    scratch.run("retro save").succeeds();
    scratch.run("retro -r image").is_refused("image: at cell -1: address -1 is outside memory");
}

#[test]
fn all_that_follows_run_is_the_images() {
    let scratch = Scratch::new();
    let main = format!("[ {SHOW_ARGUMENTS} '. file:exists? drop bye ] #1 store");
    scratch.code("save", &format!("{main} 'image image:save"));
    scratch.run("retro save").succeeds();
    for words in ["-x", "-t -i,c --help", "-u x --version", "x --sandbox"] {
        let ran = scratch.run(&format!("retro --run image {words}"));
        assert_eq!(ran.succeeds(), format!("image {words}"));
    }
    assert_eq!(scratch.run("retro --run=image -- --sandbox").succeeds(), "image --sandbox");
    scratch.run("retro --run image --sandbox -x").is_refused("the sandbox allows no files");
}

#[test]
fn every_engine_can_be_chosen() {
    let scratch = with_files();
    for engine in Engine::ALL {
        assert_eq!(scratch.run(&format!("retro --engine {engine} a")).succeeds(), "a");
    }
    scratch.run("retro --engine steam a").is_refused("plain");
}
