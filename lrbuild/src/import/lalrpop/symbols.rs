//! Writes symbols, through small `%inline` rules where a value would otherwise differ.

use super::terminals::{TEXT, spelled};
use super::types::UNIT;
use super::usage::key;
use super::{Importer, Meaning};
use crate::base::diagnostic::Span;
use crate::codegen::api::names::{camel_case, literal_word};
use crate::syntax::lalrpop::tree::{Form, Symbol, Terminal, selected};

/// What is asked of a symbol.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Nothing,
    /// A binding, which can also take a literal's text or `()`.
    Binding,
    /// A value that a group, a repeat or a parameter takes.
    Value,
}

pub struct Helper {
    wanted_name: String,
    name: String,
    pub span: Span,
    pub comment: Option<&'static str>,
    pub declaration: String,
}

impl Importer<'_> {
    /// The name of the helper, whose declaration goes on with `rest` after that name.
    fn helper(
        &mut self,
        wanted_name: &str,
        comment: Option<&'static str>,
        span: Span,
        rest: &str,
    ) -> String {
        if let Some(known) = self
            .helpers
            .iter()
            .find(|helper| helper.wanted_name == wanted_name && helper.declaration.ends_with(rest))
        {
            return known.name.clone();
        }
        let name = self.names.claim(wanted_name);
        let declaration = format!("%inline {name}{rest}");
        self.helpers.push(Helper {
            wanted_name: wanted_name.to_owned(),
            name: name.clone(),
            span,
            comment,
            declaration,
        });
        name
    }

    pub(super) fn symbol(&mut self, symbol: &Symbol, need: Need, rule: usize) -> String {
        let (span, inner_need) =
            (symbol.span, if need == Need::Nothing { need } else { Need::Value });
        let text = match &symbol.form {
            Form::Leaf(leaf) => match self.meaning(leaf, rule) {
                Meaning::Token(terminal) => return self.token(terminal, need, span),
                Meaning::Parameter(at) => {
                    let name = self.rules[rule].parameters[at].clone();
                    let is_bare = self.external.is_none()
                        && self.usage.tested.contains(&self.parameter(rule, at));
                    return if is_bare && need != Need::Nothing {
                        self.text_of(&name, span)
                    } else {
                        name
                    };
                }
                Meaning::Rule(index) => {
                    self.defined[self.rules[index].name.value.as_str()].1.clone()
                }
            },
            Form::Call(name, arguments) => self.call(name, arguments, rule),
            Form::Group(symbols) => self.group(symbols, inner_need, rule),
            Form::Repeat(inner, operator) => {
                let is_valued = *operator != '?' && self.usage.valued_repeats.contains(&key(inner));
                let text =
                    self.symbol(inner, if is_valued { Need::Value } else { inner_need }, rule);
                return if text.ends_with(['?', '*', '+']) {
                    format!("({text}){operator}")
                } else {
                    format!("{text}{operator}")
                };
            }
            Form::Start | Form::End | Form::Error => return self.special(symbol, need, rule),
        };
        let is_unit = || self.type_of(symbol, rule).is_some_and(|ty| ty == UNIT);
        let is_wrapped = matches!(&symbol.form, Form::Group(symbols) if !symbols.is_empty());
        if need == Need::Value && !is_wrapped && is_unit() {
            let comment =
                Some("A rule of type `()` has no value. With brackets around its type, it has.");
            return format!(
                "{}<{text}>",
                self.helper("Unit", comment, span, "<T>: (()) -> T => {};")
            );
        }
        text
    }

    fn text_of(&mut self, literal: &str, span: Span) -> String {
        let rest = format!("<T>: {TEXT} -> text:T => {{ text }};");
        format!(
            "{}<{literal}>",
            self.helper("Text", Some("A literal, with its text as its value."), span, &rest)
        )
    }

    fn token(&mut self, terminal: &Terminal, need: Need, span: Span) -> String {
        let Some(token) = self.terminals.get(terminal).cloned() else { return spelled(terminal) };
        match (need, &token.constructor) {
            _ if token.has_value => token.spelling,
            (Need::Binding | Need::Value, Some(constructor)) => {
                let word = if let Terminal::Literal(text) = terminal {
                    literal_word(text)
                } else {
                    camel_case(&token.spelling)
                };
                let rest = format!(": {} -> {} => {{ {constructor} }};", token.ty, token.spelling);
                let name = self.helper(&format!("{word}Token"), None, span, &rest);
                let conversions = self.external.iter().flat_map(|external| &external.conversions);
                let cfg = conversions
                    .filter(|one| one.terminal.value == *terminal)
                    .map(|one| self.cfg(&one.attributes))
                    .collect::<Vec<_>>();
                if let ([cfg], Some(helper)) = (
                    &cfg[..],
                    self.helpers
                        .iter_mut()
                        .find(|helper| helper.name == name && helper.declaration.starts_with('%')),
                ) {
                    helper.declaration.insert_str(0, cfg);
                }
                name
            }
            (Need::Value, None) => self.text_of(&token.spelling, span),
            _ => token.spelling,
        }
    }

    fn call(&mut self, name: &str, arguments: &[Symbol], rule: usize) -> String {
        let (callee, name) = self.defined[name].clone();
        let mut written = Vec::new();
        for (at, argument) in arguments
            .iter()
            .enumerate()
            .filter(|(at, _)| self.is_kept((callee, *at)))
            .collect::<Vec<_>>()
        {
            let is_tested = self.usage.tested.contains(&(callee, at));
            let is_valued = !is_tested && self.usage.valued_parameters.contains(&(callee, at));
            written.push(match &argument.form {
                Form::Leaf(leaf @ Terminal::Literal(_)) if is_tested => {
                    let is_renamed = self
                        .terminals
                        .get(leaf)
                        .is_some_and(|token| token.spelling != spelled(leaf));
                    if is_renamed && self.usage.parsed.contains(&(callee, at)) {
                        let help = "give the rule one parameter to test and another to parse";
                        self.output.differs(
                            argument.span,
                            "a name from `match` cannot be both tested and parsed",
                            help,
                        );
                    }
                    spelled(leaf)
                }
                _ => {
                    self.symbol(argument, if is_valued { Need::Value } else { Need::Nothing }, rule)
                }
            });
        }
        if written.is_empty() { name } else { format!("{name}<{}>", written.join(", ")) }
    }

    fn group(&mut self, symbols: &[Symbol], need: Need, rule: usize) -> String {
        let (chosen, mut words) = (selected(symbols), Vec::new());
        for (at, symbol) in symbols.iter().enumerate() {
            if need == Need::Value && chosen.contains(&at) {
                words.push(self.symbol(symbol, need, rule));
            } else if !symbol.is_place() {
                let text = self.symbol(symbol, Need::Nothing, rule);
                words.push(match need == Need::Value && self.may_have_value(symbol, rule) {
                    true => format!(
                        "{}<{text}>",
                        self.helper(
                            "Drop",
                            Some("A symbol without its value."),
                            symbol.span,
                            "<T> -> T;"
                        )
                    ),
                    false => text,
                });
            }
        }
        if let [only] = &words[..] { only.clone() } else { format!("({})", words.join(" ")) }
    }

    /// `@L`, `@R` or `!`.
    fn special(&mut self, symbol: &Symbol, need: Need, rule: usize) -> String {
        let ty = self.type_of(symbol, rule).unwrap_or_default();
        let converted = |offset: &str| match self.location_type().as_str() {
            "usize" => offset.to_owned(),
            _ => format!("{offset}.try_into().unwrap_or_default()"),
        };
        let (name, marker) = match symbol.form {
            Form::Start => ("Start", "@start"),
            Form::End => ("End", "@end"),
            _ if need == Need::Nothing => return "error".to_owned(),
            _ => {
                let rest = format!(
                    ": {ty}\n    -> fault:error => {{\n           let location = {};\n           let error = lalrpop_util::ParseError::InvalidToken {{ location }};\n           lalrpop_util::ErrorRecovery {{ error, dropped_tokens: Vec::new() }}\n       }};",
                    converted("fault.span().start")
                );
                let comment = Some(
                    "`error`, with the value that `!` had. It tells only the place; `fault` knows more.",
                );
                return self.helper("Recovery", comment, symbol.span, &rest);
            }
        };
        if need == Need::Binding && ty == "usize" {
            return marker.to_owned();
        }
        let rest = format!(": {ty} -> at:{marker} => {{ {} }};", converted("at"));
        self.helper(name, None, symbol.span, &rest)
    }

    /// Whether `.lr` might count it as having a value, when nothing is asked of it.
    pub(super) fn may_have_value(&self, symbol: &Symbol, rule: usize) -> bool {
        match &symbol.form {
            Form::Leaf(leaf) => match self.meaning(leaf, rule) {
                Meaning::Token(terminal) => {
                    self.terminals.get(terminal).is_some_and(|token| token.has_value)
                }
                _ => self.type_of(symbol, rule).is_none_or(|ty| ty != UNIT),
            },
            Form::Call(name, _) => {
                self.types[self.defined[name.as_str()].0].as_deref() != Some(UNIT)
            }
            Form::Group(symbols) => {
                symbols.iter().any(|inner| !inner.is_place() && self.may_have_value(inner, rule))
            }
            Form::Repeat(inner, _) => {
                self.usage.valued_repeats.contains(&key(inner)) || self.may_have_value(inner, rule)
            }
            Form::Start | Form::End => true,
            Form::Error => false,
        }
    }
}
