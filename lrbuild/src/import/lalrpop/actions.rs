//! Turns an alternative's selections and code into bindings and a block.

use super::importer::{Importer, Plan};
use super::terminals::tuple;
use super::types::UNIT;
use crate::base::diagnostic::Span;
use crate::codegen::api::names::literal_word;
use crate::import::code::{Code, sided};
use crate::syntax::lalrpop::tree::{
    Action, Alternative, Form, Selection, Symbol, Terminal, selected,
};

const OTHER_VARIANTS: [&str; 4] =
    ["InvalidToken", "UnrecognizedEof", "UnrecognizedToken", "ExtraToken"];

impl Importer<'_> {
    pub(super) fn plan_actions(&mut self) {
        let can_fail = self.can_fail();
        for (index, rule) in self.rules.clone().into_iter().enumerate() {
            let plans =
                rule.alternatives.iter().map(|one| self.plan(one, index, can_fail)).collect();
            self.plans.push(plans);
        }
    }

    /// Says whether the grammar needs `%error`.
    pub(super) fn can_fail(&self) -> bool {
        let mut actions =
            self.rules.iter().flat_map(|rule| &rule.alternatives).filter_map(|one| one.action);
        self.associated_type("Error").is_some() || actions.any(|action| action.is_fallible)
    }

    /// Says whether the error type can be kept in a `ParseError`.
    pub(super) fn error_is_static(&self) -> bool {
        let ty = Code::new(self.error_type());
        ty.words().all(|word| {
            word == "'static"
                || !word.starts_with('\'')
                    && !self.grammar.header.generics.iter().any(|name| name == word)
        })
    }

    fn plan(&mut self, alternative: &Alternative, rule: usize, can_fail: bool) -> Plan {
        let symbols = &alternative.symbols;
        let mut plan = Plan { bindings: vec![None; symbols.len()], ..Plan::default() };
        let ty = self.types[rule].clone().unwrap_or_default();
        let code = alternative.action.map(|action| self.rust_at(action.code));
        if ty == UNIT
            && code.as_ref().is_none_or(|code| code.words().all(|word| "(){}".contains(word)))
        {
            return plan;
        }
        let chosen = selected(symbols);
        let patterns = self.patterns(symbols, rule, code.as_ref().unwrap_or(&Code::new("")));
        let values: Vec<String> =
            patterns.iter().map(|pattern| pattern.replace("mut ", "")).collect();
        let is_named = symbols.iter().any(|symbol| matches!(symbol.selection, Selection::Bound(_)));
        let code = match code {
            None => Code::new(tuple(&values)),
            Some(code) if !is_named && code.text.matches("<>").count() > 1 => {
                if code.text.matches("<>").count() != values.len() {
                    let help = "with several `<>`, each takes one of the selected symbols";
                    self.builder.diagnostics.error(
                        alternative.span,
                        "the `<>` and the symbols differ in number",
                        help,
                    );
                }
                Code::new(
                    values.iter().fold(code.text, |text, value| text.replacen("<>", value, 1)),
                )
            }
            Some(code) => Code::new(code.text.replace("<>", &values.join(", "))),
        };
        for (&at, pattern) in chosen.iter().zip(patterns) {
            let pattern = Code::new(pattern);
            let is_variable = |word: &str| word != "mut" && !"(),".contains(word);
            let used = pattern.rewritten(|at| {
                let end = pattern.past(at, "mut").unwrap_or(at);
                (is_variable(pattern.word(end)) && !code.uses(pattern.word(end)))
                    .then(|| (end + 1, "_".to_owned()))
            });
            if used.words().any(|word| is_variable(word) && word != "_") {
                let is_test = |at: usize| {
                    code.past(at + 1, ". is_some").or(code.past(at + 1, ". is_none")).is_some()
                };
                if matches!(symbols[at].form, Form::Repeat(_, '?'))
                    && used.len() == 1
                    && code.uses_of(&used.text).all(is_test)
                {
                    plan.only_tested.push(at);
                }
                if used.len() == 1
                    && code.words().filter(|word| !"{}".contains(word)).eq([used.text.as_str()])
                    && !code.text.contains('/')
                {
                    plan.passes_on = Some(at)
                        .filter(|_| alternative.action.is_none_or(|action| !action.is_fallible));
                }
                plan.bindings[at] = Some(used.text);
            }
        }
        let prelude = self.context.prelude(&code);
        let block = match alternative.action {
            Some(Action { is_fallible: true, code: span }) => self.fallible(code, span),
            // Under `%error` these would leave the function that may fail.
            _ if can_fail && (code.has("return") || code.has("?")) => {
                Code::new(format!("(|| {})()", code.text)).into_block()
            }
            _ => code.into_block(),
        };
        plan.block = Some(block.with_prelude(&prelude));
        plan.remarks = self.builder.take_remarks();
        plan
    }

    /// Returns a pattern for each selected symbol: the author's, or else a name after the symbol.
    fn patterns(&self, symbols: &[Symbol], rule: usize, code: &Code) -> Vec<String> {
        let is_list =
            |symbol: &Symbol| self.type_of(symbol, rule).is_some_and(|ty| ty.starts_with("Vec<"));
        let hint = |symbol: &Symbol| match (&symbol.form, symbol.parts()) {
            (Form::Call(..), [item, ..]) if item.name().is_some() && is_list(symbol) => {
                hint(item) + "List"
            }
            _ => hint(symbol),
        };
        let chosen = selected(symbols);
        let hints: Vec<String> = chosen.iter().map(|&at| hint(&symbols[at])).collect();
        let mut taken = self.context.names.clone();
        taken.push("input".to_owned());
        let pattern = |(index, &at): (usize, &usize)| {
            if let Selection::Bound(pattern) = &symbols[at].selection {
                return pattern.clone();
            }
            if self.type_of(&symbols[at], rule).is_some_and(|ty| ty == UNIT) {
                return UNIT.to_owned();
            }
            let name = code.fresh_variable(sided(&hints, index), &taken);
            taken.push(name.clone());
            name
        };
        chosen.iter().enumerate().map(pattern).collect()
    }

    /// The code gave a `Result` with LALRPOP's `ParseError`. The block gives the value, and fails
    /// with the user's own error.
    fn fallible(&mut self, code: Code, span: Span) -> Code {
        if let Some(variant) =
            OTHER_VARIANTS.into_iter().find(|variant| code.has(variant) && code.has("ParseError"))
        {
            let message = format!("an action cannot fail with `ParseError::{variant}`");
            self.builder.no_equal(span, &message, "give your own error type a variant for it");
        }
        let block = without_user_variant(&code).into_block();
        if !self.error_is_static() {
            return Code::new(format!(
                "{{ (|| -> Result<_, {}> {})().map_err(|error| format!(\"{{error:?}}\"))? }}",
                self.error_type(),
                block.text
            ));
        }
        let tail = block.tail();
        let is_ok =
            block.past(tail.start, "Ok (").is_some() && block.past_tree(tail.start + 1) == tail.end;
        let inside = block.slice(tail.start + 1..tail.end);
        let value = match is_ok {
            true if !inside.contains("//") => {
                inside[1..inside.len() - 1].trim().trim_end_matches(',').to_owned()
            }
            _ if block.word(tail.start) == "return" => return block,
            _ => format!("return {};", block.slice(tail.clone())),
        };
        block.rewritten(|at| (at == tail.start).then(|| (tail.end, value.clone())))
    }
}

