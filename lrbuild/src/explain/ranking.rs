//! Precedence declarations that would settle some conflicts: as a change to the grammar, and as
//! the words that make that change.

use super::suggestion::Suggestion;
use crate::base::diagnostic::{Change, Span};
use crate::base::order::Order;
use crate::grammar::{
    Associativity, Format, Grammar, Precedence, ProductionId, Role, StatedPrecedence, TokenId,
};
use crate::table::Contest;

/// These usually bind more loosely than any other operator, and the first most loosely.
const LOOSE: [&str; 4] = ["= := += -= *= /=", "|| or", "&& and", "== != <> ~= < > <= >="];

/// Lines to add, and alternatives to mark.
#[derive(Clone, Default, PartialEq)]
pub struct Ranking {
    /// A line of its own for the marked alternatives: the first of all, or else the last.
    name: String,
    name_is_lowest: bool,
    marked: Vec<ProductionId>,
    /// Marked too, but with `lender`, since they have no token to take a level from.
    tokenless: Vec<ProductionId>,
    lender: TokenId,
    /// New lines, before those that there are.
    loose: Vec<Vec<TokenId>>,
    /// One new line, after those that there are.
    tokens: Vec<TokenId>,
    /// Tokens on `%precedence` lines that need an associativity.
    tied: Vec<TokenId>,
}

fn add<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

/// The productions that the conflicts reduce, if a `%prec` can be written on each.
fn reduced(grammar: &Grammar, conflicts: &[&Contest]) -> Option<Vec<ProductionId>> {
    let mut all = Vec::new();
    for conflict in conflicts {
        let [only] = conflict.survivors.reductions[..] else { return None };
        let is_written =
            matches!(grammar.nonterminals[grammar.productions[only].lhs].role, Role::Rule(_));
        add(&mut all, is_written.then_some(only)?);
    }
    Some(all)
}

fn fresh_name(grammar: &Grammar, wanted: &str) -> String {
    let is_taken = |name: &str| {
        grammar.tokens.iter().any(|token| token.name == name)
            || grammar.nonterminals.iter().any(|rule| rule.name == name)
    };
    let mut name = wanted.to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    name
}

impl Ranking {
    /// All binary operators at one level, and prefix operators above them.
    pub fn of_operators(grammar: &Grammar, conflicts: &[&Contest]) -> Option<Self> {
        let mut ranking = Self { name: fresh_name(grammar, "PREFIX"), ..Self::default() };
        for conflict in conflicts {
            match grammar.tokens[conflict.token].precedence {
                None => add(&mut ranking.tokens, conflict.token),
                same if same == grammar.precedence_of(conflict.survivors.reductions[0]) => {
                    add(&mut ranking.tied, conflict.token)
                }
                Some(_) => {}
            }
        }
        for production in reduced(grammar, conflicts)?
            .into_iter()
            .filter(|&id| grammar.precedence_of(id).is_none())
        {
            match grammar.last_token(production) {
                _ if grammar.productions[production].rhs[0].token().is_some() => {
                    ranking.marked.push(production)
                }
                Some(token) => add(&mut ranking.tokens, token),
                None => ranking.tokenless.push(production),
            }
        }
        ranking.tokens.order_by(|&token| token);
        let is_tokenless =
            |conflict: &&&Contest| ranking.tokenless.contains(&conflict.survivors.reductions[0]);
        ranking.lender = conflicts.iter().find(is_tokenless).unwrap_or(&conflicts[0]).token;
        Some(ranking)
    }

    /// The same tokens on lines in other places, the usual ones first.
    pub fn arrangements(&self, grammar: &Grammar) -> Vec<Self> {
        let (all, mut arrangements) = (&self.tokens, Vec::new());
        let (mut usual, mut rest) = (Vec::new(), all.clone());
        for signs in LOOSE {
            let is_here = |token: &TokenId| {
                signs.split(' ').any(|sign| grammar.tokens[*token].literal.as_deref() == Some(sign))
            };
            let line: Vec<TokenId>;
            (line, rest) = rest.into_iter().partition(is_here);
            usual.push(line);
        }
        for (loose, tokens) in
            [(usual, rest), (vec![all.clone()], Vec::new()), (Vec::new(), all.clone())]
        {
            add(&mut arrangements, Self { loose, tokens, ..self.clone() });
        }
        arrangements
    }

    /// The token binds tighter than the alternative that it could end, as `else` does.
    pub fn of_shift(grammar: &Grammar, conflicts: &[&Contest]) -> Option<Self> {
        let marked = reduced(grammar, conflicts)?;
        let mut ranking = Self {
            name: fresh_name(grammar, "LOWEST"),
            name_is_lowest: true,
            marked,
            ..Self::default()
        };
        let unranked = conflicts
            .iter()
            .map(|conflict| conflict.token)
            .filter(|&token| grammar.tokens[token].precedence.is_none());
        unranked.for_each(|token| add(&mut ranking.tokens, token));
        (!ranking.tokens.contains(&crate::grammar::END)).then_some(ranking)
    }

    pub fn has_associativity(&self) -> bool {
        !self.name_is_lowest
            && self.loose.iter().chain([&self.tokens, &self.tied]).any(|line| !line.is_empty())
    }

