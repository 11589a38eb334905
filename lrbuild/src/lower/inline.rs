//! Substitutes `%inline` rules where they are used.

use super::state::Lowering;
use crate::base::diagnostic::Diagnostic;
use crate::base::graph::components;
use crate::base::ids::{Id, IdVec};
use crate::base::limits::Limit;
use crate::grammar::{Grammar, NonterminalId, Production, ProductionId, Role, Symbol};

impl Lowering<'_> {
    pub(super) fn inline(&mut self) {
        if self.sound
            && let Err(fault) = self.substitute_all()
        {
            self.unsound(fault);
        }
    }

    fn substitute_all(&mut self) -> Result<(), Diagnostic> {
        let is_inline = self.grammar.nonterminals.map(|rule| rule.role == Role::Inline).into_vec();
        let mut uses = self.uses();
        uses.iter_mut().for_each(|inner| inner.retain(|&node| is_inline[node]));
        let written = std::mem::take(&mut self.grammar.productions).into_vec();
        let mut by_rule: IdVec<NonterminalId, Vec<usize>> =
            self.grammar.nonterminals.map(|_| Vec::new());
        written
            .iter()
            .enumerate()
            .for_each(|(index, production)| by_rule[production.lhs].push(index));
        let mut variants: Vec<Vec<Production>> = written.into_iter().map(|one| vec![one]).collect();

        // Innermost first, so that what is substituted holds no `%inline` rule itself.
        for component in components(&uses) {
            let rule = NonterminalId::new(component[0]);
            if component.len() > 1 || uses[rule.index()].contains(&rule.index()) {
                let rule = &self.grammar.nonterminals[rule];
                return Err(Diagnostic::error(format!(
                    "the `%inline` rule `{}` uses itself",
                    rule.name
                ))
                .at(rule.span)
                .help("its substitution would never end; remove `%inline`"));
            }
            for &index in &by_rule[rule] {
                let production = &variants[index][0];
                let is_wanted =
                    |symbol: Symbol| symbol.nonterminal().is_some_and(|n| is_inline[n.index()]);
                let positions: Vec<usize> =
                    (0..production.rhs.len()).filter(|&at| is_wanted(production.rhs[at])).collect();
                variants[index] = self
                    .grammar
                    .write_out(production, &positions, &mut self.budget)
                    .ok_or_else(|| {
                        let help =
                            "each `%inline` rule here multiplies the alternatives; make one plain";
                        self.limits.refusal(Limit::Expansion).at(production.span).help(help)
                    })?;
                if is_inline[rule.index()] {
                    offer(&mut self.grammar, &variants[index]);
                }
            }
        }
        self.grammar.set_productions(variants.concat());
        Ok(())
    }
}

/// Puts the finished alternatives of an `%inline` rule where `write_out` looks for them.
fn offer(grammar: &mut Grammar, alternatives: &[Production]) {
    for alternative in alternatives {
        let id: ProductionId = grammar.productions.push(alternative.clone());
        grammar.nonterminals[alternative.lhs].productions.push(id);
    }
}
