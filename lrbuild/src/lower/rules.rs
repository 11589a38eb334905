//! Turns rules into productions, making an instance of a rule for each list of arguments.

use super::state::{Argument, Instance, Lowering, Scope};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::graph::reachable;
use crate::base::limits::Limit;
use crate::grammar::{END, Nonterminal, NonterminalId, Origin, Production, Role, Symbol, Type};
use crate::syntax::tree::{Alternative, Condition, Expression, Form, Quoted, Rule};

/// Stands in where a symbol is faulty, so that the rest can still be checked.
pub const FAULTY: Symbol = Symbol::Token(END);

impl<'a> Lowering<'a> {
    pub(super) fn expand_rules(&mut self) {
        let file = self.file;
        let is_defined = |lowering: &Self, index: usize, rule: &Rule| {
            lowering
                .definitions
                .get(rule.name.value.as_str())
                .is_some_and(|all| all.binary_search(&index).is_ok())
        };
        let mut plain = Vec::new();
        for (index, rule) in file.rules.iter().enumerate() {
            if rule.parameters.is_empty() && is_defined(self, index, rule) {
                let lhs = self.instance(&rule.name.value, Vec::new(), rule.name.span).nonterminal();
                plain.extend(lhs.map(|lhs| (lhs, index, Vec::new())));
            }
        }
        let mut productions = self.start_productions();
        self.pending = plain.into();
        while let Some((lhs, index, arguments)) = self.pending.pop_front() {
            let rule = &file.rules[index];
            let scope: Vec<_> =
                rule.parameters.iter().map(|name| name.value.as_str()).zip(arguments).collect();
            for one in &rule.alternatives {
                if one.condition.as_ref().is_none_or(|condition| self.holds(condition, &scope)) {
                    let written = super::state::Written {
                        production: productions.len(),
                        alternative: one,
                        scope: scope.clone(),
                        is_variant: rule.alternatives.len() > 1,
                    };
                    self.written.extend(file.settings.ast.map(|_| written));
                    productions.push(self.alternative(lhs, one, &scope));
                }
            }
        }
        productions.append(&mut self.productions);
        self.grammar.productions = productions.into();
    }

    fn holds(&self, condition: &Condition, scope: &Scope<'a>) -> bool {
        let argument = scope.iter().find(|(name, _)| *name == condition.parameter.value);
        condition.holds_for(argument.and_then(|&(_, argument)| match argument {
            Argument::Tested(text) => Some(text),
            Argument::Symbol(symbol) => self.grammar.tokens[symbol.token()?].literal.as_deref(),
        }))
    }

    fn start_productions(&mut self) -> Vec<Production> {
        let mut productions = Vec::new();
        for start in &self.file.starts {
            let Some(&symbol) = self.instances.get(&Instance::Rule(&start.value, Vec::new()))
            else {
                continue;
            };
            if self.grammar.starts.contains(&symbol) {
                continue;
            }
            let mut name = format!("{}'", start.value);
            while self.definitions.contains_key(name.as_str()) {
                name.push('\'');
            }
            let span = self.grammar.nonterminals[symbol].span;
            self.depths.push(0);
            let lhs = self.grammar.nonterminals.push(Nonterminal {
                name,
                span,
                ..Nonterminal::default()
            });
            self.grammar.starts.push(symbol);
            let rhs = vec![Symbol::Nonterminal(symbol)];
            productions.push(Production { lhs, rhs, span, ..Production::default() });
        }
        productions
    }

    fn alternative(
        &mut self,
        lhs: NonterminalId,
        alternative: &'a Alternative,
        scope: &Scope<'a>,
    ) -> Production {
        let rhs: Vec<Symbol> =
            alternative.expressions().map(|expression| self.symbol(expression, scope)).collect();
        if !scope.is_empty() {
            self.budget = self.budget.saturating_sub(rhs.len() + 1);
        }
        let dprec = alternative.dprec.as_ref().map_or(0, |dprec| dprec.value);
        let origin = Origin { rule: lhs, place: alternative.span.start, dprec };
        Production {
            lhs,
            span: alternative.span,
            stated_precedence: alternative
                .precedence
                .as_ref()
                .map(|symbol| self.stated_precedence(symbol, scope)),
            origins: self.file.settings.glr.map(|_| origin).into_iter().collect(),
            recipe: self.recipe(lhs, alternative, &rhs),
            rhs,
            ..Production::default()
        }
    }

    pub(super) fn symbol(&mut self, expression: &'a Expression, scope: &Scope<'a>) -> Symbol {
        let span = expression.span;
        match &expression.value {
            Form::Name(name, arguments) => {
                match scope.iter().find(|(parameter, _)| parameter == name) {
                    Some(&(_, argument)) => argument.symbol().unwrap_or(FAULTY),
                    None if self.definitions.contains_key(name.as_str()) => {
                        let arguments =
                            arguments.iter().map(|inner| self.argument(inner, scope)).collect();
                        self.instance(name, arguments, span)
                    }
                    None => self.find_token(expression).map_or(FAULTY, Symbol::Token),
                }
            }
            Form::Literal(_) | Form::Regex(_) => {
                self.find_token(expression).map_or(FAULTY, Symbol::Token)
            }
            Form::Group(sequences) => self.group(sequences, span, scope),
            Form::Optional(item) => {
                let item = self.symbol(item, scope);
                self.optional(item, span)
            }
            Form::Repeat { item, separator, may_be_empty } => {
                let item = self.symbol(item, scope);
                let separator = separator.as_ref().map(|inner| self.symbol(inner, scope));
                self.repeat(item, separator, *may_be_empty, span)
            }
        }
    }

