//! `lrbuild lsp`. One thread answers requests from each file's index, and two more check grammars:
//! one for faults, and one for the slow search that explains conflicts.

mod answers;
mod checks;
mod completion;
mod cursor;
mod documents;
mod event;
mod fixes;
mod hover;
mod index;
mod rename;
mod report;
mod semantic_tokens;
mod wire;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::pipeline::Options;
use documents::Workspace;
use event::Event;
use report::{Job, Report};
use wire::Refusal;

/// Conflicts are shown without their examples if those take longer than this.
const PATIENCE: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Running,
    Stopping,
}

struct Server {
    phase: Phase,
    options: Options,
    workspace: Workspace,
    jobs: Sender<Job>,
    /// Each change to a text starts a generation. The reports of earlier ones are dropped.
    generation: u64,
    report: Report,
    /// When to show a report that still lacks its examples.
    due: Option<Instant>,
    /// Each file's URI, version and diagnostics, as the client has them.
    published: FxHashMap<PathBuf, Value>,
    /// Requests for fixes that are still being searched for.
    waiting: Vec<Request>,
}

/// Returns whether the client said goodbye as the protocol asks.
pub fn serve(options: Options) -> bool {
    let (events, inbox) = mpsc::channel();
    let jobs = checks::start(&events, options.limits.stack_bytes());
    std::thread::spawn(move || wire::read_all(&events));
    let (workspace, report, published) = Default::default();
    let mut server = Server {
        phase: Phase::Starting,
        options,
        workspace,
        jobs,
        generation: 0,
        report,
        due: None,
        published,
        waiting: Vec::new(),
    };
    loop {
        let wait =
            server.due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()));
        match inbox.recv_timeout(wait) {
            Err(RecvTimeoutError::Timeout) => server.publish(),
            Err(RecvTimeoutError::Disconnected) | Ok(Event::Closed) => break,
            Ok(Event::Message(Message::Notification(note))) if note.method == "exit" => break,
            Ok(Event::Message(Message::Notification(note))) => {
                drop(catch_unwind(AssertUnwindSafe(|| server.note(&note))))
            }
            Ok(Event::Message(Message::Request(request))) => server.request(request),
            Ok(Event::Message(Message::Response(_))) => {}
            Ok(Event::Malformed(why)) => wire::refuse_message(&why),
            Ok(Event::Checked(report)) => server.take(report),
        }
    }
    server.phase == Phase::Stopping
}

impl Server {
    fn request(&mut self, request: Request) {
        let outcome = match (self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => Ok(self.initialize(&request.params)),
            (Phase::Starting, _) => {
                Err(Refusal(ErrorCode::ServerNotInitialized, "`initialize` comes first".to_owned()))
            }
            (Phase::Stopping, _) | (_, "initialize") => {
                Err(Refusal(ErrorCode::InvalidRequest, "it is too late for this".to_owned()))
            }
            (_, "shutdown") => {
                self.release_waiting(|_| true, ErrorCode::RequestCanceled);
                self.phase = Phase::Stopping;
                Ok(Value::Null)
            }
            (_, "textDocument/codeAction") if self.must_wait(&request.params) => {
                return self.waiting.push(request);
            }
            (_, method) => {
                let answer = || {
                    answers::answer(
                        &self.workspace,
                        &self.report,
                        &self.options,
                        method,
                        &request.params,
                    )
                };
                catch_unwind(AssertUnwindSafe(answer)).unwrap_or_else(|_| {
                    Err(Refusal(
                        ErrorCode::InternalError,
                        "lrbuild has a fault; please report it".to_owned(),
                    ))
                })
            }
        };
        wire::send(match outcome {
            Ok(result) => Response::new_ok(request.id, result),
            Err(Refusal(code, why)) => Response::new_err(request.id, code as i32, why),
        });
    }

