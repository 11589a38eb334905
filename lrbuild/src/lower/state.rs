//! What the passes of lowering share: the grammar so far, and what they have learnt of the file.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::base::ids::IdVec;
use crate::base::limits::{Limit, Limits};
use crate::grammar::{
    Grammar, Matcher, ModeId, NonterminalId, Precedence, Production, Symbol, TokenId, Type,
};
use crate::syntax::tree::{Alternative, File};

pub struct Lowering<'a> {
    pub file: &'a File,
    pub limits: &'a Limits,
    pub diagnostics: &'a mut Diagnostics,
    pub grammar: Grammar,
    pub sound: bool,
    /// How many more symbols expansion may add.
    pub budget: usize,
    /// For each rule's name, its indices in the file.
    pub definitions: FxHashMap<&'a str, Vec<usize>>,
    pub tested_literals: FxHashSet<&'a str>,
    pub named_tokens: FxHashMap<&'a str, TokenId>,
    /// The token that a spelling is, in each mode that has it.
    pub matched_tokens: FxHashMap<Matcher, Vec<(ModeId, TokenId)>>,
    pub precedence: FxHashMap<Holder, Precedence>,
    pub used_levels: FxHashSet<usize>,
    pub instances: FxHashMap<Instance<'a>, NonterminalId>,
    /// How deep each nonterminal's arguments nest.
    pub depths: IdVec<NonterminalId, usize>,
    /// For a group whose alternatives differ in value, the error if that value is ever wanted.
    pub disagreements: FxHashMap<NonterminalId, Diagnostic>,
    /// Each binding of a rule that has no type.
    pub bound_without_type: Vec<(Span, NonterminalId)>,
    /// Instances of rules with parameters, whose alternatives are still to be lowered.
    pub pending: VecDeque<(NonterminalId, usize, Vec<Argument<'a>>)>,
    /// Those of helpers, which are numbered after the user's.
    pub productions: Vec<Production>,
    /// Under `%ast`, where the user's productions come from.
    pub written: Vec<Written<'a>>,
}

/// What a nonterminal stands for. Equal uses share one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Instance<'a> {
    Rule(&'a str, Vec<Argument<'a>>),
    Optional(Symbol),
    Repeat { item: Symbol, separator: Option<Symbol>, may_be_empty: bool },
    Group(Vec<(Vec<Symbol>, Option<Holder>)>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Argument<'a> {
    Symbol(Symbol),
    /// A literal that is only tested.
    Tested(&'a str),
}

impl Argument<'_> {
    pub fn symbol(self) -> Option<Symbol> {
        if let Self::Symbol(symbol) = self { Some(symbol) } else { None }
    }
}

/// The arguments that a rule's parameters stand for.
pub type Scope<'a> = [(&'a str, Argument<'a>)];

/// What can have a precedence: a token, or a name or literal that exists only for that.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Holder {
    Token(TokenId),
    Name(String),
    Spelling(Option<Matcher>),
}

/// Under `%ast`, this says which alternative a production comes from.
pub struct Written<'a> {
    pub production: usize,
    pub alternative: &'a Alternative,
    pub scope: Vec<(&'a str, Argument<'a>)>,
    pub is_variant: bool,
}

impl<'a> Lowering<'a> {
    pub fn new(file: &'a File, limits: &'a Limits, diagnostics: &'a mut Diagnostics) -> Self {
        let mut grammar = Grammar {
            format: file.format,
            settings: file.settings.clone(),
            rust: file.rust.clone(),
            messages: file.messages.clone(),
            ..Grammar::default()
        };
        grammar.owned_text_list =
            file.settings.stream.map(|_| Type::list(&Type::boxed(grammar.input_type())));
        Self {
            file,
            limits,
            diagnostics,
            grammar,
            sound: file.unread_names.is_none(),
            budget: limits.get(Limit::Expansion),
            definitions: FxHashMap::default(),
            tested_literals: FxHashSet::default(),
            named_tokens: FxHashMap::default(),
            matched_tokens: FxHashMap::default(),
            precedence: FxHashMap::default(),
            used_levels: FxHashSet::default(),
            instances: FxHashMap::default(),
            depths: IdVec::default(),
            disagreements: FxHashMap::default(),
            bound_without_type: Vec::new(),
            pending: VecDeque::new(),
            productions: Vec::new(),
            written: Vec::new(),
        }
    }

    /// Reports a fault after which the rules are not the ones that were meant.
    pub fn unsound(&mut self, fault: Diagnostic) {
        self.sound = false;
        self.diagnostics.push(fault);
    }
}
