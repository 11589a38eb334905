//! Declares the tokens of a grammar that has already been read and lowered.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::tree::{self, Declaration, Definition, Entry, Symbol, Token};
use crate::base::diagnostic::{Span, Spanned};
use crate::base::ids::{Id, IdVec};
use crate::grammar::{END, Format, Grammar, Lexeme, Matcher, ModeChange, ModeId, TokenId};

/// Returns each token as a rule spells it, and claims the names among those.
pub fn token_symbols(grammar: &Grammar, names: &mut Names) -> IdVec<TokenId, Symbol> {
    let symbol =
        |id: TokenId| match (&grammar.tokens[id].declared_name, &grammar.tokens[id].literal) {
            _ if Some(id) == grammar.error_token => Symbol::name("error"),
            _ if id == END => Symbol::name(names.claim("END_OF_INPUT")),
            (Some(name), _) => Symbol::name(names.claim(name)),
            (None, Some(text)) => Symbol::literal(text),
            (None, None) => match grammar.lexemes.iter().find(|lexeme| lexeme.token == Some(id)) {
                Some(lexeme) => Symbol::Matcher(lexeme.matcher.value.clone()),
                None => Symbol::name(&grammar.tokens[id].spelling),
            },
        };
    grammar.tokens.ids().map(symbol).collect()
}

/// Declares the `wanted` tokens and the lexer, without types or actions.
pub fn token_declarations(
    grammar: &Grammar,
    symbols: &IdVec<TokenId, Symbol>,
    wanted: &dyn Fn(TokenId) -> bool,
) -> Vec<Entry> {
    let entry = |declaration: Declaration| Entry::Declaration(declaration, Span::default());
    let mut entries = Vec::new();
    entries.extend(wanted(END).then(|| entry(Declaration::End(symbols[END].clone()))));
    if grammar.format == Format::Textbook {
        entries.push(entry(Declaration::Skip(Matcher::Regex(r"\s+".to_owned()), None)));
    }
    let bare = |id: TokenId| Token::named(symbols[id].clone());
    let with_display = |id: TokenId| {
        let token = &grammar.tokens[id];
        let differs = token.declared_name.as_ref().is_some_and(|name| *name != token.display);
        Token { display: differs.then(|| token.display.clone()), ..bare(id) }
    };
    let is_named = |id: &TokenId| grammar.tokens[*id].declared_name.is_some();
    let external = grammar
        .input_tokens()
        .filter(|&id| grammar.has_caller_tokens && wanted(id))
        .filter(is_named);
    entries.extend(external.map(|id| entry(Declaration::Token(with_display(id)))));

    let mut declared = FxHashSet::default();
    for lexeme in grammar.lexemes.iter() {
        let matcher = lexeme.matcher.value.clone();
        let mode_change = lexeme.mode_change.map(|change| match change {
            ModeChange::Push(mode) => tree::ModeChange::Push(mode_name(mode)),
            ModeChange::Pop => tree::ModeChange::Pop,
        });
        let is_default_mode = lexeme.mode.index() == 0;
        let declaration = entry(match lexeme.token {
            None => Declaration::Skip(matcher, mode_change),
            Some(id) if !declared.insert(id) => {
                Declaration::Token(Token { mode_change, ..bare(id) })
            }
            Some(id) if is_named(&id) => {
                let definition = Some(Definition::Matcher(matcher));
                Declaration::Token(Token { definition, mode_change, ..with_display(id) })
            }
            // The rules that use such a token declare it.
            Some(_) if mode_change.is_none() && is_default_mode => continue,
            Some(_) => {
                Declaration::Token(Token { mode_change, ..Token::named(Symbol::Matcher(matcher)) })
            }
        });
        let mode = Spanned { value: mode_name(lexeme.mode), span: Span::default() };
        match entries.last_mut() {
            _ if is_default_mode => entries.push(declaration),
            Some(Entry::Mode(last, block)) if last.value == mode.value => block.push(declaration),
            _ => entries.push(Entry::Mode(mode, vec![declaration])),
        }
    }

    for (id, token) in grammar.tokens.entries().filter(|(id, _)| wanted(*id)) {
        let symbol = || symbols[id].clone();
        entries.extend(token.soft.then(|| entry(Declaration::Soft(symbol()))));
        entries.extend(token.no_case.then(|| entry(Declaration::NoCase(symbol()))));
        entries.extend(token.preferred.then(|| entry(Declaration::Prefer(vec![symbol()]))));
    }
    let symbol_of = |lexeme: &Lexeme| match lexeme.token {
        Some(id) => symbols[id].clone(),
        None => Symbol::Matcher(lexeme.matcher.value.clone()),
    };
    let mut ranked = Vec::new();
    for lexeme in grammar.lexemes.iter() {
        for &lower in lexeme.outranks.iter().flatten() {
            let pair = vec![symbol_of(lexeme), symbol_of(&grammar.lexemes[lower])];
            ranked.extend((!ranked.contains(&pair)).then_some(pair));
        }
    }
    entries.extend(ranked.into_iter().map(|pair| entry(Declaration::PreferInOrder(pair))));
    entries
}

fn mode_name(mode: ModeId) -> String {
    if mode.index() == 0 { "Default".to_owned() } else { format!("Mode{}", mode.index()) }
}
