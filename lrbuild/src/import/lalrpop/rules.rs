//! Writes the rules.

use super::Importer;
use super::actions::Plan;
use super::levels::is_ranking;
use super::places::is_only_a_place;
use super::symbols::Need;
use super::terminals::TEXT;
use super::types::UNIT;
use crate::base::diagnostic::Span;
use crate::import::code::Code;
use crate::import::output::Line;
use crate::import::patterns::search;
use crate::syntax::lalrpop::tree::{Alternative, Attribute, Condition, Form, Symbol};
use crate::syntax::tree::Quoted;

impl Importer<'_> {
    pub(super) fn write_rule(&mut self, index: usize) {
        let rule = self.rules[index];
        self.drop_attributes(&rule.attributes, &["cfg", "inline"]);
        if let Some(span) = rule.visibility.filter(|&span| self.source.slice(span) != "pub") {
            self.output.no_equal(
                span,
                "a start rule's function is always `pub`",
                "restrict the module that includes the parser",
            );
        }
        let is_inline = rule.visibility.is_none()
            && (is_only_a_place(rule) || rule.attributes.iter().any(|one| one.name == "inline"));
        let mut head = self.cfg(&rule.attributes);
        head += if rule.visibility.is_some() {
            "pub "
        } else if is_inline {
            "%inline "
        } else {
            ""
        };
        head += &self.defined[rule.name.value.as_str()].1;
        let kept = (0..rule.parameters.len()).filter(|&at| self.is_kept(self.parameter(index, at)));
        let parameters: Vec<&str> = kept.map(|at| rule.parameters[at].as_str()).collect();
        if !parameters.is_empty() {
            head += &format!("<{}>", parameters.join(", "));
        }
        if let Some(ty) = self.types[index].as_ref().filter(|ty| *ty != UNIT) {
            let is_text = |word: &str| {
                let at = rule.parameters.iter().position(|name| name == word);
                self.external.is_none()
                    && at.is_some_and(|at| self.usage.tested.contains(&self.parameter(index, at)))
            };
            let ty = Code::new(ty).renamed(|word| is_text(word).then(|| TEXT.to_owned()));
            // A bare `->` would end the type.
            head +=
                &if ty.has("->") { format!(": ({})", ty.text) } else { format!(": {}", ty.text) };
        }
        // The levels of one rule have its span, and the last has its name.
        let is_last_level = self.rules.get(index + 1).is_none_or(|next| next.span != rule.span);
        if !is_last_level {
            self.held_docs.extend(self.output.take_docs(rule.span.start));
        }
        self.output.catch_up(rule.span.start, "");
        if is_last_level && !self.held_docs.is_empty() {
            self.held_docs
                .drain(..)
                .for_each(|comment| self.output.line(self.source.slice(comment), comment));
        }
        let mut lines = Vec::new();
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
            let line = self.line(alternative, plan, index, is_inline);
            lines.extend(tests.into_iter().map(|test| {
                let mut line = line.clone();
                line.words.extend(test.map(|test| (test, alternative.span)));
                line
            }));
        }
        if lines.is_empty() {
            let words = vec![("#[cfg(any())] %empty".to_owned(), rule.name.span)];
            lines.push(Line { span: rule.name.span, words, ..Line::default() });
        }
        self.output.rule(&head, rule.name.span, lines);
    }

    fn line(
        &mut self,
        alternative: &Alternative,
        mut plan: Plan,
        rule: usize,
        is_inline: bool,
    ) -> Line {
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
            self.output.no_equal(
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
        let cfg = self.cfg(attributes);
        let mut words: Vec<_> =
            (!cfg.is_empty()).then(|| (cfg.trim_end().to_owned(), *span)).into_iter().collect();
        let first_symbol = words.len();
        for (at, symbol) in symbols.iter().enumerate() {
            let need = match &plan.bindings[at] {
                None if is_nothing(symbol) => continue,
                Some(_) if !plan.only_tested.contains(&at) => Need::Binding,
                _ => Need::Nothing,
            };
            let text = self.symbol(symbol, need, rule);
            let binding = plan.bindings[at].as_ref().filter(|_| passed_on.is_none());
            words.push((
                binding.map_or(text.clone(), |pattern| format!("{pattern}:{text}")),
                symbol.span,
            ));
        }
        let binds_input =
            plan.bindings.iter().flatten().any(|pattern| Code::new(pattern).has("input"));
        if self.external.is_none()
            && !binds_input
            && plan.block.as_ref().is_some_and(|block| block.uses("input"))
        {
            words.push(("input:@input".to_owned(), *span));
        }
        words.extend((words.len() == first_symbol).then(|| ("%empty".to_owned(), *span)));
        plan.remarks.extend(self.output.take_remarks());
        let action = plan.block.filter(|_| passed_on.is_none()).map(|block| {
            (block, action.map_or(Span::new(span.start, span.start), |action| action.code))
        });
        Line { span: *span, words, action, remarks: plan.remarks }
    }

    /// Whether the value may have to be coerced to the rule's type, which only a block does.
    fn is_coerced(&self, alternative: &Alternative, at: usize, rule: usize) -> bool {
        let ty = self.types[rule].as_deref().unwrap_or_default();
        (ty.contains('&') || ty.contains("dyn "))
            && self.type_of(&alternative.symbols[at], rule).as_deref() != Some(ty)
    }

    /// The `%if` of each copy of the alternative. A search is tried on every argument that it meets.
    fn tests(&mut self, condition: &Condition, rule: usize) -> Vec<Option<String>> {
        let Condition { parameter, operator, operand } = condition;
        let test = |operator: &str, text: &str| {
            Some(format!("%if {} {operator} {}", parameter.value, Quoted(text)))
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
            self.output.diagnostics.error(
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
        self.output.no_equal(operand.span, &message, "a new argument needs a `%if` of its own");
        match refused[..] {
            [only] if taken.len() > 1 => vec![test("!=", only)],
            _ => taken.into_iter().map(|text| test("==", text)).collect(),
        }
    }

    /// The `#[cfg]` among these, each with a space after it.
    pub(super) fn cfg(&self, attributes: &[Attribute]) -> String {
        let all = attributes.iter().filter(|attribute| attribute.name == "cfg");
        all.map(|attribute| Code::new(self.source.slice(attribute.span)).flat() + " ").collect()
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
            self.output.no_equal(*span, &format!("`#[{name}]` has no equal"), help);
        }
    }
}
