//! Takes keywords out of the DFA, and puts them into perfect hash tables.
//!
//! The lexer scans `while` with the pattern for names, which is the keyword's *host*, and then looks
//! the word up. Large tables use hash and displace (Pagh, 1999), where the displacement of a bucket
//! is called its displacement.

use crate::base::ids::{Id, IdVec};
use crate::base::interner::Interner;
use crate::base::order::Order;
use crate::grammar::{Grammar, LexemeId, Matcher, ModeId, TokenId};
use crate::lexer::{Lexer, is_soft};

/// With fewer keywords than this, the DFA is as quick.
const MIN_KEYWORDS: usize = 4;
const MAX_KEYWORD_LEN: usize = 16;
/// With more keywords than this, a table without displacements would be too sparse.
const MAX_WITHOUT_DISPLACEMENTS: usize = 48;
/// There can be no more keywords than this, since a displacement is a `u16`.
const MAX_KEYWORDS: usize = 1 << 14;
const TRIES: usize = 500;

/// A slot holds a keyword's sixteen bytes as two little-endian numbers, its length and its kind.
type Slot = (u64, u64, usize, usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Table {
    pub no_case: bool,
    pub has_long: bool,
    pub multiplier: u64,
    pub displacements: Vec<usize>,
    pub slots: Vec<Slot>,
}

pub struct Keywords {
    pub tables: Vec<Table>,
    pub is_hashed: IdVec<LexemeId, bool>,
    /// For each pattern that hosts keywords, this is the index of their table.
    pub hosts: IdVec<LexemeId, Option<usize>>,
}

impl Keywords {
    pub fn new(grammar: &Grammar, lexer: &Lexer) -> Self {
        let hosts_of = hosts(grammar, lexer);
        let mut tables = Interner::default();
        let (mut is_hashed, mut hosts) = (hosts_of.map(|_| false), hosts_of.map(|_| None));
        for mode in (0..grammar.mode_names.len()).map(ModeId::new) {
            // A table either ignores case or does not, so the keywords of the rarer sort stay in
            // the DFA.
            let mut by_case: [Vec<(LexemeId, Slot)>; 2] = Default::default();
            for (id, lexeme) in grammar.lexemes.entries() {
                if let (Matcher::Literal(text), Some(token)) = (&lexeme.matcher.value, lexeme.token)
                    && lexeme.mode == mode
                    && !hosts_of[id].is_empty()
                    && let Some(slot) = slot(grammar, text, token)
                {
                    by_case[usize::from(grammar.tokens[token].no_case)].push((id, slot));
                }
            }
            let no_case = by_case[1].len() > by_case[0].len();
            let chosen = &by_case[usize::from(no_case)];
            // Even one soft keyword is worth hashing, since it would need a variant of the DFA for
            // each context.
            let has_soft = chosen.iter().any(|word| is_soft(grammar, &grammar.lexemes[word.0]));
            if (has_soft || chosen.len() >= MIN_KEYWORDS)
                && let Some(table) =
                    perfect_hash(chosen.iter().map(|word| word.1).collect(), no_case)
            {
                let number = tables.number(table);
                for &(id, _) in chosen {
                    is_hashed[id] = true;
                    hosts_of[id].iter().for_each(|&host| hosts[host] = Some(number));
                }
            }
        }
        Self { tables: tables.items, is_hashed, hosts }
    }

    /// Says whether `token` has left the DFA in every mode.
    pub fn has_all_of(&self, grammar: &Grammar, token: TokenId) -> bool {
        let mut lexemes = grammar.lexemes.entries();
        lexemes.all(|(id, lexeme)| lexeme.token != Some(token) || self.is_hashed[id])
    }
}

/// Returns for each literal the patterns that would match its text if it left the DFA. There are
/// none unless the literal is always the best match, and the second best is always a hard token
/// with no mode change and no `%scan` function.
fn hosts(grammar: &Grammar, lexer: &Lexer) -> IdVec<LexemeId, Vec<LexemeId>> {
    let is_plain = |id: LexemeId| {
        let lexeme = &grammar.lexemes[id];
        lexeme.token.is_some() && lexeme.mode_change.is_none() && lexeme.scan.is_none()
    };
    let can_host = |id: &LexemeId| {
        let lexeme = &grammar.lexemes[*id];
        is_plain(*id)
            && !is_soft(grammar, lexeme)
            && matches!(lexeme.matcher.value, Matcher::Regex(_))
    };
    let mut hosts: IdVec<LexemeId, Vec<LexemeId>> = grammar.lexemes.map(|_| Vec::new());
    let mut unfit = Vec::new();
    for state in lexer.states.iter() {
        let mut all = state.matches.iter().chain(&state.beaten).copied();
        let Some(first) = all.next() else { continue };
        match all.clone().next().filter(can_host) {
            Some(host) if is_plain(first) => hosts[first].push(host),
            _ => unfit.push(first),
        }
        unfit.extend(all);
    }
    unfit.into_iter().for_each(|id| hosts[id].clear());
    hosts
}

fn slot(grammar: &Grammar, text: &str, token: TokenId) -> Option<Slot> {
    let no_case = grammar.tokens[token].no_case;
    (text.len() <= MAX_KEYWORD_LEN && (text.is_ascii() || !no_case)).then(|| {
        let bytes = text.bytes().map(|byte| if no_case { byte.to_ascii_lowercase() } else { byte });
        let number = bytes.rev().fold(0, |number, byte| number << 8 | u128::from(byte));
        (number as u64, (number >> 64) as u64, text.len(), token.index())
    })
}

fn perfect_hash(words: Vec<Slot>, no_case: bool) -> Option<Table> {
    let min_bits = Some(words.len()).filter(|&count| count <= MAX_KEYWORDS)?.ilog2() + 2;
    let displacement_bits = if words.len() > MAX_WITHOUT_DISPLACEMENTS { min_bits - 2 } else { 0 };
    let mut multiplier: u64 = 0x9E37_79B9_7F4A_7C15;
    for bits in min_bits..=(min_bits + 3).min(16) {
        for _ in 0..TRIES {
            multiplier = multiplier
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407)
                | 1;
            if let Some((displacements, slots)) = place(&words, multiplier, bits, displacement_bits)
            {
                let has_long = words.iter().any(|word| word.2 > 8);
                return Some(Table { no_case, has_long, multiplier, displacements, slots });
            }
        }
    }
    None
}

