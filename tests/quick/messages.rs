//! Syntax errors, as the interpreter words them, name only what can come.

use lrbuild::internals::grammar::{Grammar, TokenId, sets};
use lrbuild::internals::interpret::{self, Input};
use lrbuild::internals::pipeline::Analysis;
use lrbuild_tests::random::RandomGrammar;
use lrbuild_tests::{Random, Rounds, analyse, loops, parse_tokens, test_in_rounds};

use crate::support::Folder;

fn error_count(analysis: &Analysis, text: &str) -> usize {
    interpret::recover(analysis.machine(), 0, Input::scanned(analysis.machine(), text)).errors.len()
}

#[test]
fn an_error_that_cannot_be_repaired_is_reported_once() {
    let grammar = r#"%recover; %indent NEWLINE _INDENT _DEDENT; %skip " ";
        %token NAME = r"[a-z]+"; pub File -> ("export" NAME NEWLINE)*;"#;
    let analysis = analyse("once.lr", grammar, None).unwrap();
    for text in ["export", "export a\nexport", "export  "] {
        assert_eq!(error_count(&analysis, text), 1, "{text:?}");
    }
}

#[test]
fn error_alternatives_add_no_errors() {
    let grammar = include_str!("../cases/cascade.lr");
    let [with, without] = [grammar, &grammar.replace(" | error", "")]
        .map(|text| analyse("g.lr", text, None).unwrap());
    let sound: Vec<&str> =
        "fn a ( x , ( y , z ) ) { p ; q ; } fn b ( ) { r ; } fn c ( w ) { }".split(' ').collect();
    for at in 0..sound.len() {
        for new in
            [None, Some("("), Some(")"), Some("{"), Some("}"), Some(";"), Some("fn"), Some("n")]
        {
            for removed in [0, 1] {
                let mut words = sound.clone();
                words.splice(at..at + removed, new);
                let text = words.join(" ");
                assert!(error_count(&with, &text) <= error_count(&without, &text), "{text}");
            }
        }
    }
    assert_eq!(error_count(&with, "fn a(x { p; } fn b() { } fn c() { }"), 1);
}

/// The tokens that a name in a message stands for.
fn meaning(grammar: &Grammar, name: &str) -> Vec<TokenId> {
    if let Some((token, _)) = grammar.tokens.entries().find(|(_, token)| token.display == name) {
        return vec![token];
    }
    let named = |rule: &&_| matches!(rule, lrbuild::internals::grammar::Nonterminal { display, name: own, .. } if display.as_ref().unwrap_or(own) == name);
    let (rule, _) = grammar
        .nonterminals
        .entries()
        .find(|(_, rule)| named(rule))
        .unwrap_or_else(|| panic!("`{name}` means nothing"));
    sets::first(grammar, &sets::nullable(grammar))[rule].iter().collect()
}

/// Returns how many rules were named.
fn check_random_errors(analysis: &Analysis, random: &mut Random, tries: usize) -> usize {
    let (grammar, mut rules_named) = (&analysis.grammar, 0);
    let all: Vec<TokenId> = grammar.input_tokens().collect();
    let (end, all) = all.split_last().unwrap();
    let takes = |prefix: &[TokenId], token: TokenId| {
        let longer: Vec<TokenId> =
            prefix.iter().copied().chain((token != *end).then_some(token)).collect();
        parse_tokens(analysis, &longer).errors.first().is_none_or(|error| error.at > prefix.len())
    };
    for _ in 0..tries {
        let mut prefix = Vec::new();
        for _ in 0..random.below(25) {
            let next: Vec<TokenId> =
                all.iter().copied().filter(|&token| takes(&prefix, token)).collect();
            prefix.extend(random.pick(&next));
        }
        let Some(wrong) = all.iter().copied().find(|&token| !takes(&prefix, token)) else {
            continue;
        };
        let message = &parse_tokens(analysis, &[&prefix[..], &[wrong]].concat()).errors[0].message;
        let Some((names, _)) =
            message.strip_prefix("expected ").and_then(|rest| rest.rsplit_once(", found "))
        else {
            continue;
        };
        let names = names.split(" to close ").next().unwrap().replace(" or ", ", ");
        for name in names.split(", ").filter(|name| !name.starts_with("one of ")) {
            let tokens = meaning(grammar, name);
            rules_named += usize::from(grammar.tokens.iter().all(|token| token.display != name));
            assert!(
                tokens.iter().any(|&token| takes(&prefix, token)),
                "{name} in {message} after {prefix:?}"
            );
        }
    }
    rules_named
}

fn all_that_a_message_names_can_come_there(rounds: Rounds) {
    let mut rules_named = 0;
    for seed in 0..rounds.of(1500) {
        let mut random = Random(seed);
        let yacc = RandomGrammar::new(&mut random, 6, 7, seed % 2 == 0).yacc();
        let Ok(analysis) = analyse("random.y", &yacc, None) else { continue };
        let mut analysis = analysis;
        // As if a rule had a display name.
        analysis.wording.has_own_wording = true;
        if !loops(&analysis) {
            rules_named += check_random_errors(&analysis, &mut random, 8);
        }
    }
    assert!(rules_named > rounds.choose(3, 50), "{rules_named}");
    let lua = analyse("lua.lr", include_str!("../../grammars/lua.lr"), None).unwrap();
    assert!(check_random_errors(&lua, &mut Random(1), rounds.of(150)) > rounds.of(20));
}
test_in_rounds!(all_that_a_message_names_can_come_there);

#[test]
fn each_listed_text_meets_its_listed_message() {
    let folder = Folder::with("g.lr", include_str!("../grammars/worded.lr"));
    let sheet = folder.lrbuild(&["show", "errors", "g.lr", "--format", "json"]).json();
    let rows = sheet["rows"].as_array().unwrap();
    for row in rows {
        let text: String = serde_json::from_str(row[1].as_str().unwrap()).unwrap();
        assert_eq!(
            folder.lrbuild(&["parse", "g.lr", "--text", &text, "--format", "json"]).json()["message"],
            row[2]
        );
    }
    assert!(rows.len() > 15);
}
