//! The glossary against the image, its examples, and `retro-describe`.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use retro_selfhost::embedded;
use retro_selfhost::glossary::{self, Entry, Example};
use retro_source::Dialect;

use crate::scratch::Scratch;

const GENERATED: &str = "Generated from retro-src/, as a snapshot of the tests";

const RETRO_12_NOTATION: &str = "\
A stack effect shows what a word takes, a dash, and what it leaves, with the top on the right: `n`,
`x`, `y` and `z` are numbers, `c` a character, `f` a flag, `s` a string, `a` an address or array, `q` a
quotation, `d` a header, `h` a file handle and `F` a float. Words of the layer `all` need no device but
output; those of `rre` need the devices of `retro`.";

const FORTH_NOTATION: &str = "\
A stack effect shows what a word takes, two dashes, and what it leaves, with the top on the right: `n`,
`x`, `y` and `z` are numbers, `c` a byte, `f` a flag, `a` an address, `a n` a string, `xt` the address of a
word's code and `d` a header. A name in quotation marks is text that the word takes from the line.";

#[test]
fn every_word_has_one_entry_and_every_entry_a_word() {
    for dialect in Dialect::ALL {
        let classes = glossary::classes(&embedded::image_of(dialect).unwrap().image);
        let mut words: BTreeSet<_> = classes.into_keys().collect();
        let mut entries = glossary::entries(dialect).unwrap();
        entries.retain(|entry| !words.remove(&entry.name));
        let spare: Vec<_> = entries.iter().map(|entry| (&entry.file, &entry.name)).collect();
        assert!(
            spare.is_empty(),
            "entries of {dialect} that are repeated or have no word: {spare:?}"
        );
        assert!(words.is_empty(), "words of {dialect} without an entry: {words:?}");
    }
}

/// A dialect renames the examples of the chapters that it shares, so they are written out first.
#[test]
fn every_example_passes_retro_test() {
    let scratch = Scratch::new();
    for dialect in Dialect::ALL {
        let entries = glossary::entries(dialect).unwrap();
        let examples: Vec<_> = entries.iter().flat_map(|entry| &entry.examples).collect();
        let line = |Example { source, result }: &&Example| format!("> {source} => {result}\n");
        scratch.write("examples", examples.iter().map(line).collect::<String>() + "~~~\n~~~\n");
        let ran = scratch
            .run(&format!("retro-test --dialect {dialect} --examples-only --timeout 200 examples"));
        assert_eq!(ran.out, format!("{} passed, 0 failed\n", examples.len()), "{}", ran.err);
    }
}

/// Each snapshot is a link to a page in `docs/`, so to accept a change also publishes it.
#[test]
fn the_pages_are_up_to_date() {
    insta::with_settings!({ description => GENERATED, omit_expression => true }, {
        for &dialect in Dialect::ALL {
            insta::assert_snapshot!(dialect.name, page(dialect));
        }
    });
}

fn page(dialect: &'static Dialect) -> String {
    let mut entries = glossary::entries(dialect).unwrap();
    let mut columns = vec!["word", "stack", "description", "class"];
    let (mut order, mut notation) = ("chapter", FORTH_NOTATION);
    if dialect.has_namespaces {
        entries.sort_by_key(|it| {
            (it.namespace() != "global", it.namespace().to_lowercase(), it.name.clone())
        });
        columns.push("layer");
        (order, notation) = ("namespace", RETRO_12_NOTATION);
    }
    let mut sections: Vec<(&str, String)> = Vec::new();
    for entry in &entries {
        match sections.iter_mut().find(|(title, _)| *title == section(entry)) {
            Some((_, rows)) => *rows += &row(entry),
            None => sections.push((section(entry), row(entry))),
        }
    }
    let link = |(title, _): &(&str, _)| format!("[{title}](#{})", title.to_lowercase());
    let contents = sections.iter().map(link).collect::<Vec<_>>().join(" ·\n");
    let (title, flag) = (dialect.title, dialect.flag());
    let mut page = format!(
        "# Glossary of {dialect}\n\n\
         This page has every word of {title}, by {order}.\n\
         `retro-describe{flag} WORD` prints the same entries.\n\n{notation}\n\
         After `=>`, an example shows what it prints and then what it leaves on the stack.\n\n{contents}\n"
    );
    let (heads, rule) = (columns.join(" | "), "---|".repeat(columns.len()));
    for (title, rows) in sections {
        write!(page, "\n## {title}\n\n| {heads} |\n|{rule}\n{rows}").unwrap();
    }
    page
}

