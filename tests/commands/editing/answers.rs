//! What the server answers.

use serde_json::{Value, json};

use super::client::{Client, list, range};
use crate::scratch::Scratch;

const SHAPES: &str = "\
Some prose about area.

~~~
'Count var
{{
  :helper (n-n) dup * ;
---reveal---
  :area (n-n)
    helper #3
    * ;
}}
:helper (-) &Count v:inc ;
~~~

```
#1 area drop
```
";
const REPORT: &str = "~~~\n:report (n-) area n:put helper ;\n~~~\n";
const MAIN: &str = "\u{feff}~~~\n'lib/my_shapes.retro include 'lib/report.retro include\n#2 report &area drop\n~~~\n";
const FILE: &str = "lib/my shapes.retro";

/// A program of three files, of which one is open.
fn program() -> Client {
    let scratch = Scratch::new();
    scratch.write(FILE, "~~~\nonly the unsaved text counts\n~~~\n");
    scratch.write("lib/report.retro", REPORT);
    scratch.write("main.retro", MAIN);
    let mut client = Client::start(scratch, json!({}));
    assert_eq!(client.open(FILE, SHAPES), [""; 0]);
    client
}

#[test]
fn findings_follow_the_typing_and_a_part_is_checked_within_its_program() {
    let mut client = program();
    assert_eq!(client.open("lib/report.retro", REPORT), [""; 0]);
    assert_eq!(
        client.change("lib/report.retro", [[1, 13], [1, 17]], "aera"),
        ["1:13-17 unknown-word"]
    );
    assert_eq!(client.change("lib/report.retro", [[1, 13], [1, 17]], "dup").len(), 1);
    assert_eq!(client.change("lib/report.retro", [[1, 13], [1, 16]], ""), [""; 0]);
}

#[test]
fn columns_are_counted_as_agreed() {
    for (offered, start) in
        [(json!(null), 6), (json!(["utf-8"]), 9), (json!(["utf-32", "utf-16"]), 5)]
    {
        let mut client =
            Client::start(Scratch::new(), json!({ "general": { "positionEncodings": offered } }));
        let findings = client.open("a.retro", "~~~\r\n'é😀 \tdupp\r\n~~~\r\n");
        assert_eq!(findings, [format!("1:{start}-{} unknown-word", start + 4)]);
        assert_eq!(client.change("a.retro", [[1, start], [1, 99]], "drop"), [""; 0]);
    }
}

#[test]
fn hover_has_the_glossary_or_the_comment_and_the_effect() {
    let mut client = program();
    let hover = |place| {
        client.ask_at("hover", FILE, place, json!({}))["contents"]["value"]
            .as_str()
            .map(String::from)
    };
    let hovers = [[5, 17], [8, 5], [11, 14], [0, 18]].map(hover);
    insta::assert_snapshot!(hovers.map(|it| it.unwrap_or("nothing".into())).join("\n"));
}

#[test]
fn a_definition_is_found_through_scopes_includes_and_the_built_in_sources() {
    let mut client = program();
    let mut definition = |file, place| {
        let location = client.ask_at("definition", file, place, json!({}));
        client.location(&location)
    };
    assert_eq!(definition(FILE, [8, 5]), "lib/my%20shapes.retro 5:3-9");
    assert_eq!(definition("lib/report.retro", [1, 25]), "lib/my%20shapes.retro 11:1-7");
    assert_eq!(definition("main.retro", [2, 4]), "lib/report.retro 1:1-7");

    let built_in = definition(FILE, [11, 20]);
    let (file, place) = built_in.split_once(' ').unwrap();
    let line = place.split_once(':').unwrap().0.parse().unwrap();
    let text = String::from_utf8(client.scratch.read(file)).unwrap();
    assert!(text.lines().nth(line).unwrap().contains(":v:inc "), "{built_in}");
}

