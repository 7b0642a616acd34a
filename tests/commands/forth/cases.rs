//! The tables in `cases/9.2/`. A row is a name, the standard input and the exact output.

use crate::scratch::Scratch;

fn unescape(text: &str) -> String {
    let pieces: Vec<_> = text.split(r"\\").map(|piece| piece.replace(r"\n", "\n")).collect();
    pieces.join(r"\")
}

fn check(table: &str) {
    let scratch = Scratch::new();
    let mut failures = Vec::new();
    for row in table.lines().filter(|row| !row.starts_with("//")) {
        let [name, source, expected] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a row needs three columns: {row}");
        };
        let ran = scratch.forth(&unescape(source));
        if ran.status != 0 || ran.out != unescape(expected) {
            failures.push(format!("{name}: {source}\n  expected {expected}\n  got {ran:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_language() {
    check(include_str!("../../cases/9.2/language.tsv"));
}

#[test]
fn what_the_handbook_shows() {
    check(include_str!("../../cases/9.2/handbook.tsv"));
}

#[test]
fn the_corners() {
    check(include_str!("../../cases/9.2/corners.tsv"));
}

#[test]
fn tabs_and_carriage_returns_are_spaces() {
    assert_eq!(Scratch::new().forth("1\t2 +\r\n. .\" a\tb\"\r\n").succeeds(), "3 a b");
}

#[test]
fn a_byte_order_mark_on_standard_input_is_skipped() {
    let source = "\u{feff}: w 7 ;\n\u{feff}w . .\" \u{feff}\"";
    assert_eq!(Scratch::new().forth(source).succeeds(), "7 \u{feff}");
}
