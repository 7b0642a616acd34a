//! `retro-test`.

use insta_cmd::assert_cmd_snapshot;

use crate::scratch::Scratch;

const DOUBLE: &str = "\
Doubles a number. The examples may come before the code.

> #3 double => 6
  > 'twice: s:put #1 double #2 => twice: 2 2
> #3 double drop =>

~~~
:double (n-n)
~~~

A definition can go on after some prose.

~~~
  dup + ;
~~~

```
#4 double #8 eq? [ 'wrong err:fail ] -if
```

```sh
no test
```
";

#[test]
fn every_file_is_tested_on_a_machine_of_its_own() {
    let scratch = Scratch::new();
    scratch.write("tests/double.retro", DOUBLE);
    scratch.write("tests/deep/again.retro", DOUBLE.replace('\n', "\r\n"));
    scratch.write("tests/fresh.retro", "> 'double d:lookup => 0\n");
    scratch.write("tests/later.retro", "> #3 [ I ] indexed-times => 0 1 2\n");
    scratch.write("tests/plain.forth", "| > 3 cube => 27\n: cube dup dup * * ;\n");
    scratch.code("tests/main.retro", "'ran 'ran file:spew");
    scratch.write("tests/notes.txt", "> not => a test\n");
    scratch.write("tests/.hidden.retro", "> not => a test\n");
    assert_eq!(
        scratch.run("retro-test tests tests/double.retro").succeeds(),
        "11 passed, 0 failed\n"
    );
    assert!(!scratch.path("ran").exists());
}

#[test]
fn each_failure_shows_its_place_and_the_others_still_run() {
    let scratch = Scratch::new();
    let blocks = [
        "'so_far s:put #1 #0 half",
        "dupp",
        "#3 unix:exit",
        "#0 unix:exit",
        ":open",
        "#6 #2 half drop",
    ];
    let blocks: String = blocks.map(|code| format!("```\n{code}\n```\n")).concat();
    scratch.write(
        "a.retro",
        format!("~~~\n:half / ;\n~~~\n{blocks}> #6 #2 half => 4\n> drop => 1\n> #27 c:put => x\n"),
    );
    scratch.write("b.retro", "~~~\n'gone include\n~~~\n> #1 => 1\n```\n```\n");
    scratch.write("c.forth", "| > 1 dupp => 1\n");
    scratch.write("d.retro", "> 'echo_out;echo_err>&2 unix:system => other\n");
    assert_cmd_snapshot!(scratch.command("retro-test a.retro b.retro c.forth d.retro"));
}

#[test]
fn a_file_that_overruns_its_time_is_stopped_and_says_where() {
    let scratch = Scratch::new();
    scratch
        .write("loop.retro", "~~~\n:spin repeat again ;\n~~~\n> #1 => 1\n> spin => 1\n> #2 => 2\n");
    scratch.write("crash.retro", "> unix:getpid #9 unix:kill => 1\n> #2 => 2\n");
    assert_cmd_snapshot!(scratch.command("retro-test --timeout 2 loop.retro crash.retro"));
}

/// Each file waits for the other.
#[test]
fn files_run_side_by_side() {
    let scratch = Scratch::new();
    for (this, other) in [("a", "b"), ("b", "a")] {
        let code = format!("'x '{this} file:spew [ '{other} file:exists? ] until");
        scratch.write(format!("{this}.retro"), format!("```\n{code}\n```\n"));
    }
    assert_eq!(scratch.run("retro-test -j 2 --timeout 60 .").succeeds(), "2 passed, 0 failed\n");
}

#[test]
fn finding_no_test_or_no_file_is_an_error() {
    let scratch = Scratch::new();
    scratch.code("src/main.retro", "#1 drop");
    scratch.write("good.retro", DOUBLE);
    scratch.write("wide.retro", b"\xFF\xFE>\0");
    let lines = ["src", "good.retro missing.retro", "good.retro wide.retro"];
    let ran = lines.map(|line| format!("$ {line}\n{}", scratch.run(&format!("retro-test {line}"))));
    insta::assert_snapshot!(ran.concat());
}

#[test]
fn the_sandbox_and_an_image_apply_to_every_file() {
    let scratch = Scratch::new();
    scratch.code("save", "'Count var :next &Count v:inc @Count ; 'mine image:save");
    scratch.run("retro save").succeeds();
    scratch.write("a.retro", "~~~\nnot-run\n~~~\n> next => 1\n> next => 1\n");
    assert_eq!(
        scratch.run("retro-test -u mine --examples-only a.retro").succeeds(),
        "2 passed, 0 failed\n"
    );

    scratch.write("b.retro", "```\n'x 'new file:spew\n```\n");
    scratch.run("retro-test --sandbox b.retro").differs("the sandbox allows no files");
    assert!(!scratch.path("new").exists());
}