    fn initialize(&mut self, parameters: &Value) -> Value {
        let folders = parameters["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|folder| &folder["uri"]);
        self.workspace.folders = folders
            .chain([&parameters["rootUri"]])
            .filter_map(Value::as_str)
            .map(documents::path_of)
            .collect();
        let features =
            parameters["initializationOptions"]["features"].as_array().into_iter().flatten();
        self.options.features.extend(features.filter_map(Value::as_str).map(str::to_owned));
        self.phase = Phase::Running;
        json!({ "capabilities": answers::capabilities(), "serverInfo": { "name": "lrbuild", "version": env!("CARGO_PKG_VERSION") } })
    }

    fn note(&mut self, Notification { method, params }: &Notification) -> Option<()> {
        let document = &params["textDocument"];
        match method.as_str() {
            _ if self.phase != Phase::Running => return None,
            "$/cancelRequest" => {
                self.release_waiting(
                    |request| json!(request.id) == params["id"],
                    ErrorCode::RequestCanceled,
                );
                return None;
            }
            "textDocument/didOpen" => self.workspace.open(
                document["uri"].as_str()?,
                document["text"].as_str()?,
                document["version"].clone(),
            ),
            "textDocument/didChange" => self.workspace.change(
                document["uri"].as_str()?,
                params["contentChanges"].as_array()?,
                document["version"].clone(),
            )?,
            "textDocument/didClose" => self.workspace.close(document["uri"].as_str()?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.find_includers()
            }
            _ => return None,
        }
        self.release_waiting(|_| true, ErrorCode::ContentModified);
        (self.generation, self.due) = (self.generation + 1, None);
        let (roots, open) = (self.workspace.roots(), self.workspace.open.clone());
        self.jobs
            .send(Job { generation: self.generation, options: self.options.clone(), roots, open })
            .ok()
    }

    /// Only a request for the fixes of a conflict waits for their search.
    fn must_wait(&self, parameters: &Value) -> bool {
        self.report.generation != self.generation
            || answers::findings_at(&self.workspace, &self.report, parameters)
                .any(|finding| finding.awaits_fixes)
    }

    fn release_waiting(&mut self, is_wanted: impl Fn(&Request) -> bool, code: ErrorCode) {
        for request in self.waiting.extract_if(.., |request| is_wanted(request)) {
            wire::send(Response::new_err(
                request.id,
                code as i32,
                "the request no longer stands".to_owned(),
            ));
        }
    }

    fn take(&mut self, report: Report) {
        if report.generation != self.generation {
            return;
        }
        self.report = report;
        if self.report.is_final {
            self.publish()
        } else {
            self.due = Some(Instant::now() + PATIENCE)
        }
        std::mem::take(&mut self.waiting).into_iter().for_each(|request| self.request(request));
    }

    /// Sends what has changed. A file that no open grammar holds any more loses its diagnostics.
    fn publish(&mut self) {
        self.due = None;
        let mut all: FxHashMap<PathBuf, Vec<&Value>> =
            self.workspace.open.keys().map(|path| (path.clone(), Vec::new())).collect();
        for finding in self.report.findings() {
            let known = all.entry(finding.path.clone()).or_default();
            known.extend((!known.contains(&&finding.diagnostic)).then_some(&finding.diagnostic));
        }
        let parameters = |(path, diagnostics): (PathBuf, Vec<&Value>)| {
            let mut parameters = json!({ "uri": documents::uri_in(&self.workspace.open, &path), "diagnostics": diagnostics });
            if let Some(document) =
                self.workspace.open.get(&path).filter(|document| document.version.is_i64())
            {
                parameters["version"] = document.version.clone();
            }
            (path, parameters)
        };
        let now: FxHashMap<PathBuf, Value> = all.into_iter().map(parameters).collect();
        let gone = self.published.iter().filter(|old| !now.contains_key(old.0));
        let cleared = gone.map(|(_, old)| json!({ "uri": old["uri"], "diagnostics": [] }));
        let changed = now
            .iter()
            .filter(|new| self.published.get(new.0) != Some(new.1))
            .map(|new| new.1.clone());
        cleared.chain(changed).for_each(|news| {
            wire::send(Notification::new("textDocument/publishDiagnostics".to_owned(), news))
        });
        self.published = now;
    }
}
