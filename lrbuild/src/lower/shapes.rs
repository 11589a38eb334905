//! Under `%ast`, gives each alternative its shape and each production its offsets. Bindings change no
//! rule, so a grammar has the same automaton with them as without.

use super::layout::{Layout, Weight};
use super::state::{Instance, Lowering, Scope, Written};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::graph::components;
use crate::base::ids::{Id, IdVec};
use crate::base::limits::Limit;
use crate::grammar::{END, NonterminalId, ProductionId, Role, Shape, Symbol};
use crate::syntax::tree::{Alternative, Binding, Expression, Form};

/// A node keeps its place and its shape in 15 bits each.
const MOST_NUMBERED: usize = 32_000;

/// Those of the rules that have no nodes.
type Layouts = IdVec<NonterminalId, Layout>;

impl<'a> Lowering<'a> {
    pub(super) fn find_shapes(&mut self) {
        self.check_annotations();
        if self.file.settings.ast.is_some() && !self.diagnostics.has_errors() {
            let outcome = self.lay_out_all();
            self.diagnostics.check(outcome);
        }
    }

    /// Refuses the labels and the bindings that would name nothing.
    fn check_annotations(&mut self) {
        let has_ast = self.file.settings.ast.is_some();
        for rule in &self.file.rules {
            for label in rule.alternatives.iter().filter_map(|one| one.label.as_ref()) {
                if !has_ast {
                    let help = "an action is a block: `=> { ... }`; for labels, declare `%ast;`";
                    self.diagnostics.error(label.span, "a label needs `%ast`", help);
                } else if rule.inline {
                    let help = "it has no node of its own; remove the label, or `%inline`";
                    self.diagnostics.error(
                        label.span,
                        "an `%inline` rule cannot have a label",
                        help,
                    );
                }
            }
            let mut pending: Vec<_> =
                super::names::expressions(rule).map(|item| (item, false)).collect();
            while let Some((expression, is_argument)) = pending.pop() {
                let is_call = matches!(expression.value, Form::Name(..));
                pending.extend(
                    expression.parts().into_iter().map(|part| (part, is_argument || is_call)),
                );
                let Form::Group(sequences) = &expression.value else { continue };
                for (_, binding) in sequences.iter().flat_map(|sequence| &sequence.bindings) {
                    let message = match (has_ast, binding.field()) {
                        (false, _) => "a group cannot hold a binding",
                        _ if is_argument => "an argument cannot hold a binding",
                        (_, None) if binding.names.len() != 1 => {
                            "a group cannot hold a tuple pattern"
                        }
                        _ => continue,
                    };
                    self.diagnostics.error(
                        binding.pattern,
                        message,
                        "bind the whole group, or give this part a rule of its own",
                    );
                }
            }
        }
    }

