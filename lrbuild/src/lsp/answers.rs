//! The answers to requests.

use std::sync::Arc;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::checks::{Finding, Report};
use super::documents::{Document, Workspace, path_of, position, range};
use super::hover;
use super::index::{Class, Kind, Mention, Space};
use crate::base::diagnostic::{Diagnostics, Span};
use crate::build::load::is_lr;
use crate::format::format;
use crate::pipeline::Options;
use crate::syntax::lr::{DECLARING, INNER};

pub struct Refusal(pub ErrorCode, pub String);

/// In the order of their numbers.
const TOKEN_TYPES: [&str; 11] = [
    "comment",
    "string",
    "regexp",
    "number",
    "keyword",
    "function",
    "enumMember",
    "namespace",
    "typeParameter",
    "variable",
    "type",
];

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

/// A place in a file, with all the files that share its names. Its own is the first.
pub struct Cursor {
    pub family: Vec<Arc<Document>>,
    pub offset: usize,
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
        Ok(Cursor { family, offset })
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
                .filter(|one| wants_all || !one.1.is_definition)
                .map(|one| location((one.0, one.1.span)))
                .collect()
        }
        "textDocument/prepareRename" => {
            let cursor = cursor()?;
            cursor
                .renamable()
                .map_or(Value::Null, |mention| range(&cursor.family[0].source, mention.span))
        }
        "textDocument/rename" => cursor()?
            .rename(parameters["newName"].as_str().ok_or_else(|| invalid("a new name"))?)?,
        "textDocument/completion" => cursor()?.completions(),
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

/// Those that the range of a request touches.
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

impl Cursor {
    pub fn mention(&self) -> Option<&Mention> {
        let all = &self.family[0].index().mentions;
        let last = all[..all.partition_point(|mention| mention.span.start <= self.offset)].last();
        last.filter(|mention| self.offset <= mention.span.end)
    }

    /// All that stand for what the one at the cursor does.
    fn mentions(&self) -> impl Iterator<Item = (&Document, &Mention)> {
        let own = self.mention();
        let files = if own.is_some_and(|own| matches!(own.space, Space::Parameter(_))) {
            1
        } else {
            self.family.len()
        };
        let all = self.family[..files].iter().flat_map(|document| {
            document.index().mentions.iter().map(move |one| (&**document, one))
        });
        all.filter(move |(_, one)| {
            own.is_some_and(|own| (own.space, &own.name) == (one.space, &one.name))
        })
    }

    /// A literal, or a name of precedence, is defined by its first mention.
    pub fn definition(&self) -> Option<(&Document, Span)> {
        let is_implied =
            |one: &(&Document, &Mention)| one.1.space == Space::Literal || one.1.may_define;
        self.mentions()
            .find(|one| one.1.is_definition)
            .or_else(|| self.mentions().find(is_implied))
            .map(|one| (one.0, one.1.span))
    }

    fn renamable(&self) -> Option<&Mention> {
        self.mention()
            .filter(|mention| mention.space != Space::Literal && self.definition().is_some())
    }

    fn rename(&self, name: &str) -> Result<Value, Refusal> {
        let refuse = |why: String| Err(Refusal(ErrorCode::RequestFailed, why));
        let Some(own) = self.renamable() else {
            return refuse("only a rule, a token, a mode or a parameter can be renamed".to_owned());
        };
        let is_word = name.chars().all(|letter| letter == '_' || letter.is_alphanumeric())
            && name.starts_with(|first: char| !first.is_numeric());
        if !is_word || ["pub", "use", "mut", "error", "_"].contains(&name) {
            return refuse(format!("`{name}` cannot be a name"));
        }
        let mut all = self.family.iter().flat_map(|document| &document.index().mentions);
        let clashes = |one: &Mention| {
            one.space == own.space
                || own.space != Space::Mode
                    && matches!(one.space, Space::Symbol | Space::Parameter(_))
        };
        let is_other_parameter = |one: &Mention| {
            one.space != own.space
                && matches!((one.space, own.space), (Space::Parameter(_), Space::Parameter(_)))
        };
        if name != own.name
            && all.any(|one| {
                one.name == name
                    && (one.is_definition || one.may_define)
                    && clashes(one)
                    && !is_other_parameter(one)
            })
        {
            return refuse(format!("`{name}` is taken"));
        }
        let mut changes = json!({});
        for document in &self.family {
            let own = self.mentions().filter(|one| one.0.path == document.path);
            let edits: Vec<Value> = own.map(|one| document.edit(one.1.span, name)).collect();
            if !edits.is_empty() {
                changes[&document.uri] = edits.into();
            }
        }
        Ok(json!({ "changes": changes }))
    }

