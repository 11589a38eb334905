//! The reader for `.lalrpop` files. They mean more than the surface tree can say, so they have a tree
//! of their own, which the importer translates.

pub mod tree;

use pest::Parser;

use super::expectation::{mismatch, offset_of};
use super::lr::{find_unclosed, raw_value, split_rust, unescape};
use super::tree::Name;
use crate::base::diagnostic::{Diagnostic, Span, Spanned};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;
use tree::{
    Action, Alternative, Attribute, Condition, Conversion, Entry, External, Form, Grammar, Header,
    Item, Selection, Symbol, Terminal, Type, TypePart,
};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/lalrpop/lalrpop.pest"]
struct LalrpopParser;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Read<T> = Result<T, Diagnostic>;

pub fn read(source: &Source, limits: &Limits) -> Read<Grammar> {
    let parse = |entry_rule| {
        LalrpopParser::parse(entry_rule, &source.text).map_err(|error| syntax_error(&error, source))
    };
    let (reader, mut grammar) = (Reader { limits }, Grammar::default());
    for pair in parse(Rule::file)?.flat_map(Pair::into_inner) {
        match pair.as_rule() {
            Rule::module_attribute => grammar.module_attributes.push(span(&pair)),
            Rule::attribute => grammar.header.attributes.push(attribute(pair)?),
            Rule::header => reader.header(pair, &mut grammar.header)?,
            Rule::import => grammar.items.push(Item::Use(span(&pair))),
            Rule::lexer => grammar.items.push(lexer(pair)?),
            Rule::external => grammar.items.push(Item::External(reader.external(pair)?)),
            Rule::rule => grammar.items.push(Item::Rule(reader.rule(pair)?)),
            _ => {}
        }
    }
    for pair in parse(Rule::comments)?.flat_map(Pair::into_inner) {
        match pair.as_rule() {
            Rule::found => grammar.comments.push(pair.as_span().into()),
            _ => source.require_decoded(pair.as_span().into())?,
        }
    }
    Ok(grammar)
}

fn syntax_error(error: &pest::error::Error<Rule>, source: &Source) -> Diagnostic {
    let start = offset_of(error);
    let found = split_rust(&source.text[start..]).first().map(|token| token.span.moved(start));
    let end = source.text.trim_end().len();
    let found = found.unwrap_or(Span::new(end, end));
    let undecoded = source.require_decoded(found).err();
    undecoded
        .or_else(|| find_unclosed(source))
        .unwrap_or_else(|| mismatch(error, describe, found, &source.text))
}

fn describe(kind: Rule) -> Option<&'static str> {
    Some(match kind {
        Rule::header | Rule::grammar_word => "`grammar;`",
        Rule::rule => "a rule",
        Rule::name | Rule::word | Rule::meta | Rule::formal | Rule::generic | Rule::parameter => {
            "a name"
        }
        Rule::symbol | Rule::alternative | Rule::group | Rule::call => "a symbol",
        Rule::entry | Rule::conversion => "a terminal",
        Rule::literal => "a string",
        Rule::rust_type => "a type",
        Rule::code => "Rust code",
        Rule::associated | Rule::type_word => "`type`",
        Rule::enumeration | Rule::enum_word => "`enum`",
        Rule::comparison => "`==`, `!=`, `~~` or `!~`",
        Rule::arrow => "`=>`",
        Rule::colon => "`:`",
        Rule::comma => "`,`",
        Rule::equals => "`=`",
        Rule::semicolon => "`;`",
        Rule::greater => "`>`",
        Rule::block | Rule::left_brace => "`{`",
        Rule::right_brace => "`}`",
        Rule::right_bracket => "`]`",
        Rule::right_paren => "`)`",
        _ => return None,
    })
}

/// Without the blanks and the comments that a pair may have at its ends.
fn span(pair: &Pair<'_>) -> Span {
    let (start, text) = (pair.as_span().start(), pair.as_str());
    if pair.as_rule() == Rule::escape || !text.contains(char::is_whitespace) && !text.contains('/')
    {
        return pair.as_span().into();
    }
    let tokens = split_rust(text);
    tokens
        .first()
        .zip(tokens.last())
        .map(|(first, last)| first.span.to(last.span))
        .unwrap_or_default()
        .moved(start)
}

