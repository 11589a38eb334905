//! Turns `@L` into `@R`, or the reverse, wherever LALRPOP makes it look to its other side.
//! `@start` and `@end` always mean the same.

use crate::syntax::lalrpop::tree::{Alternative, Form, Grammar, Item, Rule, Symbol};

pub fn settle(grammar: &mut Grammar) {
    for item in &mut grammar.items {
        let Item::Rule(rule) = item else { continue };
        // An empty rule is reduced where the next token starts.
        let looks_ahead =
            is_only_a_place(rule) && rule.attributes.iter().all(|one| one.name != "inline");
        for Alternative { symbols, .. } in &mut rule.alternatives {
            symbols.iter_mut().filter(|_| looks_ahead).for_each(|symbol| symbol.form = Form::Start);
            keep_within(symbols);
        }
    }
}

/// Says whether the rule is only `@L` or `@R`. Such a rule is made `%inline`, so that it sees the
/// tokens beside it.
pub fn is_only_a_place(rule: &Rule) -> bool {
    matches!(&rule.alternatives[..], [Alternative { action: None, symbols, .. }] if symbols.iter().all(Symbol::is_place))
}

/// In LALRPOP a location never looks out of a sequence that holds a symbol. So the `@R` of `@R A`
/// is the start of `A`, and the `@L` of `A @L` is its end.
fn keep_within(symbols: &mut [Symbol]) {
    let is_real = |symbol: &Symbol| !symbol.is_place();
    let (first, last) = (symbols.iter().position(is_real), symbols.iter().rposition(is_real));
    for (at, symbol) in symbols.iter_mut().enumerate() {
        match &mut symbol.form {
            Form::End if first.is_some_and(|first| at < first) => symbol.form = Form::Start,
            Form::Start if last.is_some_and(|last| at > last) => symbol.form = Form::End,
            Form::Group(parts) => keep_within(parts),
            Form::Call(_, parts) => parts.chunks_mut(1).for_each(keep_within),
            Form::Repeat(inner, _) => keep_within(std::slice::from_mut(inner)),
            _ => {}
        }
    }
}
