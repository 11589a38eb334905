//! The public items of a generated parser: its functions, `Tok` and `Kind`.

pub mod names;
pub mod signatures;
pub mod views;

use rustc_hash::FxHashMap;

use crate::base::ids::{Id, IdVec};
use crate::codegen::actions::Builder;
use crate::codegen::actions::generics::angled;
use crate::codegen::api::names::{Variants, camel_case, code_span, snake_case};
use crate::codegen::values::slots::Slots;
use crate::grammar::{END, Grammar, ProductionId, Role, Symbol, TokenId, Type};

pub struct Api {
    pub starts: Vec<Start>,
    pub has_caller_tokens: bool,
    pub recovers: bool,
    /// The enum of tokens that the caller supplies, unless the user has one.
    pub tok: Option<Tok>,
    pub tree: Option<Kinds>,
}

pub struct Start {
    pub snake: String,
    pub camel: String,
    /// This is the rule's name, as a Markdown code span.
    pub name: String,
    /// These are the lines of the rule's documentation, as Rust string literals.
    pub docs: Vec<String>,
    pub ty: String,
    pub stack: Option<usize>,
    /// Under `%tree`, this is the rule's variant of `Kind`.
    pub kind: String,
}

pub struct Tok {
    pub generics: String,
    pub arguments: String,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub name: String,
    pub doc: String,
    pub kind: usize,
    pub payload: Option<String>,
}

pub struct Kinds {
    /// Each variant, with the grammar's spelling and its documentation as Rust strings.
    pub variants: Vec<(String, String, String)>,
    pub of_token: Vec<String>,
    /// This has each nonterminal's variant, or `None` for one that has no node, such as the helper
    /// rule of a repeat.
    pub of_nonterminal: Vec<Option<String>>,
    left_sides: IdVec<ProductionId, usize>,
}

fn doc(spelling: &str) -> String {
    format!("{:?}", format!(" {}", code_span(spelling)))
}

fn real_tokens(grammar: &Grammar) -> impl Iterator<Item = TokenId> {
    grammar.input_tokens().filter(|&token| token != END)
}

impl Api {
    pub fn new(grammar: &Grammar, slots: &Slots<'_>, actions: &mut Builder<'_>) -> Self {
        let tree = grammar.settings.tree.map(|_| Kinds::new(grammar));
        let starts = grammar.starts.iter().map(|&id| {
            let rule = &grammar.nonterminals[id];
            Start {
                snake: snake_case(&rule.name),
                camel: camel_case(&rule.name),
                name: code_span(&rule.name.escape_debug().to_string()),
                docs: rule.docs.iter().map(|line| format!("{line:?}")).collect(),
                ty: rule.ty.as_ref().map_or("()".to_owned(), |ty| actions.alias(ty)),
                stack: slots.of(Symbol::Nonterminal(id)).value,
                kind: tree
                    .iter()
                    .filter_map(|kinds| kinds.of_nonterminal[id.index()].clone())
                    .collect(),
            }
        });
        Self {
            starts: starts.collect(),
            has_caller_tokens: grammar.has_caller_tokens,
            recovers: grammar.settings.recover.is_some(),
            tok: (grammar.has_caller_tokens && grammar.rust.extern_type.is_none())
                .then(|| Tok::new(grammar, actions)),
            tree,
        }
    }
}

impl Tok {
    fn new(grammar: &Grammar, actions: &mut Builder<'_>) -> Self {
        let names = Variants::default().claim_tokens(grammar);
        let variants = real_tokens(grammar).map(|id| Variant {
            name: names[id.index()].clone(),
            doc: doc(&grammar.tokens[id].spelling),
            kind: id.index(),
            payload: grammar.tokens[id].ty.as_ref().map(|ty| actions.alias(ty)),
        });
        let variants: Vec<Variant> = variants.collect();
        let types: Vec<&Type> =
            real_tokens(grammar).filter_map(|id| grammar.tokens[id].ty.as_ref()).collect();
        let mentioned = actions.mentioned(&types);
        let arguments = angled(mentioned.iter().map(|parameter| parameter.name.clone()));
        Self { generics: actions.declaration(&mentioned), arguments, variants }
    }
}

impl Kinds {
    fn new(grammar: &Grammar) -> Self {
        let mut names = Variants::default();
        let [error, _] = ["Error", "Skipped"].map(|name| names.claim(name));
        let mut variants = Vec::new();
        let mut add = |variant: &str, spelling: &str| {
            variants.push((variant.to_owned(), format!("{spelling:?}"), doc(spelling)))
        };
        let mut of_rule: FxHashMap<&str, String> = FxHashMap::default();
        let mut of_nonterminal = Vec::new();
        for rule in grammar.nonterminals.iter() {
            let Role::Rule(name) = &rule.role else {
                of_nonterminal.push(None);
                continue;
            };
            let variant = of_rule.entry(name).or_insert_with(|| {
                let variant = names.claim(name);
                add(&variant, name);
                variant
            });
            of_nonterminal.push(Some(variant.clone()));
        }
        let claimed = names.claim_tokens(grammar);
        let mut of_token = vec![error; grammar.tokens.len()];
        for id in real_tokens(grammar) {
            add(&claimed[id.index()], &grammar.tokens[id].spelling);
            of_token[id.index()].clone_from(&claimed[id.index()]);
        }
        let left_sides = grammar.productions.map(|rule| rule.lhs.index());
        Self { variants, of_token, of_nonterminal, left_sides }
    }

    pub fn of_production(&self, production: Option<ProductionId>) -> Option<&str> {
        self.of_nonterminal[self.left_sides[production?]].as_deref()
    }
}
