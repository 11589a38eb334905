//! Writes one rule into another, keeping values, spans and precedence.

use super::sets::productive;
use super::{Grammar, Operand, Production, Recipe, Role, StatedPrecedence, Symbol};
use crate::base::graph::reachable;
use crate::base::ids::Id;

impl Production {
    /// This production, with `inner`'s symbols in place of the one at `at`.
    pub fn substituted(&self, at: usize, inner: &Production) -> Production {
        let moved =
            |position: usize| if position > at { position + inner.rhs.len() - 1 } else { position };
        let inner_recipe = inner.recipe.map_operands(|operand| match operand {
            Operand::Symbol(position) => Operand::Symbol(at + position),
            Operand::Text(position) => Operand::Text(at + position),
            Operand::Span(range) => Operand::Span(at + range.start..at + range.end),
            Operand::Start(position) => Operand::Start(at + position),
            Operand::End(position) => Operand::End(at + position),
            other => other.clone(),
        });
        let outer_recipe = self.recipe.map_operands(|operand| match operand {
            Operand::Symbol(position) if *position == at => inner_recipe.result.clone(),
            Operand::Symbol(position) => Operand::Symbol(moved(*position)),
            Operand::Text(position) => Operand::Text(moved(*position)),
            Operand::Span(range) => Operand::Span(moved(range.start)..moved(range.end)),
            Operand::Step(step) => Operand::Step(inner_recipe.steps.len() + step),
            Operand::Start(position) => Operand::Start(moved(*position)),
            Operand::End(position) => Operand::End(moved(*position)),
            Operand::Unit | Operand::Input => operand.clone(),
        });
        let stated_precedence = match (self.stated_precedence, inner.stated_precedence) {
            (Some(outer), brought)
                if brought.is_none() || outer.substituted_at.is_none_or(|p| p > at) =>
            {
                Some(StatedPrecedence { substituted_at: outer.substituted_at.map(moved), ..outer })
            }
            (_, brought) => brought.map(|stated| StatedPrecedence {
                substituted_at: Some(at + stated.substituted_at.unwrap_or(0)),
                ..stated
            }),
        };
        let mut offsets = self.offsets.clone();
        if let Some(&base) = self.offsets.get(at) {
            offsets.splice(at..=at, inner.offsets.iter().map(|offset| base + offset));
        }
        // Rules are written in from the right. A group or a repeat has no origin of its own.
        let has_own = self.origins.first().is_some_and(|origin| origin.rule == self.lhs);
        let (own, later) = self.origins.split_at(usize::from(has_own));
        Production {
            origins: [own, &inner.origins, later].concat(),
            shape: self.shape,
            offsets,
            lhs: self.lhs,
            rhs: [&self.rhs[..at], &inner.rhs, &self.rhs[at + 1..]].concat(),
            span: self.span,
            stated_precedence,
            recipe: Recipe {
                steps: [inner_recipe.steps, outer_recipe.steps].concat(),
                result: outer_recipe.result,
            },
        }
    }
}

impl Grammar {
    /// Every way to write out the nonterminals of `production` at the `positions`, which ascend.
    /// Returns `None` once that would add more than `budget` symbols.
    pub fn write_out(
        &self,
        production: &Production,
        positions: &[usize],
        budget: &mut usize,
    ) -> Option<Vec<Production>> {
        let mut variants = vec![production.clone()];
        // From the right, so that positions hold still and steps end up in the order of the text.
        for &at in positions.iter().rev() {
            let Symbol::Nonterminal(inner) = production.rhs[at] else { continue };
            let mut next = Vec::new();
            for &choice in &self.nonterminals[inner].productions {
                for variant in &variants {
                    let written = variant.substituted(at, &self.productions[choice]);
                    *budget =
                        budget.checked_sub(1 + written.rhs.len() + written.recipe.steps.len())?;
                    next.push(written);
                }
            }
            variants = next;
        }
        Some(variants)
    }

    /// Takes these productions in place of the present ones. Those of a helper that nothing uses
    /// any more are dropped; a useless one of the user's keeps its number, but is not live.
    pub fn set_productions(&mut self, productions: Vec<Production>) {
        self.productions = productions.into();
        let derives_text = productive(self);
        let is_productive = |production: &Production| {
            production.rhs.iter().filter_map(|s| s.nonterminal()).all(|inner| derives_text[inner])
        };
        let mut uses = vec![Vec::new(); self.nonterminals.len()];
        for production in self.productions.iter().filter(|production| is_productive(production)) {
            let inner = production.rhs.iter().filter_map(|symbol| symbol.nonterminal());
            uses[production.lhs.index()].extend(inner.map(Id::index));
        }
        let roots = self.productions.iter().take(self.starts.len()).map(|start| start.lhs.index());
        let used = reachable(&uses, roots);

        self.nonterminals.iter_mut().for_each(|nonterminal| nonterminal.productions.clear());
        for production in std::mem::take(&mut self.productions).into_vec() {
            let lhs = &mut self.nonterminals[production.lhs];
            if used[production.lhs.index()] && is_productive(&production) {
                lhs.productions.push(self.productions.push(production));
            } else if !matches!(lhs.role, Role::Inline | Role::Choice) {
                self.productions.push(production);
            }
        }
    }
}