    fn completions(&self) -> Value {
        let (document, index) = (&self.family[0], self.family[0].index());
        let before = &document.source.text[..self.offset];
        let start =
            before.trim_end_matches(|letter: char| letter == '_' || letter.is_alphanumeric()).len();
        let is_inside = |span: &Span| span.start < self.offset && self.offset < span.end;
        let is_text = index.lexemes.iter().any(|one| match one.class {
            Class::Comment => {
                is_inside(&one.span) || one.span.end == self.offset && !before.ends_with("*/")
            }
            Class::String | Class::Pattern => is_inside(&one.span),
            _ => false,
        });
        let item = |name: &str, kind: u8| json!({ "label": name, "kind": kind, "textEdit": document.edit(Span::new(start, self.offset), name) });
        let words = |all: &mut dyn Iterator<Item = &str>| all.map(|word| item(word, 14)).collect();
        match before[..start].chars().next_back() {
            _ if is_text || index.code.iter().any(is_inside) => json!([]),
            Some('%') if is_lr(&document.path) => words(&mut DECLARING.into_iter().chain(INNER)),
            Some('@') if is_lr(&document.path) => {
                words(&mut ["span", "start", "end", "input"].into_iter())
            }
            _ => {
                let wants_mode = before[..start].trim_end().ends_with("%push");
                let defined = self.family.iter().flat_map(|file| {
                    file.index()
                        .definitions
                        .iter()
                        .map(|one| (file.source.slice(one.name), one.kind))
                });
                let mut names: Vec<(&str, u8)> = defined
                    .filter(|one| (one.1 == Kind::Mode) == wants_mode)
                    .map(|one| (one.0, [3, 20, 9][one.1 as usize]))
                    .collect();
                let own = index.declarations.iter().rfind(|one| one.start <= self.offset);
                let parameters = index.mentions.iter().filter(|one| {
                    one.is_definition
                        && own.is_some_and(|own| one.space == Space::Parameter(own.start))
                });
                names.extend(
                    parameters
                        .map(|one| (one.name.as_str(), 25))
                        .chain(wants_mode.then_some(("Default", 9))),
                );
                names.sort_unstable();
                names.dedup();
                names.into_iter().map(|(name, kind)| item(name, kind)).collect()
            }
        }
    }
}

/// Five numbers for each, and one for each line of a lexeme that has several. Code is left to the editor.
fn semantic_tokens(family: &[Arc<Document>]) -> Vec<usize> {
    let (source, index) = (&family[0].source, family[0].index());
    let defined = family.iter().flat_map(|file| {
        file.index().definitions.iter().map(|one| (file.source.slice(one.name), one.kind))
    });
    let rules: rustc_hash::FxHashSet<&str> =
        defined.filter(|one| one.1 == Kind::Rule).map(|one| one.0).collect();
    let (mut data, mut last, mut mentions) = (Vec::new(), [0, 0], index.mentions.iter().peekable());
    for lexeme in &index.lexemes {
        let mention = mentions.next_if(|mention| mention.span == lexeme.span);
        let name = match (lexeme.class, mention.map(|mention| mention.space)) {
            (Class::Comment, _) => "comment",
            (Class::String, _) => "string",
            (Class::Pattern, _) => "regexp",
            (Class::Number, _) => "number",
            (Class::Keyword, _) => "keyword",
            (_, Some(Space::Mode)) => "namespace",
            (_, Some(Space::Parameter(_))) => "typeParameter",
            (_, Some(_)) if rules.contains(source.slice(lexeme.span)) => "function",
            (_, Some(_)) => "enumMember",
            (Class::Binding, _) => "variable",
            (Class::Type, _) => "type",
            (Class::Word | Class::Sign | Class::Code, _) => continue,
        };
        let (kind, mut place) = (
            TOKEN_TYPES.iter().take_while(|known| **known != name).count(),
            position(source, lexeme.span.start),
        );
        for line in source.slice(lexeme.span).split('\n') {
            if !line.is_empty() {
                let column = place[1] - if place[0] == last[0] { last[1] } else { 0 };
                data.extend([
                    place[0] - last[0],
                    column,
                    line.encode_utf16().count(),
                    kind,
                    usize::from(mention.is_some_and(|one| one.is_definition)),
                ]);
                last = place;
            }
            place = [place[0] + 1, 0];
        }
    }
    data
}
