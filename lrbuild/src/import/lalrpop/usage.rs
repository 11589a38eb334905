//! Finds whose values are used, and which literals reach each parameter.
//!
//! LALRPOP gives every symbol a value and selects among them, where `.lr` gives literals none and
//! takes all the rest. Only a value that is used must be made to agree. Equal repeats and equal
//! arguments must then agree everywhere, or one rule would become two that conflict.

use super::importer::{Importer, Meaning, Parameter, Usage};
use super::terminals::spelled;
use crate::import::code::Code;
use crate::syntax::lalrpop::tree::{Form, Selection, Symbol, Terminal, selected};

impl Usage<'_> {
    fn size(&self) -> usize {
        let literals: usize = self.literals.values().map(Vec::len).sum();
        self.valued_parameters.len()
            + self.tested.len()
            + self.parsed.len()
            + self.valued_repeats.len()
            + literals
    }
}

/// Returns a text that is the same for all the symbols that LALRPOP takes as one.
pub fn key(symbol: &Symbol) -> String {
    let parts: Vec<String> = symbol
        .parts()
        .iter()
        .map(|part| {
            format!("{}{}", if part.selection == Selection::None { "" } else { "<" }, key(part))
        })
        .collect();
    let head = match &symbol.form {
        Form::Leaf(leaf) => spelled(leaf),
        Form::Call(name, _) => name.clone(),
        Form::Group(_) => String::new(),
        Form::Repeat(_, operator) => operator.to_string(),
        Form::Start => "@L".to_owned(),
        Form::End => "@R".to_owned(),
        Form::Error => "!".to_owned(),
    };
    format!("{head}({})", parts.join(" "))
}

impl<'a> Importer<'a> {
    pub(super) fn find_usage(&mut self) {
        let rules = self.rules.clone();
        for (index, rule) in rules.iter().enumerate() {
            let (own, ty) = (
                self.defined[rule.name.value.as_str()].0,
                Code::new(self.types[index].clone().unwrap_or_default()),
            );
            for (at, name) in rule.parameters.iter().enumerate() {
                let is_tested = rule
                    .alternatives
                    .iter()
                    .flat_map(|one| &one.condition)
                    .any(|test| test.parameter.value == *name);
                self.usage.tested.extend(is_tested.then_some((own, at)));
                self.usage.valued_parameters.extend(ty.has(name).then_some((own, at)));
            }
        }
        let mut before = usize::MAX;
        while before != self.usage.size() {
            before = self.usage.size();
            for (index, rule) in rules.iter().enumerate() {
                for (number, alternative) in rule.alternatives.iter().enumerate() {
                    for (at, symbol) in alternative.symbols.iter().enumerate() {
                        let plan = &self.plans[index][number];
                        self.visit(
                            symbol,
                            plan.bindings[at].is_some() && !plan.only_tested.contains(&at),
                            index,
                        );
                    }
                }
            }
        }
        for terminal in &self.usage.valued_tokens {
            if let Some(token) =
                self.terminals.get_mut(terminal).filter(|_| self.external.is_some())
            {
                token.has_value |= token.constructor.is_none();
            }
        }
    }

    pub(super) fn parameter(&self, rule: usize, at: usize) -> Parameter {
        (self.defined[self.rules[rule].name.value.as_str()].0, at)
    }

    fn visit(&mut self, symbol: &'a Symbol, is_valued: bool, rule: usize) {
        match &symbol.form {
            Form::Leaf(leaf) => match self.meaning(leaf, rule) {
                Meaning::Parameter(at) => {
                    self.usage.parsed.insert(self.parameter(rule, at));
                    self.usage
                        .valued_parameters
                        .extend(is_valued.then_some(self.parameter(rule, at)));
                }
                Meaning::Token(terminal) => {
                    self.usage.tokens.entry(terminal).or_insert(symbol.span);
                    self.usage.valued_tokens.extend(is_valued.then_some(terminal));
                }
                Meaning::Rule(_) => {}
            },
            Form::Call(name, arguments) => {
                let callee = self.defined[name.as_str()].0;
                arguments
                    .iter()
                    .enumerate()
                    .for_each(|(at, argument)| self.pass(argument, (callee, at), rule));
            }
            Form::Group(symbols) => {
                let chosen = selected(symbols);
                symbols.iter().enumerate().for_each(|(at, inner)| {
                    self.visit(inner, is_valued && chosen.contains(&at), rule)
                });
            }
            Form::Repeat(inner, '?') => self.visit(inner, is_valued, rule),
            Form::Repeat(inner, _) => {
                self.usage.valued_repeats.extend(is_valued.then(|| key(inner)));
                self.visit(inner, self.usage.valued_repeats.contains(&key(inner)), rule);
            }
            Form::Start | Form::End | Form::Error => {}
        }
    }

    fn pass(&mut self, argument: &'a Symbol, to: Parameter, rule: usize) {
        let (is_valued, is_tested) =
            (self.usage.valued_parameters.contains(&to), self.usage.tested.contains(&to));
        let mut literals = Vec::new();
        if let Form::Leaf(leaf) = &argument.form {
            match self.meaning(leaf, rule) {
                Meaning::Parameter(at) => {
                    let from = self.parameter(rule, at);
                    self.usage.tested.extend(is_tested.then_some(from));
                    literals = self.usage.literals.get(&from).cloned().unwrap_or_default();
                }
                Meaning::Token(terminal @ Terminal::Literal(text)) => {
                    literals.push(text);
                    // A tested literal is passed as it is, so it must bring its own value.
                    if let Some(token) =
                        self.terminals.get_mut(terminal).filter(|_| is_tested && is_valued)
                    {
                        token.constructor = None;
                    }
                }
                _ => {}
            }
        }
        let known = self.usage.literals.entry(to).or_default();
        literals.retain(|text| !known.contains(text));
        known.extend(literals);
        if self.usage.parsed.contains(&to) || is_valued {
            self.visit(argument, is_valued, rule);
        }
    }

    /// A parameter that is neither parsed nor tested is left out, since its literals would become
    /// tokens.
    pub(super) fn is_kept(&self, parameter: Parameter) -> bool {
        [&self.usage.parsed, &self.usage.tested, &self.usage.valued_parameters]
            .iter()
            .any(|set| set.contains(&parameter))
    }
}
