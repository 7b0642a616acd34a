//! What `retro-unu`, `retro-muri` and `retro-extend` add around the RETRO tools.

use crate::scratch::{Scratch, image};

#[test]
fn every_command_has_help_and_a_version() {
    for name in ["retro", "retro-extend", "retro-image", "retro-muri", "retro-unu"] {
        let run = |flag| Scratch::new().run_words(&[name, flag]).succeeds();
        assert!(run("--help").contains(&format!("Usage: {name}")));
        assert_eq!(run("--version"), format!("{name} {}\n", env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn unu_prints_code_and_on_request_tests() {
    let scratch = Scratch::new();
    scratch.write("a", "prose\n~~~\ncode\n~~~\n```\ntest\n```\n");
    assert_eq!(scratch.run("retro-unu a a").succeeds(), "code\ncode\n");
    assert_eq!(scratch.run("retro-unu -t a").succeeds(), "code\ntest\n");
}

#[test]
fn unu_replaces_fences_for_the_files_that_follow() {
    let scratch = Scratch::new();
    scratch.write("a", "~~~\nusual\n~~~\n---\ndashed\n-ce\n<\ntest\n>\n");
    for (flags, code) in [
        ("a -cs --- -ce -ce a", "usual\ndashed\n"),
        ("--code-start=--- --code-end -ce a -cs ~~~ -ce ~~~ a", "dashed\nusual\n"),
        ("-ts < -te > a --include-tests", "usual\ntest\n"),
        ("--test-start < --test-end > a", "usual\n"),
    ] {
        assert_eq!(scratch.run(&format!("retro-unu {flags}")).succeeds(), code);
    }
    scratch.run("retro-unu a -cs x").is_refused("holds for the files that follow it");
    scratch.run_words(&["retro-unu", "-cs", " ", "a"]).is_refused("not a blank one");
}

#[test]
fn every_engine_gives_the_same_result() {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.code("a.muri", "d 7");
    scratch.code("a.naje", ":main\nend");
    scratch.code("a", ":main #42 n:put ;");
    for line in [
        "retro-unu $ENGINE a",
        "retro-muri $ENGINE -o out a.muri && cksum out",
        "retro-naje $ENGINE -o out a.naje && cksum out",
        "retro-extend $ENGINE -o out image a && cksum out",
        "retro-compiler $ENGINE -o out a main && ./out",
        "echo 2p | retro-edit $ENGINE a",
        "echo eval main | retro-debug $ENGINE a",
    ] {
        let run =
            |engine: &str| scratch.shell(&line.replace("$ENGINE", &format!("--engine {engine}")));
        assert_eq!(run("plain").succeeds(), run("fused").succeeds(), "{line}");
        run("steam").is_refused("steam");
    }
}

#[test]
fn no_command_writes_over_its_source_under_any_name() {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.code("other", "");
    scratch.code("includer", "'source include");
    for (code, command) in [
        ("d 7", "retro-muri other source"),
        (":main\nend", "retro-naje source"),
        (":main ;", "retro-extend image other source"),
        (":main ;", "retro-compiler source main"),
        (":main ;", "retro-compiler includer main"),
    ] {
        scratch.code("source", code);
        let before = scratch.read("source");
        scratch.shell("ln -sf source soft && ln -f source hard && ln -sfn . here").succeeds();
        for output in ["source", "./source", "soft", "hard", "here/source"] {
            let ran = scratch.run(&format!("{command} -o {output}"));
            ran.is_refused(&format!("{output}: the output would overwrite the input source"));
            assert_eq!(scratch.read("source"), before);
        }
    }
    scratch.code("ngaImage", "d 7");
    scratch.run("retro-muri ngaImage").is_refused("would overwrite the input ngaImage");
    scratch.run("retro-extend -o image image source").succeeds();
}

#[test]
fn any_file_name_will_do() {
    for name in ["output", "-t", "--fuel", "é a_b/c d.muri"] {
        let scratch = Scratch::new();
        scratch.code(name, "d 7");
        assert_eq!(scratch.run_words(&["retro-unu", "--", name]).succeeds(), "d 7\n");
        scratch.run_words(&["retro-muri", "--", name, name]).succeeds();
        assert_eq!(scratch.read("ngaImage"), [7, 0, 0, 0, 7, 0, 0, 0]);
    }
}

#[test]
fn a_refusal_leaves_the_output_as_it_was() {
    let scratch = Scratch::new();
    scratch.write("out", "old");
    scratch.code("a.muri", "d 1\nr nowhere");
    scratch.run("retro-muri -o out a.muri").is_refused("a.muri:3: ");
    scratch.run("retro-muri -o out missing").is_refused("missing: cannot read the file");
    scratch.run("retro-muri -o out .").is_refused(".: this is a folder");
    assert_eq!(scratch.read("out"), b"old");
    assert_eq!(scratch.list(""), ["a.muri", "out"]);
}

#[test]
fn an_output_that_cannot_be_written_is_refused() {
    let scratch = Scratch::new();
    scratch.code("a.muri", "d 1");
    scratch.run("retro-muri -o no/out a.muri").is_refused("no/out: cannot write");
    scratch.run("retro-muri -o . a.muri").is_refused(".: cannot write");
}

#[test]
fn extend_saves_over_its_image_unless_told_otherwise() {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.code("a", ":greet 'hello s:put ;");
    scratch.code("b", "greet");
    scratch.run("retro-extend -o other image a").succeeds();
    assert_eq!(scratch.read("image"), image());
    scratch.run("retro-extend image a").succeeds();
    assert_eq!(scratch.read("image"), scratch.read("other"));
    assert_eq!(scratch.run("retro-extend image b").succeeds(), "hello");
}

#[cfg(unix)]
#[test]
fn an_output_keeps_its_link_and_its_permissions() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new();
    scratch.code("a.muri", "d 7");
    scratch.write("real", "old");
    fs::set_permissions(scratch.path("real"), Permissions::from_mode(0o640)).unwrap();
    symlink("real", scratch.path("link")).unwrap();
    scratch.run("retro-muri -o link a.muri").succeeds();
    assert_eq!(scratch.read("real"), [7, 0, 0, 0]);
    assert_eq!(fs::metadata(scratch.path("real")).unwrap().permissions().mode() & 0o777, 0o640);
}
