// The error for a malformed token: a string that is never closed, a bad escape, half a number.
//
// The lexer only takes the longest match, so the parser meets such a token as a run of other tokens.
// At a syntax error this runs the DFA again, and asks the state in which it stops what was being read.
//
// The generator builds a record for each DFA state, with the fields below.

use ::core::ops::Range;

use super::expectation::{Hint, Role};
use super::parse_error::Site;
use super::refusal::{Refusal, has_name};
use super::wording::{add, add_place, excerpt};
use crate::runtime::prelude::*;

/// This field says how far the token has come, as one of the four numbers further down.
const PROGRESS: usize = 0;
const TOKEN: usize = 1;
/// This field gives the index of a noun for the token, such as `string`, among the names.
const NOUN: usize = 2;
const IS_SOFT: usize = 3;
/// The last fields give the author's message for each `Defect`, or 0.
const MESSAGES: usize = 4;

/// A token ends in the state, or only literals go on from it.
pub const SOUND: usize = 0;
/// The state lies between the delimiters of a string or a comment.
pub const DELIMITED: usize = 1;
/// The state lies within any other pattern.
pub const INCOMPLETE: usize = 2;
/// The state ends something like a number, which the grammar declares only to refuse it.
pub const FORBIDDEN: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Defect {
    Unclosed,
    BadEscape,
    BadCharacter,
    Incomplete,
}

struct Malformed {
    start: usize,
    /// This is the character that the token cannot hold. It is empty at a blank or a line end.
    fault: Range<usize>,
    /// The token's author probably meant it to end here.
    end: usize,
    /// The message quotes this text.
    quoted: Range<usize>,
    record: usize,
    defect: Defect,
}

impl<T: Tables, X: Text> Refusal<'_, T, X> {
    /// Returns an error if the refused token is part of a malformed one, which may have begun with the
    /// token before it. No text is searched twice, which keeps the time for many errors linear.
    #[inline]
    pub fn malformed_token(&mut self) -> Option<ParseError> {
        let (tables, token) = (self.tables, self.token);
        let text = self.text.filter(|_| token.start < token.end)?;
        if (T::HAS_MODES || T::HAS_SCAN_FUNCTIONS) && token.kind == tables.unclosed_kind() {
            let span = token.span().range();
            let mut error = self.error(ErrorKind::InvalidToken, span.clone(), unclosed(text, span));
            error.0.opener = Some(first_character(text, token.start));
            return Some(error);
        }
        let touching = self.previous.filter(|previous| previous.end == token.start);
        let (mut start, searched_until) =
            (touching.map_or(token.start, |previous| previous.start), self.reporter.searched_until);
        loop {
            let is_refused_token = start == token.start;
            if start >= searched_until {
                let found = scan(tables, text, tables.dfa_start(self.mode), start);
                let field = |field: usize| tables.record_field(found.record + field);
                let is_invalid = is_refused_token && token.kind == tables.invalid_kind();
                // A soft token is often not meant at all, as a regex is not at the `/` of a division.
                // And what looks like the start of a number may only be a `-`.
                let is_meant = match field(PROGRESS) {
                    SOUND => false,
                    _ if field(IS_SOFT) != 0 && !is_invalid => false,
                    DELIMITED | FORBIDDEN => true,
                    _ => !is_refused_token || has_name(self.expected, tables.name(field(TOKEN))),
                };
                if is_meant && found.fault.start > token.start {
                    (self.token.kind, self.token.end) =
                        (tables.invalid_kind(), token.end.max(found.end));
                    return Some(self.describe_defect(text, found));
                }
                self.reporter.searched_until = found.end.max(self.reporter.searched_until);
            }
            if is_refused_token {
                return None;
            }
            start = token.start;
        }
    }

    #[inline]
    fn describe_defect(&mut self, text: X, found: Malformed) -> ParseError {
        let tables = self.tables;
        let field = |field: usize| tables.record_field(found.record + field);
        let (mut message, own) = (String::new(), MESSAGES + found.defect as usize);
        let (quoted, is_forbidden) =
            (excerpt(text, found.quoted.clone()), field(PROGRESS) == FORBIDDEN);
        if tables.settings().has_own_wording && field(own) != 0 {
            add(&mut message, &[tables.name(field(own))]);
        } else if is_forbidden {
            add(&mut message, &[&quoted, " is a malformed ", tables.name(field(NOUN))]);
        } else {
            add(&mut message, &["the ", tables.name(field(NOUN))]);
            let place = text.line_and_column(found.start, &mut self.reporter.locator);
            add_place(&mut message, " that starts at ", place);
            let rest = match found.defect {
                Defect::Unclosed => [" is never closed", "", ""],
                Defect::BadEscape => [" has a bad escape, ", &quoted, ""],
                Defect::BadCharacter => [" cannot hold ", &quoted, ""],
                Defect::Incomplete => [" is malformed: ", &quoted, " is not complete"],
            };
            add(&mut message, &rest);
        }
        let token = TokenKind(field(TOKEN));
        self.reporter.hints.push(Hint { role: Role::Needed, token, name: token.0, depth: 0 });
        let opener = (!is_forbidden).then(|| first_character(text, found.start));
        let span = if is_forbidden { found.quoted } else { found.fault };
        let mut error = self.error(ErrorKind::InvalidToken, span, message);
        error.0.opener = opener;
        error.0.site = Some(Site::RecordField(found.record + own));
        error
    }
}

