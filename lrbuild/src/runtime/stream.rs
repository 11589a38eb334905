// A parser that is fed its text in pieces, cut anywhere.

use super::alloc::{string::String, vec::Vec};
use super::driver::{Marks, Sink, too_deep};
use super::error::{ErrorKind, ParseError};
use super::message::{Locator, add, excerpt};
use super::pieces::{Pieces, Progress, Supply};
use super::refusal::Refuser;
use super::stack::{Stack, Verdict, state_in};
use super::token::END;
use super::window::{Buffer, View, Window};
use super::{Asker, CONTEXT, HAS_SOFT, IS_SURE, Input, goto, reduction};

/// The longest token that it takes unless it is told otherwise.
const USUAL_LIMIT: usize = 16 << 20;
/// A longer piece is taken in parts, so that the window stays small.
const LONGEST_PART: usize = 64 << 10;

/// Parses as much of a view as it can, with the values of its own.
pub type Run<'a> = &'a mut dyn FnMut(&mut Reader, View<'_>, Supply) -> Result<(), ParseError>;

pub struct Stream {
    window: Window,
    /// The start of a letter that the last piece cut.
    partial: Vec<u8>,
    reader: Reader,
    failure: Option<ParseError>,
}

pub struct Reader {
    stack: Stack,
    /// By height, the first token of each symbol.
    marks: Marks,
    progress: Progress,
    /// That of the state which the last token led to.
    context: usize,
    asker: Asker,
}

impl Stream {
    pub fn new(start: usize) -> Self {
        let (stack, marks, asker) = (Stack::new(start), Marks::default(), Asker::default());
        let reader = Reader {
            context: context_of(start),
            stack,
            marks,
            progress: Progress::default(),
            asker,
        };
        let mut stream = Self { window: Window::new(), partial: Vec::new(), reader, failure: None };
        stream.set_limit(USUAL_LIMIT);
        stream
    }

    pub fn set_limit(&mut self, bytes: usize) {
        self.reader.progress.limit = bytes;
    }

    /// With no bytes, the input ends.
    pub fn feed(&mut self, bytes: Option<&[u8]>, run: Run<'_>) -> Result<(), ParseError> {
        if let Some(failure) = &self.failure {
            return Err(copy_of(failure));
        }
        let outcome = match bytes {
            None if self.partial.is_empty() => {
                run(&mut self.reader, self.window.view(), Supply::Last)
            }
            None => Err(self.refuse_byte(self.partial[0], run)),
            Some([]) => run(&mut self.reader, self.window.view(), Supply::Paused),
            Some(bytes) => {
                bytes.chunks(LONGEST_PART).try_for_each(|part| self.feed_part(part, run))
            }
        };
        outcome.inspect_err(|error| self.failure = Some(copy_of(error)))
    }

    fn feed_part(&mut self, mut bytes: &[u8], run: Run<'_>) -> Result<(), ParseError> {
        while let (false, Some(&byte)) = (self.partial.is_empty(), bytes.first()) {
            self.partial.push(byte);
            bytes = &bytes[1..];
            match Input::valid(&self.partial) {
                (letter, _) if !letter.is_empty() => {
                    letter.append_to(&mut self.window.text);
                    self.partial.clear();
                }
                (_, true) => return Err(self.refuse_byte(self.partial[0], run)),
                _ => {}
            }
        }
        let (text, is_broken) = Input::valid(bytes);
        text.append_to(&mut self.window.text);
        if is_broken {
            return Err(self.refuse_byte(bytes[text.len()], run));
        }
        self.partial.extend_from_slice(&bytes[text.len()..]);
        run(&mut self.reader, self.window.view(), Supply::More)?;
        let Reader { stack, marks, progress, .. } = &mut self.reader;
        if self.window.text.len() > 1024 {
            let (keep, mut spans) = progress.needs(self.window.view());
            if self.window.is_worth_sliding(keep, stack.height()) {
                spans.extend(marks.0.iter().skip(1).take(stack.height()));
                self.window.slide(keep, spans);
            }
        }
        Ok(())
    }

    /// An error in the text before it comes first.
    #[cold]
    fn refuse_byte(&mut self, byte: u8, run: Run<'_>) -> ParseError {
        let view = self.window.view();
        run(&mut self.reader, view, Supply::Paused).err().unwrap_or_else(|| {
            let (mut words, at) = (String::new(), view.base + view.text.len());
            add(
                &mut words,
                &["the input is not UTF-8, at the byte ", &excerpt([byte].as_slice(), 0..1)],
            );
            ParseError::new(
                ErrorKind::InvalidToken,
                at..at + 1,
                Locator::default().locate(view, at),
                words,
            )
        })
    }
}

/// An action's own error cannot be copied.
fn copy_of(error: &ParseError) -> ParseError {
    let kind = match error.0.kind {
        ErrorKind::InvalidToken => ErrorKind::InvalidToken,
        ErrorKind::TooDeep => ErrorKind::TooDeep,
        ErrorKind::TooLong => ErrorKind::TooLong,
        _ => ErrorKind::UnexpectedToken,
    };
    error.copy_as(kind)
}

#[inline(always)]
fn context_of(state: usize) -> usize {
    if HAS_SOFT { CONTEXT[state] as usize } else { 0 }
}

impl Reader {
    #[inline]
    pub fn run<S: Sink<Payload = ()>>(
        &mut self,
        sink: &mut S,
        context: &mut S::Context,
        view: View<'_>,
        supply: Supply,
    ) -> Result<(), ParseError> {
        let Self { stack, marks, progress, context: lexical, asker } = self;
        let mut pieces = Pieces::resume(progress, view, supply);
        let is_ready = pieces.catch_up()?;
        while let Some(token) = if is_ready {
            pieces.next(*lexical, &mut |kind| asker.takes(stack.places_mut(), &[], kind))?
        } else {
            None
        } {
            let (mut height, end) = (stack.height(), pieces.progress.last.1);
            let verdict = stack.take(token.kind, false);
            match verdict {
                Verdict::Reject => {
                    return Err(Refuser::default()
                        .refuse((stack, &marks.0), view, token, &mut pieces)
                        .error);
                }
                Verdict::TooDeep => return Err(too_deep(view, token)),
                _ => {}
            }
            for &(entry, _) in &stack.reductions {
                height = marks.reduce(height, reduction(entry as usize).0, token.start);
                sink.reduce(context, entry as usize, token.start, end)?;
            }
            if verdict == Verdict::Accept {
                break;
            }
            marks.set(height + 1, (token.start, token.end));
            if token.kind != END {
                pieces.progress.last = (token.start, token.end);
            }
            *lexical = context_of(stack.top());
            sink.shift(context, token, ())?;
            reduce_surely(stack, sink, context, pieces.progress.last.1)?;
        }
        pieces.swap();
        Ok(())
    }
}

/// Makes the reductions that any next token would call for, so that no action waits for one.
#[inline(always)]
pub fn reduce_surely<S: Sink>(
    stack: &mut Stack,
    sink: &mut S,
    context: &mut S::Context,
    end: usize,
) -> Result<(), ParseError> {
    while IS_SURE[stack.top()] != 0 {
        let (entry, (len, column)) = (stack.top(), reduction(stack.top()));
        stack.replace(len, goto(state_in(stack.places()[stack.height() - len]), column));
        sink.reduce(context, entry, end, end)?;
    }
    Ok(())
}
