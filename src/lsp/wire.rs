//! The messages on standard input and output. A faulty one costs only itself.
//!
//! `lsp-server` has a reader too, but that ends at the first message which it cannot parse, and
//! reserves whatever memory a header asks for.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use anyhow::Result;
use lsp_server::{ErrorCode, Message};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

const LENGTH: &str = "content-length:";
const LONGEST_HEADER: u64 = 4096;
const LONGEST_MESSAGE: u64 = 256 << 20;

/// A message, or the response to something that is none.
pub type Received = Result<Message, Value>;

/// Why a request has no answer.
pub struct Refusal(pub ErrorCode, pub String);

impl From<anyhow::Error> for Refusal {
    fn from(error: anyhow::Error) -> Self {
        Self(ErrorCode::RequestFailed, format!("{error:#}"))
    }
}

/// Starts reading. The channel closes at the end of the input.
pub fn listen() -> Receiver<Received> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(body)) = next_body(&mut input)
            && sender.send(decode(&body)).is_ok()
        {}
    });
    receiver
}

/// Whatever comes before a header with a sound length is passed over.
fn next_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_lowercase();
        if let Some((_, number)) = line.rsplit_once(LENGTH) {
            length = number.trim().parse().ok().filter(|&it| it <= LONGEST_MESSAGE);
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            return input.take(length).read_to_end(&mut body).and(Ok(Some(body)));
        }
    }
}

fn decode(body: &[u8]) -> Received {
    let refuse = |id: &Value, code: ErrorCode, error: serde_json::Error| json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": error.to_string() } });
    let value: Value = serde_json::from_slice(body)
        .map_err(|it| refuse(&Value::Null, ErrorCode::ParseError, it))?;
    let id = value["id"].clone();
    serde_json::from_value(value).map_err(|it| refuse(&id, ErrorCode::InvalidRequest, it))
}

pub fn parse<T: DeserializeOwned>(params: Value) -> Result<T, Refusal> {
    serde_json::from_value(params)
        .map_err(|error| Refusal(ErrorCode::InvalidParams, error.to_string()))
}

pub fn reply(answer: impl Serialize) -> Result<Value, Refusal> {
    serde_json::to_value(answer)
        .map_err(|error| Refusal(ErrorCode::InternalError, error.to_string()))
}

pub fn send(message: impl Into<Message>) -> Result<()> {
    Ok(message.into().write(&mut io::stdout().lock())?)
}

/// `lsp-server` has no form for a response whose id is null.
pub fn send_raw(message: &Value) -> Result<()> {
    let (body, mut stdout) = (message.to_string(), io::stdout().lock());
    write!(stdout, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    Ok(stdout.flush()?)
}