/// Runs the DFA from `start` until it stops, and says what stopped it.
#[inline]
fn scan(tables: impl Tables, text: impl Text, mut state: DfaState, start: usize) -> Malformed {
    let progress = |state: DfaState| tables.record_field(tables.dfa_record(state) + PROGRESS);
    // `inside` is the first state between the delimiters, and `escape` the start of an open escape.
    let (mut at, mut escape, mut inside) = (start, None, DfaState(0));
    let mut first: Option<Malformed> = None;
    loop {
        let (character, len) = text.char_at(at).unzip();
        let mut next = character.map_or(DfaState(0), |character| step(tables, state, character));
        let after = at + len.unwrap_or(0);
        if next.0 == 0 {
            let (defect, quoted) = match (character, escape) {
                _ if progress(state) != DELIMITED => (Defect::Incomplete, start..at),
                (None | Some('\n' | '\r'), _) => (Defect::Unclosed, at..at),
                (_, Some(backslash)) => (Defect::BadEscape, backslash..after),
                _ => (Defect::BadCharacter, at..after),
            };
            let is_blank = matches!(character, Some('\n' | '\r' | ' '));
            let fault = at..if is_blank || progress(state) == FORBIDDEN { at } else { after };
            let record = tables.dfa_record(state);
            let here = Malformed { start, fault, end: at, quoted, record, defect };
            let found = first.unwrap_or(here);
            let can_go_on = matches!(defect, Defect::BadEscape | Defect::BadCharacter);
            let Some(character) = character.filter(|_| can_go_on) else {
                return Malformed { end: at, ..found };
            };
            // To find where the token ends, the scan goes on as if its content began here.
            (first, next) = (Some(found), step(tables, inside, character));
            next = if next.0 == 0 { inside } else { next };
        }
        if escape.is_some() && step(tables, next, '\\').0 != 0 {
            escape = None;
        } else if escape.is_none() && character == Some('\\') {
            escape = Some(at);
        }
        (state, at) = (next, after);
        if inside.0 == 0 && progress(state) == DELIMITED {
            inside = state;
        }
    }
}

#[inline(never)]
fn step(tables: impl Tables, state: DfaState, character: char) -> DfaState {
    tables.dfa_step(state, tables.char_class(character))
}

/// Returns the message for text that entered a mode or a `%scan` function, and never came out.
pub fn unclosed(text: impl Text, span: Range<usize>) -> String {
    let mut message = excerpt(text, span);
    add(&mut message, &[" is never closed"]);
    message
}

fn first_character(text: impl Text, at: usize) -> Range<usize> {
    at..at + text.char_at(at).map_or(0, |(_, len)| len)
}