/// Returns the displacements and the slots, unless two words of one bucket collide.
fn place(
    words: &[Slot],
    multiplier: u64,
    bits: u32,
    displacement_bits: u32,
) -> Option<(Vec<usize>, Vec<Slot>)> {
    let mut buckets = vec![Vec::new(); 1 << displacement_bits];
    for &word in words {
        let hash = word.0.wrapping_add(word.1.rotate_left(29)).wrapping_mul(multiplier);
        let (home, bucket) = (hash >> (64 - bits), hash << bits >> 1 >> (63 - displacement_bits));
        let members: &mut Vec<(usize, Slot)> = &mut buckets[bucket as usize];
        members.iter().all(|other| other.0 != home as usize).then_some(())?;
        members.push((home as usize, word));
    }
    let mut order: Vec<usize> = (0..buckets.len()).collect();
    order.order_by(|&bucket| usize::MAX - buckets[bucket].len());
    let (mut displacements, mut slots) = (vec![0; buckets.len()], vec![(0, 0, 0, 0); 1 << bits]);
    for bucket in order {
        let is_free = |displacement: &usize| {
            buckets[bucket].iter().all(|word| slots[word.0 ^ displacement].2 == 0)
        };
        displacements[bucket] = (0..slots.len()).find(is_free)?;
        buckets[bucket].iter().for_each(|word| slots[word.0 ^ displacements[bucket]] = word.1);
    }
    Some((if displacement_bits == 0 { Vec::new() } else { displacements }, slots))
}
