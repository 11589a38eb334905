//! Writes the outline of a file, which is what the `file` rule of `lr.pest` reads.
//!
//! The outline leaves out what pest need not read, which is most of the text, and does what a pest
//! grammar cannot: it counts the nesting, so that neither pest nor a later walk overflows the stack.
//! The top of `lr.pest` describes its form.

use super::spellings::DIRECTIVES;
use crate::base::diagnostic::Span;
use crate::base::source::Source;
use crate::syntax::rust_token::{Token, TokenKind};

/// No declaration can hold this character, so pest reads one that has it as a `broken` node.
const REFUSED: &str = "`";
/// A `;` in round brackets is Rust's, and must not look like the end of a declaration.
const INNER_SEMICOLON: &str = "$";

#[derive(Default)]
pub struct Outline {
    pub text: String,
    /// Where in the file each byte of `text` starts, and then where the last one ends.
    pub offsets: Vec<usize>,
    /// For each declaration that is nested too deeply, the bracket that passes the limit.
    pub too_deep: Vec<Span>,
}

/// The brackets of `tokens` must be matched.
pub fn outline(tokens: &[Token], source: &Source, most_depth: usize) -> Outline {
    let start = tokens.first().map_or(0, |first| first.span.start);
    let mut outline = Outline { offsets: vec![start], ..Outline::default() };
    // These are indices of closing brackets: of the wrapper, the last mode and the last group.
    let (mut wrapper_end, mut mode_end, mut group_end) = (None, None, None);
    let (mut depth, mut at) = (Depth::starting_at(0), 0);
    while let Some(&Token { kind, span }) = tokens.get(at) {
        let (text, last) = (source.slice(span), at + tokens[at].tree_len() - 1);
        let is_outermost = group_end < Some(at);
        let may_open = text == "{" && is_outermost && mode_end < Some(at);
        let opens_wrapper = may_open && wrapper_end.is_none() && opens_wrapper(tokens, at, source);
        let opens_mode = may_open && opens_mode(tokens, at, source);
        match kind {
            TokenKind::DocComment => {}
            TokenKind::Word | TokenKind::Lifetime => outline.copy(span, text),
            TokenKind::String if text.starts_with('r') => outline.write(span, "r", "\"\""),
            TokenKind::String => outline.write(span, "\"", "\""),
            TokenKind::Literal if text.ends_with('\'') => outline.write(span, "", "''"),
            TokenKind::Literal => match text.find('"') {
                Some(quote) => outline.write(span, &text[..=quote], "\""),
                None => outline.copy(span, text),
            },
            TokenKind::Open(_) if opens_wrapper || opens_mode => {
                *(if opens_mode { &mut mode_end } else { &mut wrapper_end }) = Some(last);
                outline.write(span, "{", " ");
                depth = Depth::starting_at(outline.text.len());
            }
            TokenKind::Open(_) if text != "(" => {
                let rest = if text == "{" { "..}" } else { "..]" };
                outline.write(span.to(tokens[last].span), text, rest);
                at = last;
            }
            TokenKind::Close if Some(at) == wrapper_end || Some(at) == mode_end => {
                outline.write(span, "", "}");
                depth = Depth::starting_at(outline.text.len());
            }
            TokenKind::Punctuation if text == ";" && is_outermost => {
                outline.copy(span, text);
                depth = Depth::starting_at(outline.text.len());
            }
            TokenKind::Punctuation if text == ";" => outline.write(span, "", INNER_SEMICOLON),
            TokenKind::Punctuation if is_refused(text, tokens.get(at + 1), source) => {
                outline.write(span, "", REFUSED);
            }
            TokenKind::Open(_) | TokenKind::Close | TokenKind::Punctuation => {
                if is_outermost && text == "(" {
                    group_end = Some(last);
                }
                depth.count(text, source.text[..span.start].ends_with('-'));
                if !depth.has_passed_limit && depth.round + depth.angle > most_depth {
                    depth.has_passed_limit = true;
                    outline.too_deep.push(span);
                    outline.refuse_openers_from(depth.start);
                }
                let start = outline.text.len();
                outline.copy(span, text);
                if depth.has_passed_limit {
                    outline.refuse_openers_from(start);
                }
            }
        }
        at += 1;
    }
    outline
}

