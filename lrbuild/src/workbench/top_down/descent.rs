//! An LL(1) grammar as a recursive-descent recogniser, with one function for each rule.

use askama::Template;

use crate::codegen::api::names::snake_case;
use crate::grammar::{Grammar, NonterminalId, Symbol, TokenId};
use crate::import::names::Names;
use crate::workbench::rule_text;
use crate::workbench::top_down::ll1::{Predictions, shown_rules};

#[derive(Template)]
#[template(path = "descent.rs.txt")]
pub struct Descent {
    start: String,
    functions: Vec<Function>,
}

struct Function {
    name: String,
    arms: Vec<Arm>,
    /// Here and below, tokens are Rust strings.
    expected: Vec<String>,
}

struct Arm {
    rule: String,
    tokens: Vec<String>,
    /// A function to call, or else a token to expect.
    steps: Vec<Result<String, String>>,
}

impl Descent {
    /// `table` has no conflicts.
    pub fn new(table: &Predictions<'_>, start: NonterminalId) -> Self {
        let grammar = table.grammar;
        let mut claimed = Names::default();
        let plain = |name: &str| {
            snake_case(&Names::default().claim(name))
                .split('_')
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join("_")
        };
        let rules = shown_rules(grammar);
        let mut names = grammar.nonterminals.map(|_| String::new());
        rules.iter().for_each(|&rule| {
            names[rule] =
                claimed.claim(&format!("parse_{}", plain(&grammar.nonterminals[rule].name)))
        });
        let function = |&rule: &NonterminalId| {
            let cells = || table.cells.range((rule, TokenId(0))..=(rule, TokenId(u32::MAX)));
            let arm = |&production| Arm {
                rule: rule_text(grammar, production, None)
                    .escape_debug()
                    .to_string()
                    .replace("\\'", "'")
                    .replace("\\\"", "\""),
                tokens: cells()
                    .filter(|(_, rules)| rules[0] == production)
                    .map(|(cell, _)| quoted(grammar, cell.1))
                    .collect(),
                steps: (grammar.productions[production].rhs.iter())
                    .map(|&symbol| match symbol {
                        Symbol::Nonterminal(inner) => Ok(names[inner].clone()),
                        Symbol::Token(token) => Err(quoted(grammar, token)),
                    })
                    .collect(),
            };
            let arms = grammar.nonterminals[rule]
                .productions
                .iter()
                .map(arm)
                .filter(|arm| !arm.tokens.is_empty())
                .collect();
            Function {
                name: names[rule].clone(),
                arms,
                expected: cells().map(|(cell, _)| quoted(grammar, cell.1)).collect(),
            }
        };
        Self { start: names[start].clone(), functions: rules.iter().map(function).collect() }
    }
}

fn quoted(grammar: &Grammar, token: TokenId) -> String {
    format!("{:?}", grammar.tokens[token].name)
}