    fn argument(&mut self, expression: &'a Expression, scope: &Scope<'a>) -> Argument<'a> {
        match &expression.value {
            Form::Literal(text) if self.find_token(expression).is_none() => {
                return Argument::Tested(text);
            }
            Form::Name(name, _) => {
                if let Some(&(_, argument)) = scope.iter().find(|(parameter, _)| parameter == name)
                {
                    return argument;
                }
            }
            _ => {}
        }
        Argument::Symbol(self.symbol(expression, scope))
    }

    fn instance(&mut self, name: &'a str, arguments: Vec<Argument<'a>>, span: Span) -> Symbol {
        let key = Instance::Rule(name, arguments.clone());
        if let Some(&known) = self.instances.get(&key) {
            return Symbol::Nonterminal(known);
        }
        let index = self.definitions[name][0];
        let rule = &self.file.rules[index];
        let symbols: Vec<Symbol> =
            arguments.iter().map(|one| one.symbol().unwrap_or(FAULTY)).collect();
        if rule.parameters.len() != arguments.len() || !self.may_nest(name, &symbols, span) {
            return FAULTY;
        }
        let argument_type = |word: &str| {
            let position = rule.parameters.iter().position(|parameter| parameter.value == word)?;
            Some(self.grammar.type_of(symbols[position]).cloned().unwrap_or_else(Type::unit))
        };
        let ty = rule
            .ty
            .as_ref()
            .map(|code| Type::written(code, argument_type))
            .filter(|ty| !ty.is_unit());
        let spell = |argument: &Argument<'_>| match *argument {
            Argument::Symbol(symbol) => self.grammar.spell(symbol).to_owned(),
            Argument::Tested(text) => Quoted(text).to_string(),
        };
        let spelled: Vec<String> = arguments.iter().map(spell).collect();
        let nonterminal = Nonterminal {
            name: if spelled.is_empty() {
                name.to_owned()
            } else {
                format!("{name}<{}>", spelled.join(", "))
            },
            display: rule.display.clone(),
            span: rule.name.span,
            role: match rule {
                Rule { inline: true, .. } => Role::Inline,
                Rule { is_mid_rule: true, .. } => Role::Helper,
                _ => Role::Rule(name.to_owned()),
            },
            has_value: ty.is_some(),
            ty,
            docs: rule.docs.clone(),
            productions: Vec::new(),
        };
        let id = self.add_nonterminal(key, nonterminal, &symbols);
        self.pending.push_back((id, index, arguments));
        Symbol::Nonterminal(id)
    }

    pub(super) fn add_nonterminal(
        &mut self,
        key: Instance<'a>,
        nonterminal: Nonterminal,
        parts: &[Symbol],
    ) -> NonterminalId {
        // Names and types can double with each level, so they count against the limit too.
        let size =
            nonterminal.name.len() / 16 + nonterminal.ty.as_ref().map_or(0, |ty| ty.words.len());
        if !parts.is_empty() {
            self.budget = self.budget.saturating_sub(size);
        }
        self.depths.push(self.depth_over(parts));
        let id = self.grammar.nonterminals.push(nonterminal);
        self.instances.insert(key, id);
        id
    }

    fn depth_over(&self, parts: &[Symbol]) -> usize {
        let depth = |part: &Symbol| 1 + part.nonterminal().map_or(0, |inner| self.depths[inner]);
        parts.iter().map(depth).max().unwrap_or(0)
    }

    /// Whether `name` is led to by a circle of rules, one of which passes on more than its parameter.
    fn uses_itself_with_more(&self, name: &str) -> bool {
        let rules = &self.file.rules;
        let (mut uses, mut growing) = (vec![Vec::new(); rules.len()], Vec::new());
        for (index, rule) in rules.iter().enumerate() {
            let is_parameter = |inner: &Expression| matches!(&inner.value, Form::Name(name, _) if rule.parameters.iter().any(|own| own.value == *name));
            let grows = |argument: &Expression| {
                let mut holds_parameter = false;
                argument.walk(&mut |inner| holds_parameter |= is_parameter(inner));
                holds_parameter && !is_parameter(argument)
            };
            for item in super::names::expressions(rule) {
                item.walk(&mut |inner| {
                    if let Form::Name(used, arguments) = &inner.value
                        && let Some(used) =
                            self.definitions.get(used.as_str()).filter(|_| !arguments.is_empty())
                    {
                        uses[index].push(used[0]);
                        growing.extend(arguments.iter().any(grows).then_some((index, used[0])));
                    }
                });
            }
        }
        growing.into_iter().any(|(user, used)| {
            let is_reached = reachable(&uses, [used]);
            is_reached[user] && is_reached[self.definitions[name][0]]
        })
    }

    /// Ends an expansion that would not end by itself.
    fn may_nest(&mut self, name: &str, arguments: &[Symbol], span: Span) -> bool {
        // A group with an operator is two levels here, and one in the text.
        let too_deep =
            self.depth_over(arguments) > self.limits.get(Limit::Nesting).saturating_mul(3);
        if !too_deep && self.budget > 0 || arguments.is_empty() {
            return true;
        }
        let limit = if too_deep { Limit::Nesting } else { Limit::Expansion };
        let fault = match self.uses_itself_with_more(name) {
            true => Diagnostic::error("the expansion of this rule never ends")
                .label(span, "each instance asks for a larger one")
                .help("a rule may use itself with the same arguments, but not with growing ones"),
            false => self
                .limits
                .refusal(limit)
                .at(span)
                .help("use fewer instances, or give an argument a plain rule of its own"),
        };
        self.unsound(fault);
        self.pending.retain(|(_, _, arguments)| arguments.is_empty());
        false
    }
}
