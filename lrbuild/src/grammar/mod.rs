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
    /// In order of declaration, after [`END`].
    pub tokens: IdVec<TokenId, Token>,
    /// Yacc's `error`, if a rule uses it.
    pub error_token: Option<TokenId>,
    /// Tokens come from the caller, and there is no lexer.
    pub is_external: bool,
    pub lexemes: IdVec<LexemeId, Lexeme>,
    /// By number.
    pub mode_names: Vec<String>,
    pub indentation: Option<Indentation>,
    /// Under `%stream`, the type in which a list of texts is kept.
    pub kept_list: Option<Type>,
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub productions: IdVec<ProductionId, Production>,
    pub starts: Vec<NonterminalId>,
    pub actions: IdVec<ActionId, Action>,
    pub messages: Vec<Message>,
    /// Under `%ast`, one for each alternative of each rule that has nodes.
    pub shapes: IdVec<ShapeId, Shape>,
}

/// `%indent` and `%brackets`.
#[derive(Clone, Debug)]
pub struct Indentation {
    /// For a line end, an indent and a dedent.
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
    /// Unique among symbols, as the command line and JSON write it: `+`, `NUM`, `$`.
    pub name: String,
    /// As a rule writes it: `"+"`, `NUM`.
    pub spelling: String,
    /// As a syntax error writes it: `` `+` ``, `a number`.
    pub display: String,
    pub declared_name: Option<String>,
    pub literal: Option<String>,
    pub span: Span,
    pub precedence: Option<Precedence>,
    pub ty: Option<Type>,
    pub action: Option<ActionId>,
    /// Makes a value when a repair inserts the token.
    pub placeholder: Option<ActionId>,
    /// Under `%extern`, the Rust pattern that is this token.
    pub rust_pattern: Option<Span>,
    pub soft: bool,
    pub no_case: bool,
    pub preferred: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// Higher binds tighter.
    pub level: usize,
    pub associativity: Associativity,
}

/// One line of the lexer: what it matches in one mode, and what follows from that.
#[derive(Clone, Debug)]
pub struct Lexeme {
    /// `None` for text that is skipped.
    pub token: Option<TokenId>,
    pub matcher: Spanned<Matcher>,
    pub mode: ModeId,
    pub mode_change: Option<ModeChange>,
    /// The path of the function that finds its end.
    pub scan: Option<Span>,
    /// If a chain of `%prefer` ranks it, all that it ranks above.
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
    /// In the user's words: `Expr`, `List<Expr>`, `Item+`.
    pub name: String,
    /// As a syntax error writes it, if the author has said how.
    pub display: Option<String>,
    pub span: Span,
    pub role: Role,
    pub ty: Option<Type>,
    /// False for a repeat of symbols without values, whose `ty` only a binding sees.
    pub has_value: bool,
    pub docs: Vec<String>,
    /// Those that can take part in a sentence, in order.
    pub productions: Vec<ProductionId>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    AddedStart,
    /// A rule of the user's, under its name without arguments.
    Rule(String),
    Inline,
    /// An option or a group: written out wherever it would cause a conflict.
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
    /// These two are for `%ast`, as `shape.rs` says.
    pub shape: Option<ShapeId>,
    pub offsets: Vec<usize>,
    /// Under `%glr`, its alternative and then those of the `%inline` rules written into it.
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub rule: NonterminalId,
    /// Where the alternative starts in the text, which tells it from the others.
    pub place: usize,
    /// 0 for none.
    pub dprec: usize,
}

impl Production {
    /// Its origins as `runtime/glr/readings.rs` compares them, as far as the last `%dprec`.
    pub fn ranks(&self) -> impl Iterator<Item = [usize; 3]> {
        let count = self.origins.iter().rposition(|origin| origin.dprec > 0).map_or(0, |at| at + 1);
        self.origins[..count].iter().map(|origin| [origin.rule.index(), origin.place, origin.dprec])
    }
}

/// A `%prec`.
#[derive(Clone, Copy, Debug)]
pub struct StatedPrecedence {
    pub precedence: Option<Precedence>,
    /// `None` for the production's own; else where the symbols that brought it begin.
    pub substituted_at: Option<usize>,
}

