//! An editor's side of the protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::scratch::Scratch;

pub struct Client {
    pub scratch: Scratch,
    server: Child,
    answers: BufReader<ChildStdout>,
    /// The version of the last change, which is also the id of the last request.
    count: u64,
}

impl Client {
    /// Starts a server in the scratch folder, and has it initialised with these capabilities.
    pub fn start(scratch: Scratch, capabilities: Value) -> Self {
        let mut command = scratch.command("retro-lsp");
        command
            .env("XDG_CACHE_HOME", scratch.path(".cache"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut server = command.stderr(Stdio::null()).spawn().unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        let mut client = Self { scratch, server, answers, count: 0 };
        client
            .ask("initialize", json!({ "rootUri": client.uri(""), "capabilities": capabilities }));
        client.tell("initialized", json!({}));
        client
    }

    pub fn uri(&self, file: &str) -> String {
        format!("file://{}", self.scratch.path(file).display()).replace(' ', "%20")
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The next message for which `is_wanted` holds.
    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert_ne!(self.answers.read_line(&mut header).unwrap(), 0, "the server has ended");
            }
            let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
            let message = serde_json::from_reader((&mut self.answers).take(length)).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    /// The result of a request, or else its error.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        let response = self.receive(|it| it["id"] == id);
        response.get("error").unwrap_or(&response["result"]).clone()
    }

    /// Asks about a line and column, counted from 0. `more` has any further parameters.
    pub fn ask_at(
        &mut self,
        question: &str,
        file: &str,
        [line, character]: [u64; 2],
        mut more: Value,
    ) -> Value {
        more["textDocument"] = json!({ "uri": self.uri(file) });
        more["position"] = json!({ "line": line, "character": character });
        self.ask(&format!("textDocument/{question}"), more)
    }

    /// Opens a document, and gives its findings.
    pub fn open(&mut self, file: &str, text: &str) -> Vec<String> {
        self.count += 1;
        let document = json!({ "uri": self.uri(file), "languageId": "retro", "version": self.count, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
        self.findings()
    }

    /// Replaces a range of a document, and gives its findings.
    pub fn change(&mut self, file: &str, [start, end]: [[u64; 2]; 2], text: &str) -> Vec<String> {
        self.count += 1;
        let [start, end] =
            [start, end].map(|[line, character]| json!({ "line": line, "character": character }));
        let changes = json!([{ "range": { "start": start, "end": end }, "text": text }]);
        let document = json!({ "uri": self.uri(file), "version": self.count });
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
        self.findings()
    }

    fn findings(&mut self) -> Vec<String> {
        let version = self.count;
        let message = self.receive(|it| it["params"]["version"] == version);
        let finding = |it: &Value| {
            format!("{} {}", range(&it["range"]), it["code"].as_str().unwrap_or("unchecked"))
        };
        list(&message["params"]["diagnostics"]).iter().map(finding).collect()
    }

    /// A location as `file line:start-end`.
    pub fn location(&self, location: &Value) -> String {
        let file = location["uri"].as_str().unwrap().strip_prefix(&self.uri("")).unwrap();
        format!("{file} {}", range(&location["range"]))
    }

    /// Ends the server as the protocol says, and gives its status.
    pub fn exit(mut self) -> Option<i32> {
        self.tell("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).ok();
    }
}

/// A range within one line, as `line:start-end`.
pub fn range(range: &Value) -> String {
    let (start, end) = (&range["start"], &range["end"]);
    format!("{}:{}-{}", start["line"], start["character"], end["character"])
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}
