// What direct code calls at a conflict or an undecided soft token, when it parses a text under `%glr`.

use super::decisions::{Decisions, Lookahead};
use super::forest::Forest;
use super::live::LiveParses;
use crate::runtime::lex::{FastLexer, Lexer, TextSource, hard_reading};
use crate::runtime::parse::{Parts, SoftTokenCache, Source, ValidTokens};
use crate::runtime::prelude::*;

pub struct TextSplits<T: FastLexer> {
    forest: Forest,
    cache: SoftTokenCache<T>,
    decisions: Decisions,
    /// For each token of the split, this has its start and the kind that the surviving parse read
    /// it as. They are popped, so the next token comes last.
    kinds: Vec<(usize, TokenKind)>,
}

impl<T: FastLexer> TextSplits<T> {
    #[inline]
    pub fn new() -> Self {
        let (forest, decisions, kinds) = Default::default();
        Self { forest, cache: SoftTokenCache::new(), decisions, kinds }
    }

    /// Returns which action to take at a conflict, from 1, or 0 to fail. Unless `has_end`, only the first
    /// byte of `next` has been read.
    #[inline]
    pub fn choose(
        &mut self,
        lexer: &Lexer<'_, T>,
        next: Token,
        has_end: bool,
        stack: Parts<'_>,
    ) -> StoredState {
        if self.decisions.choices.is_empty() {
            self.look_ahead(lexer, (next, None), has_end, stack);
        }
        self.decisions.choices.pop().unwrap_or(0)
    }

    /// Decides whether an undecided token is soft or hard. Within a split the answer is already in
    /// `kinds`. Outside one, a token that is valid both ways starts a split.
    #[inline(never)]
    pub fn decide(
        &mut self,
        lexer: &mut Lexer<'_, T>,
        token: Token,
        soft_context: usize,
        (below, above): Parts<'_>,
    ) -> Token {
        while self.kinds.pop_if(|known| known.0 < token.start).is_some() {}
        if let Some(&(_, kind)) = self.kinds.last() {
            return lexer.decide(token, soft_context, &mut |other| other == kind);
        }
        let (tables, Self { forest, cache, .. }) = (lexer.scanner.tables, &mut *self);
        let mut live = LiveParses { tables, below, above, cache, forest, is_split: false };
        let token = lexer.decide(token, soft_context, &mut |kind| live.is_valid(kind));
        let Some(hard) = hard_reading(lexer, token, &mut live) else { return token };
        self.look_ahead(lexer, (token, Some(hard)), true, (below, above));
        Token { kind: self.kinds.pop().map_or(tables.invalid_kind(), |first| first.1), ..token }
    }

    /// Resolves a split with a fork of the lexer, so that direct code's own stays where it is.
    #[inline(never)]
    fn look_ahead(
        &mut self,
        lexer: &Lexer<'_, T>,
        (mut first, hard): Lookahead,
        has_end: bool,
        (below, above): Parts<'_>,
    ) {
        let tables = lexer.scanner.tables;
        let mut ahead = TextSource::<T, true> { lexer: lexer.fork(), at: first.end };
        if !has_end {
            let bytes = lexer.scanner.text.raw_bytes();
            (first.kind.0, first.end) =
                T::scan_rest(&mut ahead.lexer.scanner, bytes, first.start, first.kind.0);
            ahead.at = first.end;
        }
        let Self { forest, cache, decisions, kinds } = self;
        kinds.clear();
        let has_one_reading = decisions.make(
            &mut LiveParses { tables, below, above, cache, forest, is_split: true },
            (first, hard),
            #[inline(always)]
            |live| ahead.next(live).ok()?.map(|token| (token, ahead.hard_reading(token, live))),
            |start, kind| kinds.extend(T::HAS_SOFT_TOKENS.then_some((start, kind))),
        );
        kinds.retain(|_| has_one_reading);
    }
}
