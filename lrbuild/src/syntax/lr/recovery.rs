//! Guesses what a half-typed file means, so that one missing quote, bracket or `;` costs no more
//! than its own declaration. Nothing here is asked about a file that is sound.

use super::derived::Rule as Kind;
use super::lossless::Leaf;
use super::outline::{opens_mode, opens_wrapper};
use super::spellings::DECLARING;
use super::tokens::{is_unclosed, lex};
use crate::base::diagnostic::Span;
use crate::base::source::Source;
use crate::syntax::rust_token::{Token, TokenKind};

/// Each cut lexes the rest of the file again, so only a few are made.
const MOST_CUTS: usize = 8;
/// A rule's `->` is looked for among this many tokens after its name.
const LONGEST_HEAD: usize = 64;

/// If the closer of a string or a comment was forgotten, this cuts it off at the end of its first
/// line, and lexes on from there.
pub fn cut_runaways(leaves: &mut Vec<Leaf>, source: &Source) {
    let mut from = 0;
    for _ in 0..MOST_CUTS {
        let Some(at) = (from..leaves.len()).find(|&at| is_runaway(&leaves[at..], source)) else {
            return;
        };
        let (Leaf { kind, span }, end) = (leaves[at], leaves[leaves.len() - 1].span.end);
        let cut = span.start + source.slice(span).find('\n').expect("a runaway has a line end");
        let kind = match kind {
            Kind::string | Kind::prefixed_literal => Kind::open_string,
            Kind::raw_string => Kind::open_raw_string,
            unclosed => unclosed,
        };
        leaves.truncate(at);
        leaves.push(Leaf { kind, span: Span::new(span.start, cut) });
        leaves.append(&mut lex(&source.text, Span::new(cut, end)));
        from = at + 1;
    }
}

/// Whether the first leaf runs over a line end by mistake. A string that does takes an opening
/// quote for its closer, and so leaves another string open on the line where it ends.
fn is_runaway(leaves: &[Leaf], source: &Source) -> bool {
    let has_line_end = |leaf: &Leaf| source.slice(leaf.span).contains('\n');
    let is_string =
        |leaf: &Leaf| matches!(leaf.kind, Kind::string | Kind::raw_string | Kind::prefixed_literal);
    let leaves_one_open = || {
        let last = leaves[1..].iter().find(|leaf| has_line_end(leaf) || is_unclosed(**leaf));
        last.is_some_and(|last| is_string(last) || is_unclosed(*last))
    };
    has_line_end(&leaves[0])
        && (is_unclosed(leaves[0]) || is_string(&leaves[0]) && leaves_one_open())
}

/// The tokens with their brackets matched. A missing closer becomes a token with no text, at the
/// latest where the next declaration starts. A closer that closes nothing becomes punctuation.
pub fn balance_brackets(tokens: &[Token], source: &Source) -> Vec<Token> {
    let indent = |at: usize| {
        let gap = &source.text[tokens[at - 1].span.end..tokens[at].span.start];
        gap.rsplit_once('\n').map(|(_, indent)| indent.len())
    };
    // The margin is the indentation of the declarations, which a wrapper may change.
    let (mut brackets, mut margin) = (Brackets::default(), 0);
    for (at, &token) in tokens.iter().enumerate() {
        let text = source.slice(token.span);
        if at > 0 && opens_wrapper(tokens, at - 1, source) {
            margin = indent(at).unwrap_or(0);
        }
        // An action may hold what looks like the head of a rule, but it indents that.
        if starts_declaration(tokens, at, source) && (text == "%" || indent(at) <= Some(margin)) {
            while brackets.open.last().is_some_and(|open| !open.holds_declarations) {
                brackets.supply_closer();
            }
        }
        let shape = match text {
            "(" | ")" => 0,
            "[" | "]" => 1,
            _ => 2,
        };
        match token.kind {
            TokenKind::Open(_) => {
                let holds_declarations =
                    opens_wrapper(tokens, at, source) || opens_mode(tokens, at, source);
                brackets.open.push(Open { at: brackets.tokens.len(), shape, holds_declarations });
                brackets.open_of_shape[shape] += 1;
                brackets.tokens.push(token);
            }
            TokenKind::Close if brackets.open_of_shape[shape] == 0 => {
                brackets.tokens.push(Token { kind: TokenKind::Punctuation, ..token });
            }
            TokenKind::Close => {
                while brackets.open.last().is_some_and(|open| open.shape != shape) {
                    brackets.supply_closer();
                }
                brackets.close(token.span);
            }
            _ => brackets.tokens.push(token),
        }
    }
    while !brackets.open.is_empty() {
        brackets.supply_closer();
    }
    brackets.tokens
}

#[derive(Default)]
struct Brackets {
    tokens: Vec<Token>,
    open: Vec<Open>,
    /// How many of `(`, `[` and `{` are open.
    open_of_shape: [usize; 3],
}

struct Open {
    at: usize,
    shape: usize,
    holds_declarations: bool,
}

impl Brackets {
    fn close(&mut self, span: Span) {
        let Some(Open { at, shape, .. }) = self.open.pop() else { return };
        self.open_of_shape[shape] -= 1;
        self.tokens[at].kind = TokenKind::Open(self.tokens.len() - at);
        self.tokens.push(Token { kind: TokenKind::Close, span });
    }

    fn supply_closer(&mut self) {
        let end = self.tokens[self.tokens.len() - 1].span.end;
        self.close(Span::new(end, end));
    }
}

/// Whether a line starts at this token, with a directive that declares or with the head of a rule.
pub fn starts_declaration(tokens: &[Token], at: usize, source: &Source) -> bool {
    let text = |at: usize| tokens.get(at).map_or("", |token| source.slice(token.span));
    let starts_line =
        |at: usize| source.text[tokens[at - 1].span.end..tokens[at].span.start].contains('\n');
    if at == 0 || at + 1 >= tokens.len() || !starts_line(at) {
        return false;
    }
    if text(at) == "%" {
        return DECLARING.contains(&text(at + 1));
    }
    let is_named = matches!(text(at + 1), ":" | "<" | "->")
        || tokens[at + 1].kind == TokenKind::String
        || text(at) == "pub";
    let ends_head = |&next: &usize| {
        starts_line(next) || matches!(text(next), "->" | "=>" | ";" | "{" | "|" | "=")
    };
    tokens[at].kind == TokenKind::Word
        && is_named
        && (at + 1..tokens.len()).take(LONGEST_HEAD).find(ends_head).map(text) == Some("->")
}
