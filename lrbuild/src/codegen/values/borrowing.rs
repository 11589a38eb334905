//! Under `%stream` no stack holds what borrows the text. A token's value is made when its rule is
//! reduced, and a list of texts holds copies until then.

use super::Routines;
use super::routine::{Argument, Expression};
use super::slots::{Mark, Slots};
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, Operand, Operation, Production, Role, Symbol};

/// The number of the step that lends the first symbol of a rule. A recipe's own have lower ones.
pub const FIRST_LOAN: usize = 1_000_000;

pub fn check(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let Some(stream) = grammar.settings.stream else { return };
    let mut refuse = |span, what: &str, help: &str| {
        let fault =
            Diagnostic::error(format!("{what} cannot borrow the input of a stream")).at(span);
        diagnostics.push(fault.label(stream, "with this the text does not last").help(help));
    };
    let slots = Slots::new(grammar);
    for (id, rule) in grammar.nonterminals.entries() {
        let symbol = Symbol::Nonterminal(id);
        match rule.role {
            _ if !rule.ty.as_ref().is_some_and(|ty| ty.mentions("'input")) => {}
            Role::Rule(_) => refuse(
                rule.span,
                "a rule's value",
                "make it own its text, as a `String` does; or make the rule `%inline`",
            ),
            Role::Helper if slots.of(symbol).value.is_some() && !grammar.is_kept_list(symbol) => {
                refuse(
                    rule.span,
                    "the items of this list",
                    "give the item a rule of its own, whose value owns its text",
                );
            }
            _ => {}
        }
    }
    let context = grammar.rust.context.as_ref().map(|context| &context.ty.words);
    if let Some(word) = context.into_iter().flatten().find(|word| word.value == "'input") {
        refuse(word.span, "the context", "make it own its text");
    }
    let reads_all =
        |rule: &&Production| rule.recipe.operands().any(|one| matches!(one, Operand::Input));
    if let Some(rule) = grammar.productions.iter().find(reads_all) {
        refuse(rule.span, "`@input`", "bind the tokens whose text the action needs");
    }
}

impl Routines<'_> {
    /// The steps that make the borrowing values of a rule's symbols.
    pub(super) fn lend(&self, production: &Production) -> Vec<(usize, Expression)> {
        let grammar = self.grammar;
        let keeps = grammar.is_kept_list(Symbol::Nonterminal(production.lhs));
        let loan = |(at, &symbol): (usize, &Symbol)| {
            let Some(token) = symbol.token().filter(|&token| self.slots.is_lent[token]) else {
                let is_lent =
                    !keeps && grammar.is_kept_list(symbol) && self.slots.of(symbol).value.is_some();
                return is_lent.then_some((FIRST_LOAN + at, Expression::LentList(at)));
            };
            let (token, [start, end]) =
                (&grammar.tokens[token], [Mark::StartOf(at), Mark::EndOf(at)]);
            let read = token.action.map_or(Expression::Plain(Argument::Text(start, end)), |id| {
                let mut arguments =
                    vec![Argument::Text(start, end); grammar.actions[id].parameters.len()];
                arguments
                    .extend(grammar.actions[id].can_fail.then_some(Argument::Span(start, end)));
                self.expression(&Operation::Call(id), arguments)
            });
            let made_up = token.placeholder.map(|id| Box::new(self.token_call(id, Vec::new())));
            Some((FIRST_LOAN + at, Expression::Lent { at, made_up, read: Box::new(read) }))
        };
        production.rhs.iter().enumerate().filter_map(loan).collect()
    }
}
