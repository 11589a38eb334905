// Where a parse gets its tokens: a text, a stream, the caller, or a log of earlier tokens.

use ::core::mem;

use crate::runtime::error::Refusal;
use crate::runtime::prelude::*;

pub trait Source {
    /// This comes with each token, as the caller's own token does.
    type Payload: Default;
    type Text: Text;
    /// The stack must keep the spans of its tokens, since the input cannot be read a second time.
    const NEEDS_SPANS: bool = true;

    /// Returns the next token, or `None` if more input is needed first.
    fn next(&mut self, parser: &mut impl ValidTokens) -> ParseResult<Option<Token>>;

    /// Gives up the payload of the last token.
    #[inline(always)]
    fn payload(&mut self) -> Self::Payload {
        Self::Payload::default()
    }

    #[inline(always)]
    fn text(&self) -> Option<Self::Text> {
        None
    }

    /// If the last token is soft, returns a hard token with the same text that the parser also takes.
    /// A generalised parser then tries both.
    #[inline(always)]
    fn hard_reading(&mut self, token: Token, parser: &mut impl ValidTokens) -> Option<TokenKind> {
        None
    }

    /// Adds what the source knows to the refusal of its last token. If the fault lies in the token
    /// itself, it returns the error.
    fn lexical_error(
        &mut self,
        refusal: &mut Refusal<'_, impl Tables, Self::Text>,
    ) -> Option<ParseError> {
        None
    }
}

/// This is any source whose payloads can become `P`.
pub trait SourceOf<P>: Source<Payload: Into<P>> {}

impl<P, I: Source<Payload: Into<P>>> SourceOf<P> for I {}

/// This is what a lexer may ask the parser, to choose between a soft token and another reading.
pub trait ValidTokens {
    /// Returns the topmost state, unless several parses are alive.
    fn state(&self) -> Option<State>;
    fn is_valid(&mut self, soft: TokenKind) -> bool;

    #[inline(always)]
    fn is_parser(&self) -> bool {
        true
    }
}

/// With no parser to ask, a lexer takes a soft token only where nothing else matches.
pub struct NoParser;

impl ValidTokens for NoParser {
    fn is_parser(&self) -> bool {
        false
    }

    fn state(&self) -> Option<State> {
        None
    }

    fn is_valid(&mut self, _: TokenKind) -> bool {
        false
    }
}

/// This source has one token, which the caller has pushed or a repair has chosen.
pub struct OneToken<P, X> {
    pub token: Option<Token>,
    pub payload: P,
    pub text: Option<X>,
}

impl<P: Default, X: Text> Source for OneToken<P, X> {
    type Payload = P;
    type Text = X;

    #[inline(always)]
    fn next(&mut self, _: &mut impl ValidTokens) -> ParseResult<Option<Token>> {
        Ok(self.token.take())
    }

    #[inline(always)]
    fn payload(&mut self) -> P {
        mem::take(&mut self.payload)
    }

    fn text(&self) -> Option<X> {
        self.text
    }
}
