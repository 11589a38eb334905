//! Properties of the tables, over thousands of seeded random grammars.

use std::collections::{HashSet, VecDeque};

use lrbuild::Algorithm;
use lrbuild::internals::automaton::StateId;
use lrbuild::internals::grammar::{END, Symbol, TokenId};
use lrbuild::internals::pipeline::Analysis;
use lrbuild::internals::table::Action;
use lrbuild_tests::random::{RandomGrammar, all_sequences};
use lrbuild_tests::recogniser::derivations;
use lrbuild_tests::{Random, Rounds, analyse, loops, parse_tokens, test_in_rounds, token_named};

fn build(text: &str, algorithm: Algorithm) -> Analysis {
    analyse("random.y", text, Some(algorithm)).unwrap()
}

fn real_tokens(analysis: &Analysis) -> Vec<TokenId> {
    analysis.grammar.input_tokens().filter(|&token| token != END).collect()
}

/// Every input up to a length that is a sentence's prefix but for its last token.
fn probing_inputs(analysis: &Analysis, longest: usize) -> Vec<Vec<TokenId>> {
    let (mut inputs, mut at) = (vec![Vec::new()], 0);
    while at < inputs.len() && inputs.len() < 400 {
        let input = inputs[at].clone();
        if input.len() < longest
            && parse_tokens(analysis, &input)
                .errors
                .first()
                .is_none_or(|error| error.at == input.len())
        {
            inputs.extend(
                real_tokens(analysis)
                    .into_iter()
                    .map(|token| [input.as_slice(), &[token]].concat()),
            );
        }
        at += 1;
    }
    inputs
}

fn ielr_parses_exactly_as_canonical_lr1_does(rounds: Rounds) {
    let (mut compared, mut split) = (0, 0);
    for seed in 0..rounds.of(4000) {
        let text = RandomGrammar::new(&mut Random(seed), 4, 6, seed % 4 > 0).yacc();
        let [lalr, ielr, canonical] = [Algorithm::Lalr, Algorithm::Ielr, Algorithm::Lr1]
            .map(|algorithm| build(&text, algorithm));
        assert!(ielr.table.state_count() <= canonical.table.state_count(), "{text}");
        if loops(&ielr) || loops(&canonical) {
            continue;
        }
        for input in probing_inputs(&canonical, 7) {
            let [ours, theirs] = [&ielr, &canonical].map(|analysis| {
                let run = parse_tokens(analysis, &input);
                run.errors.first().map_or_else(
                    || Ok(run.reductions().collect::<Vec<_>>()),
                    |error| Err((error.at, error.expected.clone())),
                )
            });
            assert_eq!(ours, theirs, "{text}{input:?}");
        }
        compared += 1;
        split += usize::from(ielr.table.state_count() > lalr.table.state_count());
    }
    assert!(
        compared > rounds.of(3000) && split > rounds.of(100),
        "{compared} compared, {split} split"
    );
}
test_in_rounds!(ielr_parses_exactly_as_canonical_lr1_does);

fn tables_without_conflicts_accept_the_language(rounds: Rounds) {
    let mut checked = 0;
    for seed in 0..rounds.of(5000) {
        let text = RandomGrammar::new(&mut Random(seed), 3, 5, false).yacc();
        let all =
            [Algorithm::Lr0, Algorithm::Slr, Algorithm::Lalr, Algorithm::Ielr, Algorithm::Lr1]
                .map(|algorithm| build(&text, algorithm));
        let sound: Vec<&Analysis> =
            all.iter().filter(|analysis| analysis.table.conflicts().next().is_none()).collect();
        assert!(sound.len() != 1, "IELR(1) and LR(1) differ on {text}");
        let Some(first) = sound.first() else { continue };
        for input in all_sequences(&real_tokens(first), 4) {
            let trees = derivations(
                &first.grammar,
                first.grammar.starts[0],
                &input.iter().copied().map(Symbol::Token).collect::<Vec<_>>(),
            );
            sound.iter().for_each(|analysis| {
                assert_eq!(
                    u8::from(parse_tokens(analysis, &input).reached_end),
                    trees,
                    "{text}{input:?}"
                )
            });
        }
        checked += 1;
    }
    assert!(checked > rounds.of(1000), "{checked}");
}
test_in_rounds!(tables_without_conflicts_accept_the_language);

