//! Refuses the values that a stream could not keep.
//!
//! A stream drops its text as it goes, so no value on a stack may borrow it. A token's value may,
//! since it is made only when its production is reduced. A list of texts holds copies until then.

use super::slots::Slots;
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, Operand, Production, Role, Symbol};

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
            Role::Helper
                if slots.of(symbol).value.is_some() && !grammar.is_owned_text_list(symbol) =>
            {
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
