//! The rules that stand for options, repeats and groups. Each is named as the user wrote it.

use super::state::{Instance, Lowering, Scope};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::grammar::{
    Nonterminal, NonterminalId, Operand, Operation, Production, Recipe, Role, Symbol, Type,
};
use crate::syntax::tree::Sequence;

impl<'a> Lowering<'a> {
    pub(super) fn optional(&mut self, item: Symbol, span: Span) -> Symbol {
        let key = Instance::Optional(item);
        if let Some(&known) = self.instances.get(&key) {
            return Symbol::Nonterminal(known);
        }
        let name = format!("{}?", self.grammar.spell(item));
        let lhs = self.wrapper(key, name, Role::Choice, Type::option, item, span);
        self.add_helper(lhs, Vec::new(), Recipe::step(Operation::Option, Vec::new()));
        self.add_helper(
            lhs,
            vec![item],
            Recipe::step(Operation::Option, vec![self.operand(item, 0)]),
        );
        Symbol::Nonterminal(lhs)
    }

    pub(super) fn repeat(
        &mut self,
        item: Symbol,
        separator: Option<Symbol>,
        may_be_empty: bool,
        span: Span,
    ) -> Symbol {
        let key = Instance::Repeat { item, separator, may_be_empty };
        if let Some(&known) = self.instances.get(&key) {
            return Symbol::Nonterminal(known);
        }
        let (spelled, sign) = (self.grammar.spell(item), if may_be_empty { '*' } else { '+' });
        let name = match separator {
            Some(separator) => {
                format!("({spelled} {sign}{sign} {})", self.grammar.spell(separator))
            }
            None => format!("{spelled}{sign}"),
        };
        let role = if may_be_empty { Role::Choice } else { Role::Helper };
        let lhs = self.wrapper(key, name, role, Type::list, item, span);
        if may_be_empty {
            let some = self.repeat(item, separator, false, span);
            self.add_helper(lhs, Vec::new(), Recipe::step(Operation::List, Vec::new()));
            self.add_helper(lhs, vec![some], Recipe::of(Operand::Symbol(0)));
        } else {
            let more: Vec<Symbol> =
                [Symbol::Nonterminal(lhs)].into_iter().chain(separator).chain([item]).collect();
            let operands = vec![Operand::Symbol(0), self.operand(item, more.len() - 1)];
            self.add_helper(
                lhs,
                vec![item],
                Recipe::step(Operation::List, vec![self.operand(item, 0)]),
            );
            self.add_helper(lhs, more, Recipe::step(Operation::Append, operands));
        }
        Symbol::Nonterminal(lhs)
    }

    fn wrapper(
        &mut self,
        key: Instance<'a>,
        name: String,
        role: Role,
        wrap: fn(&Type) -> Type,
        item: Symbol,
        span: Span,
    ) -> NonterminalId {
        let ty = Some(wrap(self.grammar.type_of(item).unwrap_or(&Type::unit())));
        let has_value = self.has_value(item);
        self.add_nonterminal(
            key,
            Nonterminal { name, span, role, ty, has_value, ..Nonterminal::default() },
            &[item],
        )
    }

    pub(super) fn group(
        &mut self,
        sequences: &'a [Sequence],
        span: Span,
        scope: &Scope<'a>,
    ) -> Symbol {
        let mut choices = Vec::new();
        for sequence in sequences {
            let rhs: Vec<Symbol> =
                sequence.items.iter().map(|item| self.symbol(item, scope)).collect();
            choices
                .push((rhs, sequence.precedence.as_ref().map(|symbol| self.holder(symbol, scope))));
        }
        if let [(only, None)] = choices.as_slice()
            && let [only] = only[..]
        {
            return only;
        }
        let key = Instance::Group(choices.clone());
        if let Some(&known) = self.instances.get(&key) {
            return Symbol::Nonterminal(known);
        }
        let spell = |rhs: &[Symbol]| {
            rhs.iter().map(|&s| self.grammar.spell(s)).collect::<Vec<_>>().join(" ")
        };
        let name = format!(
            "({})",
            choices.iter().map(|(rhs, _)| spell(rhs)).collect::<Vec<_>>().join(" | ")
        );
        let values: Vec<_> = choices.iter().map(|(rhs, _)| self.group_value(rhs)).collect();
        let disagreeing = values.iter().position(|value| value.0 != values[0].0);
        let ty = values[0].2.clone().filter(|_| disagreeing.is_none());
        let parts: Vec<Symbol> = choices.iter().flat_map(|(rhs, _)| rhs.iter().copied()).collect();
        let nonterminal = Nonterminal {
            name,
            span,
            role: Role::Choice,
            has_value: ty.is_some(),
            ty: ty.clone(),
            ..Nonterminal::default()
        };
        let lhs = self.add_nonterminal(key, nonterminal, &parts);
        if let Some(other) = disagreeing {
            let values = |at: usize| crate::base::phrase::count(values[at].0, "value");
            let fault = Diagnostic::error("the alternatives of this group give different values")
                .label(sequences[other].span, values(other))
                .label(sequences[0].span, values(0))
                .help("make the group a rule, with an action for each alternative");
            self.disagreements.insert(lhs, fault);
        }
        for (((rhs, _), (_, recipe, own_type)), sequence) in
            choices.into_iter().zip(values).zip(sequences)
        {
            let recipe = match (own_type, &ty) {
                (Some(from), Some(to)) => super::values::converted(recipe, &from, to),
                _ => Recipe::default(),
            };
            let stated_precedence =
                sequence.precedence.as_ref().map(|symbol| self.stated_precedence(symbol, scope));
            self.productions.push(Production {
                lhs,
                rhs,
                span: sequence.span,
                stated_precedence,
                recipe,
                ..Production::default()
            });
        }
        Symbol::Nonterminal(lhs)
    }

    /// How many values an alternative of a group has, how they are joined, and into what.
    fn group_value(&self, rhs: &[Symbol]) -> (usize, Recipe, Option<Type>) {
        let valued: Vec<usize> = (0..rhs.len()).filter(|&at| self.has_value(rhs[at])).collect();
        let types: Vec<&Type> =
            valued.iter().filter_map(|&at| self.grammar.type_of(rhs[at])).collect();
        match valued[..] {
            [] => (0, Recipe::default(), None),
            [only] => (1, Recipe::of(Operand::Symbol(only)), Some(types[0].clone())),
            _ => {
                let operands = valued.iter().map(|&at| Operand::Symbol(at)).collect();
                (valued.len(), Recipe::step(Operation::Tuple, operands), Some(Type::tuple(&types)))
            }
        }
    }

    fn operand(&self, symbol: Symbol, at: usize) -> Operand {
        self.grammar.type_of(symbol).map_or(Operand::Unit, |_| Operand::Symbol(at))
    }

    fn add_helper(&mut self, lhs: NonterminalId, rhs: Vec<Symbol>, recipe: Recipe) {
        let span = self.grammar.nonterminals[lhs].span;
        self.productions.push(Production { lhs, rhs, span, recipe, ..Production::default() });
    }
}
