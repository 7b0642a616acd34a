//! `retro --profile`.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::scratch::Scratch;

#[derive(Debug)]
struct Row {
    own: f64,
    total: f64,
    word: String,
    /// The place and the callers.
    rest: String,
}

/// The rows of the table in a file, which must add up.
fn table(scratch: &Scratch, file: &str) -> Vec<Row> {
    let text = String::from_utf8(scratch.read(file)).unwrap();
    let row = |line: &str| {
        let [own, total] = [&line[..5], &line[7..12]].map(|it| it.trim().parse().unwrap());
        let (word, rest) = line[15..].split_once("  ").unwrap_or((&line[15..], ""));
        Row {
            own,
            total,
            word: word.into(),
            rest: rest.split_whitespace().collect::<Vec<_>>().join(" "),
        }
    };
    let rows: Vec<_> = text.lines().skip(3).map(row).collect();
    assert!((rows.iter().map(|it| it.own).sum::<f64>() - 100.0).abs() < 1.0, "{text}");
    rows
}

#[track_caller]
fn row<'a>(rows: &'a [Row], word: &str) -> &'a Row {
    rows.iter().find(|it| it.word == word).unwrap_or_else(|| panic!("no {word} in {rows:#?}"))
}

#[track_caller]
fn assert_near(share: f64, expected: f64) {
    assert!((share - expected).abs() < 3.0, "{share}% is not about {expected}%");
}

#[test]
fn shares_follow_the_work_in_every_dialect() {
    let retro_12 = "~~~\n:spin (n-) repeat 0; n:dec again ;\n:once #30000 spin ;\n:thrice #90000 spin ;\n\
                    :main #20 [ once thrice ] times ; main\n~~~\n";
    let forth = "\n: spin for next ;\n: once 30000 spin 0 drop ;\n: thrice 90000 spin 0 drop ;\n\
                 : main 20 for once thrice next ; main\n";
    for (dialect, program) in [("2019", retro_12), ("2026", retro_12), ("9.2", forth)] {
        let scratch = Scratch::new();
        scratch.write("p", program);
        scratch.run(&format!("retro --dialect {dialect} --profile out p")).succeeds();
        let rows = table(&scratch, "out");
        assert_near(row(&rows, "once").total, 25.0);
        assert_near(row(&rows, "thrice").total, 75.0);
        assert_near(row(&rows, "main").total, 100.0);
        assert_near(row(&rows, "main").own, 0.0);
        assert_eq!(row(&rows, "once").rest, "p:3 main", "{dialect}");
        assert!(row(&rows, "spin").rest.starts_with("p:2 thrice 7"), "{rows:#?}");
    }
}

/// The count of the inner loop passes through every address of the library, and of `idle`.
#[test]
fn helpers_quotations_and_loop_counts_get_no_rows() {
    let scratch = Scratch::new();
    scratch.code(
        "part",
        ":idle nl nl nl ;\n:fields (s-) &Heap [ 'a,b,c,d $, s:tokenize drop ] v:preserve ;",
    );
    scratch.code(
        "p",
        "'part include\n:main #900 &fields times #40000 [ #1 #2 + #3 * drop ] times ;\nmain",
    );
    scratch.run("retro --profile out p").succeeds();
    let rows = table(&scratch, "out");
    let known = [
        "(top level)",
        "(interpreter)",
        "include",
        "main",
        "times",
        "fields",
        "v:preserve",
        "s:tokenize",
    ];
    assert!(rows.iter().all(|it| known.contains(&&*it.word)), "{rows:#?}");
    let (tokenize, main) = (row(&rows, "s:tokenize"), row(&rows, "main"));
    assert_eq!((&*tokenize.rest, tokenize.own), ("built in fields", tokenize.total));
    assert!(main.own > 10.0 && tokenize.own > 10.0, "{rows:#?}");
    assert_eq!(row(&rows, "fields").rest, "part:3 times");
}

#[test]
fn the_run_is_the_real_one_and_a_trap_still_leaves_a_profile() {
    let scratch = Scratch::new();
    scratch.write("sub/data", "text");
    scratch.code(
        "p",
        "'sub unix:chdir here #0 sys:argv file:slurp here s:put\n:f #9000 [ ] times #1 #0 / ; f",
    );
    let (usual, profiled) =
        (scratch.run("retro p data"), scratch.run("retro --profile out p data"));
    assert_eq!((usual.status, &*usual.out), (2, "text"));
    assert_eq!(profiled.to_string(), usual.to_string());
    assert!(row(&table(&scratch, "out"), "f").total > 50.0);
}

#[test]
fn an_interrupted_run_leaves_a_profile_and_dies_of_its_signal() {
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let scratch = Scratch::new();
        scratch.code("p", ":f #90000 [ ] times 'ready s:put #0 unix:sleep [ TRUE ] while ; f");
        let mut command = scratch.command("retro --profile out p");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 5]).unwrap();
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
        assert!(row(&table(&scratch, "out"), "f").total > 50.0);
    }
}

#[test]
fn a_flame_graph_keeps_names_as_text() {
    let scratch = Scratch::new();
    scratch.code("p", ":<script>&;_[k] #9000 [ ] times ; :x\u{1b}y <script>&;_[k] ; x\u{1b}y");
    scratch.run("retro --profile out.svg p").succeeds();
    let svg = String::from_utf8(scratch.read("out.svg")).unwrap();
    assert!(svg.starts_with("<?xml") && !svg.contains('\u{1b}'), "{svg}");
    assert!(svg.contains("<title>&lt;script&gt;&amp;;_[k] (p:2) ("), "{svg}");
    assert!(svg.contains("<title>x\\x1by (p:2) ("), "{svg}");
}

#[test]
fn a_profile_replaces_no_source() {
    let scratch = Scratch::new();
    scratch.code("p", "'part.txt include");
    scratch.code("other.retro", "");
    scratch.code("part.txt", "#1 drop");
    let before = scratch.read("part.txt");
    let lines = ["p p", "p", "other.retro p", "part.txt p", "missing/out p"];
    let ran =
        lines.map(|line| format!("$ {line}\n{}", scratch.run(&format!("retro --profile {line}"))));
    insta::assert_snapshot!(ran.concat());
    assert_eq!(scratch.read("part.txt"), before);
}