struct Endless;

/// Follows the table blindly, to the stack after the last token, if there is one.
fn follow(
    analysis: &Analysis,
    mut stack: Vec<StateId>,
    mut input: &[TokenId],
) -> Result<Option<Vec<StateId>>, Endless> {
    for _ in 0..3000 {
        let Some((&token, later)) = input.split_first() else { return Ok(Some(stack)) };
        match analysis.table.action(*stack.last().unwrap(), token) {
            Some(Action::Accept) => return Ok(Some(stack)),
            Some(Action::Shift(state)) => (stack, input) = ([stack, vec![state]].concat(), later),
            Some(Action::Reduce(rule)) => {
                let rule = &analysis.grammar.productions[rule];
                stack.truncate(stack.len() - rule.rhs.len());
                stack.push(analysis.table.goto(*stack.last().unwrap(), rule.lhs));
            }
            _ => return Ok(None),
        }
    }
    Err(Endless)
}

/// Tries the stacks that input can build, but of those with the same top only the first.
fn some_input_loops(analysis: &Analysis) -> bool {
    let (mut pending, mut seen) = (VecDeque::from([vec![StateId(0)]]), HashSet::new());
    while let Some(stack) = pending.pop_front() {
        for token in analysis.grammar.input_tokens() {
            let Ok(next) = follow(analysis, stack.clone(), &[token]) else { return true };
            pending.extend(next.filter(|next| {
                token != END && seen.insert(next[next.len().saturating_sub(6)..].to_vec())
            }));
        }
    }
    false
}

#[test]
fn the_expected_tokens_are_those_that_work_when_tried() {
    let mut errors = 0;
    for seed in 0..1200 {
        let text = RandomGrammar::new(&mut Random(seed), 4, 5, true).yacc();
        let analysis = build(
            &text,
            [Algorithm::Lr0, Algorithm::Slr, Algorithm::Lalr, Algorithm::Ielr][seed as usize % 4],
        );
        for input in if loops(&analysis) { Vec::new() } else { probing_inputs(&analysis, 4) } {
            let Some(error) = parse_tokens(&analysis, &input).errors.pop() else { continue };
            let works = |&token: &TokenId| {
                matches!(
                    follow(&analysis, vec![StateId(0)], &[&input[..error.at], &[token]].concat()),
                    Ok(Some(_))
                )
            };
            assert_eq!(
                error.expected,
                analysis.grammar.input_tokens().filter(works).collect::<Vec<_>>(),
                "{text}{input:?}"
            );
            errors += 1;
        }
    }
    assert!(errors > 10_000);
}

#[test]
fn a_table_is_refused_exactly_if_some_input_loops() {
    let mut refused = 0;
    for seed in 0..1500 {
        let text = RandomGrammar::new(&mut Random(seed), 2, 4, true).yacc();
        let analysis = build(&text, Algorithm::Lalr);
        let found = some_input_loops(&analysis);
        assert_eq!(found, loops(&analysis), "{text}");
        refused += usize::from(found);
    }
    assert!(refused > 20, "{refused}");
}

#[test]
fn lalr_loses_a_sentence_to_precedence_and_the_default_does_not() {
    let text = r#"%left "x"; pub S -> "l" Run "x" | "r" Run "y"; Run -> "x" | "x" "x";"#;
    let accepts = [Some(Algorithm::Lalr), None].map(|algorithm| {
        let analysis = analyse("runs.lr", text, algorithm).unwrap();
        parse_tokens(
            &analysis,
            &["r", "x", "x", "y"].map(|name| token_named(&analysis.grammar, name).unwrap()),
        )
        .reached_end
    });
    assert_eq!(accepts, [false, true]);
}
