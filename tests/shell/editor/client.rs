//! A small editor, which talks to `sct lsp` over its standard streams.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::sandbox::{BINARY, Sandbox};

pub struct Editor {
    pub sandbox: Sandbox,
    server: Child,
    replies: BufReader<ChildStdout>,
    /// The open document.
    pub uri: String,
    text: String,
    /// The result of `initialize`.
    pub introduction: Value,
}

impl Editor {
    /// Before `initialize`.
    pub fn start(sandbox: Sandbox) -> Self {
        let command = sandbox.command(BINARY, &["lsp"]);
        Self::spawn(sandbox, command)
    }

    pub fn spawn(sandbox: Sandbox, mut command: Command) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        Self { sandbox, server, replies, uri: String::new(), text: String::new(), introduction: Value::Null }
    }

    /// With the capabilities of a modern editor.
    pub fn ready(sandbox: Sandbox) -> Self {
        let literals = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
        Self::start(sandbox).able_to(json!({ "textDocument": {
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "publishDiagnostics": { "relatedInformation": true },
            "codeAction": { "codeActionLiteralSupport": literals },
        } }))
    }

    pub fn able_to(mut self, capabilities: Value) -> Self {
        self.introduction = self.request("initialize", json!({ "capabilities": capabilities }))["result"].take();
        self.notify("initialized", json!({}));
        self
    }

    pub fn with(name: &str, text: &str) -> Self {
        let mut editor = Self::ready(Sandbox::new());
        editor.open(name, text);
        editor
    }

    pub fn uri_of(&self, name: &str) -> String {
        let path = self.sandbox.path(name).display().to_string().replace('\\', "/");
        format!("file:///{}", path.trim_start_matches('/').replace(' ', "%20").replace('é', "%C3%A9"))
    }

    /// Gives the diagnostics.
    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.open_uri(&self.uri_of(name), text)
    }

    pub fn open_uri(&mut self, uri: &str, text: &str) -> Vec<Value> {
        (self.uri, self.text) = (uri.to_owned(), text.to_owned());
        let item = json!({ "uri": self.uri, "languageId": "text", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.diagnostics()
    }

    /// Gives the diagnostics.
    pub fn change(&mut self, change: Value) -> Vec<Value> {
        let document = json!({ "uri": self.uri, "version": 2 });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
        self.diagnostics()
    }

    pub fn diagnostics(&mut self) -> Vec<Value> {
        let message = self.receive();
        assert_eq!(message["params"]["uri"], self.uri, "{message}");
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Asks about the open document, and gives the result.
    pub fn ask(&mut self, feature: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri });
        let mut reply = self.request(&format!("textDocument/{feature}"), params);
        assert!(reply.get("error").is_none(), "{reply} in {:?}", self.text);
        reply["result"].take()
    }

    /// `place` is a piece of the opened text, with a `|` for the cursor.
    pub fn ask_at(&mut self, feature: &str, place: &str) -> Value {
        let before = &self.text[..self.text.find(&place.replace('|', "")).unwrap() + place.find('|').unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.ask(feature, json!({ "position": { "line": before.matches('\n').count(), "character": character } }))
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string());
        self.receive()
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn send(&mut self, body: &str) {
        self.send_raw(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn send_raw(&mut self, text: &str) {
        self.server.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        (0..2).for_each(|_| _ = self.replies.read_line(&mut header).unwrap());
        let mut body = vec![0; header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
        self.replies.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    /// Waits for the server to end with its input still open, and gives its exit status.
    #[cfg(unix)]
    pub fn is_left(&mut self) -> Option<i32> {
        let _open = self.server.stdin.take();
        self.leave()
    }

    /// Closes the server's input, and gives its exit status.
    pub fn leave(&mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.leave();
    }
}

pub fn range([start_line, start, end_line, end]: [u32; 4]) -> Value {
    json!({ "start": { "line": start_line, "character": start }, "end": { "line": end_line, "character": end } })
}
