//! The examples in `docs/retroforth-9.2.md`, and the programs in `retro-src/9.2/examples/`.

use retro_selfhost::embedded;

use super::running::check_examples;
use crate::scratch::Scratch;

const EXAMPLES: &str = "retro-src/9.2/examples";

/// A `forth` block as one program, and what it prints. After `=>` is what a line prints and leaves.
fn program(block: &str) -> (String, String) {
    let (mut lines, mut results) = (Vec::new(), Vec::new());
    for line in block.lines().take_while(|&line| line != "```") {
        match line.split_once(" => ") {
            Some((code, result)) => {
                lines.extend([code, "space .s reset"]);
                results.push(result);
            }
            None => lines.push(line),
        }
    }
    (lines.join("\n"), results.join(" "))
}

#[test]
fn the_page_is_true() {
    let blocks = include_str!("../../../docs/retroforth-9.2.md").split("```forth\n").skip(1);
    let programs: Vec<_> = blocks.map(program).collect();
    check_examples(programs.iter().map(|(source, result)| (&**source, &**result)));
}

/// Each program's name, and what it prints.
const PROGRAMS: [(&str, &str); 3] = [
    (
        "hanoi",
        " 321 ... ...\n 32. ... 1..\n 3.. 2.. 1..\n 3.. 21. ...\n \
         ... 21. 3..\n 1.. 2.. 3..\n 1.. ... 32.\n ... ... 321\n",
    ),
    ("primes", "2 3 5 7 11 13 17 19 23 29 31 37 41 43 47 53 59 61 67 71 73 79 83 89 97 \n"),
    ("roman", "MCMXCIV + XII = MMVI \nXIV * III = XLII \n"),
];

#[test]
fn the_programs_print_what_they_should() {
    let scratch = Scratch::with_sources();
    for (name, expected) in PROGRAMS {
        let line = format!("retro --dialect 9.2 {EXAMPLES}/{name}.forth");
        assert_eq!(scratch.run(&line).succeeds(), expected, "{line}");
    }
    let files = embedded::TREE.files_in(EXAMPLES).unwrap();
    let names: Vec<_> = files.iter().map(|file| file.file_stem().unwrap()).collect();
    assert_eq!(names, PROGRAMS.map(|(name, _)| name), "every program needs a row");
}
