//! Prints a Yacc or textbook grammar as `.lr`, with the same automaton.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::graph::components;
use crate::base::ids::Id;
use crate::base::source::Source;
use crate::grammar::sets::productive;
use crate::grammar::{Algorithm, END, TokenId};
use crate::import::notation::{Alternative, Names, lr_rule, paragraphs, token_declarations};
use crate::pipeline::Analysis;
use crate::syntax::tree::{self, Expression, File, Form, Quoted, Raw};

pub fn import(
    source: &Source,
    file: &File,
    analysis: &Analysis,
    diagnostics: &mut Diagnostics,
) -> String {
    let grammar = &analysis.grammar;
    let mut names = Names::default();
    let tokens = names.claim_tokens(grammar);
    let ranked = file.precedence.iter().flat_map(|line| &line.symbols).filter_map(key_of).collect();
    let mut printer = Printer {
        source,
        names,
        known: FxHashMap::default(),
        ranked,
        unranked: None,
        is_general: analysis.table.is_general,
    };
    let declared = grammar
        .tokens
        .entries()
        .filter_map(|(id, token)| Some((token.declared_name.as_deref()?, id)));
    let token_ids: FxHashMap<&str, TokenId> =
        declared.chain(file.end.iter().map(|end| (end.value.as_str(), END))).collect();
    printer.known.extend(
        token_ids.iter().map(|(name, id)| ((*name).to_owned(), tokens[id.index()].clone())),
    );

    let rules = productive_rules(file, analysis);
    let mut used: FxHashSet<TokenId> = FxHashSet::default();
    for alternative in rules.iter().flat_map(|(_, alternatives)| alternatives) {
        alternative.expressions().for_each(|item| {
            item.walk(&mut |inner| used.extend(name_of(inner).and_then(|name| token_ids.get(name))))
        });
    }
    let precedence = file.precedence.iter().filter(|line| !line.symbols.is_empty()).map(|line| {
        let symbols: Vec<String> =
            line.symbols.iter().map(|symbol| printer.expression(symbol)).collect();
        format!("{} {};\n", line.associativity.directive(), symbols.join(" "))
    });
    let mut parts = vec![
        settings(analysis),
        token_declarations(grammar, &tokens, &|id| used.contains(&id)).join("\n"),
        precedence.collect(),
    ];
    let mut texts = Vec::new();
    for (name, alternatives) in in_conflict_order(rules, analysis, diagnostics) {
        let is_start = file.starts.iter().any(|start| start.value == name);
        let head = format!("{}{}", if is_start { "pub " } else { "" }, printer.name(name));
        texts.push(lr_rule(
            &head,
            &alternatives
                .into_iter()
                .map(|alternative| printer.alternative(alternative))
                .collect::<Vec<_>>(),
        ));
    }
    parts.extend(printer.unranked.map(|name| format!("%token {name};")));
    let is_short = |text: &String| text.lines().count() == 1;
    parts.extend(texts.chunk_by(|a, b| is_short(a) && is_short(b)).map(<[String]>::concat));
    paragraphs(parts)
}

/// The lines that accept the conflicts that it has.
pub fn expectations(analysis: &Analysis) -> Vec<String> {
    let counts = analysis.table.core_conflict_counts();
    let expected = [("%expect", counts.shift_reduce), ("%expect_rr", counts.reduce_reduce)];
    let needed = expected.into_iter().filter(|line| line.1 > 0);
    needed.map(|(directive, count)| format!("{directive} {count};")).collect()
}

fn settings(analysis: &Analysis) -> String {
    let algorithm = (analysis.algorithm != Algorithm::Ielr)
        .then(|| format!("%algorithm {};\n", analysis.algorithm.keyword()));
    let expected = expectations(analysis).into_iter().map(|line| line + "\n");
    algorithm
        .into_iter()
        .chain(analysis.grammar.settings.glr.map(|_| "%glr;\n".to_owned()))
        .chain(expected)
        .chain(analysis.grammar.error_token.map(|_| "%recover;\n".to_owned()))
        .collect()
}

/// Whether it is a name, and its text.
fn key_of(expression: &Expression) -> Option<(bool, &str)> {
    match &expression.value {
        Form::Literal(text) => Some((false, text)),
        _ => Some((true, name_of(expression)?)),
    }
}

fn name_of(expression: &Expression) -> Option<&str> {
    if let Form::Name(name, _) = &expression.value { Some(name) } else { None }
}

type Rules<'a> = Vec<(&'a str, Vec<&'a tree::Alternative>)>;

/// One rule for each name. What derives nothing is left out, since `.lr` refuses it.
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
        let derives_text = |alternative: &&tree::Alternative| {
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

struct Printer<'a> {
    source: &'a Source,
    names: Names,
    known: FxHashMap<String, String>,
    ranked: FxHashSet<(bool, &'a str)>,
    /// The token through which `%prec` takes a rule's precedence away, if one does.
    unranked: Option<String>,
    /// Otherwise `%dprec` does nothing.
    is_general: bool,
}

impl Printer<'_> {
    fn name(&mut self, name: &str) -> String {
        self.known.entry(name.to_owned()).or_insert_with(|| self.names.claim(name)).clone()
    }

    fn alternative(&mut self, alternative: &tree::Alternative) -> Alternative {
        let mut words: Vec<String> =
            alternative.expressions().map(|item| self.expression(item)).collect();
        words.extend(words.is_empty().then(|| "%empty".to_owned()));
        let is_ranked =
            |symbol: &Expression| key_of(symbol).is_some_and(|key| self.ranked.contains(&key));
        match &alternative.precedence {
            Some(symbol) if is_ranked(symbol) => {
                words.push(format!("%prec {}", self.expression(symbol)))
            }
            Some(_) if alternative.expressions().any(is_ranked) => {
                words.push(format!(
                    "%prec {}",
                    self.unranked.get_or_insert_with(|| self.names.claim("_NO_PRECEDENCE"))
                ));
            }
            _ => {}
        }
        let dprec = alternative.dprec.as_ref().filter(|_| self.is_general);
        words.extend(dprec.map(|dprec| format!("%dprec {}", dprec.value)));
        (
            words.join(" "),
            alternative.action.map(|action| self.source.slice(action.block).to_owned()),
        )
    }

    fn expression(&mut self, expression: &Expression) -> String {
        let mut operand = |inner: &Expression| match inner.value {
            Form::Optional(_) | Form::Repeat { .. } => format!("({})", self.expression(inner)),
            _ => self.expression(inner),
        };
        match &expression.value {
            Form::Optional(item) => operand(item) + "?",
            Form::Repeat { item, may_be_empty, .. } => {
                operand(item) + if *may_be_empty { "*" } else { "+" }
            }
            Form::Name(name, _) => self.name(name),
            Form::Literal(text) => Quoted(text).to_string(),
            Form::Regex(text) => Raw(text).to_string(),
            Form::Group(sequences) => {
                let sequence = |sequence: &tree::Sequence| {
                    sequence
                        .items
                        .iter()
                        .map(|item| self.expression(item))
                        .collect::<Vec<_>>()
                        .join(" ")
                };
                format!("({})", sequences.iter().map(sequence).collect::<Vec<_>>().join(" | "))
            }
        }
    }
}
