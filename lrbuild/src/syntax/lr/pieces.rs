//! A `.lr` file as the pieces that a formatter moves, each with what it is to the layout.
//! Nothing is left out, whatever `#[cfg]` says, and no other file is read.

use super::{Pair, Rule, Token, TokenKind, outline, parse_declaration, tokens};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::base::limits::Limits;
use crate::base::source::Source;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Plain,
    /// A line may break before it.
    Item,
    /// The `->` or the `|` before one of a rule's own alternatives.
    Lead,
    /// The `=>` before a label or an action.
    Outcome,
    /// An action's block, or a `use`.
    Code,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub span: Span,
    pub role: Role,
    /// No blank stands before it.
    pub is_joined: bool,
}

pub enum Part {
    /// `grammar! {` or `%mode Name {`.
    Open {
        pieces: Vec<Piece>,
        is_wrapper: bool,
    },
    Close {
        brace: Piece,
        is_wrapper: bool,
    },
    Attribute(Piece),
    /// With its `;`.
    Declaration(Vec<Piece>),
}

pub struct Pieces {
    pub parts: Vec<Part>,
    /// With those inside code.
    pub comments: Vec<Span>,
}

pub fn split(source: &Source, limits: &Limits, diagnostics: &mut Diagnostics) -> Option<Pieces> {
    let all = tokens::tokenize(source, 0, diagnostics)?;
    let inside = diagnostics.check(outline::unwrap(&all, source))?;
    let mut splitter = Splitter {
        source,
        limits,
        parts: Vec::new(),
        pieces: Vec::new(),
        joins_next: false,
        at: 0,
    };
    match inside {
        Some(inside) => splitter.block(&all[..3], inside, all[all.len() - 1], diagnostics),
        None => splitter.declarations(&all, false, diagnostics),
    }
    (!diagnostics.has_errors())
        .then(|| Pieces { parts: splitter.parts, comments: tokens::comments(&source.text) })
}

struct Splitter<'a> {
    source: &'a Source,
    limits: &'a Limits,
    parts: Vec<Part>,
    /// Those of the declaration in hand, which reach as far as `at`.
    pieces: Vec<Piece>,
    joins_next: bool,
    at: usize,
}

fn alone(span: Span) -> Piece {
    Piece { span, role: Role::Plain, is_joined: false }
}

