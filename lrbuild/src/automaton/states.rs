//! The automaton's states: their kernels, their transitions and their reductions.

use super::items::{ItemId, Items};
use crate::base::ids::{IdVec, define_id};
use crate::grammar::sets::TokenSet;
use crate::grammar::{END, Grammar, NonterminalId, ProductionId, Symbol, TokenId};

define_id! {
    /// The first states are the start states, one for each start symbol.
    StateId
}

#[derive(Clone, Debug)]
pub struct Automaton {
    pub items: Items,
    pub states: IdVec<StateId, State>,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    /// The LR(0) state that this one is a copy of.
    pub core: StateId,
    /// Ascending, as are the three lists that follow.
    pub kernel: Vec<ItemId>,
    pub shifts: Vec<(TokenId, StateId)>,
    pub gotos: Vec<(NonterminalId, StateId)>,
    pub reductions: Vec<Reduction>,
    /// It holds `S' -> S •`.
    pub accepts: bool,
}

#[derive(Clone, Debug)]
pub struct Reduction {
    pub production: ProductionId,
    pub lookahead: TokenSet,
}

/// A binary search without the calls that the library's makes when unoptimised.
#[inline(always)]
fn search<T>(sorted: &[T], wanted: u32, key: fn(&T) -> u32) -> Option<usize> {
    let (mut low, mut high) = (0, sorted.len());
    while low < high {
        let middle = (low + high) / 2;
        let found = key(&sorted[middle]);
        if found == wanted {
            return Some(middle);
        }
        (low, high) = if found < wanted { (middle + 1, high) } else { (low, middle) };
    }
    None
}

impl State {
    pub fn shift(&self, token: TokenId) -> Option<StateId> {
        search(&self.shifts, token.0, |shift| shift.0.0).map(|at| self.shifts[at].1)
    }

    pub fn goto(&self, nonterminal: NonterminalId) -> Option<StateId> {
        self.goto_position(nonterminal).map(|at| self.gotos[at].1)
    }

    #[cfg(feature = "cli")]
    pub fn target(&self, symbol: Symbol) -> Option<StateId> {
        match symbol {
            Symbol::Token(token) => self.shift(token),
            Symbol::Nonterminal(nonterminal) => self.goto(nonterminal),
        }
    }

    pub fn targets(&self) -> impl Iterator<Item = StateId> {
        self.shifts.iter().map(|shift| shift.1).chain(self.gotos.iter().map(|goto| goto.1))
    }

    /// Accepting counts as a shift of the end of input.
    pub fn shifted_tokens(&self, grammar: &Grammar) -> TokenSet {
        let mut tokens = TokenSet::new(grammar.tokens.len());
        for &(token, _) in &self.shifts {
            tokens.insert(token);
        }
        if self.accepts {
            tokens.insert(END);
        }
        tokens
    }

    pub(super) fn goto_position(&self, nonterminal: NonterminalId) -> Option<usize> {
        search(&self.gotos, nonterminal.0, |goto| goto.0.0)
    }

    pub fn kernel_position(&self, item: ItemId) -> Option<usize> {
        search(&self.kernel, item.0, |item| item.0)
    }
}

impl Automaton {
    /// The symbol that leads into a state; a start state has none.
    pub fn accessing_symbol(&self, state: StateId) -> Option<Symbol> {
        self.items.previous(self.states[state].kernel[0])
    }

    pub fn predecessors(&self) -> IdVec<StateId, Vec<StateId>> {
        let mut predecessors: IdVec<StateId, Vec<StateId>> = self.states.map(|_| Vec::new());
        for (id, state) in self.states.entries() {
            state.targets().for_each(|target| predecessors[target].push(id));
        }
        predecessors
    }

    /// The kernel of a state and then its closure.
    #[cfg(feature = "report")]
    pub fn closure(&self, grammar: &Grammar, state: StateId) -> Vec<ItemId> {
        let mut items = self.states[state].kernel.clone();
        self.items.close(
            grammar,
            &mut items,
            &mut vec![usize::MAX; grammar.nonterminals.len()],
            state.0 as usize,
        );
        items
    }
}
