// The error for a well-formed token that cannot come where it stands.

use super::expectation::{Expectation, Hint, Role};
use super::parse_error::Site;
use super::refusal::{Refusal, describe, error_kind, has_name};
use super::wording::{MOST_LISTED, add, add_found, add_list, add_place, count_distinct};
use crate::runtime::prelude::*;

/// With more names than this, a message leaves out those that are optional.
const MOST_WITH_OPTIONS: usize = 6;

impl<T: Tables, X: Text> Refusal<'_, T, X> {
    #[inline]
    pub fn unexpected_token(&mut self, mut expectation: Expectation) -> ParseError {
        let closer = expectation.closer.map(|closer| self.tables.name(closer.token.0));
        expectation.opener.take_if(|_| !closer.is_some_and(|name| has_name(self.expected, name)));
        let locate = |(text, opener): (X, Span)| {
            text.line_and_column(opener.start, &mut self.reporter.locator)
        };
        let place = self.text.zip(expectation.opener).map(locate);
        let (kind, message) =
            (error_kind(self.tables, self.shown), self.message(&expectation, place));
        self.reporter.hints = expectation.hints;
        let mut error = self.error(kind, self.shown.span().range(), message);
        error.0.opener = expectation.opener.map(Span::range);
        error.0.site = Some(Site::State(expectation.state));
        error
    }

    /// `place` is the line and the column of the opener.
    #[inline]
    fn message(&self, expectation: &Expectation, place: Option<(usize, usize)>) -> String {
        let (tables, mut message) = (self.tables, String::new());
        let settings = tables.settings();
        if settings.has_own_wording && expectation.own_message(tables) != 0 {
            add(&mut message, &[tables.name(expectation.own_message(tables))]);
            return message;
        }
        // A short list of tokens is given whole, unless the grammar has names for rules or a `%message`.
        let uses_hints = settings.has_own_wording || count_distinct(self.expected) > MOST_LISTED;
        let pair = expectation.closer.filter(|_| uses_hints).zip(expectation.opener);
        let closer = pair.map(|(closer, _)| tables.name(closer.token.0));
        let (mut names, is_end) = (Vec::new(), self.shown.kind == END);
        // At the end of the input, a closer is the only thing worth naming.
        if uses_hints && !(is_end && closer.is_some()) {
            let least = if is_end { Role::Needed } else { Role::Optional };
            names = self.hint_names(&expectation.hints, least, closer);
            if names.len() + usize::from(closer.is_some()) > MOST_WITH_OPTIONS {
                names = self.hint_names(&expectation.hints, Role::Needed, closer);
            }
        }
        if let Some(closer) = closer {
            names.push(closer);
        }
        add_list(&mut message, if names.is_empty() { self.expected } else { &names });
        if let Some((closer, opener)) = pair.filter(|_| names.len() <= MOST_LISTED) {
            add(&mut message, &[" to close ", tables.name(closer.name)]);
            if let Some(place) = place {
                add_place(&mut message, " at ", place);
            }
        }
        let found = describe(tables, self.text, self.shown);
        add_found(&mut message, &found);
        if settings.has_named_modes && self.text.is_some() && has_name(self.expected, &found) {
            let mode = tables.name(settings.token_count + self.mode);
            add(&mut message, &[", which is not that token in the lexer's mode `", mode, "`"]);
        }
        message
    }

    /// Lists the hints of the role `least` or above whose token could really come, but for `closer`.
    #[inline(never)]
    fn hint_names(&self, hints: &[Hint], least: Role, closer: Option<&str>) -> Vec<&str> {
        let (tables, mut names) = (&self.tables, Vec::new());
        for hint in hints.iter().filter(|hint| hint.role as u8 >= least as u8) {
            let name = tables.name(hint.name);
            let can_come = has_name(self.expected, tables.name(hint.token.0));
            if can_come && Some(name) != closer && !has_name(&names, name) {
                names.push(name);
            }
        }
        names
    }
}
