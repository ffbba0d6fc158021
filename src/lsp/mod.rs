//! The language server: keeps the open documents, and routes each message to the feature that answers it.

mod completion;
mod diagnostics;
mod document;
mod mend;
mod names;
mod navigation;
mod outline;
mod position;
mod semantic;
mod transport;
mod uri;

use std::collections::BTreeMap;
use std::io;

use lsp_types::notification::{self as news, Notification};
use lsp_types::request::{self, Request};
use lsp_types::*;
use serde_json::Value;

use crate::session::{Options, catch_bugs};
use document::Document;
use transport::{Incoming, Refusal};

/// Answers on standard input and output until the client leaves, and gives the exit status.
pub fn serve(options: Options) -> u8 {
    let mut server = Server { options, phase: Phase::Starting, documents: BTreeMap::new() };
    // A client that can no longer be written to has left too.
    let _ = server.converse();
    u8::from(server.phase != Phase::ShutDown)
}

#[derive(PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    options: Options,
    phase: Phase,
    /// By URI.
    documents: BTreeMap<String, Document>,
}

impl Server {
    fn converse(&mut self) -> io::Result<()> {
        let inbox = transport::listen();
        loop {
            // While edits arrive faster than they can be checked, only the last is.
            let waiting = inbox.try_recv().ok();
            if !matches!(&waiting, Some(Incoming::Notification { method, .. }) if method == news::DidChangeTextDocument::METHOD)
            {
                self.publish_diagnostics()?;
            }
            match waiting.or_else(|| inbox.recv().ok()) {
                None => return Ok(()),
                Some(Incoming::Notification { method, .. }) if method == news::Exit::METHOD => return Ok(()),
                Some(Incoming::Notification { method, params }) => self.hear(&method, params)?,
                Some(Incoming::Request { id, method, params }) => {
                    let answer = catch_bugs(|| self.answer(&method, params));
                    transport::respond(id, answer.unwrap_or_else(|bug| Err(Refusal::Bug(bug.notes.concat()))))?;
                }
                Some(Incoming::Malformed { id, refusal }) => transport::respond(id, Err(refusal))?,
            }
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        use request::*;
        match (&self.phase, method) {
            (Phase::Starting, Initialize::METHOD) => {
                self.phase = Phase::Serving;
                Ok(serde_json::json!(introduction()))
            }
            (Phase::Starting, _) => Err(Refusal::NotInitialised),
            (Phase::ShutDown, _) | (_, Initialize::METHOD) => Err(Refusal::InvalidRequest),
            (_, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, HoverRequest::METHOD) => reply::<HoverRequest>(params, |params| {
                self.at(&params.text_document_position_params, navigation::hover)
            }),
            (_, GotoDefinition::METHOD) => reply::<GotoDefinition>(params, |params| {
                self.at(&params.text_document_position_params, navigation::definition).map(Into::into)
            }),
            (_, Completion::METHOD) => reply::<Completion>(params, |params| {
                self.at(&params.text_document_position, completion::offers).map(Into::into)
            }),
            (_, DocumentSymbolRequest::METHOD) => reply::<DocumentSymbolRequest>(params, |params| {
                self.document(&params.text_document).map(|document| outline::symbols(document).into())
            }),
            (_, SemanticTokensFullRequest::METHOD) => reply::<SemanticTokensFullRequest>(params, |params| {
                self.document(&params.text_document).map(|document| semantic::tokens(document).into())
            }),
            (_, CodeActionRequest::METHOD) => reply::<CodeActionRequest>(params, |params| {
                self.document(&params.text_document).map(|document| diagnostics::quick_fixes(document, params.range))
            }),
            _ => Err(Refusal::UnknownMethod),
        }
    }

    fn document(&self, named: &TextDocumentIdentifier) -> Option<&Document> {
        self.documents.get(named.uri.as_str())
    }

    /// Asks a feature about the byte offset of a position.
    fn at<T>(&self, place: &TextDocumentPositionParams, feature: fn(&Document, usize) -> Option<T>) -> Option<T> {
        let document = self.document(&place.text_document)?;
        feature(document, position::offset(&document.source().text, place.position))
    }

    /// A notification has no answer, so one that makes no sense is dropped.
    fn hear(&mut self, method: &str, params: Value) -> io::Result<()> {
        use news::*;
        match method {
            _ if self.phase != Phase::Serving => {}
            DidOpenTextDocument::METHOD if let Some(params) = read::<DidOpenTextDocument>(&params) => {
                let key = params.text_document.uri.as_str().to_owned();
                self.documents.insert(key, Document::open(params.text_document, self.options));
                return self.publish_diagnostics();
            }
            DidChangeTextDocument::METHOD if let Some(params) = read::<DidChangeTextDocument>(&params) => {
                if let Some(document) = self.documents.get_mut(params.text_document.uri.as_str()) {
                    document.edit(params.text_document.version, params.content_changes);
                }
            }
            // Imports are read from disk, so saving one file can change what is wrong with another.
            DidSaveTextDocument::METHOD => self.documents.values_mut().for_each(Document::forget_analysis),
            DidCloseTextDocument::METHOD if let Some(params) = read::<DidCloseTextDocument>(&params) => {
                self.documents.remove(params.text_document.uri.as_str());
                let cleared = PublishDiagnosticsParams::new(params.text_document.uri, Vec::new(), None);
                return transport::notify::<PublishDiagnostics>(cleared);
            }
            _ => {}
        }
        Ok(())
    }

    fn publish_diagnostics(&self) -> io::Result<()> {
        let mut changed = self.documents.values().filter(|document| !document.is_analysed());
        changed.try_for_each(|document| transport::notify::<news::PublishDiagnostics>(diagnostics::all(document)))
    }
}

fn reply<R: Request>(params: Value, handle: impl FnOnce(R::Params) -> R::Result) -> Result<Value, Refusal> {
    let params = serde_json::from_value(params).map_err(|error| Refusal::InvalidParams(error.to_string()))?;
    Ok(serde_json::json!(handle(params)))
}

fn read<N: Notification>(params: &Value) -> Option<N::Params> {
    serde_json::from_value(params.clone()).ok()
}

fn introduction() -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    let capabilities = ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec![".".to_owned()]),
            ..Default::default()
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        semantic_tokens_provider: Some(
            SemanticTokensOptions { legend: semantic::legend(), full, ..Default::default() }.into(),
        ),
        ..Default::default()
    };
    let server = ServerInfo { name: "sct".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
    InitializeResult { capabilities, server_info: Some(server) }
}
