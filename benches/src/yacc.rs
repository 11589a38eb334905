//! Prints the expanded rules of a grammar as Yacc, with their precedence.

use lrbuild::internals::grammar::{Associativity, Grammar, Symbol};

type Spelling<'a> = &'a dyn Fn(Symbol) -> String;

/// Each level gets a token of its own, for `%prec`. `unassociated` is the directive for `%precedence`.
pub fn precedence_lines(grammar: &Grammar, spell: Spelling<'_>, unassociated: &str) -> String {
    let of_rules = grammar.live_productions().filter_map(|id| grammar.precedence_of(id));
    let all = of_rules.chain(grammar.tokens.iter().filter_map(|token| token.precedence));
    let line = |level: usize| {
        let members: Vec<_> = grammar
            .tokens
            .entries()
            .filter_map(|(id, token)| {
                Some((id, token.precedence.filter(|own| own.level == level)?))
            })
            .collect();
        let associativity = members
            .first()
            .map(|member| member.1.associativity)
            .filter(|&own| own != Associativity::Undeclared);
        let names: String =
            members.iter().map(|member| format!(" {}", spell(Symbol::Token(member.0)))).collect();
        format!(
            "{} \"level{level}\"{names}\n",
            associativity.map_or(unassociated, |own| own.directive())
        )
    };
    (0..all.map(|own| own.level + 1).max().unwrap_or(0)).map(line).collect()
}

pub fn rules(grammar: &Grammar, spell: Spelling<'_>) -> String {
    let line = |id| {
        let rule = &grammar.productions[id];
        let precedence = rule
            .stated_precedence
            .and_then(|stated| stated.precedence)
            .map(|own| format!(" %prec \"level{}\"", own.level));
        let symbols: String = rule
            .rhs
            .iter()
            .map(|&symbol| format!(" {}", spell(symbol)))
            .chain(precedence)
            .collect();
        format!("{}:{symbols};\n", spell(Symbol::Nonterminal(rule.lhs)))
    };
    grammar.live_productions().filter(|&id| !grammar.is_start(id)).map(line).collect()
}
