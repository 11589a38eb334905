//! The reader for Yacc and Bison files. It keeps what decides the tables, and the place of each
//! action; types and code are for another language.

mod directives;
mod faults;
#[cfg(feature = "cli")]
pub mod grmtools;
mod reader;
mod spelling;

use pest::Parser;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{self, Action, Alternative, Expression, File, Form, Format, Item, Name};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span, Spanned};
use crate::base::source::Source;

#[rustfmt::skip]
#[path = "yacc.pest.rs"]
mod derived;
use derived::{Rule, YaccParser};
use reader::{Pair, Reader, name};

/// A file that is not known to be grmtools' may still show that it is.
pub fn read(source: &Source, is_grmtools: bool, diagnostics: &mut Diagnostics) -> Option<File> {
    let parts: Vec<Pair<'_>> = match YaccParser::parse(Rule::file, &source.text) {
        Ok(mut pairs) => pairs.next()?.into_inner().collect(),
        Err(_) => {
            diagnostics.push(Diagnostic::error("the file is nested too deeply"));
            return None;
        }
    };
    diagnostics.check(faults::check_whole(&parts, source))?;
    let mut reader = Reader {
        source,
        diagnostics,
        file: File { format: Format::Yacc, ..File::default() },
        aliases: FxHashMap::default(),
        aliased: FxHashMap::default(),
        spellings: FxHashMap::default(),
        definitions: FxHashMap::default(),
        no_precedence: "NO_PRECEDENCE".to_owned(),
        characters: FxHashSet::default(),
        declared: FxHashMap::default(),
        default_precedence: true,
        mid_rules: 0,
        is_grmtools,
        bare_tokens: FxHashSet::default(),
    };
    let of_rule = |wanted: Rule| parts.iter().filter(move |part| part.as_rule() == wanted);
    // An alias may be used above its declaration, and may spell the same text as a character.
    for pair in parts.iter().flat_map(|part| part.clone().into_inner().flatten()) {
        match pair.as_rule() {
            Rule::character => drop(reader.characters.insert(spelling::unquote(pair.as_str()))),
            Rule::name => drop(reader.bare_tokens.insert(pair.as_str().to_owned())),
            _ => reader.is_grmtools |= shows_grmtools(&pair),
        }
    }
    while reader.bare_tokens.contains(&reader.no_precedence) {
        reader.no_precedence.push('_');
    }
    for head in of_rule(Rule::rule).filter_map(|rule| rule.clone().into_inner().next()) {
        reader.bare_tokens.remove(head.as_str());
    }
    of_rule(Rule::declaration).for_each(|pair| reader.token_declaration(pair.clone()));
    of_rule(Rule::declaration).for_each(|pair| reader.declaration(pair.clone()));
    of_rule(Rule::rule).for_each(|pair| reader.rule(pair.clone()));
    of_rule(Rule::declaration).for_each(|pair| reader.rules_without_alternatives(pair.clone()));
    let mut file = reader.file;
    if file.starts.is_empty() {
        let first = file.rules.iter().find(|rule| !rule.is_mid_rule);
        file.starts.extend(first.map(|rule| rule.name.clone()));
    }
    Some(file)
}

fn shows_grmtools(pair: &Pair<'_>) -> bool {
    let is_own_directive = || ["%grmtools", "%actiontype"].contains(&pair.as_str());
    pair.as_rule() == Rule::result || pair.as_rule() == Rule::directive && is_own_directive()
}

