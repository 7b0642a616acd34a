//! The dictionary against the list of words, and the examples in the glossary.

use std::collections::BTreeSet;

use retro_selfhost::glossary;
use retro_source::dialect::FORTH_9_2;

use crate::scratch::Scratch;

/// A line is a word and its class.
const CLASSES: &str = include_str!("../../cases/9.2/classes.txt");

fn listed_words() -> Vec<&'static str> {
    CLASSES.lines().map(|line| line.split_once(' ').unwrap().0).collect()
}

fn sorted<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut names: Vec<_> = names.into_iter().collect();
    names.sort_unstable();
    names
}

#[test]
fn the_dictionary_has_the_listed_words_and_no_others() {
    let printed = Scratch::new().forth("words").succeeds();
    assert_eq!(sorted(printed.split_whitespace()), sorted(listed_words()));
}

#[test]
fn every_word_has_its_class() {
    let show = ": name. :name unpack type ;
                : show ' drop which @ dup name. space :class @ >entry name. cr ;";
    let source = format!("{show}\nshow {}", listed_words().join("\nshow "));
    assert_eq!(Scratch::new().forth(&source).succeeds(), CLASSES);
}

#[test]
fn every_doc_field_starts_as_zero() {
    let source = ": docs last repeat @ 0; dup :doc @ . again ; docs";
    let printed = Scratch::new().forth(source).succeeds();
    assert_eq!(printed.split_whitespace().collect::<BTreeSet<_>>(), ["0"].into());
}

#[test]
fn every_word_has_an_example() {
    let mut entries = glossary::entries(&FORTH_9_2).unwrap();
    entries.retain(|entry| entry.examples.is_empty());
    assert!(entries.is_empty(), "{entries:?}");
}