impl Outline {
    /// Leaves pest no brackets to descend into. Each byte keeps its offset.
    fn refuse_openers_from(&mut self, start: usize) {
        let flat = self.text[start..].replace(['(', '<'], REFUSED);
        self.text.truncate(start);
        self.text += &flat;
    }

    fn copy(&mut self, span: Span, text: &str) {
        self.write(span, text, "");
    }

    /// Adds the text at `span`, as its own first bytes `kept` and then `rest` for all the others.
    fn write(&mut self, span: Span, kept: &str, rest: &str) {
        if self.offsets[self.text.len()] < span.start {
            self.text.push(' ');
            self.offsets.push(span.start);
        }
        self.text += kept;
        self.text += rest;
        while self.offsets.len() < self.text.len() {
            let next = self.offsets[self.offsets.len() - 1] + 1;
            self.offsets.push(next.min(span.start + kept.len()));
        }
        if self.offsets.len() == self.text.len() {
            self.offsets.push(span.end);
        }
    }
}

/// Whether it is the `%` of an unknown directive, or something that the lexer has found faulty.
fn is_refused(punctuation: &str, next: Option<&Token>, source: &Source) -> bool {
    match punctuation.as_bytes() {
        b"%" => next.is_some_and(|word| !DIRECTIVES.contains(&source.slice(word.span))),
        [b')' | b']' | b'}' | b'\'' | 0x80.., ..] => true,
        _ => false,
    }
}

/// The nesting in one declaration. The two kinds of bracket are counted apart, since in faulty text
/// one does not close the other.
struct Depth {
    /// Where the declaration starts in the outline.
    start: usize,
    round: usize,
    angle: usize,
    has_passed_limit: bool,
}

impl Depth {
    fn starting_at(start: usize) -> Self {
        Self { start, round: 0, angle: 0, has_passed_limit: false }
    }

    /// `<->` is the tokens `<-` and `>`, in which pest sees an arrow and no closer.
    fn count(&mut self, punctuation: &str, follows_minus: bool) {
        match punctuation {
            "(" => self.round += 1,
            ")" => self.round = self.round.saturating_sub(1),
            "<" | "<-" | "<=" => self.angle += 1,
            "<<" | "<<=" => self.angle += 2,
            ">" | ">=" => self.angle = self.angle.saturating_sub(1 - usize::from(follows_minus)),
            ">>" | ">>=" => self.angle = self.angle.saturating_sub(2 - usize::from(follows_minus)),
            _ => {}
        }
    }
}

/// Whether the token at `at` is the brace of `grammar! {`.
pub fn opens_wrapper(tokens: &[Token], at: usize, source: &Source) -> bool {
    let [.., word, sign, brace] = &tokens[..=at] else { return false };
    [word, sign, brace].map(|token| source.slice(token.span)) == ["grammar", "!", "{"]
}

/// Whether the token at `at` is the brace of `%mode Name {`.
pub fn opens_mode(tokens: &[Token], at: usize, source: &Source) -> bool {
    let [.., sign, word, name, brace] = &tokens[..=at] else { return false };
    name.kind == TokenKind::Word
        && [sign, word, brace].map(|token| source.slice(token.span)) == ["%", "mode", "{"]
}

/// The tokens of a declaration, but for those inside `{ }` and `[ ]`, which are Rust.
pub fn grammar_tokens<'a>(tokens: &'a [Token], source: &'a Source) -> impl Iterator<Item = Token> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let token = *tokens.get(at)?;
        let is_rust = matches!(source.slice(token.span), "{" | "[");
        at += if is_rust { token.tree_len() - 1 } else { 1 };
        Some(token)
    })
}
