//! The language server: keeps the open documents, and routes each message to the feature that answers it.
//!
//! An edit only throws away the analysis of its document, and of those that import it. Once no more edits are waiting,
//! the session checks each of them whole, with open files from the `client`, and its diagnostics are published. The
//! other features read that analysis through `names`.

mod client;
mod completion;
mod diagnostics;
mod document;
mod fixes;
mod kinds;
mod names;
mod navigation;
mod outline;
mod position;
mod semantic;
mod surrogates;
mod transport;
mod uri;

use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;

use lsp_types::notification::{self as news, Notification};
use lsp_types::{CodeActionKind, TextDocumentSyncKind, request};
use serde_json::{Value, json};

use crate::process;
use crate::session::{Options, catch_bugs};
use client::Client;
use document::Document;
use transport::{Inbox, Incoming, Refusal};

/// Answers on standard input and output until the client leaves or its process ends, and gives the exit status.
pub fn serve(options: Options, client_process: Option<u32>) -> u8 {
    let (client, documents) = Default::default();
    let mut server = Server { options, phase: Phase::Starting, client, client_process: None, documents, requests: 0 };
    server.watch(client_process);
    // A client that can no longer be written to has left too.
    let _ = server.converse();
    u8::from(server.phase != Phase::ShutDown)
}

/// Reads one part of a message's parameters, by its JSON pointer.
macro_rules! part {
    ($params:expr, $pointer:literal) => {
        serde_json::from_value($params.pointer($pointer).cloned().unwrap_or_default())
            .map_err(|error| Refusal::InvalidParams(format!("{}: {error}", $pointer)))
    };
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
    client: Rc<Client>,
    client_process: Option<u32>,
    /// By URI.
    documents: BTreeMap<String, Document>,
    /// How many the server has made.
    requests: u64,
}

impl Server {
    /// A process that can't be seen from the start is on another machine or in another container.
    fn watch(&mut self, client_process: Option<u32>) {
        self.client_process = self.client_process.or(client_process.filter(|&id| process::exists(id)));
    }

    fn converse(&mut self) -> io::Result<()> {
        let mut inbox = Inbox::open();
        loop {
            // While edits arrive faster than they can be checked, only the last is.
            let waiting = inbox.waiting();
            let is_edit = |method: &str| method == news::DidChangeTextDocument::METHOD;
            if !matches!(&waiting, Some(Incoming::Notification { method, .. }) if is_edit(method)) {
                self.publish_diagnostics()?;
            }
            match waiting.or_else(|| inbox.wait(|| self.client_process.is_some_and(|id| !process::exists(id)))) {
                None => return Ok(()),
                Some(Incoming::Notification { method, .. }) if method == news::Exit::METHOD => return Ok(()),
                Some(Incoming::Notification { method, params }) => _ = self.hear(&method, &params),
                Some(Incoming::Request { id, method, params }) => {
                    let answer = catch_bugs(|| self.answer(&method, &params));
                    transport::respond(id, answer.unwrap_or_else(|bug| Err(Refusal::Bug(bug.notes.concat()))))?;
                }
                Some(Incoming::Malformed { id, refusal }) => transport::respond(id, Err(refusal))?,
            }
        }
    }

    fn answer(&mut self, method: &str, params: &Value) -> Result<Value, Refusal> {
        use request::*;
        match (&self.phase, method) {
            (Phase::Starting, Initialize::METHOD) => {
                self.phase = Phase::Serving;
                self.client = Rc::new(Client { capabilities: params["capabilities"].clone(), ..Client::default() });
                self.watch(part!(params, "/processId").ok());
                Ok(introduction(&self.client))
            }
            (Phase::Starting, _) => Err(Refusal::NotInitialised),
            (Phase::ShutDown, _) | (_, Initialize::METHOD) => Err(Refusal::InvalidRequest),
            (_, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, HoverRequest::METHOD) => Ok(json!(self.at(params, navigation::hover)?)),
            (_, GotoDefinition::METHOD) => Ok(json!(self.at(params, navigation::definition)?)),
            (_, Completion::METHOD) => Ok(json!(self.at(params, completion::offers)?)),
            (_, DocumentSymbolRequest::METHOD) => Ok(json!(self.about(params, outline::symbols)?)),
            (_, SemanticTokensFullRequest::METHOD) => Ok(json!(self.about(params, semantic::tokens)?)),
            (_, CodeActionRequest::METHOD) => {
                let (range, only): (_, Option<Vec<_>>) = (part!(params, "/range")?, part!(params, "/context/only")?);
                Ok(json!(self.about(params, |document| fixes::on_lines(document, range, only.as_deref()))?))
            }
            (_, ExecuteCommand::METHOD) if params["command"] == fixes::COMMAND => {
                let edit: serde_json::Map<_, _> = part!(params, "/arguments/0")?;
                self.requests += 1;
                // If the client has left, sending the answer fails too.
                let _ = transport::request(self.requests, ApplyWorkspaceEdit::METHOD, json!({ "edit": edit }));
                Ok(Value::Null)
            }
            _ => Err(Refusal::UnknownMethod),
        }
    }