fn name(pair: &Pair<'_>) -> Name {
    let text = pair.as_str();
    Spanned {
        value: text.strip_prefix("r#").unwrap_or(text).trim_matches('`').to_owned(),
        span: span(pair),
    }
}

fn string(pair: &Pair<'_>) -> Read<Spanned<String>> {
    Ok(Spanned { value: unescape(pair.as_str(), pair.as_span().start())?, span: span(pair) })
}

fn terminal(pair: &Pair<'_>) -> Read<Terminal> {
    Ok(match pair.as_rule() {
        Rule::literal => Terminal::Literal(string(pair)?.value),
        Rule::regex => Terminal::Regex(raw_value(pair.as_str()).to_owned()),
        _ => Terminal::Name(name(pair).value),
    })
}

fn parts_of<'a>(pair: &Pair<'a>, wanted: Rule) -> impl Iterator<Item = Pair<'a>> + use<'a> {
    pair.clone().into_inner().filter(move |part| part.as_rule() == wanted)
}

fn attribute(pair: Pair<'_>) -> Read<Attribute> {
    let first =
        |wanted: Rule| pair.clone().into_inner().flatten().find(|part| part.as_rule() == wanted);
    Ok(Attribute {
        span: span(&pair),
        name: first(Rule::word).map(|word| name(&word).value).unwrap_or_default(),
        value: first(Rule::literal).map(|text| string(&text)).transpose()?.map(|text| text.value),
    })
}

fn attributes(pair: &Pair<'_>) -> Read<Vec<Attribute>> {
    parts_of(pair, Rule::attribute).map(attribute).collect()
}

fn lexer(pair: Pair<'_>) -> Read<Item> {
    let entry = |entry: Pair<'_>| {
        let parts: Vec<Pair<'_>> = entry.clone().into_inner().collect();
        let (first, last) = (&parts[0], &parts[parts.len() - 1]);
        let value = match last.as_rule() {
            Rule::catch_all => Entry::Others,
            Rule::skip => Entry::Token(terminal(first)?, None),
            _ => Entry::Token(terminal(first)?, Some(terminal(last)?)),
        };
        Ok(Spanned { value, span: span(&entry) })
    };
    let blocks = parts_of(&pair, Rule::block)
        .map(|block| parts_of(&block, Rule::entry).map(entry).collect());
    Ok(Item::Lexer(Spanned { value: blocks.collect::<Read<_>>()?, span: span(&pair) }))
}

struct Reader<'a> {
    limits: &'a Limits,
}

