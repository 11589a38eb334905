//! `#[precedence]` and `#[assoc]`: a rule for each level, which is what they mean. `%left` would
//! read some texts that they refuse.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Diagnostics, Spanned};
use crate::syntax::lalrpop::tree::{
    Alternative, Attribute, Form, Grammar, Item, Rule, Selection, Symbol, Terminal,
};

/// The side says which uses of the rule itself stay at an alternative's level. The others go to the
/// next tighter level.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    First,
    Last,
    None,
    All,
}

pub fn split(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    let rules = grammar
        .items
        .iter()
        .filter_map(|item| if let Item::Rule(rule) = item { Some(rule) } else { None });
    let mut taken: FxHashSet<String> = rules.map(|rule| rule.name.value.clone()).collect();
    for item in std::mem::take(&mut grammar.items) {
        match item {
            Item::Rule(rule)
                if rule.alternatives.iter().flat_map(|one| &one.attributes).any(is_ranking) =>
            {
                grammar
                    .items
                    .extend(levels(rule, &mut taken, diagnostics).into_iter().map(Item::Rule));
            }
            other => grammar.items.push(other),
        }
    }
}

pub fn is_ranking(attribute: &Attribute) -> bool {
    matches!(attribute.name.as_str(), "precedence" | "assoc")
}

fn levels(
    mut rule: Rule,
    taken: &mut FxHashSet<String>,
    diagnostics: &mut Diagnostics,
) -> Vec<Rule> {
    let (mut level, mut side, mut all) = (0, Side::All, Vec::new());
    for alternative in std::mem::take(&mut rule.alternatives) {
        let find =
            |name: &str| alternative.attributes.iter().find(|attribute| attribute.name == name);
        if let Some(Attribute { span, value, .. }) = find("precedence") {
            match value.as_deref().and_then(|value| value.parse::<u32>().ok()) {
                Some(number) => (level, side) = (number, Side::All),
                None => diagnostics.error(
                    *span,
                    "this gives no level",
                    "write `#[precedence(level=\"1\")]`",
                ),
            }
        }
        if let Some(Attribute { span, value, .. }) = find("assoc") {
            let sides = [
                ("left", Side::First),
                ("right", Side::Last),
                ("none", Side::None),
                ("all", Side::All),
            ];
            match sides.into_iter().find(|known| Some(known.0) == value.as_deref()) {
                Some(known) => side = known.1,
                None => diagnostics.error(
                    *span,
                    "this gives no side",
                    "write `#[assoc(side=\"left\")]`, or `right`, `none` or `all`",
                ),
            }
        }
        all.push((level, side, alternative));
    }
    all.sort_by_key(|one| one.0);
    let mut rules: Vec<Rule> = Vec::new();
    for same in all.chunk_by(|a, b| a.0 == b.0) {
        let is_loosest = same[0].0 == all[all.len() - 1].0;
        let mut name = if is_loosest {
            rule.name.value.clone()
        } else {
            format!("{}{}", rule.name.value, same[0].0)
        };
        while !is_loosest && !taken.insert(name.clone()) {
            name.push('_');
        }
        let tighter = rules.last().map(|rule| rule.name.value.as_str());
        let mut alternatives: Vec<_> =
            tighter.map(|tighter| passing_on(tighter, &rule)).into_iter().collect();
        for (_, side, mut alternative) in same.iter().cloned() {
            if tighter.is_none() && side != Side::All {
                let help = "there is no tighter level for its operands; remove `#[assoc]`";
                diagnostics.error(
                    alternative.span,
                    "the lowest level can have no associativity",
                    help,
                );
            }
            let mut uses = Vec::new();
            find_uses(&mut alternative.symbols, &rule.name.value, &mut uses);
            let last = uses.len().saturating_sub(1);
            for (at, used) in uses.into_iter().enumerate() {
                let stays = side == Side::All
                    || (side, at) == (Side::First, 0)
                    || (side, at) == (Side::Last, last);
                *used = tighter.filter(|_| !stays).unwrap_or(&name).to_owned();
            }
            alternatives.push(alternative);
        }

        let visibility = rule.visibility.filter(|_| is_loosest);
        rules.push(Rule {
            name: Spanned { value: name, span: rule.name.span },
            visibility,
            alternatives,
            ..rule.clone()
        });
    }
    rules
}

fn find_uses<'a>(symbols: &'a mut [Symbol], name: &str, uses: &mut Vec<&'a mut String>) {
    for symbol in symbols {
        match &mut symbol.form {
            Form::Leaf(Terminal::Name(used)) if used == name => uses.push(used),
            Form::Call(_, parts) | Form::Group(parts) => find_uses(parts, name, uses),
            Form::Repeat(inner, _) => find_uses(std::slice::from_mut(inner), name, uses),
            _ => {}
        }
    }
}

fn passing_on(tighter: &str, rule: &Rule) -> Alternative {
    let symbol = |form: Form| Symbol { span: rule.name.span, selection: Selection::None, form };
    let leaf = |name: &str| Form::Leaf(Terminal::Name(name.to_owned()));
    let arguments: Vec<Symbol> = rule.parameters.iter().map(|name| symbol(leaf(name))).collect();
    let form = if arguments.is_empty() {
        leaf(tighter)
    } else {
        Form::Call(tighter.to_owned(), arguments)
    };
    Alternative { span: rule.name.span, symbols: vec![symbol(form)], ..Alternative::default() }
}
