//! The statements in the scripts of Debian's `postgresql-15`, as tokens of PostgreSQL's grammar.

use std::collections::HashMap;
use std::fs;

use anyhow::{Context, Result};
use logos::{Lexer, Logos};
use lrbuild::internals::grammar::{Grammar, TokenId};

const FOLDERS: [&str; 2] = ["/usr/share/postgresql/15", "/usr/share/postgresql/15/extension"];

/// A keyword that is another token before one of some others.
const LOOKAHEADS: [(&str, &str, &[&str]); 4] = [
    ("NOT", "NOT_LA", &["BETWEEN", "IN_P", "LIKE", "ILIKE", "SIMILAR"]),
    ("NULLS_P", "NULLS_LA", &["FIRST_P", "LAST_P"]),
    ("WITH", "WITH_LA", &["TIME", "ORDINALITY"]),
    ("WITHOUT", "WITHOUT_LA", &["TIME"]),
];

/// logos would give a lifetime that it can see to the input.
type Name = &'static str;

#[derive(Logos)]
#[logos(skip r"\s+", skip r"/\*([^*]|\*+[^*/])*\*+/")]
// The second is a command to psql.
#[logos(skip(r"--[^\n]*|\\[^\n]*", allow_greedy = true, priority = 3))]
enum Piece {
    #[regex(r"[A-Za-z_][A-Za-z0-9_$]*")]
    Word,
    #[regex(r#""[^"]*"|@extschema@"#, |_| "IDENT")]
    #[regex(r"'([^']|'')*'|[Ee]'([^'\\]|''|\\[^\n])*'", |_| "SCONST")]
    #[regex(r"\$([A-Za-z_][A-Za-z0-9_]*)?\$", dollar_quoted)]
    #[regex(r"[0-9]+", |_| "ICONST")]
    #[regex(r"[0-9]*\.[0-9]+", |_| "FCONST")]
    #[regex(r"\$[0-9]+", |_| "PARAM")]
    Named(Name),
    #[regex(r"[~!@#^&|`?+*/%<>=-]+|::|:=|[,()\[\].;:]")]
    Sign,
}

fn dollar_quoted(lexer: &mut Lexer<'_, Piece>) -> Option<&'static str> {
    lexer.bump(lexer.remainder().find(lexer.slice())? + lexer.slice().len());
    Some("SCONST")
}

pub fn statements(grammar: &Grammar) -> Result<Vec<Vec<TokenId>>> {
    let ids: HashMap<&str, TokenId> =
        grammar.tokens.entries().map(|(id, token)| (token.name.as_str(), id)).collect();
    let known = |name: &str| ids.get_key_value(name).map(|entry| *entry.0);
    let mut paths = Vec::new();
    for folder in FOLDERS {
        let entries = fs::read_dir(folder).context("install Debian's postgresql-15")?;
        paths.extend(entries.flatten().map(|entry| entry.path()));
    }
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "sql"));
    paths.sort();
    let mut all = Vec::new();
    for path in paths {
        let (text, mut names) = (fs::read_to_string(&path)?, Vec::new());
        for (piece, span) in Piece::lexer(&text).spanned() {
            let spelling = text[span].to_uppercase();
            let piece = piece.ok().with_context(|| format!("{}: {spelling}?", path.display()))?;
            names.push(match (piece, spelling.as_str()) {
                (Piece::Named(name), _) => name,
                (Piece::Word, "PARAM") => "IDENT",
                (Piece::Word, word) => {
                    known(word).or(known(&format!("{word}_P"))).unwrap_or("IDENT")
                }
                (_, "::") => "TYPECAST",
                (_, ":=") => "COLON_EQUALS",
                (_, "=>") => "EQUALS_GREATER",
                (_, "<=") => "LESS_EQUALS",
                (_, ">=") => "GREATER_EQUALS",
                (_, "<>" | "!=") => "NOT_EQUALS",
                (_, sign) => known(sign).unwrap_or("Op"),
            });
        }
        for at in 1..names.len() {
            let applies =
                |rule: &&(&str, _, &[&str])| rule.0 == names[at - 1] && rule.2.contains(&names[at]);
            names[at - 1] = LOOKAHEADS.iter().find(applies).map_or(names[at - 1], |rule| rule.1);
        }
        let statements = names.split(|&name| name == ";").filter(|names| !names.is_empty());
        all.extend(statements.map(|names| names.iter().map(|name| ids[name]).collect()));
    }
    Ok(all)
}