impl Reader<'_> {
    fn header(&self, pair: Pair<'_>, header: &mut Header) -> Read<()> {
        header.span = span(&pair);
        header.generics =
            parts_of(&pair, Rule::generic).map(|part| part.as_str().to_owned()).collect();
        for parameter in parts_of(&pair, Rule::parameter) {
            let name =
                parts_of(&parameter, Rule::name).map(|name| name.as_str().to_owned()).collect();
            header.parameters.push((name, self.type_in(&parameter)?.unwrap_or_default()));
        }
        for predicate in parts_of(&pair, Rule::predicate) {
            let mut types = parts_of(&predicate, Rule::rust_type).map(|ty| self.ty(ty));
            let mut next = || types.next().unwrap_or(Ok(Type::new()));
            header.predicates.push(Spanned { value: (next()?, next()?), span: span(&predicate) });
        }
        Ok(())
    }

    fn external(&self, pair: Pair<'_>) -> Read<External> {
        let mut external = External { span: span(&pair), ..External::default() };
        for associated in parts_of(&pair, Rule::associated) {
            let name = parts_of(&associated, Rule::name).map(|part| name(&part)).next();
            external.types.extend(name.zip(self.type_in(&associated)?));
        }
        for enumeration in parts_of(&pair, Rule::enumeration) {
            external.enumeration = self.type_in(&enumeration)?;
            for conversion in parts_of(&enumeration, Rule::conversion) {
                let parts: Vec<Pair<'_>> = conversion.clone().into_inner().collect();
                let [.., name, _, code] = &parts[..] else { continue };
                let terminal = Spanned { value: terminal(name)?, span: span(name) };
                external.conversions.push(Conversion {
                    attributes: attributes(&conversion)?,
                    terminal,
                    pattern: span(code),
                });
            }
        }
        Ok(external)
    }

    fn rule(&self, pair: Pair<'_>) -> Read<tree::Rule> {
        let (span, attributes, ty) = (span(&pair), attributes(&pair)?, self.type_in(&pair)?);
        let mut rule = tree::Rule { span, attributes, ty, ..tree::Rule::default() };
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::visibility => rule.visibility = Some(self::span(&part)),
                Rule::name | Rule::macro_name | Rule::escape => rule.name = name(&part),
                Rule::formal => rule.parameters.push(name(&part).value),
                Rule::alternative => rule.alternatives.push(self.alternative(part)?),
                _ => {}
            }
        }
        Ok(rule)
    }

    fn alternative(&self, pair: Pair<'_>) -> Read<Alternative> {
        let mut alternative = Alternative {
            span: span(&pair),
            attributes: attributes(&pair)?,
            ..Alternative::default()
        };
        let mut is_fallible = false;
        for part in pair.into_inner() {
            let span = span(&part);
            match part.as_rule() {
                Rule::symbol => alternative.symbols.push(self.symbol(part, 0)?),
                Rule::condition => {
                    let parts: Vec<Pair<'_>> = part.into_inner().collect();
                    let operator = parts[2].as_str().to_owned();
                    alternative.condition = Some(Condition {
                        parameter: name(&parts[1]),
                        operator,
                        operand: string(&parts[3])?,
                    });
                }
                // `=>@L` gives what a last `<@L>` would.
                kind @ (Rule::next_start | Rule::last_end) => {
                    alternative
                        .symbols
                        .iter_mut()
                        .for_each(|symbol| symbol.selection = Selection::None);
                    let form = if kind == Rule::next_start { Form::Start } else { Form::End };
                    alternative.symbols.push(Symbol { span, selection: Selection::Chosen, form });
                }
                Rule::fallible => is_fallible = true,
                Rule::code => alternative.action = Some(Action { code: span, is_fallible }),
                _ => {}
            }
        }
        Ok(alternative)
    }

    fn symbol(&self, pair: Pair<'_>, mut depth: usize) -> Read<Symbol> {
        depth += 1 + parts_of(&pair, Rule::operator).count();
        if depth > self.limits.get(Limit::Nesting) {
            let start = pair.as_span().start();
            let help = "give an inner part a rule of its own";
            return Err(self.limits.refusal(Limit::Nesting).at(Span::new(start, start)).help(help));
        }
        let mut selection =
            if pair.as_str().starts_with('<') { Selection::Chosen } else { Selection::None };
        let mut symbol =
            Symbol { span: span(&pair), selection: Selection::None, form: Form::Error };
        for part in pair.into_inner() {
            let inner = || {
                parts_of(&part, Rule::symbol)
                    .map(|inner| self.symbol(inner, depth))
                    .collect::<Read<_>>()
            };
            symbol.form = match part.as_rule() {
                Rule::pattern => {
                    selection = Selection::Bound(
                        part.as_str().split_whitespace().collect::<Vec<_>>().join(" "),
                    );
                    continue;
                }
                Rule::literal | Rule::regex | Rule::name | Rule::escape => {
                    Form::Leaf(terminal(&part)?)
                }
                Rule::call => Form::Call(
                    parts_of(&part, Rule::macro_name).map(|part| name(&part).value).collect(),
                    inner()?,
                ),
                Rule::group => Form::Group(inner()?),
                Rule::operator => {
                    Form::Repeat(Box::new(symbol.clone()), part.as_str().parse().unwrap_or('?'))
                }
                Rule::start => Form::Start,
                Rule::end => Form::End,
                _ => continue,
            };
        }
        Ok(Symbol { selection, ..symbol })
    }

    fn type_in(&self, pair: &Pair<'_>) -> Read<Option<Type>> {
        parts_of(pair, Rule::rust_type).next().map(|ty| self.ty(ty)).transpose()
    }

    fn ty(&self, pair: Pair<'_>) -> Read<Type> {
        let (mut parts, mut start) = (Type::new(), pair.as_span().start());
        for of in parts_of(&pair, Rule::type_of) {
            parts.push(TypePart::Text(Span::new(start, of.as_span().start())));
            for symbol in parts_of(&of, Rule::symbol) {
                parts.push(TypePart::Of(self.symbol(symbol, 0)?));
            }
            start = of.as_span().end();
        }
        parts.push(TypePart::Text(Span::new(start, pair.as_span().end())));
        Ok(parts)
    }
}
