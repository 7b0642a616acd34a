//! The glossary against the image, its examples, and `retro-describe`.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::{env, fs};

use retro_selfhost::embedded;
use retro_selfhost::glossary::{self, Entry};

use crate::language::cases::check;
use crate::scratch::Scratch;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/glossary.md");

const INTRODUCTION: &str = "\
# Glossary

<!-- Generated from retro-src/ by: UPDATE_GLOSSARY=1 cargo test --test commands glossary -->

Every word of the image, by namespace. `retro-describe WORD` prints the same entries.

A stack effect shows what a word takes, a dash, and what it leaves, with the top on the right: `n`,
`x`, `y` and `z` are numbers, `c` a character, `f` a flag, `s` a string, `a` an address or array, `q` a
quotation, `d` a header, `h` a file handle and `F` a float. Words of the layer `all` need no device but
output; those of `rre` need the devices of `retro`. After `=>`, an example shows what it prints and then
what it leaves on the stack.
";

#[test]
fn every_word_has_one_entry_and_every_entry_a_word() {
    let classes = glossary::classes(&embedded::image().unwrap().image).unwrap();
    let mut words: BTreeSet<_> = classes.into_keys().collect();
    let mut entries = glossary::entries().unwrap();
    entries.retain(|entry| !words.remove(&entry.name));
    let spare: Vec<_> = entries.iter().map(|entry| (&entry.file, &entry.name)).collect();
    assert!(spare.is_empty(), "entries that are repeated or have no word: {spare:?}");
    assert!(words.is_empty(), "words without an entry: {words:?}");
}

#[test]
fn every_example_gives_its_result() {
    let entries = glossary::entries().unwrap();
    let examples = entries.iter().flat_map(|entry| &entry.examples);
    let table: String = examples.map(|it| format!("{}\t{}\n", it.source, it.result)).collect();
    assert!(!table.is_empty());
    check(&table);
}

#[test]
fn the_page_is_up_to_date() {
    let page = page(glossary::entries().unwrap());
    if env::var_os("UPDATE_GLOSSARY").is_some() {
        fs::write(PAGE, &page).unwrap();
    }
    assert!(
        fs::read_to_string(PAGE).is_ok_and(|committed| committed == page),
        "docs/glossary.md is stale: run `UPDATE_GLOSSARY=1 cargo test --test commands glossary`"
    );
}

fn page(mut entries: Vec<Entry>) -> String {
    entries.sort_by_key(|it| {
        (it.namespace() != "global", it.namespace().to_lowercase(), it.name.clone())
    });
    let (mut contents, mut sections) = (Vec::new(), String::new());
    for group in entries.chunk_by(|a, b| a.namespace() == b.namespace()) {
        let namespace = group[0].namespace();
        contents.push(format!("[{namespace}](#{})", namespace.to_lowercase()));
        write!(sections, "\n## {namespace}\n\n").unwrap();
        sections
            .push_str("| word | stack | description | class | layer |\n|---|---|---|---|---|\n");
        sections.extend(group.iter().map(row));
    }
    format!("{INTRODUCTION}\n{}\n{sections}", contents.join(" ·\n"))
}

fn row(entry: &Entry) -> String {
    let mut stack = code(&format!("({})", entry.data));
    for (name, effect) in [("address", &entry.address), ("float", &entry.float)] {
        stack.extend(effect.iter().map(|effect| format!(" {name} `({effect})`")));
    }
    let mut text = entry.description.clone();
    let examples = entry.examples.iter();
    text.extend(examples.map(|it| format!("<br>{} => {}", code(&it.source), code(&it.result))));
    let word = format!("[{}](../{})", code(&entry.name), entry.file);
    let class = entry.class.trim_start_matches("class:");
    let cells = [&word, &stack, &text, class, entry.layer].map(|cell| cell.replace('|', "\\|"));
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
    let float = scratch.run("retro-describe f:+").succeeds();
    assert!(float.contains("  Float: FF-F\n"), "{float}");
    assert!(float.contains("| Namespace: f | Interface Layer: rre\n"), "{float}");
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
    for (word, near) in [("s:foreach", "`s:for-each`"), ("#12345", "`prefix:#`")] {
        let ran = scratch.run(&format!("retro-describe {word} dup"));
        assert!(
            ran.status == 1 && ran.err.contains(near) && ran.out.starts_with("dup\n"),
            "{ran:?}"
        );
    }
}
