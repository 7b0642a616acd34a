//! How sources are named: by a plan, by flags, and by folder.

use crate::scratch::Scratch;

const STAGE0: &str = "retro-image bootstrap --until stage0 --out o";

#[test]
fn a_plan_is_relative_to_itself_and_a_folder_is_read_in_name_order() {
    let scratch = Scratch::new();
    scratch.write("p/plan.toml", "kernel = ['../k', 'last']");
    for (file, n) in
        [("k/b.muri", 2), ("k/a.muri", 1), ("k/.c.muri", 8), ("k/d.txt", 9), ("p/last", 3)]
    {
        scratch.code(file, &format!("d {n}"));
    }
    for sources in ["--plan p/plan.toml", "--kernel k --kernel p/last"] {
        scratch.run(&format!("{STAGE0} {sources}")).succeeds();
        assert_eq!(scratch.read("o/stage0/kernel"), [1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0]);
    }
}

#[test]
fn a_plan_may_come_from_windows_and_a_folder_may_hold_links() {
    let scratch = Scratch::new();
    scratch.write("plan", "\u{feff}\r\n# caf\u{e9}\r\nkernel = [\r\n\t'my k',\r\n]");
    scratch.code("elsewhere/a.muri", "d 1");
    scratch.code("my k/b.muri", "d 2");
    let links = "cd 'my k'; ln -s ../elsewhere a; ln -s gone .#b.muri; ln -s gone notes";
    scratch.shell(links).succeeds();
    let run = || scratch.run(&format!("{STAGE0} --plan plan"));
    run().succeeds();
    assert_eq!(scratch.read("o/stage0/kernel"), [1, 0, 0, 0, 2, 0, 0, 0]);
    scratch.shell("ln -s gone elsewhere/c.muri").succeeds();
    run().is_refused("my k/a/c.muri: cannot read the file");
    scratch.shell("ln -s . elsewhere/again").succeeds();
    run().is_refused("loop");
}

#[test]
fn a_faulty_plan_is_refused_with_its_cause() {
    for (plan, message) in [
        (&b"kernel = ['k']\nextends = []"[..], "plan:2: unknown field `extends`"),
        (b"\nkernel = [", "plan:2: "),
        (b"kernel = []", "plan: `kernel` names no source"),
        (b"kernel = ['missing']", "missing: cannot read the file"),
        (b"kernel = ['.']", "holds no .muri file"),
        (b"\n# caf\xe9", "plan:2: this is not UTF-8"),
        (b"\xff\xfek\0", "UTF-16"),
        (b"kernel = [\n'k\\a.muri']", "plan:2: k\\a.muri: cannot read the file: no such file; a"),
        (br#"kernel = ["k\mine"]"#, "paths are written with /"),
        (br#"kernel = ["k\new"]"#, "plan:1: k\\x0aew: cannot read"),
        ("kernel = [\u{201c}k\u{201d}]".as_bytes(), "this line holds a curly quote"),
        (b"kernel = ['k']\r\n\x1a", "this line holds a Ctrl-Z"),
    ] {
        let scratch = Scratch::new();
        scratch.write("plan", plan);
        scratch.run(&format!("{STAGE0} --plan plan")).is_refused(message);
        assert_eq!(scratch.list(""), ["plan"]);
    }
}

#[test]
fn a_source_that_fails_leaves_the_last_results() {
    let scratch = Scratch::with_sources();
    scratch.run(STAGE0).succeeds();
    let before = scratch.read("o/SHA256SUMS");
    scratch.code("mine", "dupp");
    let sources = "--kernel retro-src/kernel --extend retro-src/library --extend mine";
    scratch.run(&format!("{STAGE0} {sources}")).is_refused("mine:2: unknown word `dupp`");
    assert_eq!(scratch.read("o/SHA256SUMS"), before);
}

#[test]
fn init_replaces_no_file() {
    let scratch = Scratch::new();
    scratch.write("mine/stages/plan.toml", "mine");
    scratch
        .run("retro-image init mine")
        .is_refused("mine/stages/plan.toml: the file is already there");
    assert_eq!(
        (scratch.list("mine"), scratch.read("mine/stages/plan.toml")),
        (vec!["stages".into()], b"mine".into())
    );
}
