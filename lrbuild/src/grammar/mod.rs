//! The lowered grammar: plain productions over `u32` indices, with what each one computes.
//! It has no parameters, groups or repeats, and knows nothing of automata.

mod ids;
mod recipe;
pub mod sets;
mod shape;
mod substitute;
mod types;

use crate::base::diagnostic::{Span, Spanned};
use crate::base::ids::{Id, IdVec};
use crate::runtime::lex::unclosed_brackets as roles;
pub use crate::syntax::tree::{
    Algorithm, Associativity, Format, Message, RustItems, Settings, Use,
};
use crate::syntax::tree::{Quoted, Raw};
pub use ids::{END, LexemeId, ModeId, NonterminalId, ProductionId, TokenId};
pub use recipe::{Action, ActionId, Operand, Operation, Recipe, Step};
pub use shape::{Children, Field, Shape, ShapeId};
pub use types::{Fragment, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Nonterminal(NonterminalId),
}

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub format: Format,
    pub settings: Settings,
    pub rust: RustItems,
    /// The tokens are in order of declaration, after [`END`].
    pub tokens: IdVec<TokenId, Token>,
    /// Yacc's `error`, if a rule uses it.
    pub error_token: Option<TokenId>,
    /// Tokens come from the caller, and there is no lexer.
    pub has_caller_tokens: bool,
    pub lexemes: IdVec<LexemeId, Lexeme>,
    /// These are the names of the lexer's modes, indexed by `ModeId`.
    pub mode_names: Vec<String>,
    pub indentation: Option<Indentation>,
    /// Under `%stream`, a list of texts is kept in this type, which owns copies of them, since the
    /// stream drops its text.
    pub owned_text_list: Option<Type>,
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub productions: IdVec<ProductionId, Production>,
    pub starts: Vec<NonterminalId>,
    pub actions: IdVec<ActionId, Action>,
    pub messages: Vec<Message>,
    /// Under `%ast`, there is a shape for each alternative of each rule that has nodes.
    pub shapes: IdVec<ShapeId, Shape>,
}

/// This is what `%indent` and `%brackets` declare.
#[derive(Clone, Debug)]
pub struct Indentation {
    /// These are the tokens for a line end, an indent and a dedent.
    pub tokens: [TokenId; 3],
    pub brackets: Vec<[TokenId; 2]>,
}