/// An entry's namespace, or else the name of its chapter without the number.
fn section(entry: &Entry) -> &str {
    if entry.has_namespace {
        return entry.namespace();
    }
    let stem = Path::new(&entry.file).file_stem().unwrap().to_str().unwrap();
    stem.split_once('-').map_or(stem, |(_, name)| name)
}

fn row(entry: &Entry) -> String {
    let space = if entry.has_namespace { "" } else { " " };
    let effect = |effect: &str| code(&format!("({space}{effect}{space})"));
    let mut stack = effect(&entry.data);
    for (name, other) in [("address", &entry.address), ("float", &entry.float)] {
        stack.extend(other.iter().map(|other| format!(" {name} {}", effect(other))));
    }
    let mut text = entry.description.clone();
    let examples = entry.examples.iter();
    text.extend(examples.map(|it| format!("<br>{} => {}", code(&it.source), code(&it.result))));
    let word = format!("[{}](../{})", code(&entry.name), entry.file);
    let mut cells: Vec<&str> = vec![&word, &stack, &text, entry.class.trim_start_matches("class:")];
    cells.extend(entry.has_namespace.then(|| entry.layer()));
    let cells: Vec<_> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
    format!("| {} |\n", cells.join(" | "))
}

fn code(text: &str) -> String {
    if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") }
}

#[test]
fn a_faulty_entry_is_refused_with_its_place() {
    for (text, message) in [
        ("Prose.\n* dup (n-nn) Copies.", "x:2: an entry starts with"),
        ("* `dup` Copies.", "x:1: an entry starts with"),
        ("* `dup` (n-nn)", "x:1: `dup` has no description"),
        ("* `dup` (n-nn) Copies.\n  > #1 dup", "x:2: an example needs"),
    ] {
        let error = format!("{:#}", glossary::parse("x", text).unwrap_err());
        assert!(error.starts_with(message), "{error}");
    }
    assert!(glossary::parse("x", "~~~\n* swap\n~~~\n").unwrap().is_empty());
}

#[test]
fn describe_prints_the_handbooks_format() {
    let expected = "\
pop

  Data:  -n
  Addr:  n-
  Float: -

Moves a value back from the address stack.

Class: class:macro | Namespace: global | Interface Layer: all

Example #1:

    :under push #10 pop ; #1 #2 under

  Result: 1 10 2
";
    let scratch = Scratch::new();
    assert_eq!(scratch.run("retro-describe pop").succeeds(), expected);
    insta::assert_snapshot!(scratch.run("retro-describe f:+").succeeds());
}

#[test]
fn describe_takes_any_word() {
    let scratch = Scratch::new();
    for word in ["-", "-if", "-if;", "-eq?", "---reveal---", "prefix:`", "'"] {
        for words in [[word, "dup"], ["dup", word]] {
            let out = scratch.run(&format!("retro-describe {}", words.join(" "))).succeeds();
            assert!(out.starts_with(&format!("{}\n\n  Data:", words[0])), "{out}");
            assert!(out.contains(&format!("\n\n{}\n\n  Data:", words[1])), "{out}");
        }
    }
}

#[test]
fn describe_suggests_near_names_and_goes_on() {
    let scratch = Scratch::new();
    insta::assert_snapshot!(scratch.run("retro-describe s:foreach #12345 dup"));
}

#[test]
fn describe_has_a_glossary_for_each_dialect() {
    let scratch = Scratch::new();
    for line in [
        "retro-describe --dialect 2026 s:index/char",
        "retro-describe s:index/char --dialect=2026",
        "RETRO_DIALECT=2026 retro-describe s:index/char",
    ] {
        assert!(scratch.shell(line).succeeds().starts_with("s:index/char\n\n  Data:  sc-n\n"));
    }
    let [old, new] =
        ["2019", "2026"].map(|it| scratch.run(&format!("retro-describe a:map --dialect {it}")));
    assert_ne!(old.succeeds(), new.succeeds());
    insta::assert_snapshot!(scratch.run("retro-describe --dialect 9.2 swap (").succeeds());
}

#[test]
fn describe_names_a_words_dialect_and_its_name_in_this_one() {
    for (line, hint) in [
        ("s:index/char", "in 2019 it is called `s:index-of`; `--dialect 2026` has it"),
        ("--dialect 2026 gopher:get", "`--dialect 2019` has it"),
        ("wsparse", "`--dialect 9.2` has it"),
        ("--dialect 2026 #12345", "did you mean `sigil:#`?"),
    ] {
        let ran = Scratch::new().run(&format!("retro-describe {line}"));
        assert!(ran.status == 1 && ran.err.contains(hint), "{ran:?}");
    }
}