#[test]
fn references_and_renaming_reach_every_file_and_keep_two_words_of_one_name_apart() {
    let mut client = program();
    let context = json!({ "context": { "includeDeclaration": false } });
    let references = client.ask_at("references", FILE, [7, 4], context);
    let references: Vec<_> = list(&references).iter().map(|it| client.location(it)).collect();
    assert_eq!(
        references,
        ["lib/my%20shapes.retro 15:3-7", "lib/report.retro 1:13-17", "main.retro 2:11-15"]
    );

    let edit = client.ask_at("rename", FILE, [8, 5], json!({ "newName": "square" }));
    let changes = edit["changes"].as_object().unwrap();
    let ranges: Vec<_> =
        list(&changes[&client.uri(FILE)]).iter().map(|it| range(&it["range"])).collect();
    assert_eq!((changes.len(), ranges), (1, vec!["5:3-9".into(), "8:4-10".into()]));

    let refusal = |(place, name): ([u64; 2], &str)| {
        client.ask_at("rename", FILE, place, json!({ "newName": name }))["message"].to_string()
    };
    let refusals =
        [([5, 17], "twin"), ([7, 4], "a b"), ([7, 4], "#1"), ([7, 4], "report")].map(refusal);
    insta::assert_snapshot!(refusals.join("\n"));
}

#[test]
fn completion_offers_the_words_that_are_known_there() {
    let mut client = program();
    let mut completions =
        |place| list(&client.ask_at("completion", FILE, place, json!({}))).to_vec();
    let item = |items: &[Value], name: &str| items.iter().find(|it| it["label"] == name).cloned();
    let (inside, after) = (completions([5, 18]), completions([11, 15]));
    assert_eq!(
        (item(&inside, "area"), item(&inside, "dup").unwrap()["detail"].as_str()),
        (None, Some("(n-nn)"))
    );
    assert_eq!(range(&item(&after, "Count").unwrap()["textEdit"]["range"]), "11:13-15");
    assert_eq!(
        (item(&after, "area").unwrap()["detail"].as_str(), completions([0, 4]).len()),
        (Some("(n-n)"), 0)
    );
}

#[test]
fn the_outline_the_depths_and_the_colours() {
    let mut client = program();
    let whole = json!({ "range": { "start": { "line": 0, "character": 0 }, "end": { "line": 12, "character": 0 } } });
    let mut ask = |question| client.ask_at(question, FILE, [0, 0], whole.clone());
    let mut lines = Vec::new();
    for symbol in list(&ask("documentSymbol")) {
        let (start, end) = (&symbol["range"]["start"]["line"], &symbol["range"]["end"]["line"]);
        lines.push(format!("{} {}, lines {start} to {end}", symbol["name"], symbol["detail"]));
    }
    lines.extend(
        list(&ask("inlayHint"))
            .iter()
            .map(|it| format!("line {}: {}", it["position"]["line"], it["label"])),
    );

    let numbers: Vec<usize> =
        serde_json::from_value(ask("semanticTokens/full")["data"].clone()).unwrap();
    let (mut line, mut column) = (0, 0);
    for &[down, right, length, kind, modifiers] in numbers.as_chunks().0 {
        (line, column) = (line + down, if down == 0 { column + right } else { right });
        let kind = ["comment", "function", "macro", "variable", "number", "string"][kind];
        lines.push(format!(
            "{kind:8} {modifiers:04b} {}",
            &SHAPES.lines().nth(line).unwrap()[column..column + length]
        ));
    }
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn each_dialect_is_served() {
    let mut client = Client::start(Scratch::new(), json!({}));
    assert_eq!(client.open("a.retro", "~~~\n#3 [ I n:put ] indexed-times\n~~~\n"), [""; 0]);
    assert_eq!(
        client.open("b.forth", ": cube ( n -- n ) dup dup * * ;\n3 cube . cueb\n"),
        ["1:9-13 unknown-word"]
    );
    let location = client.ask_at("definition", "b.forth", [1, 3], json!({}));
    assert_eq!(client.location(&location), "b.forth 0:2-6");
}
