//! The questions that an editor can ask of a document, and who answers each.

use std::collections::HashMap;

use anyhow::Result;
use lsp_server::ErrorCode;
use lsp_types::request::{self as requests, Request as _};
use lsp_types::{
    CompletionOptions, OneOf, RenameOptions, SemanticTokens, SemanticTokensFullOptions,
    SemanticTokensOptions, ServerCapabilities, TextDocumentIdentifier, TextDocumentPositionParams,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::Value;

use super::reading::Glossary;
use super::view::View;
use super::wire::{Refusal, parse, reply};
use super::workspace::{Tests, Workspace};
use super::{colours, navigation, reading, uri};
use crate::glossary::{self, Entry};

/// All that the answers are made from.
#[derive(Default)]
pub struct Knowledge {
    pub workspace: Workspace,
    /// By dialect, and then by word.
    glossaries: HashMap<&'static str, HashMap<String, Entry>>,
}

impl Knowledge {
    /// A document that cannot be checked has a finding that says why, and no other answers.
    pub fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        let Some(answer) = Self::question(method) else {
            return Err(Refusal(
                ErrorCode::MethodNotFound,
                format!("there is no request `{method}`"),
            ));
        };
        let TextDocumentIdentifier { uri } = parse(params["textDocument"].clone())?;
        match self.workspace.view(&uri::path_of(&uri), Tests::With) {
            Ok(view) => answer(self, &view, params),
            Err(_) => Ok(Value::Null),
        }
    }

    fn question(method: &str) -> Option<Answerer> {
        Some(match method {
            requests::HoverRequest::METHOD => |this, view, params| {
                reply(reading::hover(view, place(params)?, this.glossary(view)?))
            },
            requests::Completion::METHOD => |this, view, params| {
                reply(reading::completions(view, place(params)?, this.glossary(view)?))
            },
            requests::DocumentSymbolRequest::METHOD => |_, view, _| reply(reading::outline(view)),
            requests::InlayHintRequest::METHOD => {
                |_, view, params| reply(reading::depths(view, parse(params["range"].clone())?))
            }
            requests::SemanticTokensFullRequest::METHOD => {
                |_, view, _| reply(SemanticTokens { result_id: None, data: colours::tokens(view) })
            }
            requests::GotoDefinition::METHOD => |this, view, params| {
                reply(navigation::definition(&this.workspace, view, place(params)?)?)
            },
            requests::References::METHOD => |this, view, params| {
                let with_definition = params["context"]["includeDeclaration"] == true;
                reply(navigation::references(
                    &mut this.workspace,
                    view,
                    place(params)?,
                    with_definition,
                )?)
            },
            requests::PrepareRenameRequest::METHOD => {
                |_, view, params| reply(navigation::renamable(view, place(params)?)?.1)
            }
            requests::Rename::METHOD => |this, view, params| {
                let name: String = parse(params["newName"].clone())?;
                reply(navigation::rename(&mut this.workspace, view, place(params)?, &name)?)
            },
            _ => return None,
        })
    }

    fn glossary(&mut self, view: &View) -> Result<Glossary<'_>> {
        let dialect = view.program.dialect;
        if !self.glossaries.contains_key(dialect.name) {
            let entries = glossary::entries(dialect)?.into_iter().map(|it| (it.name.clone(), it));
            self.glossaries.insert(dialect.name, entries.collect());
        }
        Ok(&self.glossaries[dialect.name])
    }
}

/// Answers one kind of question about a document.
type Answerer = fn(&mut Knowledge, &View, Value) -> Result<Value, Refusal>;

/// What the editor is told that it may ask.
pub fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(lsp_types::TextDocumentSyncSaveOptions::Supported(true)),
        ..TextDocumentSyncOptions::default()
    };
    let colours = SemanticTokensOptions {
        legend: colours::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..SemanticTokensOptions::default()
    };
    let triggers = [":", "&", "@", "!"].map(String::from).into();
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(triggers),
            ..CompletionOptions::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        document_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(colours.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    }
}

fn place(params: Value) -> Result<lsp_types::Position, Refusal> {
    parse::<TextDocumentPositionParams>(params).map(|it| it.position)
}
