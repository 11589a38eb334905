//! Works out what the parser must remember of each symbol: its value, where it starts, where it
//! ends. Nothing is kept that no action asks for. Values go on one stack for each type.

use std::ops::Range;

use crate::base::ids::IdVec;
use crate::grammar::sets::{Nullable, is_nullable, nullable};
use crate::grammar::{
    Grammar, NonterminalId, Operand, Operation, Production, Symbol, TokenId, Type,
};

/// A layout says which slots a symbol has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layout {
    /// This is the index of the stack that holds the symbol's value.
    pub value: Option<usize>,
    pub start: bool,
    pub end: bool,
}

/// A mark says where a routine finds an offset in the input. `StartOf` and `EndOf` name a symbol by
/// its position in the production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    StartOf(usize),
    EndOf(usize),
    /// In a reduction this is the start of the lookahead, and in a shift that of the shifted token.
    Start,
    /// This is the end of the last token that was shifted.
    End,
}

/// This is the value of a `@start` or an `@end`. An empty symbol lies at the start of the next
/// token, which may be past the end of the production. So beside a symbol that may be empty, the
/// offset is clamped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Offset {
    At(Mark),
    /// This is the mark, or the end of the production if that is earlier.
    UpToEnd(Mark),
    /// This is the mark, or the start of the production if that is later.
    FromStart(Mark),
}

pub struct Slots<'a> {
    grammar: &'a Grammar,
    nullable: Nullable,
    tokens: IdVec<TokenId, Layout>,
    nonterminals: IdVec<NonterminalId, Layout>,
    /// This says for each token whether its value borrows the text of a stream, in which case only
    /// its offsets are kept.
    pub borrows_text: IdVec<TokenId, bool>,
    pub stack_types: Vec<&'a Type>,
    stack_of: rustc_hash::FxHashMap<&'a [String], usize>,
    /// These nonterminals have gained a slot, so the symbols of their productions may need more
    /// too.
    pending: Vec<NonterminalId>,
}

/// Returns the start and the end of the symbols at `range`, in a production of `len` symbols.
pub fn marks(range: &Range<usize>, len: usize) -> [Mark; 2] {
    let end = match range.end {
        end if end == len => Mark::End,
        0 => Mark::StartOf(0),
        end => Mark::EndOf(end - 1),
    };
    [if range.is_empty() { end } else { Mark::StartOf(range.start) }, end]
}

/// Says for each step whether it runs. Actions always do, and any other step only if its value is
/// used.
pub fn live_steps(production: &Production, result_is_kept: bool) -> Vec<bool> {
    let recipe = &production.recipe;
    let mut live: Vec<bool> =
        recipe.steps.iter().map(|step| matches!(step.operation, Operation::Call(_))).collect();
    if let (Operand::Step(last), true) = (&recipe.result, result_is_kept) {
        live[*last] = true;
    }
    for (index, step) in recipe.steps.iter().enumerate().rev() {
        for operand in &step.operands {
            if let Operand::Step(earlier) = operand {
                live[*earlier] |= live[index];
            }
        }
    }
    live
}

