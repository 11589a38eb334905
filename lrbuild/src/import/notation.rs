//! Writes grammars down: names that `.lr` can spell, token declarations, and rules laid out tidily.

use rustc_hash::FxHashSet;

use crate::base::ids::Id;
use crate::codegen::api::names::{identifier, literal_word};
use crate::grammar::{END, Format, Grammar, Lexeme, ModeChange, TokenId};
use crate::syntax::tree::Quoted;

const WIDTH: usize = 100;

/// Hands out names that are identifiers, distinct, and not reserved.
pub struct Names(FxHashSet<String>);

impl Default for Names {
    fn default() -> Self {
        Self(["pub", "use", "mut", "error", "_"].into_iter().map(String::from).collect())
    }
}

impl Names {
    pub fn claim(&mut self, name: &str) -> String {
        let mut name = match name.strip_prefix("$@") {
            Some(number) => format!("action_{number}"),
            None if name.starts_with('"') => identifier(&literal_word(name.trim_matches('"'))),
            None => identifier(
                &name
                    .replace('\'', "_tail")
                    .replace('+', "_list")
                    .replace('*', "_star")
                    .replace('?', "_option"),
            ),
        };
        while name.is_empty() || !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    pub fn reserve(&mut self, name: &str) {
        self.0.insert(name.to_owned());
    }

    /// Each token as a `.lr` rule spells it.
    pub fn claim_tokens(&mut self, grammar: &Grammar) -> Vec<String> {
        let spell = |(id, token): (TokenId, &crate::grammar::Token)| match (
            &token.declared_name,
            &token.literal,
        ) {
            _ if Some(id) == grammar.error_token => "error".to_owned(),
            _ if id == END => self.claim("END_OF_INPUT"),
            (Some(name), _) => self.claim(name),
            (None, Some(text)) => Quoted(text).to_string(),
            (None, None) => token.spelling.clone(),
        };
        grammar.tokens.entries().map(spell).collect()
    }
}

/// The declarations of the `wanted` tokens and of the lexer, without types or actions.
pub fn token_declarations(
    grammar: &Grammar,
    names: &[String],
    wanted: &dyn Fn(TokenId) -> bool,
) -> Vec<String> {
    let mut lines = Vec::new();
    lines.extend(wanted(END).then(|| format!("%end {};", names[0])));
    if grammar.format == Format::Textbook {
        lines.push(r#"%skip r"\s+";"#.to_owned());
    }
    let head = |id: TokenId| match &grammar.tokens[id] {
        token if token.declared_name.as_ref().is_some_and(|name| *name != token.display) => {
            format!("%token {} {}", names[id.index()], Quoted(&token.display))
        }
        _ => format!("%token {}", names[id.index()]),
    };
    let is_named = |id: &TokenId| grammar.tokens[*id].declared_name.is_some();
    let external =
        grammar.input_tokens().filter(|&id| grammar.is_external && wanted(id)).filter(is_named);
    lines.extend(external.map(|id| head(id) + ";"));
    let mut declared = FxHashSet::default();
    for lexeme in grammar.lexemes.iter() {
        let matcher = &lexeme.matcher.value;
        let mode_name =
            |mode: usize| if mode == 0 { "Default".to_owned() } else { format!("Mode{mode}") };
        let change = lexeme.mode_change.map(|change| match change {
            ModeChange::Push(mode) => format!(" %push {}", mode_name(mode.index())),
            ModeChange::Pop => " %pop".to_owned(),
        });
        let line = match lexeme.token {
            None => format!("%skip {matcher}"),
            Some(id) if !declared.insert(id) => format!("%token {}", names[id.index()]),
            Some(id) if is_named(&id) => format!("{} = {matcher}", head(id)),
            Some(_) if change.is_none() && lexeme.mode.index() == 0 => continue,
            Some(_) => format!("%token {matcher}"),
        } + &change.unwrap_or_default();
        lines.push(if lexeme.mode.index() == 0 {
            line + ";"
        } else {
            format!("%mode {} {{ {line}; }}", mode_name(lexeme.mode.index()))
        });
    }
    for (id, token) in grammar.tokens.entries().filter(|(id, _)| wanted(*id)) {
        let marks =
            [(token.soft, "%soft"), (token.no_case, "%nocase"), (token.preferred, "%prefer")];
        lines.extend(
            marks
                .into_iter()
                .filter(|mark| mark.0)
                .map(|(_, mark)| format!("{mark} {};", names[id.index()])),
        );
    }
    let spell = |lexeme: &Lexeme| {
        lexeme.token.map_or_else(|| grammar.spell_lexeme(lexeme), |id| names[id.index()].clone())
    };
    for lexeme in grammar.lexemes.iter() {
        for &lower in lexeme.outranks.iter().flatten() {
            let line = format!("%prefer {} > {};", spell(lexeme), spell(&grammar.lexemes[lower]));
            lines.extend((!lines.contains(&line)).then_some(line));
        }
    }
    lines
}

/// An alternative, and a comment to go with it.
pub type Alternative = (String, Option<String>);

/// On one line if it is short and has no comments.
pub fn lr_rule(head: &str, alternatives: &[Alternative]) -> String {
    let text = |(symbols, _): &Alternative| {
        if symbols.is_empty() { "%empty".to_owned() } else { symbols.clone() }
    };
    let line =
        format!("{head} -> {};\n", alternatives.iter().map(text).collect::<Vec<_>>().join(" | "));
    if line.chars().count() <= WIDTH && alternatives.iter().all(|(_, comment)| comment.is_none()) {
        return line;
    }
    let mut lines = format!("{head}\n");
    for (index, alternative) in alternatives.iter().enumerate() {
        lines += &format!("    {} {}\n", if index == 0 { "->" } else { " |" }, text(alternative));
        let comment: Vec<String> = alternative
            .1
            .iter()
            .flat_map(|code| code.lines())
            .map(|line| line.replace('\t', "    "))
            .collect();
        let indent = |line: &String| line.len() - line.trim_start_matches(' ').len();
        let margin = comment
            .iter()
            .skip(1)
            .filter(|line| !line.trim().is_empty())
            .map(indent)
            .min()
            .unwrap_or(0);
        lines.extend(comment.iter().map(|line| {
            format!("{}\n", format!("        // {}", &line[indent(line).min(margin)..]).trim_end())
        }));
    }
    lines + "     ;\n"
}

/// Paragraphs, with a blank line between those that are not empty.
pub fn paragraphs(parts: impl IntoIterator<Item = String>) -> String {
    let parts = parts
        .into_iter()
        .filter(|part| !part.is_empty())
        .map(|part| format!("{}\n", part.trim_end()));
    parts.collect::<Vec<_>>().join("\n")
}
