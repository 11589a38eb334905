//! The interpreter's input as a source for the run time, and the run time's errors as the interpreter's.

use std::cell::{Cell, RefCell};

use super::input::Input;
use super::run::{Kind, SyntaxError, Token};
use super::tables::Unpacked;
use crate::base::ids::Id;
use crate::grammar::{END, Grammar, TokenId};
use crate::runtime::error::{Details, ParseError, ParseResult, Refusal, malformed, wording};
use crate::runtime::lex::Filter;
use crate::runtime::locator::Locator;
use crate::runtime::parse::{Source, ValidTokens};
#[cfg(feature = "cli")]
use crate::runtime::repair::edit::{RepairSource, TokenKinds};
use crate::runtime::tables::Tables;
use crate::runtime::text::Text;
use crate::runtime::token::{self, TokenKind};
use crate::runtime::types::ErrorKind;

pub struct InputSource<'a> {
    pub input: Input<'a>,
    pub tables: Unpacked<'a>,
    /// This is the token that was read last. The recorder of the run looks at it too.
    pub last: &'a Cell<Token>,
    /// These are the offsets at which the tokens so far start.
    starts: Vec<usize>,
}

impl<'a> InputSource<'a> {
    pub fn new(input: Input<'a>, tables: Unpacked<'a>, last: &'a Cell<Token>) -> Self {
        Self { input, tables, last, starts: Vec::new() }
    }

    pub fn read(&mut self, is_valid: &dyn Fn(TokenId) -> bool) -> Token {
        let token = self.input.next(is_valid);
        self.starts.push(token.start);
        self.last.set(token);
        token
    }

    pub fn convert(&self, error: ParseError) -> SyntaxError {
        let (details, last) = (Details::of(error), self.last.get());
        let before = self.starts.partition_point(|&start| start < details.span.start);
        let at = match details.kind {
            ErrorKind::TooDeep if details.span == (last.start..last.end) => last.index,
            ErrorKind::TooDeep | ErrorKind::Ambiguous => before,
            _ => details.token_index,
        };
        let is_at_last = (at, details.span.start) == (last.index, last.start);
        let needs_rust = self.text().filter(|_| is_at_last && last.kind == Kind::NeedsRust);
        SyntaxError {
            at,
            is_ambiguity: matches!(details.kind, ErrorKind::Ambiguous),
            message: needs_rust.map_or(details.message, |text| needs_rust_message(text, &last)),
            span: details.span,
            opener: details.opener,
            expected: details.expected.iter().map(|kind| TokenId::new(kind.0)).collect(),
            repairs: details.repairs.iter().map(ToString::to_string).collect(),
            site: details.site,
        }
    }
}

impl<'a> Source for InputSource<'a> {
    type Payload = Option<Token>;
    type Text = InputText<'a>;

    fn next(&mut self, parser: &mut impl ValidTokens) -> ParseResult<Option<token::Token>> {
        let parser = RefCell::new(parser);
        let token = self.read(&|soft| parser.borrow_mut().is_valid(TokenKind(soft.index())));
        Ok(Some(token.for_run_time(self.tables)))
    }

    fn payload(&mut self) -> Option<Token> {
        Some(self.last.get())
    }

    fn text(&self) -> Option<InputText<'a>> {
        Some(InputText(self.tables.machine.grammar, self.input.scanner.as_ref()?.text))
    }

    fn hard_reading(&mut self, _: token::Token, valid: &mut impl ValidTokens) -> Option<TokenKind> {
        Some(TokenKind(self.last.get().hard?.index())).filter(|&hard| valid.is_valid(hard))
    }

    fn lexical_error(
        &mut self,
        refusal: &mut Refusal<'_, impl Tables, InputText<'a>>,
    ) -> Option<ParseError> {
        let last = self.last.get();
        (refusal.mode, refusal.token_index) = (last.mode.index(), last.index);
        let scanner = self.input.scanner.as_mut().filter(|_| last.kind != Kind::NeedsRust)?;
        let error = match &mut self.input.indentation {
            Some(filter) => filter.lexical_error(refusal),
            None => refusal.malformed_token(),
        };
        scanner.at = scanner.at.max(refusal.token.end);
        self.last.set(Token { soft: last.soft.filter(|_| error.is_none()), hard: None, ..last });
        error
    }
}

#[cfg(feature = "cli")]
impl RepairSource for InputSource<'_> {
    fn lookahead(&mut self, refused: token::Token) -> impl FnMut(usize) -> TokenKinds {
        let (tables, mut ahead) = (self.tables, self.input.clone());
        let mut read = vec![self.last.get().changed_to(refused, tables)];
        move |index| {
            read.extend((read.len()..=index).map(|_| ahead.next(&|_| false)));
            let hard = read[index].for_run_time(tables).kind;
            TokenKinds { soft: read[index].soft.map_or(hard, |soft| TokenKind(soft.index())), hard }
        }
    }

    fn bytes(text: &Self::Text) -> &[u8] {
        text.1.as_bytes()
    }

    fn undo_mode_change(&mut self, deleted: token::Token) -> bool {
        let deleted = self.last.get().changed_to(deleted, self.tables);
        self.input.scanner.as_mut().is_some_and(|scanner| scanner.undo_reentry(&deleted))
    }

    fn can_read_on(&self) -> bool {
        self.last.get().kind != Kind::NeedsRust
    }
}

/// Under `%bytes` the interpreter's text has a character for each byte, which messages must show as bytes.
#[derive(Clone, Copy)]
pub struct InputText<'a>(&'a Grammar, &'a str);

impl Text for InputText<'_> {
    fn char_at(self, at: usize) -> Option<(char, usize)> {
        self.1.char_at(at)
    }

    fn is_bytes(self) -> bool {
        self.0.settings.bytes.is_some()
    }

    fn line_and_column(self, at: usize, locator: &mut Locator) -> (usize, usize) {
        self.1.line_and_column(at, locator)
    }
}

fn needs_rust_message(text: InputText<'_>, token: &Token) -> String {
    let found = wording::excerpt(text, token.start..token.end);
    format!("{found} hands over to Rust with `%scan`, so only the compiled parser can read on")
}

/// Returns the message of a parser that has no LR stack, and so can only list the expected tokens.
/// `text` is what was scanned, if anything was.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a build has no such parser"))]
pub fn plain_message(
    grammar: &Grammar,
    text: Option<&str>,
    token: &Token,
    expected: &[TokenId],
) -> String {
    let name = |kind: TokenId| grammar.tokens[kind].display.as_str();
    let has_text = token.kind.token().is_none_or(|id| id != END && !grammar.is_layout_token(id));
    let found = match (token.kind, text.map(|text| InputText(grammar, text))) {
        (Kind::NeedsRust, Some(text)) => return needs_rust_message(text, token),
        (Kind::Unclosed, Some(text)) => return malformed::unclosed(text, token.start..token.end),
        (_, Some(text)) if has_text => wording::excerpt(text, token.start..token.end),
        (kind, _) => name(kind.token().unwrap_or(END)).to_owned(),
    };
    let mut message = String::new();
    wording::add_list(&mut message, &expected.iter().copied().map(name).collect::<Vec<_>>());
    wording::add_found(&mut message, &found);
    message
}