impl<'a> Slots<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut slots = Self {
            grammar,
            nullable: nullable(grammar),
            tokens: grammar.tokens.map(|_| Layout::default()),
            nonterminals: grammar.nonterminals.map(|_| Layout::default()),
            borrows_text: grammar.tokens.map(|_| false),
            stack_types: Vec::new(),
            stack_of: rustc_hash::FxHashMap::default(),
            pending: grammar.nonterminals.ids().collect(),
        };
        grammar.starts.iter().for_each(|&start| slots.need_value(Symbol::Nonterminal(start)));
        while let Some(rule) = slots.pending.pop() {
            for &production in &grammar.nonterminals[rule].productions {
                slots.meet_needs(&grammar.productions[production]);
            }
        }
        slots
    }

    pub fn of(&self, symbol: Symbol) -> Layout {
        match symbol {
            Symbol::Token(token) => self.tokens[token],
            Symbol::Nonterminal(rule) => self.nonterminals[rule],
        }
    }

    /// Returns the offset for an operand that is a `@start` or an `@end`.
    pub fn offset(&self, operand: &Operand, rhs: &[Symbol]) -> Offset {
        let has_token =
            |symbols: &[Symbol]| symbols.iter().any(|&one| !is_nullable(one, &self.nullable));
        match *operand {
            Operand::Start(at) if has_token(&rhs[at..]) => Offset::At(Mark::StartOf(at)),
            Operand::Start(at) if at < rhs.len() => Offset::UpToEnd(Mark::StartOf(at)),
            Operand::End(0) if !rhs.is_empty() => self.offset(&Operand::Start(0), rhs),
            Operand::End(at) if at < rhs.len() && has_token(&rhs[..at]) => {
                Offset::At(Mark::EndOf(at - 1))
            }
            Operand::End(at) if at < rhs.len() => Offset::FromStart(Mark::EndOf(at - 1)),
            _ => Offset::At(Mark::End),
        }
    }

    fn meet_needs(&mut self, production: &Production) {
        let (rhs, recipe, own) =
            (&production.rhs, &production.recipe, self.nonterminals[production.lhs]);
        if own.start && !rhs.is_empty() {
            self.need_mark(rhs, Mark::StartOf(0));
        }
        let live = live_steps(production, own.value.is_some());
        let operands = recipe
            .steps
            .iter()
            .zip(live)
            .filter(|(_, live)| *live)
            .flat_map(|(step, _)| &step.operands);
        for operand in operands.chain(own.value.map(|_| &recipe.result)) {
            match operand {
                Operand::Symbol(at) => self.need_value(rhs[*at]),
                Operand::Text(at) if !self.grammar.has_caller_tokens => {
                    [Mark::StartOf(*at), Mark::EndOf(*at)]
                        .into_iter()
                        .for_each(|mark| self.need_mark(rhs, mark));
                }
                Operand::Span(range) => {
                    marks(range, rhs.len()).into_iter().for_each(|mark| self.need_mark(rhs, mark))
                }
                Operand::Start(_) | Operand::End(_) => match self.offset(operand, rhs) {
                    Offset::At(mark) | Offset::UpToEnd(mark) => self.need_mark(rhs, mark),
                    Offset::FromStart(mark) => {
                        [mark, Mark::StartOf(0)]
                            .into_iter()
                            .for_each(|mark| self.need_mark(rhs, mark));
                    }
                },
                _ => {}
            }
        }
    }

    fn need_value(&mut self, symbol: Symbol) {
        let Some(mut ty) = self.grammar.type_of(symbol) else { return };
        match (&self.grammar.owned_text_list, symbol) {
            (Some(_), Symbol::Token(token)) if ty.mentions("'input") => {
                self.borrows_text[token] = true;
                return self.update(symbol, Layout { value: None, start: true, end: true });
            }
            (Some(kept), _) if self.grammar.is_owned_text_list(symbol) => ty = kept,
            _ => {}
        }
        let stack = *self.stack_of.entry(&ty.words).or_insert(self.stack_types.len());
        self.stack_types.extend((stack == self.stack_types.len()).then_some(ty));
        self.update(symbol, Layout { value: Some(stack), ..self.of(symbol) });
    }

    fn need_mark(&mut self, rhs: &[Symbol], mark: Mark) {
        match mark {
            Mark::StartOf(at) => self.update(rhs[at], Layout { start: true, ..self.of(rhs[at]) }),
            Mark::EndOf(at) => self.update(rhs[at], Layout { end: true, ..self.of(rhs[at]) }),
            Mark::Start | Mark::End => {}
        }
    }

    fn update(&mut self, symbol: Symbol, layout: Layout) {
        match symbol {
            Symbol::Token(token) => self.tokens[token] = layout,
            Symbol::Nonterminal(rule) => {
                let grew = std::mem::replace(&mut self.nonterminals[rule], layout) != layout;
                self.pending.extend(grew.then_some(rule));
            }
        }
    }
}
