//! grmtools' repair, on the rules of `lua.lr`. It gets the quickest lexer and builds no tree.

use std::collections::HashMap;

use anyhow::{Result, anyhow, ensure};
use cfgrammar::NewlineCache;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrbuild::internals::grammar::{Grammar, Symbol};
use lrbuild_tests::analyse;
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{LexParseError, Lexeme, ParseRepair, RTParserBuilder, RecoveryKind};
use lrtable::StateTable;

use crate::yacc;

pub struct Grmtools {
    grammar: YaccGrammar<u32>,
    table: StateTable<u32>,
    numbers: HashMap<String, u32>,
}

pub struct Run<'a> {
    pub has_ended: bool,
    pub errors: usize,
    /// Of the tokens after the repairs that it chose.
    pub kinds: Vec<&'a str>,
}

/// The expanded rules of `lua.lr`, in the notation of grmtools.
fn for_grmtools(grammar: &Grammar) -> String {
    let spell = |symbol: Symbol| {
        symbol
            .nonterminal()
            .map_or_else(|| format!("'{}'", grammar.name(symbol)), |rule| format!("r{}", rule.0))
    };
    let start = spell(Symbol::Nonterminal(grammar.starts[0]));
    let (lines, rules) =
        (yacc::precedence_lines(grammar, &spell, "%nonassoc"), yacc::rules(grammar, &spell));
    format!("%start {start}\n%avoid_insert 'NUMBER' 'STRING' 'LONG_STRING'\n{lines}%%\n{rules}")
}

/// The name of the token with this text.
pub fn kind_of(text: &str) -> &str {
    const KEYWORDS: &str = " and break do else elseif end false for function goto if in local nil not or repeat \
        return then true until while ";
    match text.as_bytes() {
        [b'"' | b'\'', ..] => "STRING",
        [b'[', _, ..] => "LONG_STRING",
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => "NUMBER",
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] if !KEYWORDS.split(' ').any(|word| word == text) => {
            "NAME"
        }
        _ => text,
    }
}

impl Grmtools {
    pub fn new() -> Result<Self> {
        let analysis = analyse("lua.lr", include_str!("../../grammars/lua.lr"), None)?;
        let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
        let grammar: YaccGrammar<u32> = YaccGrammar::new(kind, &for_grmtools(&analysis.grammar))
            .map_err(|errors| anyhow!("{errors:?}"))?;
        let (_, table) = lrtable::from_yacc(&grammar, lrtable::Minimiser::Pager)
            .map_err(|error| anyhow!("{error:?}"))?;
        ensure!(table.conflicts().is_none(), "grmtools finds conflicts");
        let numbers =
            grammar.tokens_map().into_iter().map(|(name, index)| (name.to_owned(), index.0));
        Ok(Self { numbers: numbers.collect(), grammar, table })
    }

    /// `None` if some text is no token.
    pub fn repair(&self, text: &str) -> Option<Run<'_>> {
        let lexemes = crate::lua_lexer::tokens(text).map(|token| {
            let (start, token, end) = token.ok()?;
            let is_name = matches!(token, crate::lua_lexer::Token::Name(_));
            let name = if is_name { "NAME" } else { kind_of(&text[start..end]) };
            Some(Ok(DefaultLexeme::new(self.numbers[name], start, end - start)))
        });
        let lexemes: Vec<_> = lexemes.collect::<Option<_>>()?;
        let read: Vec<DefaultLexeme<u32>> = lexemes.iter().flatten().copied().collect();
        let lexer =
            LRNonStreamingLexer::<DefaultLexerTypes<u32>>::new(text, lexemes, NewlineCache::new());
        let parser =
            RTParserBuilder::new(&self.grammar, &self.table).recoverer(RecoveryKind::CPCTPlus);
        let (_, errors) = parser.parse_map(&lexer, &|_| (), &|_, _| ());
        let is_repaired = |error: &_| matches!(error, LexParseError::ParseError(error) if !error.repairs().is_empty());
        let (mut rest, mut shifted) = (read.into_iter().peekable(), Vec::new());
        for error in &errors {
            let LexParseError::ParseError(error) = error else { continue };
            let is_before =
                |lexeme: &DefaultLexeme<u32>| lexeme.span().start() < error.lexeme().span().start();
            shifted.extend(
                std::iter::from_fn(|| rest.next_if(is_before)).map(|lexeme| lexeme.tok_id()),
            );
            for repair in error.repairs().first().into_iter().flatten() {
                match repair {
                    ParseRepair::Insert(token) => shifted.push(token.0),
                    ParseRepair::Delete(_) => drop(rest.next()),
                    ParseRepair::Shift(_) => {
                        shifted.extend(rest.next().map(|lexeme| lexeme.tok_id()))
                    }
                }
            }
        }
        shifted.extend(rest.map(|lexeme| lexeme.tok_id()));
        let kinds =
            shifted.into_iter().filter_map(|id| self.grammar.token_name(cfgrammar::TIdx(id)));
        Some(Run {
            has_ended: errors.iter().all(is_repaired),
            errors: errors.len(),
            kinds: kinds.collect(),
        })
    }
}
