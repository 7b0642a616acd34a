//! The examples in the tour, and the programs in `retro-src/examples/`.

use retro_selfhost::embedded;

use crate::language::cases::check;
use crate::scratch::Scratch;

/// A `retro` block of the tour is one program. After `=>` is what a line prints and leaves.
#[test]
fn the_tour_is_true() {
    let blocks = include_str!("../../../docs/tour.md").split("```retro\n").skip(1);
    let mut table = String::new();
    for block in blocks {
        let (mut source, mut expected) = (String::new(), String::new());
        for line in block.lines().take_while(|&line| line != "```") {
            match line.split_once(" => ") {
                Some((code, result)) => {
                    source += &format!("{code} sp dump-stack reset ");
                    expected += &format!("{result} ");
                }
                None => source += &format!("{line} "),
            }
        }
        table += &format!("{source}\t{expected}\n");
    }
    assert!(!table.is_empty());
    check(&table);
}

/// Each program's name, its arguments, and what it prints.
const PROGRAMS: [(&str, &str, &str); 5] = [
    ("calculator", " 2*(3+4)-10/5 -(1-4)*2 7", "12\n6\n7\n"),
    ("life", "", include_str!("../../cases/life.txt")),
    ("primes", " 30", "2 3 5 7 11 13 17 19 23 29\n"),
    ("queens", " 6", include_str!("../../cases/queens.txt")),
    ("word-count", " poem.txt", "3 the\n2 cat\n1 saw\n1 dog\n"),
];

#[test]
fn the_programs_print_what_they_should() {
    let scratch = Scratch::with_sources();
    scratch.write("poem.txt", "The cat saw\r\n\r\nthe dog; the CAT!");
    for (name, arguments, expected) in PROGRAMS {
        let line = format!("retro retro-src/examples/{name}.retro{arguments}");
        assert_eq!(scratch.run(&line).succeeds(), expected, "{line}");
    }
    let files = embedded::TREE.files_in("retro-src/examples").unwrap();
    let names: Vec<_> = files.iter().map(|file| file.file_stem().unwrap()).collect();
    assert_eq!(names, PROGRAMS.map(|(name, ..)| name), "every program needs a row");
}

#[test]
fn the_programs_refuse_bad_arguments() {
    let scratch = Scratch::with_sources();
    for (line, message) in [
        ("calculator.retro (1+2", "expected a closing parenthesis"),
        ("calculator.retro 1+", "expected a number"),
        ("calculator.retro 1)", "expected an operator"),
        ("queens.retro 0", "from 1 to 12"),
        ("word-count.retro", "usage"),
    ] {
        let ran = scratch.run(&format!("retro retro-src/examples/{line}"));
        assert!(ran.status != 0 && ran.err.contains(message), "{line}: {ran:?}");
    }
}
