// Tokens that break off: a string that is never closed, a bad escape, a malformed number.
//
// The lexer only takes the longest match, so this runs its DFA again at a syntax error, and asks
// the state in which it stops what was being read. A state's record is its sort, the token, the
// noun for that, whether it is soft, and the author's message for each of the four ways to break.

use ::core::ops::Range;

use super::alloc::{string::String, vec::Vec};
use super::diagnosis::Diagnosis;
use super::letters::Letters;
use super::message::{Locator, add, add_place, excerpt};
use super::mismatch::holds;
use super::need::{Guide, Hint, NEEDED};

// The sorts of states.
/// A token ends here, or only literals go on.
pub const SOUND: usize = 0;
/// Between the delimiters of a string or a comment.
pub const INSIDE: usize = 1;
/// In another pattern, which is not complete.
pub const INCOMPLETE: usize = 2;
/// At the end of something like a number, which the grammar declares only to refuse it.
pub const REFUSED: usize = 3;

pub trait Patterns: Guide {
    /// 0 if no match goes on so.
    fn step(&self, state: usize, character: char) -> usize;
    /// Where the record of `state` starts among the numbers.
    fn pattern_record(&self, state: usize) -> usize;
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Unclosed,
    Escape,
    Character,
    Malformed,
}

pub struct Break {
    start: usize,
    /// The character that it cannot hold, or no text at the end of a line.
    fault: Range<usize>,
    /// Where its author will have meant it to end.
    pub end: usize,
    /// The text that the message shows.
    shown: Range<usize>,
    record: usize,
    way: Way,
}

/// A syntax error in a text.
pub struct Scene<'a, T> {
    pub text: T,
    /// The DFA's start for the mode.
    pub first_state: usize,
    pub token: Range<usize>,
    pub is_invalid: bool,
    /// Where the token before starts, if nothing lies between the two.
    pub touching: Option<usize>,
    pub expected: &'a [&'a str],
}

/// No scan starts before `scanned`, and it moves past the text that one has found sound. That
/// keeps the time for all the errors of a text linear.
pub fn find(
    patterns: &impl Patterns,
    scene: &Scene<'_, impl Letters>,
    scanned: &mut usize,
) -> Option<Break> {
    let (mut start, from) = (scene.touching.unwrap_or(scene.token.start), *scanned);
    loop {
        if start >= from {
            let found = scan(patterns, scene, start);
            let field = |field: usize| patterns.number(found.record + field);
            let is_offending = start == scene.token.start;
            // A soft token is often not meant at all, and the start of a number may be a sign.
            let is_meant = match field(0) {
                SOUND => false,
                _ if field(3) != 0 && !(is_offending && scene.is_invalid) => false,
                INSIDE | REFUSED => true,
                _ => !is_offending || holds(scene.expected, patterns.name(field(1))),
            };
            if is_meant && found.fault.start > scene.token.start {
                return Some(found);
            }
            *scanned = found.end.max(*scanned);
        }
        if start == scene.token.start {
            return None;
        }
        start = scene.token.start;
    }
}

fn scan(patterns: &impl Patterns, scene: &Scene<'_, impl Letters>, start: usize) -> Break {
    let sort = |state: usize| patterns.number(patterns.pattern_record(state));
    let (mut state, mut at, mut escape, mut inside) = (scene.first_state, start, None, 0);
    let mut first: Option<Break> = None;
    loop {
        let (character, len) = scene.text.letter(at).unzip();
        let mut next = character.map_or(0, |character| patterns.step(state, character));
        let after = at + len.unwrap_or(0);
        if next == 0 {
            let (way, shown) = match (character, escape) {
                _ if sort(state) != INSIDE => (Way::Malformed, start..at),
                (None | Some('\n' | '\r'), _) => (Way::Unclosed, at..at),
                (_, Some(backslash)) => (Way::Escape, backslash..after),
                _ => (Way::Character, at..after),
            };
            let is_blank = matches!(character, Some('\n' | '\r' | ' '));
            let fault = at..if is_blank || sort(state) == REFUSED { at } else { after };
            let record = patterns.pattern_record(state);
            let found = first.unwrap_or(Break { start, fault, end: at, shown, record, way });
            let (Some(character), Way::Escape | Way::Character) = (character, way) else {
                return Break { end: at, ..found };
            };
            // To find its end, it is read on as if it began here.
            (first, next) = (Some(found), patterns.step(inside, character));
            next = if next == 0 { inside } else { next };
        }
        if escape.is_some() && patterns.step(next, '\\') != 0 {
            escape = None;
        } else if escape.is_none() && character == Some('\\') {
            escape = Some(at);
        }
        (state, at) = (next, after);
        if inside == 0 && sort(state) == INSIDE {
            inside = state;
        }
    }
}

impl Break {
    pub fn diagnose(
        self,
        guide: &impl Guide,
        text: impl Letters + Copy,
        locator: &mut Locator,
    ) -> Diagnosis {
        let (mut words, slot) = (String::new(), self.record + 4 + self.way as usize);
        let (token, noun) = (guide.number(self.record + 1), guide.number(self.record + 2));
        let shown = excerpt(text, self.shown.clone());
        let is_refused = guide.number(self.record) == REFUSED;
        if guide.number(slot) != 0 {
            add(&mut words, &[guide.name(guide.number(slot))]);
        } else if is_refused {
            add(&mut words, &[&shown, " is a malformed ", guide.name(noun)]);
        } else {
            add(&mut words, &["the ", guide.name(noun)]);
            add_place(&mut words, " that starts at ", locator.locate(text, self.start));
            let rest = match self.way {
                Way::Unclosed => [" is never closed", "", ""],
                Way::Escape => [" has a bad escape, ", &shown, ""],
                Way::Character => [" cannot hold ", &shown, ""],
                Way::Malformed => [" is malformed: ", &shown, " is not complete"],
            };
            add(&mut words, &rest);
        }
        let span = if is_refused { self.shown } else { self.fault };
        let opener = (!is_refused).then(|| first_character(text, self.start));
        let hints = Vec::from([Hint { role: NEEDED, token, name: token, depth: 0 }]);
        Diagnosis { words, span, opener, hints, slot, state: None }
    }
}

/// For text that entered a mode or a `%scan` function, and never came out.
pub fn unclosed(text: impl Letters + Copy, span: Range<usize>) -> Diagnosis {
    let mut words = excerpt(text, span.clone());
    add(&mut words, &[" is never closed"]);
    let opener = Some(first_character(text, span.start));
    Diagnosis { opener, ..Diagnosis::plain(words, span) }
}

fn first_character(text: impl Letters, at: usize) -> Range<usize> {
    at..at + text.letter(at).map_or(0, |letter| letter.1)
}
