//! Reads rules: their heads, alternatives, items and expressions.

use super::reader::{Reader, name, string};
use crate::base::diagnostic::{Span, Spanned};
use crate::syntax::lr::derived::Rule as Kind;
use crate::syntax::lr::lossless::Node;
use crate::syntax::lr::strings::{doc_lines, raw_value};
use crate::syntax::rust_token::{Token, TokenKind};
use crate::syntax::tree::{
    self, Action, Alternative, Binding, Condition, Expression, Form, Item, Marker, Sequence,
    Subject,
};

impl Reader<'_> {
    pub(super) fn rule(&mut self, node: Node<'_>, docs: &[&str]) {
        let docs = docs.iter().flat_map(|comment| doc_lines(comment)).collect();
        let mut rule = tree::Rule { docs, ..tree::Rule::default() };
        let (mut public, is_extension) = (None, node.kind() == Kind::extend);
        // An alternative with nothing in it is shown by the `->` or `|` before it.
        let mut before = node;
        for part in node.children() {
            match part.kind() {
                Kind::public => public = Some(part.span()),
                Kind::inline => rule.inline = true,
                Kind::new_rule | Kind::name => rule.name = name(part),
                Kind::parameters => {
                    rule.parameters = part.children_of(Kind::new_parameter).map(name).collect();
                }
                Kind::text => {
                    if rule.inline {
                        let help = "its alternatives become part of other rules; remove the name, or `%inline`";
                        self.diagnostics.error(
                            part.span(),
                            "no message can name an `%inline` rule",
                            help,
                        );
                    }
                    rule.display = Some(self.words(part));
                }
                Kind::rust_type => rule.ty = Some(self.code(part)),
                Kind::alternative => {
                    // A doc comment may stand on either side of the `|`.
                    let docs = before.docs_before().into_iter().chain(part.docs_before());
                    let docs = docs.flat_map(doc_lines).collect();
                    let alternative = self.alternative(part, before.span());
                    rule.alternatives.extend(alternative.map(|one| Alternative { docs, ..one }));
                }
                _ => before = part,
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

    /// Returns `None` if `#[cfg]` leaves the alternative out.
    fn alternative(&mut self, node: Node<'_>, before: Span) -> Option<Alternative> {
        if !self.is_enabled(node) {
            self.leave_out(node.tokens());
            return None;
        }
        let mut alternative = Alternative::default();
        let (mut empty, mut span) = (None, None::<Span>);
        for part in node.children().skip_while(|part| part.kind() == Kind::attribute) {
            let here = part.span();
            if !matches!(part.kind(), Kind::action | Kind::label | Kind::block) {
                span = Some(span.unwrap_or(here).to(here));
            }
            match part.kind() {
                Kind::empty => empty = Some(here),
                Kind::item => alternative.items.push(self.item(part)),
                Kind::condition => {
                    let parts: Vec<Node<'_>> = part.children().collect();
                    alternative.condition = Some(Condition {
                        parameter: name(parts[1]),
                        wants_equal: parts[2].text() == "==",
                        literal: string(parts[3]).value,
                    });
                }
                Kind::label => alternative.label = part.children().last().map(name),
                Kind::dprec => {
                    let value = part.children().last().and_then(|number| self.number(number));
                    alternative.dprec = value.map(|value| Spanned { value, span: here });
                }
                Kind::prec => {
                    alternative.precedence = part.children().last().map(|s| self.expression(s));
                }
                Kind::action | Kind::block => alternative.action = Some(self.action(part)),
                other => {
                    unreachable!("an alternative may hold `{other:?}`, which needs an arm here")
                }
            }
        }
        alternative.span = span.unwrap_or(before);
        let code = alternative.action.map_or(&[][..], |action| node.tree().tokens_in(action.block));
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

    fn item(&mut self, node: Node<'_>) -> Item {
        let last = node.children().last().expect("an item has a subject");
        let binding = node.child(Kind::binding).map(|binding| self.binding(binding));
        if last.kind() == Kind::expression {
            return Item { binding, subject: Subject::Symbol(self.expression(last)) };
        }
        let text = last.text();
        let (marker, name) = match text {
            "@start" => (Marker::Start, "start"),
            "@end" => (Marker::End, "end"),
            "@input" => (Marker::Input, "text"),
            _ => (Marker::Span, "at"),
        };
        if binding.is_none() {
            let (message, help) =
                (format!("`{text}` needs a name"), format!("write `{name}:{text}`"));
            self.diagnostics.error(last.span(), message, help);
        }
        Item { binding, subject: Subject::Marker(marker) }
    }

    pub(super) fn binding(&mut self, node: Node<'_>) -> Binding {
        let last = node.children().take_while(|part| part.kind() != Kind::colon).last();
        Binding {
            names: node.children_of(Kind::variable).map(|name| self.variable(name)).collect(),
            is_mentioned: false,
            pattern: node.span().to(last.expect("a binding has a pattern").span()),
        }
    }

    pub(super) fn action(&self, node: Node<'_>) -> Action {
        let block = node.child(Kind::block).unwrap_or(node);
        let may_return = block.tokens().windows(2).any(|pair| match self.text(&pair[1]) {
            "?" | "return" => true,
            "!" => pair[0].kind == TokenKind::Word,
            "[" => self.text(&pair[0]) == "#",
            _ => false,
        });
        Action { block: block.span(), may_return }
    }

    pub(super) fn expression(&mut self, node: Node<'_>) -> Expression {
        let span = node.span();
        let text = self.source.slice(span);
        let value = match node.kind() {
            Kind::name => return Expression::name(name(node)),
            Kind::literal => Form::Literal(string(node).value),
            Kind::regex => Form::Regex(raw_value(text).to_owned()),
            Kind::group => self.group(node),
            Kind::call => {
                let mut parts = node.children();
                let name = parts.next().map(name).unwrap_or_default();
                let arguments = parts.filter(|part| part.kind() == Kind::expression);
                Form::Name(name.value, arguments.map(|inner| self.expression(inner)).collect())
            }
            _ => {
                let mut parts = node.children();
                let item = self.expression(parts.next().expect("an expression has a primary"));
                let Some(operator) = parts.next() else { return item };
                let separator = parts.next().map(|inner| Box::new(self.expression(inner)));
                let item = Box::new(item);
                match operator.text() {
                    "?" => Form::Optional(item),
                    repeat => {
                        Form::Repeat { item, separator, may_be_empty: repeat.starts_with('*') }
                    }
                }
            }
        };
        Spanned { value, span }
    }

    fn group(&mut self, node: Node<'_>) -> Form {
        const HELP: &str = "bind the whole group, or give this part a rule of its own";
        let (mut sequences, whole) = (Vec::new(), node.span());
        let mut before = Span::default();
        for part in node.children() {
            if part.kind() != Kind::alternative {
                before = part.span();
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
