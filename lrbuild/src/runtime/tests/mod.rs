//! The run time on the tables of `fixture`. The repository's other tests run it in generated parsers.

mod fixture;

pub use fixture::generated;
use fixture::{CLOSE, Generalised, Indented, Kind, List, RUN, STEPS, WORD};
use generated::Grammar;

use crate::runtime::error::{action_error, excerpt};
use crate::runtime::glr::{Glr, TokenSplits};
use crate::runtime::lex::{FastLexer, Filter, Lexer, Snapshot, TextSource, reparse};
use crate::runtime::parse::{
    CallerToken, CallerTokens, Discard, Engine, Lr, NoParser, Push, ReadAhead, Sink,
    SoftTokenCache, Source, Stack, Stop, TokenLog, ValidTokens, Verdict, drive, go_on, parse,
};
use crate::runtime::prelude::*;
use crate::runtime::repair::{RepairSink, recover, source_for_repair};
use crate::runtime::stream::{InputStatus, Stream, StreamSource, StreamState, View};
use crate::runtime::tree::TreeSink;

impl CallerToken for TokenKind {
    fn lrbuild_kind(&self) -> TokenKind {
        *self
    }
}

fn tokens(kinds: &[TokenKind]) -> impl Source<Payload = Option<TokenKind>> {
    CallerTokens::new(kinds.iter().enumerate().map(|(at, &kind)| Ok((kind, at..at + 1))))
}

/// This sink writes `s` and an offset for a shift, `i` and a kind for an insertion, and `r` and a production.
#[derive(Default)]
struct Log(String);

impl Log {
    fn note(&mut self, letter: &str, number: usize) {
        self.0.extend([letter, &number.to_string(), " "]);
    }
}

impl<P> Sink<P> for Log {
    fn shift(&mut self, token: Token, _: P) -> ParseResult {
        self.note("s", token.start);
        Ok(())
    }

    fn reduce(&mut self, production: Production, _: usize, _: usize) -> ParseResult {
        self.note("r", production.0);
        Ok(())
    }
}

impl<P> RepairSink<P> for Log {
    fn insertable(&self) -> Vec<TokenKind> {
        vec![RUN]
    }

    fn insert(&mut self, token: Token) {
        self.note("i", token.kind.0);
    }