/// `ParseError::User { error }` becomes the error, unless it is stored or matched.
fn without_user_variant(code: &Code) -> Code {
    code.rewritten(|at| {
        let path = code
            .past(at, "::")
            .filter(|_| !code.before(at).ends_with(char::is_alphanumeric))
            .unwrap_or(at);
        let open =
            code.past(code.past(path, "lalrpop_util ::").unwrap_or(path), "ParseError :: User")?;
        let (field, end) = (code.past(open, "{ error")?, code.past_tree(open));
        let is_stored = matches!(code.before(at), ":" | "::")
            || code.before(at) == "=" && (code.has("ErrorRecovery") || code.has("push"))
            || code.past(at.wrapping_sub(2), "push (").is_some();
        let last = if code.word(end - 2) == "," { end - 2 } else { end - 1 };
        let value = code.slice(code.past(field, ":").unwrap_or(field - 1)..last);
        (!is_stored && !matches!(code.word(end), "=>" | "=")).then(|| (end, value.to_owned()))
    })
}

fn hint(symbol: &Symbol) -> String {
    match &symbol.form {
        Form::Leaf(Terminal::Name(name)) | Form::Call(name, _) => {
            name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned()
        }
        Form::Leaf(Terminal::Literal(text)) => literal_word(text),
        Form::Leaf(Terminal::Regex(_)) => "text".to_owned(),
        Form::Group(symbols) => match selected(symbols)[..] {
            [only] => hint(&symbols[only]),
            _ => "part".to_owned(),
        },
        Form::Repeat(inner, '?') => hint(inner),
        Form::Repeat(inner, _) => hint(inner) + "List",
        Form::Start => "start".to_owned(),
        Form::End => "end".to_owned(),
        Form::Error => "recovery".to_owned(),
    }
}