    pub fn applied(&self, grammar: &Grammar, associativity: Associativity) -> Grammar {
        const NEW_LEVEL: usize = usize::MAX - 1;
        let mut changed = grammar.clone();
        let tied_levels: Vec<usize> = self
            .tied
            .iter()
            .filter_map(|&token| Some(grammar.tokens[token].precedence?.level))
            .collect();
        let stated = changed
            .productions
            .iter_mut()
            .filter_map(|production| production.stated_precedence.as_mut());
        let held = changed
            .tokens
            .iter_mut()
            .map(|token| &mut token.precedence)
            .chain(stated.map(|stated| &mut stated.precedence));
        for precedence in held.flatten() {
            if tied_levels.contains(&precedence.level) {
                precedence.associativity = associativity;
            }
            precedence.level += 1 + LOOSE.len();
        }
        let line = Precedence { level: NEW_LEVEL, associativity };
        self.tokens.iter().for_each(|&token| changed.tokens[token].precedence = Some(line));
        for (level, tokens) in (1..).zip(&self.loose) {
            let line = Precedence { level, associativity };
            tokens.iter().for_each(|&token| changed.tokens[token].precedence = Some(line));
        }
        let lent = changed.tokens[self.lender].precedence.unwrap_or(line);
        let level = if self.name_is_lowest { 0 } else { NEW_LEVEL + 1 };
        let named = Precedence { level, associativity: Associativity::Undeclared };
        for (marked, precedence) in [(&self.marked, named), (&self.tokenless, lent)] {
            // A `%prec` reaches every production that its alternative was written out as.
            let spans: Vec<Span> = marked.iter().map(|&id| grammar.productions[id].span).collect();
            for production in
                changed.productions.iter_mut().filter(|production| spans.contains(&production.span))
            {
                production.stated_precedence =
                    Some(StatedPrecedence { precedence: Some(precedence), substituted_at: None });
            }
        }
        changed
    }

    /// What to write, to follow a colon. The help has a line for each step.
    pub fn suggestion(&self, grammar: &Grammar, associativity: Associativity) -> Suggestion {
        let (mut help, mut title) = (String::new(), String::new());
        for (line, remark) in self.lines(grammar, associativity) {
            let shown = remark.map_or(line.clone(), |remark| format!("{line}  // {remark}"));
            help += &format!("\n{}", super::draw::fold(&shown, "  "));
            title += &format!(" {line}");
        }
        Suggestion { help, title, changes: self.changes(grammar, associativity) }
    }

    fn changes(&self, grammar: &Grammar, associativity: Associativity) -> Vec<Change> {
        let spell = |token: &TokenId| grammar.tokens[*token].spelling.clone();
        let line = |tokens: &Vec<TokenId>| {
            let spelled = tokens.iter().map(spell).collect::<Vec<_>>().join(" ");
            (!tokens.is_empty()).then(|| format!("{} {spelled};", associativity.directive()))
        };
        let (mut first, mut last): (Vec<_>, _) =
            (self.loose.iter().filter_map(line).collect(), Vec::from_iter(line(&self.tokens)));
        let own = (!self.marked.is_empty()).then(|| format!("%precedence {};", self.name));
        if self.name_is_lowest {
            drop(first.splice(..0, own))
        } else {
            last.extend(own)
        }
        let mut changes = vec![Change::AddPrecedence { lowest: first, highest: last }];
        changes.extend(self.tied.iter().map(|token| Change::SetAssociativity {
            token: spell(token),
            directive: associativity.directive(),
        }));
        for (productions, name) in
            [(&self.marked, self.name.clone()), (&self.tokenless, spell(&self.lender))]
        {
            productions.iter().for_each(|&id| {
                add(&mut changes, Change::AddPrec(grammar.productions[id].span, name.clone()))
            });
        }
        changes
    }

    /// Each line to write, with a remark on where it goes.
    fn lines(
        &self,
        grammar: &Grammar,
        associativity: Associativity,
    ) -> Vec<(String, Option<&'static str>)> {
        let end = if grammar.format == Format::Lr { ";" } else { "" };
        let spell = |tokens: &[TokenId]| {
            tokens
                .iter()
                .map(|&token| grammar.tokens[token].spelling.as_str())
                .collect::<Vec<_>>()
                .join(" ")
        };
        let has_lines = grammar.tokens.iter().any(|token| token.precedence.is_some());
        let place = |words: &'static str| has_lines.then_some(words);
        let line =
            |tokens: &[TokenId]| format!("{} {}{end}", associativity.directive(), spell(tokens));
        let mut lines = Vec::new();
        if !self.tied.is_empty() {
            lines.push((line(&self.tied), Some("in place of %precedence")));
        }
        let loose = self.loose.iter().map(|tokens| (tokens, "before the other such lines"));
        for (tokens, words) in loose.chain([(&self.tokens, "after the other such lines")]) {
            if !tokens.is_empty() {
                lines.push((line(tokens), place(words)));
            }
        }
        if !self.marked.is_empty() {
            let (at, words) = if self.name_is_lowest {
                (0, "before the other such lines")
            } else {
                (lines.len(), "last of all")
            };
            lines.insert(at, (format!("%precedence {}{end}", self.name), place(words)));
        }
        let mut mark = |productions: &[ProductionId], name: &str| {
            for &production in productions {
                let shown = grammar.show(production, None);
                let shown = if grammar.format == Format::Yacc {
                    shown.replacen(" ->", ":", 1)
                } else {
                    shown
                };
                add(&mut lines, (format!("{shown} %prec {name}"), None));
            }
        };
        mark(&self.marked, &self.name);
        mark(&self.tokenless, &spell(&[self.lender]));
        lines
    }
}
