//! Settles the actions that compete for one token, exactly as Bison does.

use std::cmp::Ordering;

use crate::grammar::{Associativity, Grammar, ProductionId, TokenId};

/// What the parser does in the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Nothing competes.
    None,
    Shift,
    Reduce(ProductionId),
    /// `%nonassoc` forbids the token here.
    Error,
}

/// The actions that are left after precedence has spoken. Several are a conflict.
#[derive(Clone, Debug)]
pub struct Survivors {
    pub shift: bool,
    pub reductions: Vec<ProductionId>,
    pub is_error: bool,
}

/// `reductions` ascend. Each is weighed against the shift for as long as that survives.
pub fn settle(
    grammar: &Grammar,
    token: TokenId,
    shift: bool,
    reductions: &[ProductionId],
) -> Survivors {
    let mut left = Survivors { shift, reductions: Vec::new(), is_error: false };
    for &production in reductions {
        let verdict = if left.shift { weigh(grammar, token, production) } else { Outcome::None };
        left.shift &= matches!(verdict, Outcome::None | Outcome::Shift);
        left.is_error |= verdict == Outcome::Error;
        if matches!(verdict, Outcome::None | Outcome::Reduce(_)) {
            left.reductions.push(production);
        }
    }
    left
}

fn weigh(grammar: &Grammar, token: TokenId, production: ProductionId) -> Outcome {
    let (Some(ahead), Some(rule)) =
        (grammar.tokens[token].precedence, grammar.precedence_of(production))
    else {
        return Outcome::None;
    };
    match (ahead.level.cmp(&rule.level), ahead.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Outcome::Shift,
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Outcome::Reduce(production),
        (Ordering::Equal, Associativity::NonAssociative) => Outcome::Error,
        (Ordering::Equal, Associativity::Undeclared) => Outcome::None,
    }
}

impl Survivors {
    /// In a conflict a shift wins, and then the earliest rule.
    pub fn outcome(&self) -> Outcome {
        match self.reductions.first() {
            _ if self.is_error => Outcome::Error,
            _ if self.shift => Outcome::Shift,
            Some(&earliest) => Outcome::Reduce(earliest),
            None => Outcome::None,
        }
    }

    pub fn is_conflict(&self) -> bool {
        usize::from(self.shift) + self.reductions.len() > 1
    }
}

/// The tokens for which a state has more than one action.
pub fn contested(grammar: &Grammar, state: &super::states::State) -> Vec<TokenId> {
    if state.reductions.is_empty() {
        return Vec::new();
    }
    let mut claimed = state.shifted_tokens(grammar);
    let mut twice = crate::grammar::sets::TokenSet::new(grammar.tokens.len());
    for reduction in &state.reductions {
        let mut again = reduction.lookahead.clone();
        again.intersect_with(&claimed);
        twice.union_with(&again);
        claimed.union_with(&reduction.lookahead);
    }
    twice.iter().collect()
}

/// Whether `state` can shift `token`, and the rules that it can reduce on it.
pub fn contenders(state: &super::states::State, token: TokenId) -> (bool, Vec<ProductionId>) {
    let shift = state.shift(token).is_some() || state.accepts && token == crate::grammar::END;
    let reducing = state.reductions.iter().filter(|reduction| reduction.lookahead.contains(token));
    (shift, reducing.map(|reduction| reduction.production).collect())
}
