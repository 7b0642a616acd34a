//! What a check tells an editor of each token.

use retro_selfhost::check::{self, Checked};
use retro_source::Dialect;

use super::corpus::check_code;

/// A line for each token: its role, the depth after it, and the line that defines its word.
fn tokens(checked: &Checked) -> String {
    let file = &checked.files[0];
    let row = |token: &check::Token| {
        let text = String::from_utf8_lossy(&file.text[token.span.bytes()]);
        let depth = token.depth.map_or(String::new(), |it| format!(", depth {it}"));
        let origin =
            token.definition.map_or(String::new(), |it| match checked.definitions[it].token {
                Some(span) => format!(", of line {}", file.line_and_column(span.start).0),
                None => ", built in".into(),
            });
        format!("{text}  {:?}{origin}{depth}\n", token.role)
    };
    file.tokens.iter().map(row).collect()
}

#[test]
fn each_token_has_its_role_its_word_and_its_depth() {
    let code = "'N var\n:a (-n) @N ;\n{{ :a (n-n) #1 + ;\n---reveal--- :b (n-n) &a call ; }}\na 'x // remark";
    insta::assert_snapshot!("retro", tokens(&check_code("2026", code)));
    let code = "variable n\n: a ( -- n ) @n\n.\" x ; y\" 1 + ; | remark\na";
    insta::assert_snapshot!("forth", tokens(&check_code("9.2", code)));
}

#[test]
fn a_word_is_visible_from_its_name_to_the_end_of_its_scope() {
    let checked = check_code("2019", "{{ :hidden ; ---reveal--- :shown #1 ; }} #2 :later ;");
    let own_at = |token: &str| {
        let offset = String::from_utf8_lossy(&checked.files[0].text).find(token).unwrap();
        let own = checked.visible_at(0, offset).into_iter().filter(|it| !it.is_built_in);
        own.map(|it| &*it.name).collect::<Vec<_>>()
    };
    assert_eq!(own_at("#1"), ["shown", "hidden"]);
    assert_eq!(own_at("#2"), ["shown"]);
}

#[test]
fn a_built_in_word_is_found_in_the_sources() {
    for (dialect, name, spelt) in [
        ("2019", "s:put", ":s:put"),
        ("2026", "indexed-times", ":times<with-index>"),
        ("9.2", "type", " type"),
    ] {
        let found = check::built_in_source(Dialect::named(dialect).unwrap(), name).unwrap();
        assert_eq!(&found.text[found.start - 1..found.end], spelt.as_bytes());
    }
}
