//! Seeded random grammars, small enough to be checked by brute force.

use crate::Random;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symbol {
    Token(usize),
    Rule(usize),
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub symbols: Vec<Symbol>,
    /// The token that `%prec` names.
    pub precedence: Option<usize>,
}

/// Rule 0 is the start. Every rule derives some sentence.
#[derive(Clone, Debug)]
pub struct RandomGrammar {
    pub token_count: usize,
    pub rules: Vec<Vec<Alternative>>,
    pub precedence: Vec<(&'static str, Vec<usize>)>,
}

impl RandomGrammar {
    pub fn new(
        random: &mut Random,
        most_tokens: usize,
        most_rules: usize,
        has_precedence: bool,
    ) -> Self {
        let (token_count, rule_count) =
            (2 + random.below(most_tokens - 1), 1 + random.below(most_rules));
        let mut precedence: Vec<(&str, Vec<usize>)> = Vec::new();
        for token in (0..token_count).filter(|_| has_precedence) {
            match (random.below(4), precedence.last_mut()) {
                (0, _) => {}
                (1, Some(line)) => line.1.push(token),
                _ => precedence.insert(
                    random.below(precedence.len() + 1),
                    (["%left", "%right", "%nonassoc", "%precedence"][random.below(4)], vec![token]),
                ),
            }
        }
        let ranked: Vec<usize> = precedence.iter().flat_map(|line| line.1.clone()).collect();
        let token_share = 4 + random.below(4);
        let mut rules = Vec::new();
        for rule in 0..rule_count {
            let mut alternatives = Vec::new();
            for index in 0..1 + random.below(4) {
                // The first alternative uses only later rules, so that its recursion ends.
                let first_rule = if index == 0 { rule + 1 } else { 0 };
                let len = [0, 1, 1, 2, 2, 3, 3, 4][random.below(8)];
                let mut symbol = || match random.below(10) < token_share || first_rule == rule_count
                {
                    true => Symbol::Token(random.below(token_count)),
                    false => Symbol::Rule(first_rule + random.below(rule_count - first_rule)),
                };
                let symbols = (0..len).map(|_| symbol()).collect();
                alternatives.push(Alternative {
                    symbols,
                    precedence: random.pick(&ranked).filter(|_| random.below(6) == 0),
                });
            }
            let turn = random.below(alternatives.len());
            alternatives.rotate_left(turn);
            rules.push(alternatives);
        }
        // Nearly every rule is used by an earlier one.
        for rule in 1..rule_count {
            let is_used = rules[..rule]
                .iter()
                .flatten()
                .any(|other| other.symbols.contains(&Symbol::Rule(rule)));
            if !is_used && random.below(20) > 0 {
                let symbols = [Symbol::Token(random.below(token_count)), Symbol::Rule(rule)]
                    [random.below(2)..]
                    .to_vec();
                rules[random.below(rule)].push(Alternative { symbols, precedence: None });
            }
        }
        Self { token_count, rules, precedence }
    }

    /// Whether it has conflicts, and `%glr` can take it.
    pub fn needs_glr(&self) -> bool {
        let analysis = crate::analyse("random.y", format!("%glr-parser\n{}", self.yacc()), None);
        analysis.is_ok_and(|analysis| {
            !crate::loops(&analysis) && analysis.table.conflicts().next().is_some()
        })
    }

    pub fn yacc(&self) -> String {
        let names = |tokens: &mut dyn Iterator<Item = usize>| {
            tokens.map(|token| format!(" t{token}")).collect::<String>()
        };
        let mut text = format!("%token{}\n", names(&mut (0..self.token_count)));
        for (directive, tokens) in &self.precedence {
            text += &format!("{directive}{}\n", names(&mut tokens.iter().copied()));
        }
        text += "%%\n";
        for (rule, alternatives) in self.rules.iter().enumerate() {
            let spell = |alternative: &Alternative| {
                let symbols = alternative.symbols.iter().map(|symbol| match symbol {
                    Symbol::Token(token) => format!(" t{token}"),
                    Symbol::Rule(rule) => format!(" r{rule}"),
                });
                symbols
                    .chain(alternative.precedence.map(|token| format!(" %prec t{token}")))
                    .collect::<String>()
            };
            text += &format!(
                "r{rule}:{};\n",
                alternatives.iter().map(spell).collect::<Vec<_>>().join(" |")
            );
        }
        text
    }
}

/// Every sequence of `items` up to this length, the shortest first.
pub fn all_sequences<T: Copy>(items: &[T], longest: usize) -> Vec<Vec<T>> {
    let mut all = vec![Vec::new()];
    let mut at = 0;
    while at < all.len() && all[at].len() < longest {
        let prefix = all[at].clone();
        all.extend(items.iter().map(|&item| [prefix.as_slice(), &[item]].concat()));
        at += 1;
    }
    all
}

/// `text` with a few characters deleted, repeated or replaced by some of `pieces`.
pub fn damaged(random: &mut Random, text: &str, pieces: &[&str]) -> String {
    let mut parts: Vec<String> = text.chars().map(String::from).collect();
    for _ in 0..1 + random.below(3) {
        let at = random.below(parts.len() + 1);
        let end = parts.len().min(at + random.below(4));
        let piece = match random.below(3) {
            0 => String::new(),
            1 => parts[at..end].concat().repeat(2),
            _ => random.pick(pieces).unwrap_or_default().to_owned(),
        };
        parts.splice(at..end, [piece]);
    }
    parts.concat()
}
