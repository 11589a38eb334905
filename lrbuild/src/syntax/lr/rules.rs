//! Builds the tree of a rule from pest's pairs.

use super::strings::{doc_lines, raw_value, unescape};
use super::{Pair, Reader, Rule, Token, TokenKind};
use crate::base::diagnostic::{Span, Spanned};
use crate::syntax::tree::{
    self, Action, Alternative, Binding, Condition, Expression, Form, Item, Marker, Sequence,
    Subject,
};

impl Reader<'_> {
    pub(super) fn rule(&mut self, pair: Pair<'_>, docs: &[Token]) {
        let docs = docs.iter().flat_map(|comment| doc_lines(self.text(comment))).collect();
        let mut rule = tree::Rule { docs, ..tree::Rule::default() };
        let (mut public, is_extension) = (None, pair.as_rule() == Rule::extend);
        // An alternative with nothing in it is shown by the `->` or `|` before it.
        let mut before = Span::default();
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::public => public = Some(self.span(&part)),
                Rule::inline => rule.inline = true,
                Rule::name => rule.name = self.name(&part),
                Rule::parameters => {
                    let names = part.into_inner().filter(|inner| inner.as_rule() == Rule::name);
                    rule.parameters = names.map(|name| self.name(&name)).collect();
                }
                Rule::literal => {
                    if rule.inline {
                        let help = "its alternatives become part of other rules; remove the name, or `%inline`";
                        self.diagnostics.error(
                            self.span(&part),
                            "no message can name an `%inline` rule",
                            help,
                        );
                    }
                    rule.display = Some(self.words(&part));
                }
                Rule::rust_type => rule.ty = Some(self.code(&part)),
                Rule::alternative => {
                    // A doc comment may stand on either side of the `|`.
                    let docs = self.docs_before(
                        part.clone()
                            .into_inner()
                            .next()
                            .map_or(before.end, |first| self.span(&first).start),
                        before,
                    );
                    rule.alternatives.extend(
                        self.alternative(part, before).map(|one| Alternative { docs, ..one }),
                    );
                }
                _ => before = self.span(&part),
            }
        }
        for condition in rule.alternatives.iter().filter_map(|one| one.condition.as_ref()) {
            let Spanned { value: name, span } = &condition.parameter;
            if rule.parameters.iter().all(|parameter| parameter.value != *name) {
                let help = format!(
                    "`%if` tests an argument; declare the rule as `{}<{name}>`",
                    rule.name.value
                );
                self.diagnostics.error(
                    *span,
                    format!("`{name}` is no parameter of this rule"),
                    help,
                );
                self.file.unread_names.get_or_insert_default();
            }
        }
        if is_extension {
            return self.joined.extensions.push(rule);
        }
        if let Some(public) = public {
            if rule.inline || !rule.parameters.is_empty() {
                let message = "a start rule can neither be `%inline` nor take parameters";
                self.diagnostics.error(
                    public,
                    message,
                    "add a plain `pub` rule that uses this one",
                );
                self.file.unread_names.get_or_insert_default();
            } else {
                self.file.starts.push(rule.name.clone());
            }
        }
        self.file.rules.push(rule);
    }

    fn docs_before(&self, offset: usize, bar: Span) -> Vec<String> {
        let before = &self.tokens[..self.tokens.partition_point(|token| token.span.start < offset)];
        let run = before
            .iter()
            .rev()
            .take_while(|token| token.kind == TokenKind::DocComment || token.span == bar)
            .count();
        let docs = before[before.len() - run..].iter().filter(|token| token.span != bar);
        docs.flat_map(|comment| doc_lines(self.text(comment))).collect()
    }

    pub(super) fn string(&self, pair: &Pair<'_>) -> Spanned<String> {
        let span = self.span(pair);
        // The tokenizer has checked the escapes.
        Spanned { value: unescape(self.source.slice(span), span.start).unwrap_or_default(), span }
    }

    /// A string that a syntax error will show.
    pub(super) fn words(&mut self, pair: &Pair<'_>) -> String {
        let Spanned { value, span } = self.string(pair);
        if value.trim().is_empty() {
            self.diagnostics.error(span, "this says nothing", "write the words for a syntax error");
        }
        value
    }

    /// `None` if `#[cfg]` leaves it out.
    fn alternative(&mut self, pair: Pair<'_>, before: Span) -> Option<Alternative> {
        let attributes = pair.clone().into_inner().filter(|part| part.as_rule() == Rule::attribute);
        let attributes: Vec<Span> = attributes.map(|part| self.span(&part)).collect();
        if !self.is_enabled(&attributes) {
            self.leave_out(self.tokens_in(self.span(&pair)));
            return None;
        }
        let mut alternative = Alternative::default();
        let (mut empty, mut span) = (None, None::<Span>);
        for part in pair.into_inner().skip(attributes.len()) {
            let here = self.span(&part);
            if !matches!(part.as_rule(), Rule::action | Rule::label | Rule::block) {
                span = Some(span.unwrap_or(here).to(here));
            }
            match part.as_rule() {
                Rule::empty => empty = Some(here),
                Rule::item => alternative.items.push(self.item(part)),
                Rule::condition => {
                    let parts: Vec<Pair<'_>> = part.into_inner().collect();
                    alternative.condition = Some(Condition {
                        parameter: self.name(&parts[1]),
                        wants_equal: parts[2].as_str() == "==",
                        literal: self.string(&parts[3]).value,
                    });
                }
                Rule::label => {
                    alternative.label = part.into_inner().last().map(|name| self.name(&name))
                }
                Rule::dprec => {
                    let value = part.into_inner().last().and_then(|number| self.number(&number));
                    alternative.dprec = value.map(|value| Spanned { value, span: here });
                }
                Rule::prec => {
                    alternative.precedence = part.into_inner().last().map(|s| self.expression(s));
                }
                _ => alternative.action = Some(self.action(part)),
            }
        }
        alternative.span = span.unwrap_or(before);
        let code = alternative.action.map_or(&[][..], |action| self.tokens_in(action.block));
        for binding in alternative.items.iter_mut().filter_map(|item| item.binding.as_mut()) {
            let has = |name: &str, token: &Token| match token.kind {
                TokenKind::String => {
                    self.text(token).contains(&format!("{{{name}"))
                        || self.text(token).contains(&format!("{name}$"))
                }
                _ => self.text(token).trim_start_matches("r#") == name,
            };
            binding.is_mentioned =
                binding.names.iter().any(|name| code.iter().any(|token| has(&name.value, token)));
        }
        if let Some(empty) = empty
            && alternative.expressions().next().is_some()
        {
            self.diagnostics.error(empty, "this alternative is not empty", "remove `%empty`");
        }
        Some(alternative)
    }

    fn item(&mut self, pair: Pair<'_>) -> Item {
        let mut parts = pair.into_inner();
        let last = parts.next_back().expect("an item has a subject");
        let binding = parts.next().and_then(|binding| self.binding(binding));
        if last.as_rule() == Rule::expression {
            return Item { binding, subject: Subject::Symbol(self.expression(last)) };
        }
        let text = last.as_str();
        let (marker, name) = match text {
            "@start" => (Marker::Start, "start"),
            "@end" => (Marker::End, "end"),
            "@input" => (Marker::Input, "text"),
            _ => (Marker::Span, "at"),
        };
        if binding.is_none() {
            let (message, help) =
                (format!("`{text}` needs a name"), format!("write `{name}:{text}`"));
            self.diagnostics.error(self.span(&last), message, help);
        }
        Item { binding, subject: Subject::Marker(marker) }
    }

    pub(super) fn binding(&mut self, pair: Pair<'_>) -> Option<Binding> {
        let mut parts = pair.into_inner();
        parts.next_back();
        let pattern = self.span(&parts.peek()?).to(self.span(&parts.clone().next_back()?));
        let names = parts.filter(|part| part.as_rule() == Rule::name);
        Some(Binding {
            names: names.map(|name| self.variable(&name)).collect(),
            is_mentioned: false,
            pattern,
        })
    }

    pub(super) fn action(&self, pair: Pair<'_>) -> Action {
        let block = self.span(&pair.clone().into_inner().last().unwrap_or(pair));
        let may_return = self.tokens_in(block).windows(2).any(|pair| match self.text(&pair[1]) {
            "?" | "return" => true,
            "!" => pair[0].kind == TokenKind::Word,
            "[" => self.text(&pair[0]) == "#",
            _ => false,
        });
        Action { block, may_return }
    }

    pub(super) fn expression(&mut self, pair: Pair<'_>) -> Expression {
        let span = self.span(&pair);
        let text = self.source.slice(span);
        let value = match pair.as_rule() {
            Rule::name => return Expression::name(self.name(&pair)),
            Rule::literal => Form::Literal(self.string(&pair).value),
            Rule::regex => Form::Regex(raw_value(text).to_owned()),
            Rule::group => self.group(pair),
            Rule::call => {
                let mut parts = pair.into_inner();
                let name = parts.next().map(|name| self.name(&name)).unwrap_or_default();
                let arguments = parts.filter(|part| part.as_rule() == Rule::expression);
                Form::Name(name.value, arguments.map(|inner| self.expression(inner)).collect())
            }
            _ => {
                let mut parts = pair.into_inner();
                let item = self.expression(parts.next().expect("an expression has a primary"));
                let Some(operator) = parts.next() else { return item };
                let separator = parts.next().map(|inner| Box::new(self.expression(inner)));
                let item = Box::new(item);
                match operator.as_str() {
                    "?" => Form::Optional(item),
                    repeat => {
                        Form::Repeat { item, separator, may_be_empty: repeat.starts_with('*') }
                    }
                }
            }
        };
        Spanned { value, span }
    }

    fn group(&mut self, pair: Pair<'_>) -> Form {
        const HELP: &str = "bind the whole group, or give this part a rule of its own";
        let (mut sequences, whole) = (Vec::new(), self.span(&pair));
        let mut before = Span::default();
        for part in pair.into_inner() {
            if part.as_rule() != Rule::alternative {
                before = self.span(&part);
                continue;
            }
            let Some(Alternative {
                span, items, label, condition, precedence, dprec, action, ..
            }) = self.alternative(part, before)
            else {
                continue;
            };
            if let Some(Condition { parameter, .. }) = condition {
                let help = "put it on the whole alternative, or give this part a rule of its own";
                self.diagnostics.error(parameter.span, "a group cannot hold `%if`", help);
            }
            if let Some(dprec) = dprec {
                let help = "give this part a rule of its own, which may be `%inline`";
                self.diagnostics.error(dprec.span, "a group cannot hold `%dprec`", help);
            }
            if let Some(action) = action {
                self.diagnostics.error(action.block, "a group cannot hold an action", HELP);
            }
            if let Some(label) = label {
                self.diagnostics.error(
                    label.span,
                    "a group cannot hold a label",
                    "give this part a rule of its own",
                );
            }
            let mut sequence =
                Sequence { span, items: Vec::new(), bindings: Vec::new(), precedence };
            for Item { binding, subject } in items {
                match (subject, binding) {
                    (Subject::Symbol(symbol), binding) => {
                        sequence
                            .bindings
                            .extend(binding.map(|binding| (sequence.items.len(), binding)));
                        sequence.items.push(symbol);
                    }
                    (_, Some(binding)) => self.diagnostics.error(
                        binding.pattern,
                        "a group cannot hold a binding",
                        HELP,
                    ),
                    (_, None) => {}
                }
            }
            sequences.push(sequence);
        }
        if sequences.is_empty() {
            let help = "put `#[cfg]` on the alternative that holds the group";
            self.diagnostics.error(whole, "`#[cfg]` leaves this group no alternative", help);
            self.file.unread_names.get_or_insert_default();
            sequences.push(Sequence {
                span: whole,
                items: Vec::new(),
                bindings: Vec::new(),
                precedence: None,
            });
        }
        Form::Group(sequences)
    }
}