    /// Asks a feature about the document that a request names, if that is open.
    fn about<T>(&self, params: &Value, feature: impl FnOnce(&Document) -> T) -> Result<Option<T>, Refusal> {
        Ok(self.documents.get(&uri_in(params)?).map(feature))
    }

    /// Likewise, with the byte offset of the request's position.
    fn at<T>(&self, params: &Value, feature: fn(&Document, usize) -> T) -> Result<Option<T>, Refusal> {
        let position = part!(params, "/position")?;
        self.about(params, |document| feature(document, document.view().offset(position)))
    }

    /// A notification has no answer, so the caller drops a refusal. The next message finds out if the client has left.
    fn hear(&mut self, method: &str, params: &Value) -> Result<(), Refusal> {
        use news::*;
        let version = params["textDocument"]["version"].as_i64();
        match method {
            _ if self.phase != Phase::Serving => {}
            DidOpenTextDocument::METHOD => {
                let (uri, text) = (uri_in(params)?, part!(params, "/textDocument/text")?);
                let language_id = params["textDocument"]["languageId"].as_str().unwrap_or_default();
                self.client.spellings.borrow_mut().extend(uri::to_path(&uri).map(|path| (path, uri.clone())));
                let mut document = Document::open(uri.clone(), language_id, text, self.options, self.client.clone());
                document.version = version;
                self.documents.insert(uri.clone(), document);
                self.tell_importers(&uri);
                let _ = self.publish_diagnostics();
            }
            DidChangeTextDocument::METHOD if let Some(document) = self.documents.get_mut(&uri_in(params)?) => {
                document.edit(part!(params, "/contentChanges")?);
                document.version = version;
                self.tell_importers(&uri_in(params)?);
            }
            // An import that is not open is read from disk, perhaps by another path than the saved file's.
            DidSaveTextDocument::METHOD => self.documents.values_mut().for_each(Document::forget_analysis),
            DidCloseTextDocument::METHOD => {
                let uri = uri_in(params)?;
                self.documents.remove(&uri);
                self.tell_importers(&uri);
                let _ = transport::notify(PublishDiagnostics::METHOD, json!({ "uri": uri, "diagnostics": [] }));
            }
            _ => {}
        }
        Ok(())
    }

    /// After a document has been opened, changed or closed, those that import it are checked again.
    fn tell_importers(&mut self, uri: &str) {
        let Some(path) = uri::to_path(uri) else { return };
        self.documents.values_mut().filter(|other| other.depends_on(&path)).for_each(Document::forget_analysis);
        match self.documents.get(uri) {
            Some(document) => self.client.buffers.borrow_mut().insert(path, document.text().to_owned()),
            None => self.client.buffers.borrow_mut().remove(&path),
        };
    }

    fn publish_diagnostics(&self) -> io::Result<()> {
        let changed = self.documents.values().filter(|document| !document.is_analysed());
        changed.map(diagnostics::all).try_for_each(|report| transport::notify(news::PublishDiagnostics::METHOD, report))
    }
}

fn uri_in(params: &Value) -> Result<String, Refusal> {
    part!(params, "/textDocument/uri")
}

fn introduction(client: &Client) -> Value {
    let needs_command = fixes::needs_command(client);
    let action_kinds = json!({ "codeActionKinds": [CodeActionKind::QUICKFIX] });
    let mut capabilities = json!({
        "positionEncoding": client.encoding().name,
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true },
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": ["."] },
        "definitionProvider": true,
        "documentSymbolProvider": true,
        "codeActionProvider": if client.takes_action_literals() { action_kinds } else { needs_command.into() },
    });
    if needs_command {
        capabilities["executeCommandProvider"] = json!({ "commands": [fixes::COMMAND] });
    }
    capabilities["semanticTokensProvider"] = json!({ "legend": semantic::legend(client), "full": true });
    json!({ "capabilities": capabilities, "serverInfo": { "name": "sct", "version": env!("CARGO_PKG_VERSION") } })
}
