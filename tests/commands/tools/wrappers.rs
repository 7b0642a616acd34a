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