impl Splitter<'_> {
    fn text(&self, token: &Token) -> &str {
        self.source.slice(token.span)
    }

    /// In both heads the second token joins the first.
    fn block(
        &mut self,
        head: &[Token],
        inside: &[Token],
        brace: Token,
        diagnostics: &mut Diagnostics,
    ) {
        let pieces = head
            .iter()
            .enumerate()
            .map(|(at, token)| Piece { is_joined: at == 1, ..alone(token.span) });
        let is_wrapper = self.text(&head[0]) == "grammar";
        self.parts.push(Part::Open { pieces: pieces.collect(), is_wrapper });
        self.declarations(inside, !is_wrapper, diagnostics);
        self.parts.push(Part::Close { brace: alone(brace.span), is_wrapper });
    }

    fn declarations(
        &mut self,
        mut tokens: &[Token],
        is_in_mode: bool,
        diagnostics: &mut Diagnostics,
    ) {
        while let [first, rest @ ..] = tokens {
            if first.kind == TokenKind::DocComment {
                tokens = rest;
            } else if let Some(open) =
                rest.first().filter(|open| (self.text(first), self.text(open)) == ("#", "["))
            {
                self.parts
                    .push(Part::Attribute(alone(first.span.to(tokens[open.tree_len()].span))));
                tokens = &rest[open.tree_len()..];
            } else {
                let own;
                (own, tokens) = tokens.split_at(outline::declaration_len(tokens, self.source));
                match own {
                    [only] if self.text(only) == ";" => {
                        self.parts.push(Part::Declaration(vec![alone(only.span)]))
                    }
                    [_, word, _, open, inside @ .., close]
                        if !is_in_mode && (self.text(word), self.text(open)) == ("mode", "{") =>
                    {
                        self.block(&own[..4], inside, *close, diagnostics);
                    }
                    _ => drop(diagnostics.check(self.declaration(own))),
                }
            }
        }
    }

    fn declaration(&mut self, tokens: &[Token]) -> Result<(), Diagnostic> {
        let outline = outline::outline(tokens, self.source);
        self.at = tokens[0].span.start;
        for pair in parse_declaration(&outline, tokens, self.source, self.limits)? {
            self.walk(pair, Rule::declaration, tokens);
        }
        self.parts.push(Part::Declaration(std::mem::take(&mut self.pieces)));
        Ok(())
    }

    fn walk(&mut self, pair: Pair<'_>, parent: Rule, tokens: &[Token]) {
        let (kind, start) = (pair.as_rule(), tokens[0].span.start + pair.as_span().start());
        let span = Span::new(start, start + pair.as_str().trim_end_matches(' ').len());
        self.directive_before(span.start, tokens);
        let first = self.pieces.len();
        let is_own = matches!(parent, Rule::rule | Rule::extend);
        match kind {
            Rule::EOI => {}
            Rule::rust_type | Rule::bounds | Rule::path | Rule::rust_pattern => {
                self.rust(span, kind, tokens)
            }
            Rule::block | Rule::use_item => self.add(span, Role::Code, false),
            Rule::arrow | Rule::bar if is_own => self.add(span, Role::Lead, false),
            Rule::fat_arrow => self.add(span, Role::Outcome, false),
            Rule::colon
            | Rule::less
            | Rule::comma
            | Rule::right_paren
            | Rule::repeat
            | Rule::semicolon => self.add(span, Role::Plain, true),
            Rule::greater => self.add(span, Role::Plain, parent != Rule::ranking),
            _ if pair.clone().into_inner().next().is_none() => self.add(span, Role::Plain, false),
            // A rule's own alternatives stand for it, so that a group's can be told from them.
            Rule::alternative if !is_own => {
                pair.into_inner().for_each(|part| self.walk(part, Rule::group, tokens))
            }
            _ => pair.into_inner().for_each(|part| self.walk(part, kind, tokens)),
        }
        self.joins_next |= matches!(kind, Rule::less | Rule::left_paren)
            || (kind, parent) == (Rule::colon, Rule::binding);
        let is_listed = matches!(
            parent,
            Rule::precedence | Rule::mark | Rule::ranking | Rule::message | Rule::alternative
        );
        if let Some(piece) = self
            .pieces
            .get_mut(first)
            .filter(|piece| is_listed && piece.role == Role::Plain && !piece.is_joined)
        {
            piece.role = Role::Item;
        }
    }

    /// pest has no pair for the words that start a directive.
    fn directive_before(&mut self, end: usize, tokens: &[Token]) {
        let later = &tokens[tokens.partition_point(|token| token.span.start < self.at)..];
        let mut words = later
            .iter()
            .take_while(|token| token.span.end <= end)
            .filter(|token| token.kind != TokenKind::DocComment);
        if let Some((sign, word)) = words.next().zip(words.next()) {
            self.add(sign.span.to(word.span), Role::Plain, false);
        }
    }

    fn add(&mut self, span: Span, role: Role, is_joined: bool) {
        if span.start < span.end {
            let is_joined = std::mem::take(&mut self.joins_next) || is_joined;
            self.pieces.push(Piece { span, role, is_joined });
            self.at = span.end;
        }
    }

    /// A pattern keeps its blanks, and a type is spaced as rustfmt would.
    fn rust(&mut self, span: Span, kind: Rule, tokens: &[Token]) {
        let within = tokens
            .iter()
            .filter(|token| token.span.start < span.end && span.start < token.span.end);
        let mut last: Option<Token> = None;
        for token in within.filter(|token| token.kind != TokenKind::DocComment) {
            let token = Token {
                span: Span::new(token.span.start.max(span.start), token.span.end.min(span.end)),
                ..*token
            };
            let is_joined = last.replace(token).is_some_and(|last| match kind {
                Rule::rust_pattern => last.span.end == token.span.start,
                _ => self.join_in_type(last, token),
            });
            self.add(token.span, Role::Plain, is_joined);
        }
    }

    fn join_in_type(&self, left: Token, right: Token) -> bool {
        let is_sign = |token: Token| {
            matches!(token.kind, TokenKind::Punctuation | TokenKind::Open(_) | TokenKind::Close)
        };
        let (before, after) = (self.text(&left), self.text(&right));
        let is_infix = |text: &str| ["+", "=", "->"].contains(&text);
        match (is_sign(left), is_sign(right)) {
            _ if [">", ",", ";", ")", "]", ">>"].contains(&after) => before != "=" && before != "-",
            _ if is_infix(before)
                || is_infix(after)
                || [",", ";", ":", "{"].contains(&before)
                || after == "}" =>
            {
                false
            }
            (false, false) => false,
            (false, true) => {
                left.kind != TokenKind::Lifetime
                    && !["mut", "dyn", "const", "impl", "as"].contains(&before)
                    || after == ":"
            }
            (true, false) => ![">", ">>", ")", "]"].contains(&before),
            (true, true) => after != "-" || left.span.end == right.span.start,
        }
    }
}
