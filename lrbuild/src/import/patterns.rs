//! Rewrites other tools' patterns as those that mean the same here.

use regex_automata::Input;
use regex_automata::dfa::{Automaton, dense};
use regex_syntax::ast::{self, AssertionKind, Ast, LiteralKind};
use regex_syntax::hir::{Hir, HirKind, Repetition};

use super::ties::overlaps;
use crate::base::limits::Limits;
use crate::grammar::Matcher;
use crate::lexer::syntax_parts;

/// Returns the pattern without its empty match, if it has that and other matches too.
pub fn without_empty_match(text: &str) -> Option<String> {
    let hir =
        regex_syntax::parse(text).ok().filter(|hir| hir.properties().minimum_len() == Some(0))?;
    let wanted = not_empty(&hir)?;
    // The author's own spelling is kept where one sign makes the difference.
    let respelled = text.strip_suffix('*').map(|rest| format!("{rest}+"));
    let respelled =
        respelled.filter(|text| regex_syntax::parse(text).is_ok_and(|hir| hir == wanted));
    Some(respelled.unwrap_or_else(|| escape_controls(&wanted.to_string())))
}

fn escape_controls(text: &str) -> String {
    let escape = |c: char| {
        if c.is_control() || c.is_whitespace() && c != ' ' {
            format!("\\x{{{:X}}}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    text.chars().map(escape).collect()
}

fn not_empty(hir: &Hir) -> Option<Hir> {
    let any = |choices: Vec<Hir>| (!choices.is_empty()).then(|| Hir::alternation(choices));
    match hir.kind() {
        _ if hir.properties().minimum_len() != Some(0) => Some(hir.clone()),
        HirKind::Capture(group) => not_empty(&group.sub),
        HirKind::Repetition(repeat) if repeat.max != Some(0) => {
            Some(Hir::repetition(Repetition { min: 1, ..repeat.with(not_empty(&repeat.sub)?) }))
        }
        HirKind::Alternation(choices) => any(choices.iter().filter_map(not_empty).collect()),
        HirKind::Concat(parts) => {
            let from = |at: usize| {
                Some(Hir::concat(
                    [not_empty(&parts[at])?].into_iter().chain(parts[at + 1..].to_vec()).collect(),
                ))
            };
            any((0..parts.len()).filter_map(from).collect())
        }
        _ => None,
    }
}

/// Says whether `pattern` matches anywhere in each of the `texts`, unless it is faulty.
pub fn search(pattern: &str, texts: &[&str]) -> Option<Vec<bool>> {
    let most = Some(1 << 24);
    let config = dense::Config::new()
        .dfa_size_limit(most)
        .determinize_size_limit(most)
        .unicode_word_boundary(true);
    let nfa = regex_automata::nfa::thompson::Config::new().nfa_size_limit(most);
    let dfa = dense::Builder::new().configure(config).thompson(nfa).build(pattern).ok()?;
    texts.iter().map(|text| Some(dfa.try_search_fwd(&Input::new(text)).ok()?.is_some())).collect()
}

/// This is a pattern of grmtools' lexer, as `.lr` writes it.
pub struct Adapted {
    pub matcher: Matcher,
    /// This anchor or word boundary had to be left out.
    pub lost: Option<String>,
}

/// `flags` are those of the regex crate that hold for it. A faulty pattern is left for the lexer to report.
pub fn from_lrlex(text: &str, flags: &str, limits: &Limits) -> Adapted {
    // The usual way to say "the rest of the line".
    let line_end = [
        (".*?$", "[^\\n]*"),
        (".+?$", "[^\\n]+"),
        ("[^\\n]*$", "[^\\n]*"),
        ("[^\\n]*?$", "[^\\n]*"),
    ];
    let to_line_end = line_end.iter().find_map(|(end, new)| {
        Some(
            text.strip_suffix(end)
                .filter(|rest| !rest.ends_with('\\') && flags.contains('m'))?
                .to_owned()
                + new,
        )
    });
    let mut text = to_line_end.unwrap_or_else(|| text.to_owned());
    let mut parser =
        ast::parse::ParserBuilder::new().octal(true).ignore_whitespace(flags.contains('x')).build();
    let Ok(tree) = parser.parse(&text) else {
        return Adapted { matcher: Matcher::Regex(text), lost: None };
    };
    let (mut edits, mut lost, mut has_dot) = (Vec::new(), None, false);
    for part in syntax_parts(&tree) {
        let range = part.span().start.offset..part.span().end.offset;
        match part {
            Ast::Dot(_) => has_dot = true,
            Ast::Literal(literal) if literal.kind == LiteralKind::Octal => {
                edits.push((range, format!("\\x{{{:X}}}", u32::from(literal.c))))
            }
            Ast::Assertion(assertion) => {
                // Each match starts a new search, so a leading anchor always holds.
                let is_idle = range.start == 0
                    && matches!(
                        assertion.kind,
                        AssertionKind::StartLine | AssertionKind::StartText
                    );
                lost = lost.or((!is_idle).then(|| text[range.clone()].to_owned()));
                edits.push((range, String::new()));
            }
            _ => {}
        }
    }
    edits.sort_by_key(|edit| std::cmp::Reverse(edit.0.start));
    edits.into_iter().for_each(|(range, new)| text.replace_range(range, &new));
    let flags: String =
        flags.chars().filter(|&flag| flag != 'm' && (flag != 's' || has_dot)).collect();
    if !flags.is_empty() {
        text = format!("(?{flags}){text}");
    }
    text = without_empty_match(&text).unwrap_or(text);
    if let Ok(hir) = regex_syntax::parse(&text)
        && let HirKind::Literal(bytes) = hir.kind()
    {
        return Adapted {
            matcher: Matcher::Literal(String::from_utf8_lossy(&bytes.0).into_owned()),
            lost,
        };
    }
    // There the first choice that matches wins, and here the longest, unless a repeat is lazy.
    let ordered = format!("(?:{text}){{1}}?");
    let sets = overlaps([&text, &ordered].map(|text| (Matcher::Regex(text.clone()), 0)), limits);
    let differs = sets.contains(&vec![0]) && sets.contains(&vec![0, 1]);
    Adapted { matcher: Matcher::Regex(if differs { ordered } else { text }), lost }
}
