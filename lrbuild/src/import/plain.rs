//! Writes a Yacc or textbook grammar as `.lr`, with the same automaton.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Names;
use super::printer::print;
use super::tokens::{token_declarations, token_symbols};
use super::tree::{self, Action, Declaration, Entry, Item, Rule, Symbol, Token};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span, Spanned};
use crate::base::graph::components;
use crate::base::source::Source;
use crate::grammar::sets::productive;
use crate::grammar::{Algorithm, END, Matcher, TokenId};
use crate::pipeline::Analysis;
use crate::syntax::tree::{Alternative, Expression, File, Form, Sequence};

pub fn import(
    source: &Source,
    file: &File,
    analysis: &Analysis,
    diagnostics: &mut Diagnostics,
) -> String {
    let grammar = &analysis.grammar;
    let mut names = Names::default();
    let tokens = token_symbols(grammar, &mut names);
    let ranked = file.precedence.iter().flat_map(|line| &line.symbols).filter_map(key_of).collect();
    let mut translator = Translator {
        source,
        names,
        known: FxHashMap::default(),
        ranked,
        unranked: None,
        is_generalised: analysis.table.is_generalised,
    };
    let declared = grammar
        .tokens
        .entries()
        .filter_map(|(id, token)| Some((token.declared_name.as_deref()?, id)));
    let token_ids: FxHashMap<&str, TokenId> =
        declared.chain(file.end.iter().map(|end| (end.value.as_str(), END))).collect();
    translator
        .known
        .extend(token_ids.iter().map(|(name, id)| ((*name).to_owned(), tokens[*id].to_string())));

    let rules = productive_rules(file, analysis);
    let mut used: FxHashSet<TokenId> = FxHashSet::default();
    for alternative in rules.iter().flat_map(|(_, alternatives)| alternatives) {
        alternative.expressions().for_each(|item| {
            item.walk(&mut |inner| used.extend(name_of(inner).and_then(|name| token_ids.get(name))))
        });
    }
    let declare = |declaration: Declaration| Entry::Declaration(declaration, Span::default());
    let mut entries: Vec<Entry> = settings(analysis).into_iter().map(declare).collect();
    entries.push(Entry::BlankLine);
    entries.extend(token_declarations(grammar, &tokens, &|id| used.contains(&id)));
    entries.push(Entry::BlankLine);
    for line in file.precedence.iter().filter(|line| !line.symbols.is_empty()) {
        let symbols = line.symbols.iter().map(|symbol| translator.symbol(symbol)).collect();
        entries.push(declare(Declaration::Precedence(line.associativity, symbols)));
    }
    let rule = |(name, alternatives): (&str, Vec<&Alternative>)| {
        Entry::Rule(Rule {
            is_start: file.starts.iter().any(|start| start.value == name),
            name: translator.name(name),
            alternatives: alternatives.into_iter().map(|one| translator.alternative(one)).collect(),
            ..Rule::default()
        })
    };
    let rules: Vec<Entry> =
        in_conflict_order(rules, analysis, diagnostics).into_iter().map(rule).collect();
    entries.push(Entry::BlankLine);
    entries.extend(translator.unranked.map(|name| declare(Declaration::Token(Token::named(name)))));
    entries.push(Entry::BlankLine);
    entries.extend(rules);
    print(&tree::File { is_wrapped: false, entries }, &analysis.limits).text
}

/// Returns the declarations that accept the grammar's conflicts.
pub fn expectations(analysis: &Analysis) -> Vec<Declaration> {
    let counts = analysis.table.core_conflict_counts();
    let (shift_reduce, reduce_reduce) = (counts.shift_reduce, counts.reduce_reduce);
    let mut all = Vec::new();
    all.extend((shift_reduce > 0).then_some(Declaration::ExpectShiftReduce(shift_reduce)));
    all.extend((reduce_reduce > 0).then_some(Declaration::ExpectReduceReduce(reduce_reduce)));
    all
}

fn settings(analysis: &Analysis) -> Vec<Declaration> {
    let algorithm = Some(analysis.algorithm).filter(|&algorithm| algorithm != Algorithm::Ielr);
    let mut all = Vec::from_iter(algorithm.map(Declaration::Algorithm));
    all.extend(analysis.grammar.settings.glr.map(|_| Declaration::Glr));
    all.extend(expectations(analysis));
    all.extend(analysis.grammar.error_token.map(|_| Declaration::Recover));
    all
}

/// Returns whether the symbol is a name, and its text.
fn key_of(expression: &Expression) -> Option<(bool, &str)> {
    match &expression.value {
        Form::Literal(text) => Some((false, text)),
        _ => Some((true, name_of(expression)?)),
    }
}

fn name_of(expression: &Expression) -> Option<&str> {
    if let Form::Name(name, _) = &expression.value { Some(name) } else { None }
}

type Rules<'a> = Vec<(&'a str, Vec<&'a Alternative>)>;

