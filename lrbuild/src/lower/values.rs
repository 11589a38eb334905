//! Works out the value of an alternative: its action's, or that of its one symbol with a value.

use super::rules::FAULTY;
use super::state::{Instance, Lowering};
use crate::base::diagnostic::Diagnostic;
use crate::grammar::{
    Action, Format, NonterminalId, Operand, Operation, Recipe, Role, Step, Symbol, Type,
};
use crate::syntax::tree::{self, Alternative, Expression, Form, Marker, Subject};

/// Where two types are spelled differently, rustc is asked whether they are the same.
pub fn converted(mut recipe: Recipe, from: &Type, to: &Type) -> Recipe {
    if from != to {
        let operation = Operation::Convert { from: from.clone(), to: to.clone() };
        let operand = std::mem::replace(&mut recipe.result, Operand::Step(recipe.steps.len()));
        recipe.steps.push(Step { operation, operands: vec![operand] });
    }
    recipe
}

impl Lowering<'_> {
    pub(super) fn has_value(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Token(token) => {
                Some(token) != self.grammar.error_token && self.grammar.tokens[token].ty.is_some()
            }
            Symbol::Nonterminal(nonterminal) => self.grammar.nonterminals[nonterminal].has_value,
        }
    }

    pub(super) fn recipe(
        &mut self,
        lhs: NonterminalId,
        alternative: &Alternative,
        rhs: &[Symbol],
    ) -> Recipe {
        let ty = self.grammar.nonterminals[lhs].ty.clone();
        match (alternative.action, ty) {
            _ if self.file.format != Format::Lr => Recipe::default(),
            (Some(action), _) => self.call(lhs, action, alternative, rhs),
            (None, ty) => {
                if let Some(binding) = alternative
                    .items
                    .iter()
                    .find_map(|item| item.binding.as_ref().filter(|_| !self.is_field(item)))
                {
                    let help = "add an action, `=> { ... }`, or remove the name";
                    self.diagnostics.warning(binding.pattern, "no action uses this name", help);
                }
                ty.map(|ty| self.pass_on(lhs, &ty, alternative, rhs)).unwrap_or_default()
            }
        }
    }

    /// Whether its binding is an accessor, which no action need use.
    fn is_field(&self, item: &tree::Item) -> bool {
        let is_named = item.binding.as_ref().is_some_and(|binding| binding.field().is_some());
        self.file.settings.ast.is_some() && is_named && item.expression().is_some()
    }

    fn call(
        &mut self,
        lhs: NonterminalId,
        action: tree::Action,
        alternative: &Alternative,
        rhs: &[Symbol],
    ) -> Recipe {
        let ty = self.grammar.nonterminals[lhs].ty.clone();
        let (mut parameters, mut operands) = (Vec::new(), Vec::new());
        let mut at = 0;
        for item in &alternative.items {
            if let Some(binding) =
                item.binding.as_ref().filter(|binding| binding.is_mentioned || !self.is_field(item))
            {
                let (operand, ty) = match &item.subject {
                    Subject::Symbol(symbol) => {
                        self.bound(rhs[at], at, !self.is_type_parameter(lhs, symbol))
                    }
                    Subject::Marker(Marker::Span) => (Operand::Span(0..rhs.len()), Type::span()),
                    Subject::Marker(Marker::Start) => (Operand::Start(at), Type::offset()),
                    Subject::Marker(Marker::End) => (Operand::End(at), Type::offset()),
                    Subject::Marker(Marker::Input) => (Operand::Input, self.grammar.text_type()),
                };
                if matches!(operand, Operand::Input) && self.grammar.has_caller_tokens {
                    self.needs_lexer(binding.pattern, "`@input`");
                }
                if matches!(operand, Operand::Unit)
                    && binding.names.iter().any(|name| !name.value.starts_with('_'))
                {
                    self.bound_without_type
                        .extend(rhs[at].nonterminal().map(|rule| (binding.pattern, rule)));
                }
                parameters.push((binding.pattern, ty));
                operands.push(operand);
            }
            at += usize::from(item.expression().is_some());
        }
        let can_fail = action.may_return && self.file.rust.error_type.is_some();
        operands.extend(can_fail.then_some(Operand::Span(0..rhs.len())));
        let id =
            self.grammar.actions.push(Action { block: action.block, parameters, ty, can_fail });
        Recipe::step(Operation::Call(id), operands)
    }

    /// Whether `symbol` is a parameter that the rule's type names. Its binding must have that type.
    fn is_type_parameter(&self, lhs: NonterminalId, symbol: &Expression) -> bool {
        let (Form::Name(name, _), Some(rule)) =
            (&symbol.value, self.grammar.nonterminals[lhs].name.split('<').next())
        else {
            return false;
        };
        let rule = &self.file.rules[self.definitions[rule][0]];
        rule.parameters.iter().any(|parameter| parameter.value == *name)
            && rule.ty.iter().flat_map(|ty| &ty.words).any(|word| word.value == *name)
    }

    fn bound(&mut self, symbol: Symbol, at: usize, may_be_text: bool) -> (Operand, Type) {
        self.require_agreement(symbol);
        match (
            self.grammar.type_of(symbol),
            symbol.token().map(|token| &self.grammar.tokens[token]),
        ) {
            (Some(ty), _) => (Operand::Symbol(at), ty.clone()),
            (None, Some(token)) if token.literal.is_some() && may_be_text => {
                let is_constant = self.grammar.has_caller_tokens;
                (
                    Operand::Text(at),
                    if is_constant { Type::static_text() } else { self.grammar.text_type() },
                )
            }
            (None, _) => (Operand::Unit, Type::unit()),
        }
    }

    fn pass_on(
        &mut self,
        lhs: NonterminalId,
        ty: &Type,
        alternative: &Alternative,
        rhs: &[Symbol],
    ) -> Recipe {
        let positions = |keep: &dyn Fn(Symbol) -> bool| {
            (0..rhs.len()).filter(|&at| keep(rhs[at])).collect::<Vec<_>>()
        };
        let mut valued = positions(&|symbol| self.has_value(symbol));
        if valued.is_empty() {
            // `List<T>: Vec<T> -> T*` must serve a `T` without a value too.
            valued = positions(&|symbol| self.grammar.type_of(symbol) == Some(ty));
        }
        let errors_before = self.diagnostics.error_count();
        rhs.iter().for_each(|&symbol| self.require_agreement(symbol));
        if let [only] = valued[..]
            && let Some(from) = self.grammar.type_of(rhs[only])
        {
            return converted(Recipe::of(Operand::Symbol(only)), from, ty);
        }
        if self.diagnostics.error_count() == errors_before && (self.sound || !rhs.contains(&FAULTY))
        {
            let why = match valued.len() {
                0 => "no symbol here has a value".to_owned(),
                several => format!("{several} symbols here have values"),
            };
            let rule = &self.grammar.nonterminals[lhs];
            self.diagnostics.push(
                Diagnostic::error("this alternative needs an action")
                    .label(alternative.span, why)
                    .label(rule.span, "this rule has a type")
                    .help("add `=> { ... }`; without one, exactly one symbol must have a value"),
            );
        }
        Recipe::default()
    }

    /// A rule with no type drops the values of its symbols, which whoever binds it hardly meant.
    pub(super) fn warn_of_dropped_values(&mut self) {
        let grammar = &self.grammar;
        for &(binding, id) in self.bound_without_type.iter().filter(|_| self.sound) {
            let rule = &grammar.nonterminals[id];
            let passed_on = grammar.productions.iter().filter(|rule| rule.lhs == id);
            let valued = |rule: &'_ crate::grammar::Production| -> Vec<Symbol> {
                rule.rhs.iter().copied().filter(|&symbol| self.has_value(symbol)).collect()
            };
            let mut values = passed_on.filter(|rule| rule.recipe.steps.is_empty()).map(valued);
            let (Some(values), Role::Rule(name)) = (values.find(|all| !all.is_empty()), &rule.role)
            else {
                continue;
            };
            let help = match (&values[..], grammar.type_of(values[0])) {
                ([_], Some(ty)) if rule.name == *name => {
                    format!("write `{name}: {} -> ...`", ty.spelled())
                }
                ([_], _) => {
                    "give it a type, in which a parameter stands for its argument's".to_owned()
                }
                _ => "give it a type, and an action that joins the values".to_owned(),
            };
            let message = format!("`{name}` drops the values of its symbols, so this is `()`");
            let warning =
                Diagnostic::warning(message).at(binding).label(rule.span, "this has no type");
            self.diagnostics.push(warning.help(help));
        }
    }

    /// Reports the groups within `symbol` whose alternatives give different values.
    fn require_agreement(&mut self, symbol: Symbol) {
        if self.disagreements.is_empty() {
            return;
        }
        let mut pending: Vec<NonterminalId> = symbol.nonterminal().into_iter().collect();
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(next) = pending.pop() {
            if !seen.insert(next) {
                continue;
            }
            if let Some(fault) = self.disagreements.get(&next) {
                self.diagnostics.push(fault.clone());
            }
            let parts: Vec<Symbol> = match self.instances.iter().find(|(_, id)| **id == next) {
                Some((Instance::Optional(item) | Instance::Repeat { item, .. }, _)) => vec![*item],
                Some((Instance::Group(choices), _)) => {
                    choices.iter().flat_map(|c| c.0.clone()).collect()
                }
                _ => Vec::new(),
            };
            pending.extend(parts.iter().filter_map(|part| part.nonterminal()));
        }
    }
}
