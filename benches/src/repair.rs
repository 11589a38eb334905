//! Repairing Lua files with synthetic faults, beside grmtools with the same rules and the same faults.

use std::collections::HashMap;

use anyhow::{Context, Result, anyhow, ensure};
use cfgrammar::NewlineCache;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrbuild::internals::grammar::{Grammar, Symbol};
use lrbuild_tests::lua::{DEBIAN_FOLDERS, mutate, tokens};
use lrbuild_tests::{Random, analyse};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{LexParseError, Lexeme, RTParserBuilder, RecoveryKind};

use crate::lua::{ours, sources};
use crate::lua_lexer::Token;
use crate::measure::{Target, row, time};
use crate::yacc;

const FAULTY_FILES: usize = 2000;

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

pub fn run() -> Result<()> {
    let analysis = analyse("lua.lr", include_str!("../../grammars/lua.lr"), None)?;
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let grammar: YaccGrammar<u32> = YaccGrammar::new(kind, &for_grmtools(&analysis.grammar))
        .map_err(|errors| anyhow!("{errors:?}"))?;
    let (_, table) = lrtable::from_yacc(&grammar, lrtable::Minimiser::Pager)
        .map_err(|error| anyhow!("{error:?}"))?;
    ensure!(table.conflicts().is_none(), "grmtools finds conflicts");
    let numbers: HashMap<&str, u32> =
        grammar.tokens_map().into_iter().map(|(name, index)| (name, index.0)).collect();
    // It gets the quickest lexer and builds no tree, which both favour it.
    let grmtools = |text: &str| {
        let lexemes = crate::lua_lexer::tokens(text).map(|token| {
            let (start, token, end) = token.ok()?;
            let name = match token {
                Token::Name(_) => "NAME",
                Token::Number(_) => "NUMBER",
                Token::String(text) => {
                    if text.starts_with('[') {
                        "LONG_STRING"
                    } else {
                        "STRING"
                    }
                }
                _ => &text[start..end],
            };
            Some(Ok(DefaultLexeme::new(numbers[name], start, end - start)))
        });
        let lexer = LRNonStreamingLexer::<DefaultLexerTypes<u32>>::new(
            text,
            lexemes.collect::<Option<_>>()?,
            NewlineCache::new(),
        );
        let (_, errors) = RTParserBuilder::new(&grammar, &table)
            .recoverer(RecoveryKind::CPCTPlus)
            .parse_map(&lexer, &|_| (), &|_, _| ());
        Some((errors.iter().all(|error| matches!(error, LexParseError::ParseError(error) if !error.repairs().is_empty())), errors.len()))
    };

    let texts = sources(&DEBIAN_FOLDERS)?;
    let (mut random, mut count) = (Random(9), 0);
    // For each tool: files parsed to the end, errors, errors where both reached the end, and seconds.
    let mut totals = [[0.0; 4]; 2];
    while count < FAULTY_FILES {
        let text = &texts[random.below(texts.len())];
        let (spans, edits) = (tokens(text), 1 + random.below(3));
        let Some(faulty) = (!spans.is_empty())
            .then(|| mutate(&mut random, text, &spans, edits))
            .filter(|text| ours::parse_chunk(text).is_err())
        else {
            continue;
        };
        let (mut our_outcome, mut their_outcome) = ((false, 0), None);
        let our_time = time(|| {
            let (tree, errors) = ours::recover_chunk(&faulty);
            our_outcome = (tree.is_some(), errors.len());
            tree
        });
        let their_time = time(|| their_outcome = grmtools(&faulty));
        let outcomes = [
            (our_outcome, our_time),
            (their_outcome.context("a fault broke a token")?, their_time),
        ];
        let both_ended = f64::from(outcomes.iter().all(|outcome| outcome.0.0));
        for (total, ((ended, errors), seconds)) in totals.iter_mut().zip(outcomes) {
            *total = [
                total[0] + f64::from(ended),
                total[1] + errors as f64,
                total[2] + both_ended * errors as f64,
                total[3] + seconds,
            ];
        }
        count += 1;
    }
    let ([ours, theirs], workload) = (totals, format!("{FAULTY_FILES} faulty Lua files"));
    row(&workload, "parsed to the end, %", 100.0 * ours[0] / count as f64, Target::AtLeast(98.4));
    row(
        &workload,
        "parsed to the end by grmtools, %",
        100.0 * theirs[0] / count as f64,
        Target::None,
    );
    row(&workload, "errors reported", ours[1], Target::AtMost(theirs[1]));
    row(&workload, "errors where both reach the end", ours[2], Target::AtMost(theirs[2]));
    row(&workload, "grmtools ÷ lrbuild", theirs[3] / ours[3], Target::AtLeast(1.0));
    Ok(())
}