impl Reader<'_> {
    fn rule(&mut self, pair: Pair<'_>) {
        let mut head = Name::default();
        let mut before = Span::default();
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::name => {
                    head = name(&part);
                    before = head.span;
                }
                Rule::bar => before = part.as_span().into(),
                Rule::alternative => {
                    // One rule for each alternative puts mid-rule actions where Bison numbers them.
                    let alternatives = vec![self.alternative(part, before)];
                    self.file.rules.push(tree::Rule {
                        name: head.clone(),
                        alternatives,
                        ..tree::Rule::default()
                    });
                }
                _ => {}
            }
        }
    }

    fn alternative(&mut self, pair: Pair<'_>, before: Span) -> Alternative {
        let mut alternative = Alternative::default();
        let mut symbols = Vec::new();
        for part in pair.into_inner() {
            let is_symbol = matches!(part.as_rule(), Rule::name | Rule::character | Rule::string);
            if (is_symbol || part.as_rule() == Rule::code)
                && let Some(action) = alternative.action.take()
            {
                symbols.push(self.mid_rule(action));
            }
            match part.as_rule() {
                Rule::code => {
                    alternative.action =
                        Some(Action { block: part.as_span().into(), may_return: false });
                }
                Rule::prec => {
                    let symbol = part.into_inner().next().map(|symbol| self.ranked(&symbol));
                    if let Some(first) = std::mem::replace(&mut alternative.precedence, symbol) {
                        self.diagnostics.warning(
                            first.span,
                            "a later `%prec` replaces this one",
                            "remove one",
                        );
                    }
                }
                Rule::dprec => {
                    let span = part.as_span().into();
                    let value =
                        part.into_inner().next().and_then(|number| directives::number(&number));
                    alternative.dprec = value.map(|value| Spanned { value, span });
                }
                Rule::merge if self.file.settings.glr.is_some() => {
                    let help = "two readings of this are an error here; let `%dprec` choose one";
                    self.diagnostics.warning(
                        part.as_span().into(),
                        "`%merge` is not supported",
                        help,
                    );
                }
                Rule::predicate => {
                    let help =
                        "it is read as an action, and so rules out no parse; let `%dprec` choose";
                    self.diagnostics.warning(
                        part.as_span().into(),
                        "a predicate `%?{ }` is not supported",
                        help,
                    );
                }
                Rule::empty => alternative.span = part.as_span().into(),
                _ if is_symbol => symbols.push(self.symbol(&part)),
                _ => {}
            }
        }
        if alternative.span != Span::default() && !symbols.is_empty() {
            self.diagnostics.warning(
                alternative.span,
                "this alternative is not empty",
                "remove `%empty`",
            );
        }
        alternative.span = match (symbols.first(), symbols.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ if alternative.span == Span::default() => before,
            _ => alternative.span,
        };
        if !self.default_precedence && alternative.precedence.is_none() {
            let none = Spanned { value: self.no_precedence.clone(), span: alternative.span };
            self.declare(none.clone());
            alternative.precedence = Some(Expression::name(none));
        }
        let item =
            |symbol: Expression| Item { binding: None, subject: tree::Subject::Symbol(symbol) };
        alternative.items = symbols.into_iter().map(item).collect();
        alternative
    }

    /// What follows `%prec`, which makes it a token.
    fn ranked(&mut self, pair: &Pair<'_>) -> Expression {
        let symbol = self.symbol(pair);
        if let Form::Name(text, _) = &symbol.value
            && self.bare_tokens.contains(text)
        {
            self.file.implied.push(symbol.clone());
        }
        symbol
    }

    fn mid_rule(&mut self, action: Action) -> Expression {
        self.mid_rules += 1;
        let span = Span::new(action.block.start, action.block.start + 1);
        let name = Spanned { value: format!("$@{}", self.mid_rules), span };
        self.file.rules.push(tree::Rule {
            name: name.clone(),
            is_mid_rule: true,
            alternatives: vec![Alternative {
                span,
                action: Some(action),
                ..Alternative::default()
            }],
            ..tree::Rule::default()
        });
        Expression::name(name)
    }

    fn symbol(&mut self, pair: &Pair<'_>) -> Expression {
        let mut name = name(pair);
        self.diagnostics.check(self.source.require_decoded(name.span));
        if pair.as_rule() == Rule::name {
            match name.value.as_str() {
                "YYerror" => name.value = "error".to_owned(),
                "YYEOF" => name.value = self.file.end.get_or_insert(name.clone()).value.clone(),
                "YYUNDEF" => drop(self.declare(name.clone())),
                _ => {}
            }
            return Expression::name(name);
        }
        let text = spelling::unquote(pair.as_str());
        if self.is_grmtools && self.bare_tokens.contains(&text) {
            name.value = text;
            self.declare(name.clone());
            return Expression::name(name);
        }
        let is_respelled = pair.as_rule() == Rule::string
            && !self.aliases.contains_key(pair.as_str())
            && *self.spellings.entry(text.clone()).or_insert_with(|| name.value.clone())
                != name.value;
        let value = match self.aliases.get(pair.as_str()) {
            _ if pair.as_rule() == Rule::character || self.is_grmtools && !text.is_empty() => {
                Form::Literal(text)
            }
            Some(token) => token.clone(),
            // `"+"` and `'+'` are two tokens, so the string goes by its spelling.
            None if text.is_empty() || is_respelled || self.characters.contains(&text) => {
                self.declare(name.clone());
                return Expression::name(name);
            }
            None => Form::Literal(text),
        };
        Spanned { value, span: name.span }
    }

    /// Returns the index of the token's one declaration.
    fn declare(&mut self, name: Name) -> usize {
        let tokens = &mut self.file.tokens;
        *self.declared.entry(name.value.clone()).or_insert_with(|| {
            tokens.push(tree::TokenDeclaration {
                span: name.span,
                name: Some(name),
                ..Default::default()
            });
            tokens.len() - 1
        })
    }
}
