//! Surface tree to [`Grammar`]: resolves names, expands parameters and repeats, and works out
//! each alternative's value. It reports all the faults that it can without an automaton.

mod checks;
mod conditions;
mod helpers;
mod indentation;
mod inline;
mod layout;
mod lexemes;
mod names;
mod precedence;
mod ranking;
mod rules;
mod shapes;
mod tokens;
mod values;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::base::ids::IdVec;
use crate::base::limits::{Limit, Limits};
use crate::grammar::{
    Grammar, Matcher, ModeId, NonterminalId, Precedence, Production, Symbol, TokenId, Type,
};
use crate::syntax::tree::File;

pub struct Lowered {
    pub grammar: Grammar,
    /// Whether the rules are what the author meant, so that their conflicts are worth reporting.
    pub rules_are_sound: bool,
}

pub fn lower(file: &File, limits: &Limits, diagnostics: &mut Diagnostics) -> Lowered {
    let mut grammar = Grammar {
        format: file.format,
        settings: file.settings.clone(),
        rust: file.rust.clone(),
        messages: file.messages.clone(),
        ..Grammar::default()
    };
    grammar.kept_list =
        file.settings.stream.map(|_| Type::list(&Type::boxed(grammar.input_type())));
    let mut lowering = Lowering {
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
    };
    lowering.define_rules();
    lowering.find_tested_literals();
    lowering.declare_tokens();
    lowering.rank_lexemes();
    lowering.declare_precedence();
    lowering.check_names();
    lowering.expand_rules();
    lowering.warn_of_unused();
    lowering.warn_of_dropped_values();
    lowering.check_error_handling();
    lowering.check_dprec();
    lowering.check_productive();
    lowering.find_shapes();
    lowering.inline();
    lowering.name_tokens();
    Lowered { grammar: lowering.grammar, rules_are_sound: lowering.sound }
}

struct Lowering<'a> {
    file: &'a File,
    limits: &'a Limits,
    diagnostics: &'a mut Diagnostics,
    grammar: Grammar,
    sound: bool,
    /// How many more symbols expansion may add.
    budget: usize,
    /// For each rule's name, its indices in the file.
    definitions: FxHashMap<&'a str, Vec<usize>>,
    tested_literals: FxHashSet<&'a str>,
    named_tokens: FxHashMap<&'a str, TokenId>,
    /// The token that a spelling is, in each mode that has it.
    matched_tokens: FxHashMap<Matcher, Vec<(ModeId, TokenId)>>,
    precedence: FxHashMap<precedence::Holder, Precedence>,
    used_levels: FxHashSet<usize>,
    instances: FxHashMap<Instance<'a>, NonterminalId>,
    /// How deep each nonterminal's arguments nest.
    depths: IdVec<NonterminalId, usize>,
    /// For a group whose alternatives differ in value, the error if that value is ever wanted.
    disagreements: FxHashMap<NonterminalId, Diagnostic>,
    /// Each binding of a rule that has no type.
    bound_without_type: Vec<(Span, NonterminalId)>,
    /// Instances of rules with parameters, whose alternatives are still to be lowered.
    pending: VecDeque<(NonterminalId, usize, Vec<Argument<'a>>)>,
    /// Those of helpers, which are numbered after the user's.
    productions: Vec<Production>,
    /// Under `%ast`, where the user's productions come from.
    written: Vec<shapes::Written<'a>>,
}

/// What a nonterminal stands for. Equal uses share one.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Instance<'a> {
    Rule(&'a str, Vec<Argument<'a>>),
    Optional(Symbol),
    Repeat { item: Symbol, separator: Option<Symbol>, may_be_empty: bool },
    Group(Vec<(Vec<Symbol>, Option<precedence::Holder>)>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Argument<'a> {
    Symbol(Symbol),
    /// A literal that is only tested.
    Tested(&'a str),
}

impl Argument<'_> {
    fn symbol(self) -> Option<Symbol> {
        if let Self::Symbol(symbol) = self { Some(symbol) } else { None }
    }
}

/// The arguments that a rule's parameters stand for.
type Scope<'a> = [(&'a str, Argument<'a>)];

impl Lowering<'_> {
    /// Reports a fault after which the rules are not the ones that were meant.
    fn unsound(&mut self, fault: Diagnostic) {
        self.sound = false;
        self.diagnostics.push(fault);
    }
}
