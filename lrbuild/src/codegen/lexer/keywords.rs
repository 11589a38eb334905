//! Takes short keywords out of the DFA. A word is scanned as a name, and then looked up by one
//! multiplication and one comparison, with no branch on its letters.

use crate::base::ids::Id;
use crate::codegen::Job;
use crate::grammar::{LexemeId, Matcher, ModeId};
use crate::lexer::{self, Lexer, LexerStateId};

/// With fewer, the DFA is as quick.
const FEWEST_KEYWORDS: usize = 4;
const MOST_SLOT_BITS: u32 = 11;

pub struct Keywords {
    pub multiplier: u64,
    pub shift: u32,
    /// Each slot's word as a little-endian number, and its token. An empty slot holds no UTF-8.
    pub slots: Vec<(u64, usize)>,
}

/// The table, the lexer without its keywords, and the states of that lexer in which one can end.
pub fn split(job: Job<'_>) -> Option<(Keywords, Lexer, Vec<LexerStateId>)> {
    let grammar = job.grammar;
    let is_outer = |id: LexemeId| grammar.lexemes[id].mode == ModeId(0);
    let is_pattern = |id: LexemeId| matches!(grammar.lexemes[id].matcher.value, Matcher::Regex(_));
    let is_plain = |id: LexemeId| {
        grammar.lexemes[id].mode_change.is_none() && grammar.lexemes[id].scan.is_none()
    };
    let patterns = lexer::subset(grammar, &|id| is_outer(id) && is_pattern(id), job.limits)?;
    let keyword = |id: LexemeId| {
        let (Matcher::Literal(text), token) =
            (&grammar.lexemes[id].matcher.value, grammar.lexemes[id].token?)
        else {
            return None;
        };
        let host = *patterns.states[end_state(&patterns, text)?].matches.first()?;
        let fits = text.len() < 9 && !text.contains('\0') && !grammar.tokens[token].no_case;
        (fits && is_outer(id) && is_plain(id) && is_plain(host)).then_some((
            id,
            text,
            token.index(),
        ))
    };
    let keywords: Vec<_> = grammar.lexemes.ids().filter_map(keyword).collect();
    if keywords.len() < FEWEST_KEYWORDS {
        return None;
    }
    let word = |text: &str| text.bytes().rev().fold(0, |word, byte| word << 8 | u64::from(byte));
    let table = perfect_hash(
        &keywords.iter().map(|(_, text, token)| (word(text), *token)).collect::<Vec<_>>(),
    )?;
    let rest = lexer::subset(
        grammar,
        &|id| is_outer(id) && keywords.iter().all(|keyword| keyword.0 != id),
        job.limits,
    )?;
    let hosts: Vec<LexerStateId> =
        keywords.iter().filter_map(|(_, text, _)| end_state(&rest, text)).collect();
    // A name that could hold a NUL would pass for a keyword that is padded with them.
    let has_nul =
        |host: &LexerStateId| rest.states.ids().any(|state| rest.step(state, '\0') == Some(*host));
    (!hosts.iter().any(has_nul)).then_some((table, rest, hosts))
}

fn end_state(lexer: &Lexer, text: &str) -> Option<LexerStateId> {
    text.chars().try_fold(lexer.starts[ModeId(0)], |state, character| lexer.step(state, character))
}

fn perfect_hash(words: &[(u64, usize)]) -> Option<Keywords> {
    let mut multiplier: u64 = 0x9E37_79B9_7F4A_7C15;
    for bits in words.len().ilog2() + 2..=MOST_SLOT_BITS {
        for _ in 0..500 {
            multiplier = multiplier
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407)
                | 1;
            let (shift, mut slots) = (64 - bits, vec![(u64::MAX, 0); 1 << bits]);
            let mut place = |entry: &(u64, usize)| {
                std::mem::replace(
                    &mut slots[(entry.0.wrapping_mul(multiplier) >> shift) as usize],
                    *entry,
                )
                .0 == u64::MAX
            };
            if words.iter().all(&mut place) {
                return Some(Keywords { multiplier, shift, slots });
            }
        }
    }
    None
}
