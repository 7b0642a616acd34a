//! Stack effects as `inspect` and `diff` show them.

use insta::assert_snapshot;

use crate::scratch::{Scratch, image};

fn extend(scratch: &Scratch, name: &str, code: &str) {
    scratch.write(name, image());
    scratch.code("more", code);
    scratch.run(&format!("retro-extend {name} more")).succeeds();
}

#[test]
fn inspect_shows_the_effect_of_each_word() {
    let scratch = Scratch::new();
    extend(&scratch, "image", ":stow pop swap push push ;");
    let overview = scratch.run("retro-image inspect image").succeeds();
    let effect = |name: &str| {
        let row = overview.lines().rfind(|it| it.split_whitespace().nth(1) == Some(name)).unwrap();
        format!("{name}: {}\n", row.rsplit("   ").next().unwrap())
    };
    let names =
        ["rot", "s:append", "file:open", "f:lt?", "times", "?dup", "bye", "s:evaluate", "stow"];
    assert_snapshot!(names.map(effect).concat());
    assert!(
        scratch
            .run("retro-image inspect image rot")
            .succeeds()
            .ends_with("stack effect: (nnn-nnn)\n")
    );
}

#[test]
fn diff_says_when_a_change_has_altered_an_effect() {
    let scratch = Scratch::new();
    extend(&scratch, "old", ":area * ; :square dup area ;");
    extend(&scratch, "same", ":area + ; :square dup area ;");
    extend(&scratch, "new", ":area dup ; :square dup area ;");
    assert!(!scratch.run("retro-image diff old same").out.contains("stack effect"));
    scratch.run("retro-image diff old new").differs(
        "the stack effect of 2 words is altered:
    area: from (nn-n) to (n-nn)
    square: from (n-n) to (n-nnn), through a word that it calls",
    );
}
