//! The runtime on the fixture. The test suite runs it in generated parsers.

use super::driver::Parser;
use super::feed::{Classified, Feed};
use super::fixture::{Asker, Kind, RUN, STEPS, WORD};
use super::journal::Journal;
use super::stack::{Stack, Verdict};
use super::text::Text;
use super::token::END;
use super::tree_sink::repaired_tree;
use super::{message, reparse};

impl Classified for usize {
    fn lrbuild_kind(&self) -> usize {
        *self
    }
}

#[track_caller]
fn assert_linear(work: impl Fn(usize)) {
    let [few, many] = [500, 5000].map(|size| {
        STEPS.set(0);
        work(size);
        STEPS.get()
    });
    assert!(few >= 500 && many <= 11 * few, "{few} steps, and then {many}");
}

#[test]
fn a_refused_token_leaves_the_stack_as_it_was() {
    let mut stack = Stack::new(0);
    for _ in 0..100 {
        assert!(stack.take(WORD, false) == Verdict::Shift);
        let before = stack.places().to_vec();
        assert!(stack.take(RUN, false) == Verdict::Reject);
        assert_eq!((stack.places(), stack.top()), (before.as_slice(), 2));
    }
    assert_eq!(stack.expected(), ["a word", "end of input"]);
    assert!(stack.take(END, false) == Verdict::Accept);
    assert_eq!(stack.reductions.len(), 101);
}

#[test]
fn no_stretch_of_the_stack_is_walked_again_for_a_soft_token() {
    assert_linear(|size| {
        let (mut stack, mut asker) = (Stack::new(0), Asker::default());
        for _ in 0..size {
            assert!(!asker.takes(stack.places_mut(), &[], RUN));
            assert!(asker.takes(stack.places_mut(), &[], END));
            stack.take(WORD, false);
        }
    });
}

#[test]
fn a_note_does_not_outlive_the_state_that_it_was_made_on() {
    let (mut asker, mut places) = (Asker::default(), [2; 40]);
    places[0] = 0;
    assert!(asker.takes(&mut places, &[], END));
    // The goto of state 3 refuses everything. To write it, a parser would write all above it anew.
    places[1..].fill(2);
    places[1] = 3;
    assert!(!asker.takes(&mut places, &[], END));
}

#[test]
fn a_long_soft_match_that_is_refused_is_not_scanned_again() {
    assert_linear(|size| {
        let text = "a".repeat(size) + "b";
        let mut parser = Parser::new(Stack::new(0), &text, ());
        let refused = parser.run(&mut (), &mut Text::<true>::new(&text)).unwrap().unwrap();
        assert_eq!((refused.start, refused.end), (size, size + 1));
    });
}

#[test]
fn a_long_soft_match_is_still_found_where_it_fits() {
    let text = "a".repeat(100) + "b";
    let mut lexer = super::scanner::Lexer::new(&text);
    assert!((0..30).all(|_| lexer.token(&mut |_| false).kind == WORD));
    let token = lexer.token(&mut |_| true);
    assert_eq!((token.kind, token.start, token.end), (RUN, 30, 101));
}

#[test]
fn the_journal_gives_the_error_from_its_last_copy_of_the_stack() {
    let tokens = (0..1000).map(|at| Ok((if at < 999 { WORD } else { RUN }, 0..0)));
    let mut journal = Journal::new(Feed::fused(tokens), 0);
    journal.read(&[], 0);
    for _ in 0..999 {
        journal.read(&[0, 0], 2);
    }
    STEPS.set(0);
    let error = journal.explain(None);
    assert!(matches!(error.kind(), super::error::ErrorKind::UnexpectedToken));
    assert!(error.expected().eq(["a word", "end of input"]));
    assert!(STEPS.get() < 1000, "the replay took {} steps", STEPS.get());
}

#[test]
fn a_syntax_error_comes_before_the_action_that_it_caused_to_fail() {
    let explain = |next: usize| {
        let failure = (super::error::ParseError::of_action("failed", 0..1, "aa?"), next);
        reparse::explain(Some(failure), 0, "aa?").to_string()
    };
    assert_eq!(explain(1), "1:1: failed");
    assert_eq!(explain(2), "1:3: expected a word or end of input, found `?`");
}

#[test]
fn a_tree_holds_what_a_repair_deleted() {
    let (tree, errors) = repaired_tree(0, Kind::List, "(?a");
    let outline = "List 0..3\n  WORD 0..1 \"(\"\n  error 1..2 \"?\"\n  List 2..3\n    WORD 2..3 \"a\"\n    List 3..3\n";
    assert_eq!((tree.to_string().as_str(), errors[0].repairs().len()), (outline, 1));
}

#[test]
fn an_excerpt_spells_out_just_what_cannot_be_seen() {
    for character in ('\0'..='\u{FFFF}').filter(|character| !"\n\r\t".contains(*character)) {
        let is_mark = matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}')
            || matches!(character, '\u{2060}'..='\u{2069}' | '\u{FEFF}');
        let is_hidden =
            character.is_control() || character.is_whitespace() && character != ' ' || is_mark;
        let shown =
            if is_hidden { character.escape_unicode().to_string() } else { character.to_string() };
        assert_eq!(
            message::excerpt(&*character.to_string(), 0..character.len_utf8()),
            format!("`{shown}`")
        );
    }
}
