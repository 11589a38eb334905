// Feeds a stream: gathers its pieces into whole characters, parses as far as they reach, and then drops
// the text that is no longer needed.

use ::core::mem;

use super::source::{InputStatus, StreamSource, StreamState};
use super::window::{Buffer, View, Window};
use crate::runtime::error::{excerpt, fatal_error};
use crate::runtime::lex::{FastLexer, Filter, Snapshot};
use crate::runtime::parse::{Engine, Lr, Sink, Stack, Stop, drive};
use crate::runtime::prelude::*;

const DEFAULT_TOKEN_LIMIT: usize = 16 << 20;
/// A longer piece is taken in parts, so that the window stays small.
const LONGEST_PART: usize = 64 << 10;

/// Generated code supplies this, which calls `StreamParser::run` with a sink that reads from the view.
pub type RunParser<'a, T> =
    &'a mut dyn FnMut(&mut StreamParser<T>, View<'_>, InputStatus) -> ParseResult;

pub struct Stream<T: FastLexer> {
    window: Window,
    /// These are the first bytes of a character that the last piece cut.
    cut_character: Vec<u8>,
    parser: StreamParser<T>,
    failure: Option<ParseError>,
}

pub struct StreamParser<T: FastLexer> {
    engine: Lr<T, ()>,
    lexer: Snapshot<'static, T>,
    progress: StreamState,
}

impl<T: FastLexer> Stream<T> {
    pub fn new(tables: T, start: State) -> Self {
        let mut progress = StreamState::default();
        progress.token_limit = DEFAULT_TOKEN_LIMIT;
        progress.soft_context = tables.soft_context(start);
        let engine = Lr::new(Stack::new(tables, start));
        let parser = StreamParser { engine, lexer: Snapshot::at_start(), progress };
        Self { window: Window::new(), cut_character: Vec::new(), parser, failure: None }
    }

    pub fn set_token_limit(&mut self, bytes: usize) {
        self.parser.progress.token_limit = bytes;
    }

    /// Takes the next piece. `None` ends the input.
    pub fn feed(&mut self, bytes: Option<&[u8]>, run: RunParser<'_, T>) -> ParseResult {
        if let Some(failure) = &self.failure {
            return Err(copy_of(failure));
        }
        let outcome = match (bytes, self.cut_character.first()) {
            (None, None) => run(&mut self.parser, self.window.view(), InputStatus::Ended),
            (None, Some(&byte)) => Err(self.refuse_byte(byte, run)),
            (Some([]), _) => run(&mut self.parser, self.window.view(), InputStatus::Idle),
            (Some(all), _) => all.chunks(LONGEST_PART).try_for_each(|part| self.add(part, run)),
        };
        outcome.inspect_err(|error| self.failure = Some(copy_of(error)))
    }

    fn add(&mut self, mut bytes: &[u8], run: RunParser<'_, T>) -> ParseResult {
        while let (false, Some(&byte)) = (self.cut_character.is_empty(), bytes.first()) {
            self.cut_character.push(byte);
            bytes = &bytes[1..];
            match Input::valid_prefix(&self.cut_character) {
                (character, _) if !character.is_empty() => {
                    character.append_to(&mut self.window.text);
                    self.cut_character.clear();
                }
                (_, true) => return Err(self.refuse_byte(self.cut_character[0], run)),
                _ => {}
            }
        }
        let (text, is_rest_invalid) = Input::valid_prefix(bytes);
        text.append_to(&mut self.window.text);
        if is_rest_invalid {
            return Err(self.refuse_byte(bytes[text.len()], run));
        }
        self.cut_character.extend_from_slice(&bytes[text.len()..]);
        run(&mut self.parser, self.window.view(), InputStatus::More)?;
        if self.window.text.len() > 1024 {
            let StreamParser { engine, lexer, progress } = &mut self.parser;
            let (from, mut spans) = progress.needed(lexer.at, self.window.view());
            let stack = engine.stack();
            if self.window.is_worth_sliding(from, stack.height()) {
                spans.extend(stack.spans.0.iter().skip(1).take(stack.height()));
                spans.extend(lexer.filter.pinned().map(Span::empty));
                self.window.slide(from, spans);
            }
        }
        Ok(())
    }

    /// Returns the error for a byte that is not UTF-8, unless the text before it has one.
    #[cold]
    fn refuse_byte(&mut self, byte: u8, run: RunParser<'_, T>) -> ParseError {
        let view = self.window.view();
        run(&mut self.parser, view, InputStatus::Idle).err().unwrap_or_else(|| {
            let (byte, at) = (excerpt([byte].as_slice(), 0..1), view.base + view.text.len());
            let message = String::from("the input is not UTF-8, at the byte ") + &byte;
            fatal_error(ErrorKind::InvalidToken, at..at + 1, message, Some(view))
        })
    }
}

/// An action's own error cannot be copied, so later calls report it as an unexpected token.
fn copy_of(error: &ParseError) -> ParseError {
    error.0.copy_as(match error.0.kind {
        ErrorKind::InvalidToken => ErrorKind::InvalidToken,
        ErrorKind::TooDeep => ErrorKind::TooDeep,
        ErrorKind::TooLong => ErrorKind::TooLong,
        _ => ErrorKind::UnexpectedToken,
    })
}

impl<T: FastLexer> StreamParser<T> {
    /// Parses as much of the view as no later text could change.
    #[inline]
    pub fn run(
        &mut self,
        sink: &mut impl Sink<()>,
        view: View<'_>,
        supply: InputStatus,
    ) -> ParseResult {
        let tables = self.engine.stack().tables;
        let lexer = mem::replace(&mut self.lexer, Snapshot::at_start());
        let mut source = StreamSource::resume(tables, lexer, &mut self.progress, view, supply);
        if source.catch_up()? {
            let stop =
                drive(&mut self.engine, &mut source, sink, |engine, source, sink, token| {
                    let progress = &mut *source.scanner.progress;
                    if token.kind != END {
                        progress.last_shifted = token.span();
                    }
                    progress.soft_context = tables.soft_context(engine.stack().top());
                    reduce_eagerly(engine.stack_mut(), sink)
                })?;
            if let Stop::Refused(token) = stop {
                return Err(self.engine.final_error(token, &mut source));
            }
        }
        self.lexer = source.suspend();
        Ok(())
    }
}

/// Makes the reductions that any next token would call for, so that no action waits for more input.
#[inline(always)]
pub fn reduce_eagerly(stack: &mut Stack<impl Tables>, sink: &mut impl Sink<()>) -> ParseResult {
    while let Some(production) = stack.tables.only_reduction(stack.top()) {
        let (len, rule) = stack.tables.production(production);
        stack.replace(len, stack.tables.fast_goto(stack.state_at(stack.height() - len), rule));
        sink.reduce(production, stack.end, stack.end)?;
    }
    Ok(())
}
