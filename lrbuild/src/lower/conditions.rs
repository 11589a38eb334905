//! Finds the literals that `%if` only tests, which are no tokens.

use rustc_hash::FxHashSet;

use super::state::Lowering;
use crate::syntax::tree::{Expression, Form, Rule};

/// A literal that reaches a parameter: the rule's index, the parameter's, and the text.
type Flow<'a> = (usize, usize, &'a str);

impl<'a> Lowering<'a> {
    /// Follows each literal argument through the alternatives that exist for it.
    pub(super) fn find_tested_literals(&mut self) {
        let rules = &self.file.rules;
        if rules.iter().flat_map(|rule| &rule.alternatives).all(|one| one.condition.is_none()) {
            return;
        }
        let (mut pending, mut used) = (Vec::<Flow<'a>>::new(), FxHashSet::default());
        for item in rules.iter().flat_map(super::names::expressions) {
            self.visit_leaves(item, None, &mut |leaf, parameter| match (&leaf.value, parameter) {
                (Form::Literal(text), Some((rule, at))) => pending.push((rule, at, text)),
                (Form::Literal(text), None) => _ = used.insert(text.as_str()),
                _ => {}
            });
        }
        let mut seen = FxHashSet::default();
        while let Some(flow @ (index, at, text)) = pending.pop() {
            let Rule { parameters, alternatives, .. } = &rules[index];
            let Some(name) = parameters.get(at).filter(|_| seen.insert(flow)) else { continue };
            let existing = alternatives.iter().filter(|one| {
                one.condition.as_ref().is_none_or(|test| {
                    test.parameter.value != name.value || test.holds_for(Some(text))
                })
            });
            for item in existing.flat_map(|one| one.expressions()) {
                self.visit_leaves(
                    item,
                    None,
                    &mut |leaf, parameter| match (&leaf.value, parameter) {
                        (Form::Name(own, _), _) if *own != name.value => {}
                        (Form::Name(..), Some((rule, at))) => pending.push((rule, at, text)),
                        (Form::Name(..), None) => _ = used.insert(text),
                        _ => {}
                    },
                );
            }
        }
        self.tested_literals =
            seen.into_iter().map(|flow| flow.2).filter(|text| !used.contains(text)).collect();
    }

    /// Visits each leaf, with the rule and the parameter of which it is the whole argument.
    fn visit_leaves(
        &self,
        expression: &'a Expression,
        parameter: Option<(usize, usize)>,
        visit: &mut impl FnMut(&'a Expression, Option<(usize, usize)>),
    ) {
        match &expression.value {
            Form::Name(name, arguments) if !arguments.is_empty() => {
                let rule = self.definitions.get(name.as_str()).map(|indices| indices[0]);
                for (at, argument) in arguments.iter().enumerate() {
                    self.visit_leaves(argument, rule.map(|rule| (rule, at)), visit);
                }
            }
            Form::Name(..) | Form::Literal(_) | Form::Regex(_) => visit(expression, parameter),
            _ => {
                expression.parts().into_iter().for_each(|part| self.visit_leaves(part, None, visit))
            }
        }
    }
}
