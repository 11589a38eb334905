//! What the page's script knows of the grammar. `lexer.js` and `machine.js` declare the same shapes.
//!
//! Symbols are numbered tokens first. A state lists only its kernel, and the script closes it.

use serde_json::{Value, json};

use crate::automaton::StateId;
use crate::automaton::items::ItemId;
use crate::base::ids::Id;
use crate::base::interner::Interner;
use crate::explain::derivation::Derivation;
use crate::explain::{Explanation, Kind};
use crate::grammar::sets::TokenSet;
use crate::grammar::{Grammar, ModeChange, Symbol};
use crate::lexer::is_soft;
use crate::pipeline::Analysis;
use crate::table::Action;
use crate::workbench::top_down::ll1;
use crate::workbench::views::states::Collection;
use crate::workbench::views::tables;

/// More conflicts than this are listed without their trees.
const MOST_TREES: usize = 24;

pub fn json(
    analysis: &Analysis,
    collection: &Collection<'_>,
    explanations: &[Explanation],
) -> Value {
    let grammar = &analysis.grammar;
    let names = grammar
        .tokens
        .iter()
        .map(|token| &token.name)
        .chain(grammar.nonterminals.iter().map(|rule| &rule.name));
    let number = |symbol: Symbol| grammar.symbol_index(symbol);
    let rules = grammar.productions.iter().map(|rule| {
        json!({
            "lhs": number(Symbol::Nonterminal(rule.lhs)),
            "rhs": rule.rhs.iter().map(|&symbol| number(symbol)).collect::<Vec<_>>(),
            "ranks": rule.ranks().collect::<Vec<_>>(),
        })
    });
    let mut sets = Interner::default();
    let states: Vec<Value> = collection
        .automaton
        .states
        .ids()
        .map(|id| state(analysis, collection, id, &mut sets))
        .collect();
    let mut with_trees = 0;
    let conflicts = explanations.iter().map(|Explanation { state, token, example }| {
        let example = example.as_ref().filter(|_| with_trees < MOST_TREES);
        with_trees += usize::from(example.is_some());
        json!({
            "state": state.0,
            "token": token.0,
            "ambiguous": example.is_some_and(|example| example.kind == Kind::Ambiguous),
            "trees": example.iter().flat_map(|example| &example.derivations).map(|tree| postorder(grammar, tree)).collect::<Vec<_>>(),
        })
    });
    json!({
        "names": names.collect::<Vec<_>>(),
        "tokenCount": grammar.tokens.len(),
        "startCount": grammar.starts.len(),
        "isGeneral": analysis.table.is_generalised,
        "rules": rules.collect::<Vec<_>>(),
        "rulesOf": grammar.nonterminals.iter().map(|rule| rule.productions.iter().map(|id| id.0).collect::<Vec<_>>()).collect::<Vec<_>>(),
        "gotoColumns": ll1::shown_rules(grammar).into_iter().map(|rule| number(Symbol::Nonterminal(rule))).collect::<Vec<_>>(),
        "states": states,
        "sets": sets.items.iter().map(|set: &TokenSet| set.iter().map(|token| token.0).collect::<Vec<_>>()).collect::<Vec<_>>(),
        "conflicts": conflicts.collect::<Vec<_>>(),
        "lexer": (!grammar.has_caller_tokens).then(|| lexer(analysis)),
    })
}

