//! Translates the rules.

use super::importer::{Importer, Plan};
use super::levels::is_ranking;
use super::places::is_only_a_place;
use super::symbols::Need;
use super::terminals::TEXT;
use super::types::UNIT;
use crate::base::diagnostic::Span;
use crate::import::code::Code;
use crate::import::patterns::search;
use crate::import::tree::{self, Action, Item};
use crate::syntax::lalrpop::tree::{Alternative, Attribute, Condition, Form, Symbol};

impl Importer<'_> {
    pub(super) fn write_rule(&mut self, index: usize) {
        let rule = self.rules[index];
        self.drop_attributes(&rule.attributes, &["cfg", "inline"]);
        if let Some(span) = rule.visibility.filter(|&span| self.source.slice(span) != "pub") {
            self.builder.no_equal(
                span,
                "a start rule's function is always `pub`",
                "restrict the module that includes the parser",
            );
        }
        let is_inline = rule.visibility.is_none()
            && (is_only_a_place(rule) || rule.attributes.iter().any(|one| one.name == "inline"));
        let kept = (0..rule.parameters.len()).filter(|&at| self.is_kept(self.parameter(index, at)));
        let parameters = kept.map(|at| rule.parameters[at].clone()).collect();
        let ty = self.types[index].as_ref().filter(|ty| *ty != UNIT).map(|ty| {
            let is_text = |word: &str| {
                let at = rule.parameters.iter().position(|name| name == word);
                self.external.is_none()
                    && at.is_some_and(|at| self.usage.tested.contains(&self.parameter(index, at)))
            };
            Code::new(ty).renamed(|word| is_text(word).then(|| TEXT.to_owned())).text
        });
        // The levels of one rule have its span, and the last has its name.
        let is_last_level = self.rules.get(index + 1).is_none_or(|next| next.span != rule.span);
        if !is_last_level {
            self.held_docs.extend(self.builder.take_docs(rule.span.start));
        }
        self.builder.catch_up(rule.span.start);
        if is_last_level {
            self.builder.comments(self.held_docs.drain(..));
        }
        let mut alternatives = Vec::new();
        for (alternative, plan) in
            rule.alternatives.iter().zip(std::mem::take(&mut self.plans[index]))
        {
            let tests = alternative
                .condition
                .as_ref()
                .map_or(vec![None], |condition| self.tests(condition, index));
            if tests.is_empty() {
                continue;
            }
            let translated = self.alternative(alternative, plan, index, is_inline);
            let copy = |condition| tree::Alternative { condition, ..translated.clone() };
            alternatives.extend(tests.into_iter().map(copy));
        }
        if alternatives.is_empty() {
            let (attributes, span) = (vec!["#[cfg(any())]".to_owned()], rule.name.span);
            alternatives.push(tree::Alternative {
                attributes,
                span,
                ..tree::Alternative::default()
            });
        }
        self.builder.rule(tree::Rule {
            attributes: self.cfg(&rule.attributes),
            is_start: rule.visibility.is_some(),
            is_inline,
            name: self.defined[rule.name.value.as_str()].1.clone(),
            parameters,
            ty,
            alternatives,
            span: rule.name.span,
        });
    }

    fn alternative(
        &mut self,
        alternative: &Alternative,
        mut plan: Plan,
        rule: usize,
        is_inline: bool,
    ) -> tree::Alternative {
        let Alternative { span, attributes, symbols, action, .. } = alternative;
        let unranked: Vec<Attribute> =
            attributes.iter().filter(|one| !is_ranking(one)).cloned().collect();
        self.drop_attributes(&unranked, &["cfg"]);
        let is_nothing = |symbol: &Symbol| {
            symbol.is_place() || matches!(&symbol.form, Form::Group(inner) if inner.is_empty())
        };
        let place = symbols
            .iter()
            .zip(&plan.bindings)
            .find(|(symbol, binding)| symbol.is_place() && binding.is_some());
        if let Some((place, _)) = place.filter(|_| !is_inline && symbols.iter().all(is_nothing)) {
            let help =
                "in LALRPOP it is where the next one starts; `%inline` on the rule gives that";
            self.builder.no_equal(
                place.span,
                "in an empty alternative, a place is where the last token ends",
                help,
            );
        }
        let is_alone = |only: &usize| {
            (0..symbols.len()).all(|at| {
                at == *only || is_nothing(&symbols[at]) || !self.may_have_value(&symbols[at], rule)
            })
        };
        let passed_on = plan.passes_on.filter(is_alone).filter(|&at| {
            let is_marker = symbols[at].is_place();
            !is_marker
                && self.may_have_value(&symbols[at], rule)
                && self.type_of(&symbols[at], rule).is_some_and(|ty| ty != UNIT)
                && !self.is_coerced(alternative, at, rule)
        });
        let mut items = Vec::new();
        for (at, symbol) in symbols.iter().enumerate() {
            let need = match &plan.bindings[at] {
                None if is_nothing(symbol) => continue,
                Some(_) if !plan.only_tested.contains(&at) => Need::Binding,
                _ => Need::Nothing,
            };
            let binding = plan.bindings[at].clone().filter(|_| passed_on.is_none());
            items.push(Item {
                binding,
                symbol: self.symbol(symbol, need, rule),
                span: symbol.span,
            });
        }
        let binds_input =
            plan.bindings.iter().flatten().any(|pattern| Code::new(pattern).has("input"));
        if self.external.is_none()
            && !binds_input
            && plan.block.as_ref().is_some_and(|block| block.uses("input"))
        {
            items.push(Item::bound("input", tree::Symbol::Input, *span));
        }
        plan.remarks.extend(self.builder.take_remarks());
        let action = plan.block.filter(|_| passed_on.is_none()).map(|block| {
            Action::Block(
                block.text,
                action.map_or(Span::new(span.start, span.start), |action| action.code),
            )
        });
        tree::Alternative {
            comments: plan.remarks,
            attributes: self.cfg(attributes),
            items,
            action,
            span: *span,
            ..tree::Alternative::default()
        }
    }

    /// Says whether the value may have to be coerced to the rule's type, which only a block does.
    fn is_coerced(&self, alternative: &Alternative, at: usize, rule: usize) -> bool {
        let ty = self.types[rule].as_deref().unwrap_or_default();
        (ty.contains('&') || ty.contains("dyn "))
            && self.type_of(&alternative.symbols[at], rule).as_deref() != Some(ty)
    }

    /// Returns the `%if` of each copy of the alternative. A search by pattern is tried on every
    /// argument that the parameter gets.
    fn tests(&mut self, condition: &Condition, rule: usize) -> Vec<Option<tree::Condition>> {
        let Condition { parameter, operator, operand } = condition;
        let test = |operator: &str, text: &str| {
            Some(tree::Condition {
                parameter: parameter.value.clone(),
                is_equal: operator == "==",
                literal: text.to_owned(),
            })
        };
        if matches!(operator.as_str(), "==" | "!=") {
            return vec![test(operator, &operand.value)];
        }
        let at = self.rules[rule]
            .parameters
            .iter()
            .position(|name| *name == parameter.value)
            .unwrap_or(0);
        let arguments =
            self.usage.literals.get(&self.parameter(rule, at)).cloned().unwrap_or_default();
        let Some(found) = search(&operand.value, &arguments) else {
            self.builder.diagnostics.error(
                operand.span,
                "this is no pattern",
                "patterns are those of the regex crate",
            );
            return Vec::new();
        };
        let (mut taken, mut refused) = (Vec::new(), Vec::new());
        for (text, is_found) in arguments.into_iter().zip(found) {
            if is_found == (operator == "~~") { taken.push(text) } else { refused.push(text) }
        }
        let message =
            format!("`{operator}` is written out for the arguments that the grammar has today");
        self.builder.no_equal(operand.span, &message, "a new argument needs a `%if` of its own");
        match refused[..] {
            [only] if taken.len() > 1 => vec![test("!=", only)],
            _ => taken.into_iter().map(|text| test("==", text)).collect(),
        }
    }

    /// Returns the text of each `#[cfg]` among these attributes.
    pub(super) fn cfg(&self, attributes: &[Attribute]) -> Vec<String> {
        let all = attributes.iter().filter(|attribute| attribute.name == "cfg");
        all.map(|attribute| Code::new(self.source.slice(attribute.span)).flat()).collect()
    }

    pub(super) fn drop_attributes(&mut self, attributes: &[Attribute], known: &[&str]) {
        for Attribute { span, name, .. } in
            attributes.iter().filter(|one| !known.contains(&one.name.as_str()))
        {
            let help = match name.as_str() {
                "table_driven" | "recursive_ascent" | "test_all" => {
                    "`Config::backend` in build.rs chooses the form of the parser"
                }
                _ => "it is left out",
            };
            self.builder.no_equal(*span, &format!("`#[{name}]` has no equal"), help);
        }
    }
}
