//! Messages on standard input and output. `lsp-server`'s own reader ends at the first that is
//! malformed, and trusts the length that it is told.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message};
use serde_json::json;

use super::event::Event;

/// No grammar that lrbuild takes needs a longer message.
const LONGEST_MESSAGE: u64 = 256 << 20;

/// The answer to a request that cannot be met: the protocol's code, and the reason.
pub struct Refusal(pub ErrorCode, pub String);

pub fn read_all(events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    while let Some(body) = read_body(&mut input) {
        let event = serde_json::from_slice(&body)
            .map_or_else(|why| Event::Malformed(why.to_string()), Event::Message);
        drop(events.send(event));
    }
    drop(events.send(Event::Closed));
}

/// Reads the next message. It passes over all that comes before a length, so that it finds its way
/// back after garbage.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut len = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_MESSAGE).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), len) {
            (Some((_, number)), _) => {
                len = number.trim().parse().ok().filter(|&len| len <= LONGEST_MESSAGE)
            }
            (None, Some(len)) if line.trim().is_empty() => {
                let mut body = Vec::new();
                return input.take(len).read_to_end(&mut body).ok().map(|_| body);
            }
            _ => {}
        }
    }
}

/// If the client no longer reads, it will close the input too.
pub fn send(message: impl Into<Message>) {
    drop(message.into().write(&mut io::stdout().lock()));
}

/// Answers what is no message. The answer has no id, which the crate's `Response` cannot say.
pub fn refuse_message(why: &str) {
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": { "code": ErrorCode::ParseError as i32, "message": why } }).to_string();
    let mut output = io::stdout().lock();
    drop(
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
            .and_then(|()| output.flush()),
    );
}