    fn pop(&mut self, _: State) {}
    fn shift_error(&mut self, _: Token, _: ParseError) {}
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

fn list_engine<P>() -> Lr<List, P> {
    Lr::new(Stack::new(Grammar, State(0)))
}

fn glr_engine<P>() -> Glr<Generalised, P> {
    Glr::new(Stack::new(Generalised::default(), State(4)))
}

#[test]
fn a_refused_token_leaves_the_stack_as_it_was() {
    let mut engine = list_engine::<()>();
    let stack = engine.stack_mut();
    for _ in 0..100 {
        assert!(stack.take(WORD, false) == Verdict::Shifted);
        let before = stack.states().to_vec();
        assert!(stack.take(RUN, false) == Verdict::Refused);
        assert_eq!((stack.states(), stack.top()), (before.as_slice(), State(2)));
    }
    assert_eq!(engine.expected(), [WORD, END]);
    assert!(engine.stack_mut().take(END, false) == Verdict::Accepted);
    assert_eq!(engine.stack().log.len(), 101);
}

#[test]
fn no_part_of_the_stack_is_walked_again_for_a_soft_token() {
    assert_linear(|size| {
        let mut engine = list_engine::<()>();
        for _ in 0..size {
            assert!(!engine.is_valid(RUN) && engine.is_valid(END));
            engine.stack_mut().take(WORD, false);
        }
    });
}

#[test]
fn a_cached_answer_does_not_outlive_the_state_that_it_was_given_for() {
    let (mut cache, mut states) = (SoftTokenCache::new(), [2; 40]);
    states[0] = 0;
    assert!(cache.would_take(Grammar, (&mut states, &[]), END));
    // The goto of state 3 refuses the end. A parser that changes a state first pops those above it,
    // so the test rewrites them too, which clears their cache bits.
    states[1..].fill(2);
    states[1] = 3;
    assert!(!cache.would_take(Grammar, (&mut states, &[]), END));
}

#[test]
fn a_long_soft_match_that_is_refused_is_not_scanned_again() {
    assert_linear(|size| {
        let text = "a".repeat(size) + "b";
        let source = &mut TextSource::<_, true>::new(Grammar, &text);
        let stop = drive(&mut list_engine::<()>(), source, &mut Discard, go_on);
        assert!(matches!(stop, Ok(Stop::Refused(at)) if (at.start, at.end) == (size, size + 1)));
    });
}

#[test]
fn a_long_soft_match_is_still_found_where_it_fits() {
    let text = "a".repeat(100) + "b";
    let mut lexer = Lexer::new(Grammar, &text, Snapshot::at_start());
    assert!((0..30).all(|at| lexer.read(at, &mut |_| false).kind == WORD));
    let token = lexer.read(30, &mut |_| true);
    assert_eq!((token.kind, token.start, token.end), (RUN, 30, 101));
}

#[test]
fn a_fork_of_a_fork_leaves_every_mode_and_changes_no_other_lexer() {
    let mut lexer = Lexer::new(Grammar, "", Snapshot::at_start());
    (1..=2).for_each(|mode| lexer.scanner.modes.enter(mode, None, 0));
    let mut fork = lexer.fork();
    fork.scanner.modes.enter(3, None, 0);
    let mut modes = fork.fork().scanner.modes;
    let left = [(); 4].map(|()| (modes.leave(0), modes.number()).1);
    assert_eq!(left, [2, 1, 0, 0]);
    assert_eq!((fork.scanner.modes.number(), lexer.scanner.modes.number()), (3, 2));
}

#[test]
fn the_token_log_gives_the_error_from_its_last_checkpoint() {
    let kinds = [[WORD; 999].as_slice(), &[RUN]].concat();
    let mut log = TokenLog::new(Grammar, State(0), tokens(&kinds));
    log.read(&[], 0);
    (0..999).for_each(|_| _ = log.read(&[0, 0], 2));
    STEPS.set(0);
    let error = log.explain::<Lr<_, _>>(None);
    assert!(matches!(error.kind(), ErrorKind::UnexpectedToken));
    assert!(error.expected().eq(["a word", "end of input"]));
    assert!(STEPS.get() < 1000, "the replay took {} steps", STEPS.get());
}

#[test]
fn a_syntax_error_comes_before_the_action_that_it_caused_to_fail() {
    let explain = |next: usize| {
        let failure = (action_error("failed", 0..1, "aa?"), next);
        reparse::explain::<Lr<_, _>, true>(Grammar, State(0), "aa?", Some(failure)).to_string()
    };
    assert_eq!(explain(1), "1:1: failed");
    assert_eq!(explain(2), "1:3: expected a word or end of input, found `?`");
}

#[test]
fn a_tree_holds_what_a_repair_deleted() {
    let (mut source, mut sink) =
        (source_for_repair::<Lr<List, _>>(State(0), "(?a"), TreeSink::<()>::new("(?a"));
    let outcome = recover(list_engine(), &mut source, &mut sink);
    let (tree, errors) = sink.finish(outcome, "(?a", Kind::List);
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
        assert_eq!(excerpt(&*character.to_string(), 0..character.len_utf8()), format!("`{shown}`"));
    }
}

#[test]
fn under_glr_the_sink_hears_nothing_until_a_later_token_leaves_one_parse() {
    for (last, steps) in [(WORD, "r2 s0 s1 r4 "), (RUN, "r3 s0 s1 r5 ")] {
        let (mut engine, mut log) = (glr_engine::<Option<TokenKind>>(), Log::default());
        engine.push(WORD, 0..1, &mut log).unwrap();
        assert_eq!((log.0.as_str(), engine.expected()), ("", vec![WORD, RUN, CLOSE]));
        assert!(engine.push(TokenKind(3), 1..2, &mut log).is_err());
        engine.push(last, 1..2, &mut log).and_then(|()| engine.finish(&mut log)).unwrap();
        assert_eq!(log.0, steps);
    }
}

#[test]
fn under_glr_an_ambiguity_runs_no_action_and_stands_only_in_a_sound_input() {
    let error = |kinds: &[TokenKind]| {
        let mut log = Log::default();
        let error = parse(&mut glr_engine::<Option<TokenKind>>(), &mut tokens(kinds), &mut log)
            .unwrap_err();
        error.message().to_owned() + &log.0
    };
    let readings = "either [A] [WORD 0..1] \"]\", or [B] [WORD 0..1] \"]\"";
    assert_eq!(
        error(&[WORD, CLOSE]),
        format!("the input at 0..2 is ambiguous: as S it is {readings}")
    );
    assert_eq!(error(&[WORD, CLOSE, WORD]), "expected end of input, found a word");
}

#[test]
fn under_glr_a_repair_may_suit_only_the_second_parse() {
    let mut log = Log::default();
    let outcome = recover(glr_engine(), &mut ReadAhead::new(tokens(&[WORD])), &mut log);
    assert_eq!((log.0.as_str(), outcome.reached_end), ("r3 s0 i2 r5 ", true));
    assert_eq!(outcome.errors[0].repairs()[0].to_string(), "insert a run");
}