impl Grammar {
    /// The one that is used unless the caller chooses.
    pub fn algorithm(&self) -> Algorithm {
        let usual = if self.format == Format::Yacc { Algorithm::Lalr } else { Algorithm::Ielr };
        self.settings.algorithm.as_ref().map_or(usual, |algorithm| algorithm.value)
    }

    /// What the built-in lexer reads.
    pub fn input_type(&self) -> &'static str {
        if self.settings.bytes.is_some() { "[u8]" } else { "str" }
    }

    /// That of a token's text.
    pub fn text_type(&self) -> Type {
        if self.settings.bytes.is_some() { Type::bytes() } else { Type::text() }
    }

    /// The last letter that is one byte. Under `%bytes` each byte is the letter with its number.
    pub fn last_narrow_letter(&self) -> char {
        if self.settings.bytes.is_some() { '\u{FF}' } else { '\x7F' }
    }

    /// The letters that the lexer reads in these bytes, which are UTF-8 unless under `%bytes`.
    pub fn letters(&self, bytes: &[u8]) -> String {
        match self.settings.bytes {
            Some(_) => bytes.iter().copied().map(char::from).collect(),
            None => String::from_utf8_lossy(bytes).into_owned(),
        }
    }

    /// Whether it is a repeat of texts under `%stream`.
    pub fn is_kept_list(&self, symbol: Symbol) -> bool {
        let is_repeat = |rule| self.nonterminals[rule].role == Role::Helper;
        self.kept_list.is_some()
            && symbol.nonterminal().is_some_and(is_repeat)
            && self.type_of(symbol) == Some(&Type::list(&self.text_type()))
    }

    /// Whether `%indent` made this token.
    pub fn is_layout_token(&self, token: TokenId) -> bool {
        self.indentation.as_ref().is_some_and(|indentation| indentation.tokens.contains(&token))
    }

    /// Whether a bracket that is never closed ends with its line. A stream could not look ahead for
    /// that, and must give the same error as the whole text.
    pub fn ends_unclosed_brackets(&self) -> bool {
        self.settings.stream.is_none()
            && self.indentation.as_ref().is_some_and(|own| !own.brackets.is_empty())
    }

    pub fn is_start(&self, production: ProductionId) -> bool {
        production.index() < self.starts.len()
    }

    /// From 1 in file order; the added start rules are all 0.
    #[cfg(feature = "report")]
    pub fn number_of(&self, production: ProductionId) -> usize {
        (production.index() + 1).saturating_sub(self.starts.len())
    }

    /// The productions that can take part in a sentence.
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

    /// The tokens that input can hold, as lists of expectations order them: the end comes last.
    pub fn input_tokens(&self) -> impl Iterator<Item = TokenId> {
        self.tokens.ids().skip(1).filter(|&token| Some(token) != self.error_token).chain([END])
    }

    /// The tokens that a repair can make up: those without a value, or with a placeholder.
    pub fn insertable_tokens(&self) -> impl Iterator<Item = TokenId> {
        self.input_tokens().filter(|&id| {
            let token = &self.tokens[id];
            id != END && (token.ty.is_none() || token.placeholder.is_some())
        })
    }

    /// Whether a tree has one node for it. The others leave their children to the rule around them.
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

    /// One numbering for both kinds, tokens first.
    pub fn symbol_index(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => token.index(),
            Symbol::Nonterminal(nonterminal) => self.tokens.len() + nonterminal.index(),
        }
    }

    /// As the command line and JSON write it.
    #[cfg(feature = "report")]
    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].name,
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal].name,
        }
    }

    /// As a rule writes it.
    pub fn spell(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].spelling,
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal].name,
        }
    }

    /// As `%prefer` names it.
    pub fn spell_lexeme(&self, lexeme: &Lexeme) -> String {
        let token = lexeme.token.map(|token| self.tokens[token].spelling.clone());
        token.unwrap_or_else(|| lexeme.matcher.value.to_string())
    }

    /// `E -> E "+" T`, with a dot before the symbol at `dot`.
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

/// As `.lr` spells it.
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
