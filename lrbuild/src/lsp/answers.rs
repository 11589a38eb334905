//! The answers to requests.

use std::sync::Arc;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::completion::completions;
use super::cursor::Cursor;
use super::documents::{Document, Workspace, path_of, range};
use super::hover;
use super::rename::{renamable, rename};
use super::report::{Finding, Report};
use super::semantic_tokens::{TOKEN_TYPES, semantic_tokens};
use super::wire::Refusal;
use crate::base::diagnostic::{Diagnostics, Span};
use crate::build::load::is_lr;
use crate::format::format;
use crate::pipeline::Options;

pub fn capabilities() -> Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "completionProvider": { "triggerCharacters": ["%", "@"] },
        "hoverProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "documentFormattingProvider": true,
        "semanticTokensProvider": { "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": ["definition"] }, "full": true },
    })
}

pub fn answer(
    workspace: &Workspace,
    report: &Report,
    options: &Options,
    method: &str,
    parameters: &Value,
) -> Result<Value, Refusal> {
    let invalid =
        |what: &str| Refusal(ErrorCode::InvalidParams, format!("the request needs {what}"));
    let path = parameters["textDocument"]["uri"].as_str().map(path_of);
    let family = || {
        path.as_ref()
            .map(|path| workspace.family(path))
            .filter(|all| all.first().map(|own| &own.path) == path.as_ref())
            .ok_or_else(|| invalid("a document that is open"))
    };
    let cursor = || {
        let family = family()?;
        let offset =
            family[0].offset(&parameters["position"]).ok_or_else(|| invalid("a position"))?;
        Ok(Cursor::new(family, offset))
    };
    let location = |(document, span): (&Document, Span)| json!({ "uri": document.uri, "range": range(&document.source, span) });
    Ok(match method {
        "textDocument/definition" => {
            let cursor = cursor()?;
            let includes = cursor.family[0].includes();
            let included = includes.iter().find(|one| one.0.range().contains(&cursor.offset));
            let file = included
                .and_then(|one| cursor.family.iter().find(|document| document.path == one.1));
            file.map(|file| (&**file, Span::default()))
                .or(cursor.definition())
                .map_or(Value::Null, |place| json!([location(place)]))
        }
        "textDocument/references" => {
            let (cursor, wants_all) =
                (cursor()?, parameters["context"]["includeDeclaration"] != false);
            cursor
                .mentions()
                .into_iter()
                .filter(|one| wants_all || !one.1.is_definition)
                .map(|one| location((one.0, one.1.span)))
                .collect()
        }
        "textDocument/prepareRename" => {
            let cursor = cursor()?;
            renamable(&cursor)
                .map_or(Value::Null, |mention| range(&cursor.family[0].source, mention.span))
        }
        "textDocument/rename" => {
            let (cursor, name) = (cursor()?, parameters["newName"].as_str());
            rename(&cursor, name.ok_or_else(|| invalid("a new name"))?)
                .map_err(|why| Refusal(ErrorCode::RequestFailed, why))?
        }
        "textDocument/completion" => completions(&cursor()?),
        "textDocument/hover" => {
            hover::describe(&cursor()?, workspace, report, options).unwrap_or_default()
        }
        "textDocument/documentSymbol" => {
            let document = &family()?[0];
            let symbol = |(name, kind, span, whole)| json!({ "name": name, "kind": kind, "range": range(&document.source, whole), "selectionRange": range(&document.source, span) });
            symbols(document).map(symbol).collect()
        }
        "workspace/symbol" => {
            let query = parameters["query"].as_str().unwrap_or_default().to_lowercase();
            let mut all: Vec<Arc<Document>> =
                workspace.open.keys().flat_map(|path| workspace.family(path)).collect();
            all.sort_by(|one, other| one.path.cmp(&other.path));
            all.dedup_by(|one, other| one.path == other.path);
            let found = all
                .iter()
                .flat_map(|document| symbols(document).map(move |symbol| (document, symbol)));
            let found = found.filter(|(_, symbol)| symbol.0.to_lowercase().contains(&query));
            found.map(|(document, (name, kind, span, _))| json!({ "name": name, "kind": kind, "location": location((document, span)) })).collect()
        }
        "textDocument/codeAction" => findings_at(workspace, report, parameters)
            .flat_map(|finding| finding.actions.clone())
            .collect(),
        "textDocument/formatting" => {
            let document = &family()?[0];
            let (source, start) = (&document.source, document.start());
            let text = is_lr(&document.path)
                .then(|| format(source, &options.limits, &mut Diagnostics::default()))
                .flatten();
            let edits = text.map(|text| {
                (text != source.text[start..])
                    .then(|| document.edit(Span::new(start, source.text.len()), &text))
            });
            edits.map_or(Value::Null, |edit| edit.into_iter().collect())
        }
        "textDocument/semanticTokens/full" => json!({ "data": semantic_tokens(&family()?) }),
        _ => {
            return Err(Refusal(
                ErrorCode::MethodNotFound,
                format!("lrbuild does not answer `{method}`"),
            ));
        }
    })
}

/// The findings that the range of a request touches.
pub fn findings_at<'a>(
    workspace: &Workspace,
    report: &'a Report,
    parameters: &'a Value,
) -> impl Iterator<Item = &'a Finding> {
    let path = parameters["textDocument"]["uri"]
        .as_str()
        .map(path_of)
        .filter(|path| workspace.open.contains_key(path));
    let line = |range: &Value, end: &str| range[end]["line"].as_u64();
    report.findings().filter(move |finding| {
        let (own, asked) = (&finding.diagnostic["range"], &parameters["range"]);
        Some(&finding.path) == path.as_ref()
            && line(own, "start") <= line(asked, "end")
            && line(asked, "start") <= line(own, "end")
    })
}

/// Each name, the protocol's number for its kind, its place and that of its declaration.
fn symbols(document: &Document) -> impl Iterator<Item = (&str, u8, Span, Span)> {
    document.index().definitions.iter().map(|one| {
        (document.source.slice(one.name), [12, 22, 3][one.kind as usize], one.name, one.whole)
    })
}