impl Indentation {
    pub fn role(&self, token: TokenId) -> usize {
        match self.brackets.iter().find_map(|pair| pair.iter().position(|&side| side == token)) {
            _ if token == END || token == self.tokens[0] => roles::LINE_END,
            Some(0) => roles::OPENER,
            Some(_) => roles::CLOSER,
            None => roles::PLAIN,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Token {
    /// This name is unique among symbols. The command line and JSON use it: `+`, `NUM`, `$`.
    pub name: String,
    /// This is how a rule writes the token: `"+"`, `NUM`.
    pub spelling: String,
    /// This is how a syntax error writes the token: `` `+` ``, `a number`.
    pub display: String,
    pub declared_name: Option<String>,
    pub literal: Option<String>,
    pub span: Span,
    pub precedence: Option<Precedence>,
    pub ty: Option<Type>,
    pub action: Option<ActionId>,
    /// This action makes a value when a repair inserts the token.
    pub placeholder: Option<ActionId>,
    /// Under `%extern`, this is the Rust pattern that matches the token.
    pub rust_pattern: Option<Span>,
    pub soft: bool,
    pub no_case: bool,
    pub preferred: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: usize,
    pub associativity: Associativity,
}

/// One rule of the lexer: what it matches in one mode, and which token and change of mode result.
#[derive(Clone, Debug)]
pub struct Lexeme {
    /// This is `None` for text that is skipped.
    pub token: Option<TokenId>,
    pub matcher: Spanned<Matcher>,
    pub mode: ModeId,
    pub mode_change: Option<ModeChange>,
    /// This is the path of the `%scan` function that finds the lexeme's end.
    pub scan: Option<Span>,
    /// If a chain of `%prefer` ranks this lexeme, these are all the lexemes that it beats.
    pub outranks: Option<Vec<LexemeId>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Matcher {
    Literal(String),
    Regex(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    Push(ModeId),
    Pop,
}

#[derive(Clone, Debug, Default)]
pub struct Nonterminal {
    /// The name is in the user's words: `Expr`, `List<Expr>`, `Item+`.
    pub name: String,
    /// This is how a syntax error writes the rule, if the author has said how.
    pub display: Option<String>,
    pub span: Span,
    pub role: Role,
    pub ty: Option<Type>,
    /// This is false for a repeat of symbols without values, whose `ty` only a binding sees.
    pub has_value: bool,
    pub docs: Vec<String>,
    /// These are the productions that can take part in a sentence, in order.
    pub productions: Vec<ProductionId>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    AddedStart,
    /// A rule of the user's, under its name without arguments.
    Rule(String),
    Inline,
    /// An option or a group, which is inlined wherever it would cause a conflict.
    Choice,
    /// A repeat, or an action in the middle of a Yacc rule.
    Helper,
}

#[derive(Clone, Debug, Default)]
pub struct Production {
    pub lhs: NonterminalId,
    pub rhs: Vec<Symbol>,
    pub span: Span,
    pub stated_precedence: Option<StatedPrecedence>,
    pub recipe: Recipe,
    /// `shape` and `offsets` serve `%ast`, and `shape.rs` explains them.
    pub shape: Option<ShapeId>,
    pub offsets: Vec<usize>,
    /// Under `%glr`, these are the production's own alternative, and then those of the `%inline`
    /// rules that were inlined into it.
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub rule: NonterminalId,
    /// The alternative starts at this offset of the grammar's text, which tells it from the others.
    pub place: usize,
    /// This is the alternative's `%dprec`, or 0 if it has none.
    pub dprec: usize,
}

impl Production {
    /// Returns the origins as `runtime/glr/readings.rs` compares them, as far as the last one that
    /// has a `%dprec`.
    pub fn ranks(&self) -> impl Iterator<Item = [usize; 3]> {
        let count = self.origins.iter().rposition(|origin| origin.dprec > 0).map_or(0, |at| at + 1);
        self.origins[..count].iter().map(|origin| [origin.rule.index(), origin.place, origin.dprec])
    }
}

/// This is the precedence that a `%prec` gives to a production.
#[derive(Clone, Copy, Debug)]
pub struct StatedPrecedence {
    pub precedence: Option<Precedence>,
    /// This is `None` if the `%prec` is the production's own. If inlining brought it, this is where
    /// the inlined symbols begin.
    pub substituted_at: Option<usize>,
}

impl Grammar {
    /// Returns the algorithm that is used unless the caller chooses one.
    pub fn algorithm(&self) -> Algorithm {
        let usual = if self.format == Format::Yacc { Algorithm::Lalr } else { Algorithm::Ielr };
        self.settings.algorithm.as_ref().map_or(usual, |algorithm| algorithm.value)
    }

    /// Returns the Rust type that the built-in lexer reads.
    pub fn input_type(&self) -> &'static str {
        if self.settings.bytes.is_some() { "[u8]" } else { "str" }
    }

    /// Returns the type of a token's text.
    pub fn text_type(&self) -> Type {
        if self.settings.bytes.is_some() { Type::bytes() } else { Type::text() }
    }

    /// Returns the last character that takes one byte of input. Under `%bytes` each byte is read as
    /// the character with its number.
    pub fn last_narrow_letter(&self) -> char {
        if self.settings.bytes.is_some() { '\u{FF}' } else { '\x7F' }
    }

    /// Returns the characters that the lexer reads in these bytes, which are UTF-8 unless the
    /// grammar has `%bytes`.
    pub fn letters(&self, bytes: &[u8]) -> String {
        match self.settings.bytes {
            Some(_) => bytes.iter().copied().map(char::from).collect(),
            None => String::from_utf8_lossy(bytes).into_owned(),
        }
    }

    /// Says whether the symbol is a repeat of texts under `%stream`, and so is stored in the type
    /// `owned_text_list`.
    pub fn is_owned_text_list(&self, symbol: Symbol) -> bool {
        let is_repeat = |rule| self.nonterminals[rule].role == Role::Helper;
        self.owned_text_list.is_some()
            && symbol.nonterminal().is_some_and(is_repeat)
            && self.type_of(symbol) == Some(&Type::list(&self.text_type()))
    }

    /// Says whether `%indent` made this token.
    pub fn is_layout_token(&self, token: TokenId) -> bool {
        self.indentation.as_ref().is_some_and(|indentation| indentation.tokens.contains(&token))
    }

    /// Says whether a bracket that is never closed ends with its line. Under `%stream` it does so
    /// only after the first error, since a stream could not look ahead for the closer, and must give
    /// the same error as the whole text.
    pub fn ends_unclosed_brackets(&self) -> bool {
        self.settings.stream.is_none()
            && self.indentation.as_ref().is_some_and(|own| !own.brackets.is_empty())
    }

    pub fn is_start(&self, production: ProductionId) -> bool {
        production.index() < self.starts.len()
    }

    /// Returns the number that reports show. Productions count from 1 in file order, and those of
    /// the added start rules are all 0.
    #[cfg(feature = "report")]
    pub fn number_of(&self, production: ProductionId) -> usize {
        (production.index() + 1).saturating_sub(self.starts.len())
    }

    /// Returns the productions that can take part in a sentence.
    pub fn live_productions(&self) -> impl Iterator<Item = ProductionId> {
        self.nonterminals.iter().flat_map(|nonterminal| nonterminal.productions.iter().copied())
    }

    pub fn last_token(&self, production: ProductionId) -> Option<TokenId> {
        self.productions[production].rhs.iter().rev().find_map(|symbol| symbol.token())
    }

    pub fn precedence_of(&self, production: ProductionId) -> Option<Precedence> {
        match self.productions[production].stated_precedence {
            Some(stated) => stated.precedence,
            None => self.tokens[self.last_token(production)?].precedence,
        }
    }

    /// Returns the tokens that input can hold, in the order of a list of expected tokens, where the
    /// end of input comes last.
    pub fn input_tokens(&self) -> impl Iterator<Item = TokenId> {
        self.tokens.ids().skip(1).filter(|&token| Some(token) != self.error_token).chain([END])
    }

    /// Returns the tokens that a repair can insert: those without a value, or with a placeholder.
    pub fn insertable_tokens(&self) -> impl Iterator<Item = TokenId> {
        self.input_tokens().filter(|&id| {
            let token = &self.tokens[id];
            id != END && (token.ty.is_none() || token.placeholder.is_some())
        })
    }

    /// Says whether a tree has one node for the symbol. Other symbols leave their children to the
    /// rule around them.
    pub fn has_node(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Token(token) => token != END,
            Symbol::Nonterminal(rule) => matches!(self.nonterminals[rule].role, Role::Rule(_)),
        }
    }

    pub fn type_of(&self, symbol: Symbol) -> Option<&Type> {
        match symbol {
            Symbol::Token(token) => self.tokens[token].ty.as_ref(),
            Symbol::Nonterminal(nonterminal) => self.nonterminals[nonterminal].ty.as_ref(),
        }
    }

    /// Numbers tokens and nonterminals in one sequence, with the tokens first.
    pub fn symbol_index(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => token.index(),
            Symbol::Nonterminal(nonterminal) => self.tokens.len() + nonterminal.index(),
        }
    }

    /// Returns the symbol as the command line and JSON write it.
    #[cfg(feature = "report")]
    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].name,
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal].name,
        }
    }

    /// Returns the symbol as a rule writes it.
    pub fn spell(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].spelling,
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal].name,
        }
    }

    /// Returns the lexeme as `%prefer` names it.
    pub fn spell_lexeme(&self, lexeme: &Lexeme) -> String {
        let token = lexeme.token.map(|token| self.tokens[token].spelling.clone());
        token.unwrap_or_else(|| lexeme.matcher.value.to_string())
    }

    /// Writes a production, such as `E -> E "+" T`, with a dot before the symbol at `dot`.
    pub fn show(&self, production: ProductionId, dot: Option<usize>) -> String {
        let Production { lhs, rhs, .. } = &self.productions[production];
        let mut words: Vec<&str> = rhs.iter().map(|&symbol| self.spell(symbol)).collect();
        match dot {
            Some(dot) => words.insert(dot, "•"),
            None if rhs.is_empty() => words.push("%empty"),
            None => {}
        }
        format!("{} -> {}", self.nonterminals[*lhs].name, words.join(" "))
    }
}

/// Writes the literal or the pattern as a `.lr` file spells it.
impl std::fmt::Display for Matcher {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Matcher::Literal(text) => Quoted(text).fmt(f),
            Matcher::Regex(text) => Raw(text).fmt(f),
        }
    }
}

impl Symbol {
    #[inline(always)]
    pub fn token(self) -> Option<TokenId> {
        match self {
            Symbol::Token(token) => Some(token),
            Symbol::Nonterminal(_) => None,
        }
    }

    #[inline(always)]
    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Symbol::Nonterminal(nonterminal) => Some(nonterminal),
            Symbol::Token(_) => None,
        }
    }
}
