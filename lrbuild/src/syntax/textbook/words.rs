//! Decides which letters make one symbol: `aB` is two, `id` is one, and `ac` could be either.

use rustc_hash::FxHashSet;

use super::pieces::{Group, Piece, Rule, literal, plain_name};
use crate::base::diagnostic::{Diagnostics, Span, Spanned};
use crate::base::source::Source;
use crate::syntax::tree::{Expression, Form};

/// Terminals that courses write with several letters, even where they leave the spaces out.
const USUAL_WORDS: &str = "id num int if then else do while end begin real float true false and or not var const number digit";
const USUAL_SIGNS: [&str; 9] = [":=", "==", "!=", "<=", ">=", "&&", "->", "**", "::="];
/// No one runs a longer name together with its neighbours.
const LONGEST_SHORT_NAME: usize = 4;

pub struct Words<'a> {
    source: &'a Source,
    rules: FxHashSet<String>,
    /// The words that stand by themselves somewhere, and the start symbol.
    seen_alone: FxHashSet<String>,
    /// Some alternative parts its symbols with spaces.
    is_spaced: bool,
    /// Every rule is named as `S`, `E'` or `A1` are.
    has_short_names: bool,
    /// Every rule is named in angle brackets, so a bare word is a terminal.
    pub has_angled_names: bool,
}

