//! Nothing that an editor sends ends the server.

use serde_json::{Value, json};

use super::client::{Client, list};
use crate::scratch::Scratch;

const QUESTIONS: [&str; 7] = [
    "hover",
    "completion",
    "definition",
    "references",
    "documentSymbol",
    "semanticTokens/full",
    "prepareRename",
];
const INTERNAL_ERROR: i64 = -32603;

#[test]
fn a_bad_message_costs_only_itself() {
    let mut client = Client::start(Scratch::new(), json!({}));
    for (body, code) in [("{ not json", -32700), ("[]", -32600)] {
        client.send(body);
        assert_eq!(client.receive(|it| it.get("error").is_some())["error"]["code"], code);
    }
    client.send_bytes(
        b"\xFF\0 noise\r\n\r\nContent-Length: 99999999999999\r\n\r\nContent-Length: -1\r\n\r\n",
    );
    client.tell("textDocument/didOpen", json!(7));
    client.tell(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": "file:///gone", "version": 1 }, "contentChanges": [] }),
    );
    assert_eq!(client.ask("no/such", json!({}))["code"], -32601);
    assert_eq!(client.ask("textDocument/hover", json!({ "textDocument": 7 }))["code"], -32602);
    assert_eq!(client.ask_at("hover", "gone.retro", [9, 9], json!({})), Value::Null);

    assert_eq!(client.open("a.retro", "~~~\n'😀 dupp\n~~~\n"), ["1:4-8 unknown-word"]);
    client.change("a.retro", [[99, 99], [1, 2]], "");
    assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(client.exit(), Some(0));
}

#[test]
fn half_typed_code_gets_answers() {
    let typed = "{{ :f (n-n) [ 'é😀 { #1 } ] if ; }} [ TRUE ] while 'x 'new file:spew #0 unix:exit #0 !Dictionary f";
    let mut client = Client::start(Scratch::new(), json!({}));
    client.open("a.retro", "~~~\n");
    let mut column = 0;
    for token in typed.split_inclusive(' ') {
        client.change("a.retro", [[1, column]; 2], token);
        column += token.encode_utf16().count() as u64;
        for question in QUESTIONS {
            let answer = client.ask_at(question, "a.retro", [1, column - 1], json!({}));
            assert_ne!(answer["code"], INTERNAL_ERROR, "{question} after {token}");
        }
    }
    assert!(!client.scratch.path("new").exists());
    assert_eq!(client.exit(), Some(1));
}

#[test]
fn a_large_file_is_served_and_a_huge_or_binary_one_is_declined() {
    let mut client = Client::start(Scratch::new(), json!({}));
    let words: String = (0..1000).map(|n| format!(":w{n} (-n) #{n} ; ")).collect();
    assert_eq!(client.open("large.retro", &format!("~~~\n{words}\n~~~\n")), [""; 0]);
    assert_eq!(
        list(&client.ask_at("documentSymbol", "large.retro", [0, 0], json!({}))).len(),
        1000
    );
    assert_eq!(client.open("huge.retro", &"x".repeat(5 << 20)), ["0:0-0 unchecked"]);
    assert_eq!(client.open("binary.retro", "~~~\n\0"), ["0:0-0 unchecked"]);
}
