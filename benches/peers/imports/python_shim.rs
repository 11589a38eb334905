// Stands where LALRPOP's parser stood in rustpython-parser, and calls the imported one.

use crate::lexer::LexicalError;
use crate::text_size::TextSize;
use crate::{Tok, ast};

mod imported {
    include!(concat!(env!("OUT_DIR"), "/python.rs"));
}

pub struct TopParser;

impl TopParser {
    pub fn new() -> Self {
        Self
    }

    pub fn parse(
        &self,
        tokens: impl Iterator<Item = Result<(TextSize, Tok, TextSize), LexicalError>>,
    ) -> Result<ast::Mod, lalrpop_util::ParseError<TextSize, Tok, LexicalError>> {
        let tokens =
            tokens.map(|item| item.map(|(start, token, end)| (token, start.into()..end.into())));
        imported::parse_top(tokens).map_err(|error| lalrpop_util::ParseError::InvalidToken {
            location: error.span().start.try_into().unwrap(),
        })
    }
}
