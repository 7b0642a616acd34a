//! The tables in `cases/`. A row is RETRO source, a tab, and what that prints when followed by
//! `sp dump-stack`. Runs of whitespace count as one space, and `//` starts a heading.

use crate::scratch::Scratch;

/// The source and the expected output of each row.
pub fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table.lines().filter(|row| !row.starts_with("//")).map(|row| row.split_once('\t').unwrap())
}

/// Runs a table in the dialect that `retro` chooses.
pub fn check(table: &str) {
    check_with("retro", table);
}

/// Runs a table in the dialect of this name.
pub fn check_in(dialect: &str, table: &str) {
    check_with(&format!("retro --dialect {dialect}"), table);
}

fn check_with(command: &str, table: &str) {
    let mut failures = Vec::new();
    for (source, expected) in rows(table) {
        let scratch = Scratch::new();
        scratch.code("case.retro", &format!("{source}\nsp dump-stack reset"));
        let ran = scratch.run(&format!("{command} case.retro"));
        if ran.status != 0 || ran.out.split_whitespace().ne(expected.split_whitespace()) {
            failures.push(format!("{source}\n  expected {expected}\n  got {ran:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The name and the class of each word in a list, whose first line is its heading.
pub fn words(list: &str) -> Vec<(&str, &str)> {
    let columns = list.lines().skip(1).map(|row| row.split('\t'));
    columns.map(|mut it| (it.next().unwrap(), it.next().unwrap())).collect()
}

/// Asserts that a dialect has every word of a list, with its class. A plain word may be a primitive
/// instead, and `?dup` may be a plain word.
pub fn check_classes(dialect: &str, list: &str) {
    let (scratch, words) = (Scratch::new(), words(list));
    let questions: String = words.iter().map(|(word, _)| format!("'{word} class\n")).collect();
    let class = ":class d:lookup dup [ d:class fetch d:lookup-xt d:name s:put ] &drop choose nl ;";
    scratch.code("classes.retro", &format!("{class}\n{questions}"));
    let answers = scratch.run(&format!("retro --dialect {dialect} classes.retro")).succeeds();
    assert_eq!(answers.lines().count(), words.len());
    let is_allowed = |word, wanted, found| match (wanted, found) {
        ("class:word", "class:primitive") => true,
        (_, "class:word") if word == "?dup" => true,
        _ => wanted == found,
    };
    let wrong: Vec<_> = (words.iter().zip(answers.lines()))
        .filter(|&(&(word, wanted), found)| !is_allowed(word, wanted, found))
        .collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn the_language() {
    check(include_str!("../../cases/language.tsv"));
}

#[test]
fn what_other_releases_get_wrong() {
    check(include_str!("../../cases/corrected.tsv"));
}

#[test]
fn the_library_at_its_edges() {
    check(include_str!("../../cases/library.tsv"));
}

#[test]
fn the_devices() {
    check(include_str!("../../cases/devices.tsv"));
}

#[test]
fn every_word_of_2019_is_there_with_its_class() {
    check_classes("2019", include_str!("../../cases/words.tsv"));
}