#[test]
fn under_glr_direct_code_is_told_the_action_that_wins() {
    for (last, choice) in [(WORD, 1), (RUN, 2), (CLOSE, 0)] {
        let kinds = [WORD, last];
        let mut log =
            TokenLog::new(Generalised::default(), State(4), ReadAhead::new(tokens(&kinds)));
        log.read(&[], 0);
        assert_eq!(TokenSplits::default().choose(&mut log, (&mut [], &[0, 4])), choice);
        assert_eq!(log.read(&[], 0).kind, last);
    }
}

/// Feeds a stream in pieces of `size` bytes, and returns its steps and its error.
fn stream(text: &[u8], size: usize, limit: usize) -> (String, Option<String>) {
    let (mut stream, mut log) = (Stream::new(Grammar, State(0)), Log::default());
    stream.set_token_limit(limit);
    let mut pieces = text.chunks(size).map(Some).chain([None]);
    let outcome = pieces.try_for_each(|piece| {
        stream.feed(piece, &mut |parser, view, supply| parser.run(&mut log, view, supply))
    });
    (log.0, outcome.err().map(|error| error.to_string()))
}

#[test]
fn a_stream_gives_the_same_steps_and_errors_however_it_is_cut() {
    let far = "a ".repeat(3000) + "é";
    for size in [1, 2, 3, 1000] {
        assert_eq!(stream(b"aa (", size, 99), ("s0 s1 s3 r0 r1 r1 r1 ".to_owned(), None));
        let error = |text: &[u8], limit| stream(text, size, limit).1.unwrap();
        assert_eq!(error(far.as_bytes(), 99), "1:6001: expected a word or end of input, found `é`");
        assert_eq!(error(b"a \xC3(", 99), "1:3: the input is not UTF-8, at the byte `\\xc3`");
        assert_eq!(
            error(b"( aaaaaa", 4),
            "1:3: what starts here is too long: the limit for a token is 4 bytes"
        );
    }
}

#[test]
fn a_stream_does_not_scan_an_open_lexeme_again_for_each_piece() {
    assert_linear(|size| {
        assert!(stream(("a".repeat(size) + "b").as_bytes(), 1, size * 2).1.is_some());
    });
}

/// Adds one character for each token of the source, and says whether it has reached the end.
fn spell(source: &mut impl Source, spelling: &mut String) -> bool {
    while let Some(token) = source.next(&mut NoParser).unwrap() {
        if token.kind == END {
            return true;
        }
        spelling.push(b"$ab;{}[]?"[token.kind.0].into());
    }
    false
}

/// Returns the tokens of a text, which a stream must give too if it gets one byte at a time.
fn layout<T: FastLexer + Default>(text: &str) -> String {
    let (mut whole, mut streamed) = (String::new(), String::new());
    assert!(spell(&mut TextSource::<T, false>::new(T::default(), text), &mut whole));
    let (mut lexer, mut progress) = (Snapshot::at_start(), StreamState::default());
    progress.token_limit = 99;
    for len in 0..=text.len() {
        let supply = if len < text.len() { InputStatus::More } else { InputStatus::Ended };
        let view = View::whole(&text[..len]);
        let mut source = StreamSource::resume(T::default(), lexer, &mut progress, view, supply);
        let has_ended = source.catch_up().unwrap() && spell(&mut source, &mut streamed);
        assert_eq!(has_ended, len == text.len());
        lexer = source.suspend();
    }
    assert_eq!(whole, streamed, "{text:?}");
    whole
}

#[test]
fn indentation_makes_the_same_tokens_of_a_whole_text_and_of_a_stream() {
    assert_eq!(layout::<Indented>("a\n  a\n\n   \n    a\na"), "a;{a;{a;}}a;");
    assert_eq!(layout::<Indented>("a [\n a\n]\n a\n"), "a[a];{a;}");
    assert_eq!(layout::<Indented>("a\n    a\n  a\n  a\na\n"), "a;{a;?a;a;}a;");
    assert_eq!(layout::<Indented>("a\n\ta\n        a\n"), "a;{a;?a;}");
    assert_eq!(layout::<List>("a\n  a"), "a;a");
}

#[test]
fn in_a_faulty_text_a_line_ends_within_a_bracket_only_if_that_is_never_closed() {
    for (text, tokens) in [("[\na\na\n", "[;a;a;"), ("[\na\n]\n", "[a];"), ("[\n a\n", "[a;")] {
        let (mut source, mut spelling) =
            (TextSource::<_, false>::new(Indented::default(), text), String::new());
        source.lexer.filter.expect_errors(None);
        assert!(spell(&mut source, &mut spelling) && spelling == tokens, "{text:?}: {spelling}");
    }
}
