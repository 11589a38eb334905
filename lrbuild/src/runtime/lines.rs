// The lexer under `%indent`. A line end is a lexeme like any other, of which `layout` makes a token
// or a skip. The other two tokens are owed before the first token of a line.

use super::alloc::string::String;
use super::diagnosis::Diagnosis;
use super::layout::{ENDING, Layout, Made, PLAIN, Skipper, find_line};
use super::letters::Whole;
use super::peek::{DOUBT, peek_on};
use super::scanner::{Lexer, MAY_BE_TOKEN, MAY_SKIP, Takes};
use super::text::Text;
use super::token::{END, INVALID, SKIP, Token};
use super::{DEDENT, HAS_MODES, INDENT, IS_WARY, Input, NEWLINE, ROLE, first_error};

/// A look ahead knows no more of the modes around it than this.
const MOST_MODES: usize = 64;

#[inline(always)]
pub fn role(kind: usize) -> usize {
    ROLE.get(kind).map_or(PLAIN, |&role| role as usize)
}

pub fn is_made(kind: usize) -> bool {
    [NEWLINE, INDENT, DEDENT].contains(&kind)
}

/// The next token that is owed before the first of a line.
#[inline]
pub fn owed(layout: &mut Layout) -> Option<Token> {
    let (made, start, end) = layout.owed()?;
    let kind = match made {
        Made::Dedent => DEDENT,
        Made::Fault => INVALID,
        Made::Indent => INDENT,
    };
    Some(Token { kind, start, end })
}

/// A message points at the line that dedents, and calls what is made at the end of the input that.
pub fn shown(layout: &Layout, token: Token, len: usize) -> Token {
    match if token.kind == DEDENT { layout.line.first } else { token.start } {
        _ if !is_made(token.kind) || token.start < token.end => token,
        at if at == len => Token::end_at(at),
        at => Token { start: at, end: at, ..token },
    }
}

/// What `Witness::broken` must answer, for a token that no pattern made.
#[allow(clippy::option_option)]
pub fn refuse(layout: &mut Layout, token: Token) -> Option<Option<Diagnosis>> {
    let words = layout.refuse(token.kind == INDENT, token.kind == INVALID);
    let diagnosis =
        words.map(|words| Diagnosis::plain(String::from(words), token.start..token.end));
    (diagnosis.is_some() || token.start == token.end).then_some(diagnosis)
}

impl<'input, const IS_FAST: bool> Text<'input, IS_FAST> {
    /// One that ends a line within brackets that are never closed. With a start rule, it first makes
    /// sure that the text is faulty, since it looks ahead with no parser to ask about soft tokens.
    pub fn wary(text: &'input Input, unproved: Option<usize>) -> Self {
        let mut source = Self::new(text);
        let wariness = &mut source.lexer.layout.wariness;
        (wariness.is_on, wariness.unproved) = (IS_WARY, unproved);
        source
    }
}

impl Skipper for Lexer<'_> {
    #[inline(always)]
    fn skip(&mut self, at: usize) -> Option<usize> {
        let prospect = self.prospect(at);
        if prospect & MAY_SKIP == 0 { None } else { self.try_skip(at, prospect) }
    }

    #[inline(always)]
    fn is_in_default_mode(&self) -> bool {
        !HAS_MODES || self.mode.number == 0
    }
}

impl Lexer<'_> {
    #[inline(always)]
    pub fn peek_in_lines(
        &mut self,
        bytes: &[u8],
        mut at: usize,
        context: usize,
        is_whole: bool,
    ) -> Token {
        if !self.layout.is_within() {
            if let Some(token) = self.start_line() {
                return token;
            }
            at = self.layout.line.first;
        }
        loop {
            let token = peek_on::<false>(self, bytes, at, context, is_whole);
            match self.lay_out(token, 0) {
                SKIP => at = token.end,
                kind => return Token { kind, ..token },
            }
        }
    }

    pub fn token_or_skip_in_lines(&mut self, takes: Takes<'_>) -> Token {
        if !self.layout.is_within() {
            if let Some(token) = self.start_line() {
                return token;
            }
            self.seek(self.layout.line.first);
        }
        let token = self.lexeme_or_end(takes);
        Token { kind: self.lay_out(token, 0), ..token }
    }

    /// The kind that a lexeme has here. In a stream, offsets in the input are greater by `base`.
    #[inline(always)]
    pub fn lay_out(&mut self, token: Token, base: usize) -> usize {
        match role(token.kind) {
            ENDING => self.end_line(token.kind, base + token.end),
            role => {
                self.layout.count(role);
                token.kind
            }
        }
    }

    #[inline(never)]
    fn end_line(&mut self, kind: usize, after: usize) -> usize {
        if kind == END && (self.layout.line.first == after || !self.is_in_default_mode()) {
            return END;
        }
        if kind != END
            && self.layout.is_in_brackets()
            && !(self.layout.wariness.is_on && self.gives_up_brackets(after))
        {
            return SKIP;
        }
        self.layout.end_line(after);
        NEWLINE
    }

    #[inline(never)]
    fn start_line(&mut self) -> Option<Token> {
        if !self.layout.is_owing() {
            let (bytes, after) = (self.text.raw(), self.layout.after);
            let line = find_line(self, bytes, after);
            self.layout.begin_line(line, line.first == bytes.len());
        }
        owed(&mut self.layout)
    }

    /// A token must change nothing before its turn, so another lexer tries first.
    #[inline(never)]
    fn try_skip(&mut self, at: usize, prospect: usize) -> Option<usize> {
        let read = |lexer: &mut Self| {
            let bytes = lexer.text.raw();
            let fast =
                (prospect & MAY_BE_TOKEN == 0).then(|| peek_on::<true>(lexer, bytes, at, 0, true));
            fast.filter(|token| token.kind < DOUBT).unwrap_or_else(|| {
                lexer.seek(at);
                lexer.lexeme_or_end(&mut |_| false)
            })
        };
        let mut probe = self.probe();
        let token = Some(read(&mut probe)).filter(|token| token.kind == SKIP)?;
        if probe.last_change.0 == token.end || !probe.doomed.is_empty() {
            read(self);
        }
        Some(token.end)
    }

    #[cold]
    fn gives_up_brackets(&mut self, after: usize) -> bool {
        let text = self.text;
        let ahead = |lexer: &Self| {
            let mut ahead = Self::new(text);
            (ahead.at, ahead.mode) = (after, lexer.mode);
            ahead
                .outer_modes
                .extend(&lexer.outer_modes[lexer.outer_modes.len().saturating_sub(MOST_MODES)..]);
            ahead
        };
        let mut layout = ::core::mem::take(&mut self.layout);
        let mut gives_up =
            layout.doubts_brackets(after, || find_line(&mut ahead(self), text.raw(), after));
        if gives_up {
            let mut lexer = ahead(self);
            let tokens = ::core::iter::repeat_with(|| lexer.lexeme_or_end(&mut |_| false));
            let rest = tokens
                .take_while(|token| token.kind != END)
                .map(|token| (role(token.kind), token.start));
            gives_up = layout.wariness.is_never_closed(after, rest);
        }
        if let Some(start) = layout.wariness.unproved.take_if(|_| gives_up) {
            gives_up = first_error(start, Text::new(text), usize::MAX).is_some();
            layout.wariness.is_on = gives_up;
        }
        self.layout = layout;
        gives_up
    }
}
