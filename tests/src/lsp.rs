//! A client of `lrbuild lsp`. It panics if the server ends, or is silent for a minute.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

pub struct Client {
    server: Child,
    inbox: Receiver<Value>,
    last_number: u64,
    /// By URI, what was last published.
    published: HashMap<String, Value>,
}

pub fn uri(path: &Path) -> String {
    format!("file://{}", path.display()).replace(' ', "%20")
}

pub fn path_of(uri: &str) -> PathBuf {
    uri.trim_start_matches("file://").replace("%20", " ").into()
}

fn read(input: &mut impl BufRead) -> Option<Value> {
    let header: Vec<String> =
        input.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let mut body = vec![0; header.first()?.strip_prefix("Content-Length: ")?.parse().ok()?];
    input.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Client {
    pub fn start(program: &Path, folder: &Path) -> Self {
        let mut command = Command::new(program);
        let mut server = command
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .expect("it starts");
        let (mut output, (outbox, inbox)) =
            (BufReader::new(server.stdout.take().expect("it is piped")), mpsc::channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|message| outbox.send(message))
        });
        let mut client = Self { server, inbox, last_number: 0, published: HashMap::new() };
        client.ask("initialize", &json!({ "rootUri": uri(folder), "capabilities": {} }));
        client.tell("initialized", &json!({}));
        client
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().expect("it is piped").write_all(bytes).expect("it reads");
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn tell(&mut self, method: &str, parameters: &Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string());
    }

    pub fn receive(&mut self) -> Value {
        let message = self.inbox.recv_timeout(Duration::from_secs(60)).expect("the server speaks");
        if let Some(uri) = message["params"]["uri"].as_str() {
            self.published.insert(uri.to_owned(), message["params"].clone());
        }
        message
    }

    /// Returns the result, or else the error.
    pub fn ask(&mut self, method: &str, parameters: &Value) -> Value {
        self.last_number += 1;
        self.send(&json!({ "jsonrpc": "2.0", "id": self.last_number, "method": method, "params": parameters }).to_string());
        loop {
            let message = self.receive();
            if message["id"] == self.last_number {
                return message.get("error").unwrap_or(&message["result"]).clone();
            }
        }
    }

    /// Waits until what is published for a file passes the test, and returns its diagnostics.
    pub fn until(&mut self, path: &Path, is_ready: impl Fn(&Value) -> bool) -> Vec<Value> {
        loop {
            match self.published.get(&uri(path)).filter(|news| is_ready(news)) {
                Some(news) => return news["diagnostics"].as_array().cloned().unwrap_or_default(),
                None => drop(self.receive()),
            }
        }
    }

    pub fn open(&mut self, path: &Path, text: &str) -> Vec<Value> {
        self.last_number += 1;
        let version = self.last_number;
        self.tell(
            "textDocument/didOpen",
            &json!({ "textDocument": { "uri": uri(path), "version": version, "text": text } }),
        );
        self.until(path, |news| news["version"] == version)
    }

    /// It does not wait. Returns the new version.
    pub fn change(&mut self, path: &Path, change: &Value) -> u64 {
        self.last_number += 1;
        let document = json!({ "uri": uri(path), "version": self.last_number });
        self.tell(
            "textDocument/didChange",
            &json!({ "textDocument": document, "contentChanges": [change] }),
        );
        self.last_number
    }

    pub fn replace(&mut self, path: &Path, text: &str) -> Vec<Value> {
        let version = self.change(path, &json!({ "text": text }));
        self.until(path, |news| news["version"] == version)
    }

    /// It must end well, with no complaint: a panic that it caught would leave one.
    pub fn stop(mut self) {
        self.ask("shutdown", &Value::Null);
        self.tell("exit", &Value::Null);
        let complaints = std::io::read_to_string(self.server.stderr.take().expect("it is piped"))
            .expect("it is text");
        assert_eq!(
            (complaints.as_str(), self.server.wait().expect("it ran").code()),
            ("", Some(0))
        );
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.kill().and_then(|()| self.server.wait()));
    }
}