fn state(
    analysis: &Analysis,
    collection: &Collection<'_>,
    id: StateId,
    sets: &mut Interner<TokenSet>,
) -> Value {
    let (grammar, table, automaton) = (&analysis.grammar, &analysis.table, collection.automaton);
    let state = &automaton.states[id];
    let mut lookahead =
        |item: ItemId| collection.lookahead(id, item).map(|set| sets.number(set.clone()));
    let kernel = state.kernel.iter().map(|&item| {
        json!({ "rule": automaton.items.all[item].production.0, "dot": automaton.items.all[item].dot, "set": lookahead(item) })
    });
    let kernel: Vec<Value> = kernel.collect();
    let predicted = state.gotos.iter().map(|(rule, _)| {
        lookahead(
            automaton.items.initial[*grammar.nonterminals[*rule]
                .productions
                .iter()
                .max_by_key(|&&id| grammar.productions[id].rhs.len())?],
        )
    });
    let predicted: Vec<Option<usize>> = predicted.collect();
    let contests = table.contests_in(id).iter().map(|contest| json!({
        "token": contest.token.0,
        "text": tables::cell(grammar, table, id, contest.token),
        "note": tables::note(grammar, table, contest),
        "isConflict": contest.survivors.is_conflict(),
        "alsoReduces": table.actions(id, contest.token).skip(1).filter_map(|action| if let Action::Reduce(rule) = action { Some(rule.0) } else { None }).collect::<Vec<_>>(),
        "isError": table.action(id, contest.token) == Some(Action::Forbidden),
        "rule": if let Some(Action::Reduce(rule)) = table.action(id, contest.token) { Some(rule.0) } else { None },
    }));
    json!({
        "symbol": automaton.accessing_symbol(id).map(|symbol| grammar.symbol_index(symbol)),
        "previous": collection.previous[id].map(Id::index),
        "kernel": kernel,
        "shifts": state.shifts.iter().map(|shift| shift.1.0).collect::<Vec<_>>(),
        "gotos": state.gotos.iter().map(|goto| goto.1.0).collect::<Vec<_>>(),
        "predicted": predicted,
        "reductions": state.reductions.iter().map(|reduction| [reduction.production.index(), sets.number(reduction.lookahead.clone())]).collect::<Vec<_>>(),
        "contests": contests.collect::<Vec<_>>(),
        "accepts": state.accepts,
        "inadequate": collection.is_inadequate(id),
    })
}

fn lexer(Analysis { grammar, lexer, .. }: &Analysis) -> Value {
    let lexemes = grammar.lexemes.iter().map(|lexeme| json!({
        "token": lexeme.token.map(Id::index),
        "soft": is_soft(grammar, lexeme),
        "needsRust": lexeme.scan.is_some(),
        "pops": lexeme.mode_change == Some(ModeChange::Pop),
        "pushes": if let Some(ModeChange::Push(mode)) = lexeme.mode_change { Some(mode.0) } else { None },
    }));
    let states = lexer.states.iter().map(|state| {
        json!({
            "edges": state.edges.iter().map(|(class, next)| [class.0, next.0]).collect::<Vec<_>>(),
            "matches": state.matches.iter().map(|id| id.0).collect::<Vec<_>>(),
        })
    });
    json!({
        "runs": lexer.alphabet.runs.iter().map(|&(first, class)| [u32::from(first), class.0]).collect::<Vec<_>>(),
        "starts": lexer.starts.iter().map(|state| state.0).collect::<Vec<_>>(),
        "states": states.collect::<Vec<_>>(),
        "lexemes": lexemes.collect::<Vec<_>>(),
        "readsBytes": grammar.settings.bytes.is_some(),
        "layout": grammar.indentation.as_ref().map(|indentation| {
            let [newline, indent, dedent] = indentation.tokens.map(Id::index);
            let brackets: Vec<_> = indentation.brackets.iter().map(|pair| pair.map(Id::index)).collect();
            json!({ "newline": newline, "indent": indent, "dedent": dedent, "brackets": brackets })
        }),
    })
}

/// Children first, each node with the number of its children, or none for a leaf.
fn postorder(grammar: &Grammar, tree: &Derivation) -> Vec<Value> {
    let (mut done, mut open): (Vec<usize>, Vec<usize>) = (Vec::new(), Vec::new());
    for (node, depth) in tree.preorder() {
        done.extend(open.drain(depth..).rev());
        open.push(node);
    }
    done.extend(open.into_iter().rev());
    let entry = |node: usize| {
        json!({
            "label": grammar.name(tree.nodes[node].symbol),
            "children": tree.nodes[node].children.as_ref().map(Vec::len),
            "marked": tree.dot.is_some_and(|dot| dot.0 == node),
        })
    };
    done.into_iter().map(entry).collect()
}