    fn lay_out_all(&mut self) -> Result<(), Diagnostic> {
        let has_node = self
            .grammar
            .nonterminals
            .map(|rule| matches!(rule.role, Role::Rule(_) | Role::AddedStart))
            .into_vec();
        let mut uses = self.uses();
        uses.iter_mut().for_each(|inner| inner.retain(|&node| !has_node[node]));
        let mut instances: Vec<Option<Instance<'a>>> = vec![None; uses.len()];
        self.instances
            .iter()
            .for_each(|(instance, id)| instances[id.index()] = Some(instance.clone()));
        let mut productions = vec![Vec::new(); uses.len()];
        self.grammar
            .productions
            .entries()
            .for_each(|(id, rule)| productions[rule.lhs.index()].push(id));
        let written = std::mem::take(&mut self.written);
        let mut layouts: Layouts = self.grammar.nonterminals.map(|_| Layout::default());

        for component in components(&uses) {
            let (index, id) = (component[0], NonterminalId::new(component[0]));
            let is_inline =
                |&node: &usize| self.grammar.nonterminals[Id::new(node)].role == Role::Inline;
            if let Some(node) = component
                .iter()
                .copied()
                .find(is_inline)
                .filter(|&node| component.len() > 1 || uses[node].contains(&node))
            {
                let rule = &self.grammar.nonterminals[Id::new(node)];
                let help = "its instances would have no nodes to nest in; remove `%inline`";
                return Err(Diagnostic::error(format!(
                    "the `%inline` rule `{}` holds itself",
                    rule.name
                ))
                .at(rule.span)
                .help(help));
            }
            let (mut choices, mut base) = (Vec::new(), 0);
            for &production in &productions[index] {
                let own = written
                    .binary_search_by_key(&production.index(), |one| one.production)
                    .map(|at| &written[at]);
                let layout = match own {
                    Ok(own) => self.lay_out_alternative(own, &layouts)?,
                    Err(_) if matches!(instances[index], Some(Instance::Group(_))) => {
                        let parts: Vec<Layout> = self.grammar.productions[production]
                            .rhs
                            .iter()
                            .map(|&symbol| self.of_symbol(symbol, &layouts))
                            .collect();
                        self.sequence(parts, self.grammar.productions[production].span)?
                    }
                    Err(_) => Layout::default(),
                };
                self.set_offsets(production, base, instances[index].as_ref(), &layouts);
                match own {
                    Ok(own) if has_node[index] => self.add_shape(own, layout)?,
                    _ => {
                        base += layout.len;
                        self.require_room(base, self.grammar.nonterminals[id].span)?;
                        choices.push(layout);
                    }
                }
            }
            layouts[id] = match instances[index] {
                Some(Instance::Optional(item)) => self.of_symbol(item, &layouts).optional(),
                Some(Instance::Repeat { item, separator, may_be_empty }) => {
                    let (item, separator) = (
                        self.of_symbol(item, &layouts),
                        separator.map(|one| self.of_symbol(one, &layouts)),
                    );
                    let list = item.repeated(separator, self.diagnostics);
                    if may_be_empty { list.optional() } else { list }
                }
                _ => choices.into_iter().reduce(Layout::or).unwrap_or_default(),
            };
        }
        Ok(())
    }

    fn set_offsets(
        &mut self,
        id: ProductionId,
        first: usize,
        instance: Option<&Instance<'a>>,
        layouts: &Layouts,
    ) {
        let rhs = self.grammar.productions[id].rhs.clone();
        let len = |symbol: Symbol| {
            if self.grammar.has_node(symbol) {
                1
            } else {
                symbol.nonterminal().map_or(0, |rule| layouts[rule].len)
            }
        };
        self.grammar.productions[id].offsets = match (instance, &rhs[..]) {
            // Every item of a list has the same places, and every separator those after them.
            (Some(Instance::Repeat { item, .. }), [_, _, _]) => vec![0, len(*item), 0],
            (Some(Instance::Repeat { .. }), _) => vec![0; rhs.len()],
            _ => rhs
                .iter()
                .scan(first, |next, &symbol| Some(std::mem::replace(next, *next + len(symbol))))
                .collect(),
        };
    }

    fn add_shape(
        &mut self,
        Written { production, alternative, is_variant, .. }: &Written<'a>,
        layout: Layout,
    ) -> Result<(), Diagnostic> {
        let id = ProductionId::new(*production);
        let production = &self.grammar.productions[id];
        let only = match production.rhs[..] {
            [symbol] if self.grammar.has_node(symbol) => symbol.nonterminal(),
            _ => None,
        };
        let Alternative { span, docs, label, .. } = alternative;
        let shape = Shape {
            rule: production.lhs,
            is_variant: *is_variant,
            span: *span,
            docs: docs.clone(),
            label: label.clone(),
            wraps: only.filter(|_| *is_variant && label.is_none()),
            fields: layout.fields,
        };
        self.grammar.productions[id].shape = Some(self.grammar.shapes.push(shape));
        self.require_room(self.grammar.shapes.len(), *span)
    }