impl<'a> Words<'a> {
    pub fn new(groups: &[Group<'_>], source: &'a Source) -> Self {
        let rules: FxHashSet<String> =
            groups.iter().map(|group| group.head.value.clone()).collect();
        let is_short = |name: &String| {
            name.starts_with(char::is_uppercase) && !name.chars().skip(1).any(char::is_alphabetic)
        };
        let is_gap = |pair: &[Piece<'_>]| {
            pair[0].span.end < pair[1].span.start
                && pair.iter().all(|piece| piece.kind != Rule::bar)
        };
        let words =
            groups.iter().flat_map(|group| &group.body).filter(|piece| piece.kind == Rule::word);
        Self {
            source,
            seen_alone: words
                .map(|word| plain_name(word.text))
                .chain(groups.first().map(|group| group.head.value.clone()))
                .collect(),
            is_spaced: groups.iter().any(|group| {
                group.body.windows(2).any(is_gap)
                    || group
                        .body
                        .iter()
                        .any(|piece| piece.kind == Rule::quoted && piece.text.len() > 3)
            }),
            has_angled_names: groups
                .iter()
                .all(|group| source.slice(group.head.span).starts_with(['<', '⟨'])),
            has_short_names: rules.iter().all(is_short),
            rules,
        }
    }

    pub fn symbols(&self, piece: &Piece<'_>, diagnostics: &mut Diagnostics) -> Vec<Expression> {
        let Piece { kind, text, span } = *piece;
        let name = plain_name(text);
        match kind {
            Rule::word if self.has_angled_names && self.rules.contains(&name) => {
                let help =
                    format!("for the rule, write `<{text}>`; for a terminal, put it in quotes");
                diagnostics.warning(
                    span,
                    format!("`{text}` was read as a terminal, though a rule has this name"),
                    help,
                );
                vec![literal(&name, span)]
            }
            Rule::word | Rule::angled if self.rules.contains(&name) => vec![self.symbol(span)],
            Rule::empty => Vec::new(),
            Rule::word => self
                .split_word(span, diagnostics)
                .into_iter()
                .map(|part| self.symbol(part))
                .collect(),
            Rule::angled => {
                diagnostics.warning(
                    span,
                    format!("`{text}` has no rule, so it was read as a terminal"),
                    "give it a rule, or write it without the brackets",
                );
                vec![literal(&name, span)]
            }
            Rule::quoted => {
                let mut inside = text.chars();
                let _quotes = (inside.next(), inside.next_back());
                Some(literal(inside.as_str(), span))
                    .filter(|_| !inside.as_str().is_empty())
                    .into_iter()
                    .collect()
            }
            _ if self.is_spaced || USUAL_SIGNS.contains(&text) => vec![literal(text, span)],
            _ => letters(text, span.start)
                .into_iter()
                .map(|sign| literal(self.source.slice(sign), sign))
                .collect(),
        }
    }

    fn symbol(&self, span: Span) -> Expression {
        match plain_name(self.source.slice(span)) {
            name if self.rules.contains(&name) => {
                Spanned { value: Form::Name(name, Vec::new()), span }
            }
            name => literal(&name, span),
        }
    }

    fn is_rule(&self, span: Span) -> bool {
        self.rules.contains(&plain_name(self.source.slice(span)))
    }

    fn split_word(&self, span: Span, diagnostics: &mut Diagnostics) -> Vec<Span> {
        let parts = if self.has_short_names { self.around_rules(span) } else { vec![span] };
        let is_unused_rule = |&part: &Span| {
            self.is_rule(part) && !self.seen_alone.contains(&plain_name(self.source.slice(part)))
        };
        let has_capitals = parts.iter().any(|&part| {
            !self.is_rule(part) && self.source.slice(part).contains(char::is_uppercase)
        });
        let is_run_together = parts.iter().all(|&part| self.is_rule(part))
            || !has_capitals && parts.iter().any(is_unused_rule);
        if !self.has_short_names || self.is_spaced && !is_run_together {
            let single = letters(self.source.slice(span), span.start);
            let is_spelled_out = single.len() > 1
                && single.iter().all(|&letter| self.seen_alone.contains(self.source.slice(letter)));
            if parts.len() > 1 && !has_capitals || is_spelled_out {
                self.explain(span, &[span], diagnostics);
            }
            return vec![span];
        }
        let mut symbols = Vec::new();
        for part in parts.iter().copied() {
            let (text, single) =
                (self.source.slice(part), letters(self.source.slice(part), part.start));
            let is_known = |letter: &Span| {
                self.seen_alone.contains(self.source.slice(*letter))
                    || self.source.slice(*letter).starts_with(['a', 'b', 'c', 'd', '0', '1'])
            };
            let is_several = !USUAL_WORDS.split(' ').any(|word| word == text)
                && (parts.len() > 1 || single.len() <= 3 || single.iter().all(is_known));
            let read = if is_several && !self.is_rule(part) { single.clone() } else { vec![part] };
            if single.len() > 1 && !self.is_rule(part) {
                self.explain(part, &read, diagnostics);
            }
            symbols.extend(read);
        }
        symbols
    }

    /// The word as names of rules, and the runs of letters between them.
    fn around_rules(&self, span: Span) -> Vec<Span> {
        let single = letters(self.source.slice(span), span.start);
        let mut parts: Vec<Span> = Vec::new();
        let (mut at, mut is_run_open) = (0, false);
        while at < single.len() {
            let len = (1..=LONGEST_SHORT_NAME.min(single.len() - at))
                .rev()
                .find(|len| self.is_rule(single[at].to(single[at + len - 1])));
            match (len, parts.last_mut()) {
                (None, Some(run)) if is_run_open => run.end = single[at].end,
                _ => parts.push(single[at].to(single[at + len.unwrap_or(1) - 1])),
            }
            (at, is_run_open) = (at + len.unwrap_or(1), len.is_none());
        }
        parts
    }

    fn explain(&self, span: Span, read: &[Span], diagnostics: &mut Diagnostics) {
        let text = self.source.slice(span);
        let spaced = letters(text, span.start)
            .iter()
            .map(|&letter| self.source.slice(letter))
            .collect::<Vec<_>>()
            .join(" ");
        match read.len() {
            1 => diagnostics.warning(
                span,
                format!("`{text}` was read as one symbol"),
                format!("for several, put spaces between them: `{spaced}`"),
            ),
            several => diagnostics.warning(
                span,
                format!("`{text}` was read as {several} symbols, `{spaced}`"),
                format!("for one, put it in quotes: `'{text}'`"),
            ),
        }
    }
}

/// Each character, with the primes that follow it.
fn letters(text: &str, offset: usize) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for (at, character) in text.char_indices() {
        let end = offset + at + character.len_utf8();
        match spans.last_mut() {
            Some(last) if matches!(character, '\'' | '′' | '’' | '″') => last.end = end,
            _ => spans.push(Span::new(offset + at, end)),
        }
    }
    spans
}
