//! The reader for Yacc and Bison files. It keeps what decides the tables, and the place of each
//! action; types and code are for another language.

mod directives;
mod faults;
mod spelling;

use pest::Parser;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{self, Action, Alternative, Expression, File, Form, Format, Item, Name};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span, Spanned};
use crate::base::source::Source;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/yacc/yacc.pest"]
struct YaccParser;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// What `%no-default-prec` gives to rules as their `%prec`.
const NO_PRECEDENCE: &str = "NO_PRECEDENCE";

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Option<File> {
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
        characters: FxHashSet::default(),
        declared: FxHashMap::default(),
        default_precedence: true,
        mid_rules: 0,
        is_grmtools: false,
        bare_tokens: FxHashSet::default(),
    };
    let of_rule = |wanted: Rule| parts.iter().filter(move |part| part.as_rule() == wanted);
    // An alias may be used above its declaration, and may spell the same text as a character.
    for pair in parts.iter().flat_map(|part| part.clone().into_inner().flatten()) {
        match pair.as_rule() {
            Rule::character => drop(reader.characters.insert(spelling::unquote(pair.as_str()))),
            Rule::name => drop(reader.bare_tokens.insert(pair.as_str().to_owned())),
            Rule::result => reader.is_grmtools = true,
            Rule::directive => {
                reader.is_grmtools |= ["%grmtools", "%actiontype"].contains(&pair.as_str())
            }
            _ => {}
        }
    }
    for head in of_rule(Rule::rule).filter_map(|rule| rule.clone().into_inner().next()) {
        reader.bare_tokens.remove(head.as_str());
    }
    of_rule(Rule::declaration).for_each(|pair| reader.token_declaration(pair.clone()));
    of_rule(Rule::declaration).for_each(|pair| reader.declaration(pair.clone()));
    of_rule(Rule::rule).for_each(|pair| reader.rule(pair.clone()));
    let mut file = reader.file;
    if file.starts.is_empty() {
        let first = file.rules.iter().find(|rule| !rule.is_mid_rule);
        file.starts.extend(first.map(|rule| rule.name.clone()));
    }
    Some(file)
}

struct Reader<'a> {
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
    file: File,
    /// The token that each string stands for.
    aliases: FxHashMap<String, Form>,
    characters: FxHashSet<String>,
    /// Indices into the file's tokens. Yacc lets a token be declared many times.
    declared: FxHashMap<String, usize>,
    default_precedence: bool,
    mid_rules: usize,
    /// There `'A'`, `"A"` and `A` are one token.
    is_grmtools: bool,
    /// The names that head no rule.
    bare_tokens: FxHashSet<String>,
}

fn name(pair: &Pair<'_>) -> Name {
    Spanned { value: pair.as_str().to_owned(), span: pair.as_span().into() }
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
                    alternative.precedence = part.into_inner().next().map(|s| self.symbol(&s))
                }
                Rule::empty => alternative.span = part.as_span().into(),
                _ if is_symbol => symbols.push(self.symbol(&part)),
                _ => {}
            }
        }
        alternative.span = match (symbols.first(), symbols.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ if alternative.span == Span::default() => before,
            _ => alternative.span,
        };
        if !self.default_precedence && alternative.precedence.is_none() {
            let none = Spanned { value: NO_PRECEDENCE.to_owned(), span: alternative.span };
            self.declare(none.clone());
            alternative.precedence = Some(Expression::name(none));
        }
        let item = |symbol: Expression| Item { binding: None, expression: Some(symbol) };
        alternative.items = symbols.into_iter().map(item).collect();
        alternative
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
        let value = match self.aliases.get(&text) {
            _ if pair.as_rule() == Rule::character || self.is_grmtools && !text.is_empty() => {
                Form::Literal(text)
            }
            Some(token) => token.clone(),
            // `"+"` and `'+'` are two tokens, so the string goes by its spelling.
            None if text.is_empty() || self.characters.contains(&text) => {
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