/// Gathers one rule for each name. What derives nothing is left out, since `.lr` refuses it.
fn productive_rules<'a>(file: &'a File, analysis: &Analysis) -> Rules<'a> {
    let derives = productive(&analysis.grammar);
    let barren: FxHashSet<&str> = analysis
        .grammar
        .nonterminals
        .entries()
        .filter(|(id, _)| !derives[*id])
        .map(|(_, rule)| rule.name.as_str())
        .collect();
    let (mut rules, mut places): (Rules<'a>, FxHashMap<&str, usize>) = Default::default();
    for rule in file.rules.iter().filter(|rule| !barren.contains(rule.name.value.as_str())) {
        let place = *places.entry(&rule.name.value).or_insert(rules.len());
        rules.extend((place == rules.len()).then(|| (rule.name.value.as_str(), Vec::new())));
        let derives_text = |alternative: &&Alternative| {
            alternative.expressions().filter_map(name_of).all(|name| !barren.contains(name))
        };
        rules[place].1.extend(rule.alternatives.iter().filter(derives_text));
    }
    rules
}

/// Gathering a name's alternatives moves them, but the earlier rule must still win each conflict.
fn in_conflict_order<'a>(
    mut rules: Rules<'a>,
    analysis: &Analysis,
    diagnostics: &mut Diagnostics,
) -> Rules<'a> {
    let grammar = &analysis.grammar;
    let places: FxHashMap<&str, usize> =
        rules.iter().enumerate().map(|(place, rule)| (rule.0, place)).collect();
    let mut must_follow = vec![Vec::new(); rules.len()];
    for conflict in analysis.table.conflicts().filter(|conflict| !conflict.survivors.shift) {
        let place = |&rule| {
            places.get(grammar.nonterminals[grammar.productions[rule].lhs].name.as_str()).copied()
        };
        let mut rivals = conflict.survivors.reductions.iter().filter_map(place);
        let winner = rivals.next();
        rivals.for_each(|loser| must_follow[loser].extend(winner));
    }
    let order = components(&must_follow);
    for tangle in order.iter().filter(|component| component.len() > 1) {
        let message = format!(
            "a reduce/reduce conflict of `{}` may now be settled the other way",
            rules[tangle[0]].0
        );
        diagnostics.push(
            Diagnostic::warning(message)
                .help("`.lr` keeps a rule's alternatives together, and here their order mattered"),
        );
    }
    order.into_iter().flatten().map(|place| std::mem::take(&mut rules[place])).collect()
}

struct Translator<'a> {
    source: &'a Source,
    names: Names,
    known: FxHashMap<String, String>,
    ranked: FxHashSet<(bool, &'a str)>,
    /// If a `%prec` takes the precedence of a production away, it does so through this token.
    unranked: Option<Symbol>,
    /// Without `%glr`, a `%dprec` does nothing and is left out.
    is_generalised: bool,
}

impl Translator<'_> {
    fn name(&mut self, name: &str) -> String {
        self.known.entry(name.to_owned()).or_insert_with(|| self.names.claim(name)).clone()
    }

    fn alternative(&mut self, alternative: &Alternative) -> tree::Alternative {
        let items = alternative.expressions().map(|one| Item::unbound(self.symbol(one), one.span));
        let items = items.collect();
        let is_ranked =
            |symbol: &Expression| key_of(symbol).is_some_and(|key| self.ranked.contains(&key));
        let precedence = match &alternative.precedence {
            Some(symbol) if is_ranked(symbol) => Some(self.symbol(symbol)),
            Some(_) if alternative.expressions().any(is_ranked) => {
                let claim = || Symbol::name(self.names.claim("_NO_PRECEDENCE"));
                Some(self.unranked.get_or_insert_with(claim).clone())
            }
            _ => None,
        };
        let code = alternative.action.map(|action| self.source.slice(action.block));
        tree::Alternative {
            items,
            precedence: precedence.map(|value| Spanned { value, span: alternative.span }),
            dprec: alternative
                .dprec
                .as_ref()
                .filter(|_| self.is_generalised)
                .map(|dprec| dprec.value),
            action: code.map(|code| Action::Foreign(code.to_owned())),
            span: alternative.span,
            ..tree::Alternative::default()
        }
    }

    fn symbol(&mut self, expression: &Expression) -> Symbol {
        match &expression.value {
            Form::Optional(item) => Symbol::Repeat(Box::new(self.symbol(item)), '?'),
            Form::Repeat { item, may_be_empty, .. } => {
                Symbol::Repeat(Box::new(self.symbol(item)), if *may_be_empty { '*' } else { '+' })
            }
            Form::Name(name, _) => Symbol::name(self.name(name)),
            Form::Literal(text) => Symbol::literal(text),
            Form::Regex(text) => Symbol::Matcher(Matcher::Regex(text.clone())),
            Form::Group(sequences) => {
                let sequence =
                    |one: &Sequence| one.items.iter().map(|item| self.symbol(item)).collect();
                Symbol::Group(sequences.iter().map(sequence).collect())
            }
        }
    }
}
