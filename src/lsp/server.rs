//! The life of the server.

use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use anyhow::{Result, anyhow};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notes, Notification as _};
use lsp_types::request::{self as requests, Request as _};
use lsp_types::{
    InitializeParams, InitializeResult, PublishDiagnosticsParams, ServerCapabilities, ServerInfo,
    TextDocumentIdentifier, Uri,
};
use retro_bootstrap::cli::streams;
use retro_source::Dialect;
use serde_json::Value;

use super::questions::{Knowledge, capabilities};
use super::text::Unit;
use super::wire::{self, Refusal, parse, reply, send, send_raw};
use super::{findings, navigation, uri};

/// The documents are checked once the editor has been quiet for this long.
const PAUSE: Duration = Duration::from_millis(30);

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Starting,
    Serving,
    ShutDown,
}

#[derive(Default)]
struct Server {
    phase: Phase,
    knowledge: Knowledge,
    /// Whether a document may have other findings than the editor shows.
    is_stale: bool,
}

/// Serves until the editor says `exit`, or goes away. The status is 1 unless it said `shutdown` first.
pub fn serve(dialect: Option<&'static Dialect>) -> Result<ExitCode> {
    let (mut server, messages) = (Server::default(), wire::listen());
    server.knowledge.workspace.dialect = dialect;
    loop {
        match messages.recv_timeout(if server.is_stale { PAUSE } else { Duration::MAX }) {
            Err(RecvTimeoutError::Timeout) => server.publish()?,
            Err(RecvTimeoutError::Disconnected) => break,
            Ok(Ok(Message::Notification(note))) if note.method == notes::Exit::METHOD => break,
            Ok(Ok(Message::Notification(note))) => {
                if let Err(Refusal(_, cause)) = guarded(|| server.take_note(note)) {
                    streams::report(cause);
                }
            }
            Ok(Ok(Message::Request(request))) => server.respond(request)?,
            Ok(Ok(Message::Response(_))) => {}
            Ok(Err(refusal)) => send_raw(&refusal)?,
        }
    }
    Ok(ExitCode::from(u8::from(server.phase != Phase::ShutDown)))
}

impl Server {
    fn respond(&mut self, Request { id, method, params }: Request) -> Result<()> {
        if method == requests::Shutdown::METHOD {
            // The editor is to be left with what holds for its last text.
            self.publish()?;
        }
        send(match guarded(|| self.answer(&method, params)) {
            Ok(answer) => Response::new_ok(id, answer),
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        match (self.phase, method) {
            (Phase::Starting, requests::Initialize::METHOD) => {
                reply(self.initialize(parse(params)?)?)
            }
            (Phase::Starting, _) => {
                Err(Refusal(ErrorCode::ServerNotInitialized, "`initialize` comes first".into()))
            }
            (Phase::Serving, requests::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::ShutDown, _) | (_, requests::Initialize::METHOD) => {
                Err(Refusal(ErrorCode::InvalidRequest, format!("it is too late for `{method}`")))
            }
            (Phase::Serving, _) => self.knowledge.answer(method, params),
        }
    }

    fn initialize(&mut self, params: InitializeParams) -> Result<InitializeResult> {
        let workspace = &mut self.knowledge.workspace;
        if let Some(name) =
            params.initialization_options.as_ref().and_then(|it| it["dialect"].as_str())
        {
            workspace.dialect = Some(Dialect::named(name).map_err(|cause| anyhow!(cause))?);
        }
        #[expect(deprecated, reason = "some editors name their one folder only in this way")]
        let root = params.root_uri;
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        workspace.folders = folders.chain(root).map(|it| uri::path_of(&it)).collect();
        let offered = params.capabilities.general.and_then(|it| it.position_encodings);
        let (unit, encoding) = Unit::agreed(&offered.unwrap_or_default());
        (workspace.unit, self.phase) = (unit, Phase::Serving);
        Ok(InitializeResult {
            capabilities: ServerCapabilities {
                position_encoding: Some(encoding),
                ..capabilities()
            },
            server_info: Some(ServerInfo {
                name: "retro-lsp".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
        })
    }

    fn take_note(&mut self, Notification { method, params }: Notification) -> Result<(), Refusal> {
        match &*method {
            _ if self.phase != Phase::Serving => return Ok(()),
            notes::DidOpenTextDocument::METHOD => {
                let document = parse::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                self.knowledge.workspace.open(document.uri, document.version, document.text);
            }
            notes::DidChangeTextDocument::METHOD => {
                let lsp_types::DidChangeTextDocumentParams { text_document, content_changes } =
                    parse(params)?;
                self.knowledge.workspace.change(
                    &text_document.uri,
                    text_document.version,
                    content_changes,
                )?;
            }
            notes::DidCloseTextDocument::METHOD => {
                let TextDocumentIdentifier { uri } = parse(params["textDocument"].clone())?;
                self.knowledge.workspace.close(&uri);
                send_findings(uri, Vec::new(), None)?;
            }
            notes::DidSaveTextDocument::METHOD | notes::DidChangeWatchedFiles::METHOD => {
                self.knowledge.workspace.forget()
            }
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    /// The copies of the built-in sources are left alone, since none of them can be loaded by itself.
    fn publish(&mut self) -> Result<()> {
        if !std::mem::take(&mut self.is_stale) {
            return Ok(());
        }
        let built_in = navigation::built_in_folder();
        let documents = self
            .knowledge
            .workspace
            .documents
            .iter()
            .map(|(path, it)| (path.clone(), it.uri.clone(), it.version));
        for (path, uri, version) in documents.collect::<Vec<_>>() {
            if !built_in.as_ref().is_some_and(|folder| path.starts_with(folder)) {
                let findings =
                    guarded(|| Ok(findings::of(&mut self.knowledge.workspace, &path, &uri)));
                send_findings(uri, findings.unwrap_or_default(), Some(version))?;
            }
        }
        Ok(())
    }
}

/// A fault of the server's own costs the editor one answer, and not the server.
fn guarded<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    let failure = |_| Err(Refusal(ErrorCode::InternalError, "the server has a fault here".into()));
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(failure)
}

fn send_findings(
    uri: Uri,
    diagnostics: Vec<lsp_types::Diagnostic>,
    version: Option<i32>,
) -> Result<()> {
    let params = PublishDiagnosticsParams { uri, diagnostics, version };
    send(Notification::new(notes::PublishDiagnostics::METHOD.into(), params))
}
