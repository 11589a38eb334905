//! Rust names for a grammar's rules and tokens.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Token};
use crate::syntax::lr::keywords::{UNUSABLE, is_keyword};

const SIGNS: [(char, &str); 36] = [
    ('+', "Plus"),
    ('-', "Minus"),
    ('*', "Star"),
    ('/', "Slash"),
    ('%', "Percent"),
    ('^', "Caret"),
    ('=', "Equal"),
    ('<', "Less"),
    ('>', "Greater"),
    ('!', "Bang"),
    ('&', "Amp"),
    ('|', "Bar"),
    ('(', "LeftParen"),
    (')', "RightParen"),
    ('[', "LeftBracket"),
    (']', "RightBracket"),
    ('{', "LeftBrace"),
    ('}', "RightBrace"),
    (',', "Comma"),
    (';', "Semicolon"),
    (':', "Colon"),
    ('.', "Dot"),
    ('?', "Question"),
    ('@', "At"),
    ('#', "Hash"),
    ('$', "Dollar"),
    ('~', "Tilde"),
    ('\\', "Backslash"),
    ('"', "Quote"),
    ('\'', "Apostrophe"),
    ('`', "Backquote"),
    ('_', "Underscore"),
    (' ', "Space"),
    ('\n', "Newline"),
    ('\t', "Tab"),
    ('\r', "Return"),
];

/// Makes a Rust identifier of a name. Yacc's names may hold dots and dashes, and a textbook's
/// nearly anything.
pub fn identifier(name: &str) -> String {
    let is_letter = |c: char| c.is_ascii_alphanumeric() || pest::unicode::XID_CONTINUE(c);
    let word: String = name.chars().map(|c| if is_letter(c) { c } else { '_' }).collect();
    if word.starts_with(|c: char| c != '_' && !pest::unicode::XID_START(c)) {
        format!("_{word}")
    } else {
        word
    }
}

/// Turns `HTTPHeader` into `http_header`.
pub fn snake_case(name: &str) -> String {
    let letters: Vec<char> = identifier(name).chars().collect();
    let mut snake = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let starts_word = at > 0
            && letter.is_uppercase()
            && letters[at - 1] != '_'
            && (!letters[at - 1].is_uppercase()
                || letters.get(at + 1).is_some_and(|next| next.is_lowercase()));
        snake.extend(starts_word.then_some('_'));
        snake.extend(letter.to_lowercase());
    }
    snake
}

/// Turns `if_stmt` into `IfStmt`.
pub fn camel_case(name: &str) -> String {
    let camel: String = identifier(name).split('_').map(capitalised).collect();
    if camel.is_empty() { "Start".to_owned() } else { identifier(&camel) }
}

fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Refuses two start rules that would give a public item the same name.
pub fn check_starts(grammar: &Grammar) -> Result<(), Diagnostic> {
    let mut seen = FxHashMap::default();
    for rule in grammar.starts.iter().map(|&start| &grammar.nonterminals[start]) {
        let suffix = if grammar.has_caller_tokens {
            Some("Parser")
        } else {
            grammar.settings.stream.map(|_| "Stream")
        };
        let push_parser = suffix.map(|suffix| camel_case(&rule.name) + suffix);
        for name in [format!("parse_{}", snake_case(&rule.name))].into_iter().chain(push_parser) {
            if let Some(earlier) = seen.insert(name.clone(), rule.span) {
                let collision =
                    Diagnostic::error(format!("two start rules would both give `{name}`"));
                return Err(collision
                    .at(rule.span)
                    .label(earlier, "the other one")
                    .help("rename one"));
            }
        }
    }
    Ok(())
}

/// This hands out distinct names for the variants of one enum.
#[derive(Default)]
pub struct Variants {
    taken: FxHashSet<String>,
}

impl Variants {
    pub fn claim(&mut self, name: &str) -> String {
        let mut name = identifier(name);
        while UNUSABLE.contains(&name.as_str()) || !self.taken.insert(name.clone()) {
            name.push('_');
        }
        if is_keyword(&name) { format!("r#{name}") } else { name }
    }

    /// Returns each token's variant. Names that the user wrote are claimed before those that are
    /// made up for literals.
    pub fn claim_tokens(&mut self, grammar: &Grammar) -> Vec<String> {
        let mut variants = vec![String::new(); grammar.tokens.len()];
        for is_named in [true, false] {
            for (variant, token) in variants.iter_mut().zip(grammar.tokens.iter()).skip(1) {
                if token.declared_name.is_some() == is_named {
                    *variant = self.claim(&token_word(token));
                }
            }
        }
        variants
    }
}

fn token_word(token: &Token) -> String {
    match (&token.declared_name, &token.literal) {
        (Some(name), _) if !name.starts_with('"') => name.clone(),
        (Some(text), _) | (_, Some(text)) => literal_word(text),
        (None, None) => "Pattern".to_owned(),
    }
}

/// Turns `"+="` into `PlusEqual`, and `"else if"` into `ElseIf`.
pub fn literal_word(text: &str) -> String {
    let has_letters = text.contains(|c: char| c.is_ascii_alphanumeric());
    let mut word = String::new();
    let mut starts_word = true;
    for character in text.chars() {
        match SIGNS.iter().find(|sign| sign.0 == character) {
            _ if character.is_ascii_alphanumeric() => {
                word.push(if starts_word { character.to_ascii_uppercase() } else { character })
            }
            Some((' ' | '_', _)) if has_letters => {}
            Some((_, name)) => word += name,
            None => word += &format!("U{:04X}", u32::from(character)),
        }
        starts_word = !character.is_ascii_alphanumeric();
    }
    word
}

/// Writes `text` as a Markdown code span.
pub fn code_span(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (ticks, space) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{ticks}{space}{text}{space}{ticks}")
}

/// Cuts a long spelling short for a comment.
pub fn shortened(spelling: &str) -> String {
    match spelling.char_indices().nth(60) {
        Some((at, _)) => format!("{}...", &spelling[..at]),
        None => spelling.to_owned(),
    }
}

#[test]
fn words_part_where_the_case_changes() {
    let snakes = ["HTTPHeader", "IfStmt", "Utf8Text", "a.b-c", "S", "Top_Level"].map(snake_case);
    assert_eq!(snakes, ["http_header", "if_stmt", "utf8_text", "a_b_c", "s", "top_level"]);
    assert_eq!(
        ["+=", "else if", "→", "_"].map(literal_word),
        ["PlusEqual", "ElseIf", "U2192", "Underscore"]
    );
}