    fn require_room(&self, count: usize, span: Span) -> Result<(), Diagnostic> {
        if count <= MOST_NUMBERED {
            return Ok(());
        }
        let message =
            format!("`%ast` takes at most {MOST_NUMBERED} alternatives, each of as many symbols");
        Err(Diagnostic::error(message).at(span).help("use fewer instances and `%inline` rules"))
    }

    fn lay_out_alternative(
        &mut self,
        written: &Written<'a>,
        layouts: &Layouts,
    ) -> Result<Layout, Diagnostic> {
        let mut parts = Vec::new();
        for item in &written.alternative.items {
            let Some(expression) = item.expression() else { continue };
            let part = self.of_item(expression, item.binding.as_ref(), &written.scope, layouts)?;
            parts.push(if item.binding.is_some() { part.weighted(Weight::Bound) } else { part });
        }
        Ok(self.sequence(parts, written.alternative.span)?.settled())
    }

    fn sequence(&mut self, parts: Vec<Layout>, span: Span) -> Result<Layout, Diagnostic> {
        let len = parts.iter().map(|part| part.len).sum();
        self.require_room(len, span)?;
        self.budget = self
            .budget
            .checked_sub(len)
            .ok_or_else(|| self.limits.refusal(Limit::Expansion).at(span))?;
        Ok(parts.into_iter().fold(Layout::default(), |all, next| all.then(next, self.diagnostics)))
    }

    /// The names within an `%inline` rule are its own affair wherever the rule itself is bound.
    fn of_item(
        &mut self,
        expression: &'a Expression,
        binding: Option<&Binding>,
        scope: &Scope<'a>,
        layouts: &Layouts,
    ) -> Result<Layout, Diagnostic> {
        let mut layout = self.of_expression(expression, scope, layouts)?;
        if binding.is_some() {
            layout.fields.retain(|field| expression.span.contains(field.name.span));
        }
        Ok(match binding.and_then(Binding::field) {
            Some(name) => layout.bound(name, self.diagnostics),
            None => layout,
        })
    }

    fn of_expression(
        &mut self,
        expression: &'a Expression,
        scope: &Scope<'a>,
        layouts: &Layouts,
    ) -> Result<Layout, Diagnostic> {
        Ok(match &expression.value {
            Form::Optional(item) => self.of_expression(item, scope, layouts)?.optional(),
            Form::Repeat { item, separator, may_be_empty } => {
                let separator = separator
                    .as_ref()
                    .map(|one| self.of_expression(one, scope, layouts))
                    .transpose()?;
                let list =
                    self.of_expression(item, scope, layouts)?.repeated(separator, self.diagnostics);
                if *may_be_empty { list.optional() } else { list }
            }
            Form::Group(sequences) => {
                let mut choices = Vec::new();
                for sequence in sequences {
                    let binding = |at: usize| {
                        sequence.bindings.iter().find(|own| own.0 == at).map(|own| &own.1)
                    };
                    let parts = sequence
                        .items
                        .iter()
                        .enumerate()
                        .map(|(at, item)| self.of_item(item, binding(at), scope, layouts));
                    let parts = parts.collect::<Result<_, _>>()?;
                    choices.push(self.sequence(parts, sequence.span)?);
                }
                choices.into_iter().reduce(Layout::or).unwrap_or_default()
            }
            _ => match self.symbol(expression, scope) {
                Symbol::Nonterminal(rule) if !self.grammar.has_node(Symbol::Nonterminal(rule)) => {
                    layouts[rule].clone()
                }
                symbol => self.of_symbol(symbol, layouts),
            },
        })
    }

    /// Without the names within it, which only the text of an alternative can bring in.
    fn of_symbol(&self, symbol: Symbol, layouts: &Layouts) -> Layout {
        match symbol {
            Symbol::Token(END) => Layout::default(),
            Symbol::Token(token) if self.grammar.tokens[token].literal.is_some() => {
                Layout::node(None, Weight::Literal)
            }
            Symbol::Nonterminal(rule) if !self.grammar.has_node(symbol) => {
                layouts[rule].clone().without_fields()
            }
            _ => Layout::node(symbol.nonterminal(), Weight::Symbol),
        }
    }
}
