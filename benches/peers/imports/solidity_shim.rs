// Stands where LALRPOP's parser stood in solang-parser, and calls the imported one.

use crate::lexer::{LexicalError, Spanned, Token};

mod imported {
    include!(concat!(env!("OUT_DIR"), "/solidity.rs"));
}

pub struct SourceUnitParser;

impl SourceUnitParser {
    pub fn new() -> Self {
        Self
    }

    pub fn parse<'input>(
        &self,
        text: &'input str,
        file: usize,
        errors: &mut Vec<lalrpop_util::ErrorRecovery<usize, Token<'input>, LexicalError>>,
        tokens: impl Iterator<Item = Spanned<'input>>,
    ) -> Result<crate::pt::SourceUnit, lalrpop_util::ParseError<usize, Token<'input>, LexicalError>> {
        let tokens = tokens.map(|(start, token, end)| Ok((token, start..end)));
        imported::parse_source_unit(&mut (text, file, errors), tokens)
            .map_err(|error| lalrpop_util::ParseError::InvalidToken { location: error.span().start })
    }
}
