//! JSON-RPC over standard input and output. A malformed message is refused, and the next is read as usual.

use std::io::{self, BufRead, BufReader, Read, Stdin};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};

use super::surrogates;
use crate::stdio::{Blocking, write_out};

/// Room for the largest source file with every byte escaped.
const LARGEST_MESSAGE: u64 = 128 << 20;
const LONGEST_HEADER: u64 = 4096;

pub enum Incoming {
    Request { id: Value, method: String, params: Value },
    Notification { method: String, params: Value },
    Malformed { id: Value, refusal: Refusal },
}

pub enum Refusal {
    NotJson,
    InvalidRequest,
    UnknownMethod,
    InvalidParams(String),
    Bug(String),
    NotInitialised,
}

pub enum Inbox {
    /// A thread of its own reads ahead, so that the server can see whether more is waiting.
    Ahead(Receiver<Incoming>),
    /// The system had no thread to spare.
    Direct(BufReader<Blocking<Stdin>>),
}

impl Inbox {
    pub fn open() -> Self {
        let (sender, receiver) = mpsc::channel();
        let stdin = || BufReader::new(Blocking(io::stdin()));
        let listener = std::thread::Builder::new().spawn(move || {
            let mut input = stdin();
            std::iter::from_fn(|| read_message(&mut input)).try_for_each(|message| sender.send(message))
        });
        listener.map_or_else(|_| Self::Direct(stdin()), |_| Self::Ahead(receiver))
    }

    /// A message that has already arrived.
    pub fn waiting(&mut self) -> Option<Incoming> {
        match self {
            Self::Ahead(receiver) => receiver.try_recv().ok(),
            Self::Direct(_) => None,
        }
    }

    /// `None` at the end of the input, or once it `is_abandoned`, which is asked now and then.
    pub fn wait(&mut self, is_abandoned: impl Fn() -> bool) -> Option<Incoming> {
        match self {
            Self::Ahead(receiver) => loop {
                match receiver.recv_timeout(Duration::from_secs(1)) {
                    Err(RecvTimeoutError::Timeout) if !is_abandoned() => {}
                    received => return received.ok(),
                }
            },
            Self::Direct(input) => read_message(input),
        }
    }
}

fn read_message(input: &mut impl BufRead) -> Option<Incoming> {
    std::iter::from_fn(|| read_body(input).ok()?).find_map(|body| classify(&body))
}

/// `None` at the end of the input.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length: Option<u64> = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        // What an earlier message with a wrong length left over may come before the header.
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = header.rsplit_once("content-length:") {
            length = number.trim().parse().ok().filter(|&length| length <= LARGEST_MESSAGE);
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            return input.take(length).read_to_end(&mut body).map(|_| Some(body));
        }
    }
}

/// `None` for a response, since the server waits for none.
fn classify(body: &[u8]) -> Option<Incoming> {
    let malformed = |id, refusal| Some(Incoming::Malformed { id, refusal });
    let mut message = match serde_json::from_str(&String::from_utf8_lossy(&surrogates::replace_lone(body))) {
        Ok(Value::Object(message)) => message,
        Ok(_) => return malformed(Value::Null, Refusal::InvalidRequest),
        Err(_) => return malformed(Value::Null, Refusal::NotJson),
    };
    let params = message.remove("params").unwrap_or_default();
    match (message.remove("id"), message.remove("method")) {
        (Some(id), Some(Value::String(method))) => Some(Incoming::Request { id, method, params }),
        (None, Some(Value::String(method))) => Some(Incoming::Notification { method, params }),
        _ if message.contains_key("result") || message.contains_key("error") => None,
        (id, _) => malformed(id.unwrap_or_default(), Refusal::InvalidRequest),
    }
}

pub fn respond(id: Value, answer: Result<Value, Refusal>) -> io::Result<()> {
    send(&match answer {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(refusal) => json!({ "jsonrpc": "2.0", "id": id, "error": refusal.json() }),
    })
}

pub fn notify(method: &str, params: Value) -> io::Result<()> {
    send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }))
}

pub fn request(id: u64, method: &str, params: Value) -> io::Result<()> {
    send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }))
}

fn send(message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write_out(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
}

impl Refusal {
    fn json(&self) -> Value {
        let (code, message) = match self {
            Self::NotJson => (-32700, "the message is not JSON"),
            Self::InvalidRequest => (-32600, "this is no request, or none that can be made now"),
            Self::UnknownMethod => (-32601, "sct has no such method"),
            Self::InvalidParams(reason) => (-32602, reason.as_str()),
            Self::Bug(reason) => (-32603, reason.as_str()),
            Self::NotInitialised => (-32002, "`initialize` must come first"),
        };
        json!({ "code": code, "message": message })
    }
}
