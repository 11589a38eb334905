//! What each terminal is called in `.lr`, and what it gives: from `extern`, or from `match` and the
//! rules.

use rustc_hash::FxHashSet;

use super::importer::{Importer, Lexeme, Token};
use crate::base::diagnostic::{Span, Spanned};
use crate::codegen::api::names::literal_word;
use crate::grammar::Matcher;
use crate::import::code::Code;
use crate::import::patterns::without_empty_match;
use crate::import::ties::Rival;
use crate::import::tree::Symbol;
use crate::syntax::lalrpop::tree::{Conversion, Entry, Form, Item, Terminal};

pub const TEXT: &str = "&'input str";

/// A payload is a conversion's pattern, with a variable in place of each `<Type>`.
pub struct Payload {
    pub pattern: String,
    pub parts: Vec<(String, String)>,
}

/// Returns the terminal as it stands, before any renaming.
pub fn symbol_of(terminal: &Terminal) -> Symbol {
    match terminal {
        Terminal::Name(name) => Symbol::name(name),
        Terminal::Literal(text) => Symbol::literal(text),
        Terminal::Regex(text) => Symbol::Matcher(Matcher::Regex(text.clone())),
    }
}

pub fn spelled(terminal: &Terminal) -> String {
    symbol_of(terminal).to_string()
}

pub fn tuple(parts: &[String]) -> String {
    if let [only] = parts { only.clone() } else { format!("({})", parts.join(", ")) }
}

impl Importer<'_> {
    pub(super) fn find_terminals(&mut self) {
        let leaves = self.rules.iter().flat_map(|rule| rule.symbols()).filter_map(|symbol| {
            match &symbol.form {
                Form::Leaf(leaf) => Some((leaf, symbol.span)),
                _ => None,
            }
        });
        let leaves: Vec<(&Terminal, Span)> = leaves.collect();
        let used: FxHashSet<&Terminal> = leaves.iter().map(|leaf| leaf.0).collect();
        match self.external {
            Some(external) => external.conversions.iter().for_each(|one| self.convert(one, &used)),
            None => self.find_lexemes(&leaves, &used),
        }
        // No helper may be hidden by a parameter.
        self.rules
            .iter()
            .flat_map(|rule| &rule.parameters)
            .for_each(|name| self.names.reserve(name));
    }

    /// Claims a name for a token. If no rule uses it, the name starts with `_`, and so gets no
    /// warning.
    fn claim_token(&mut self, terminal: &Terminal, used: &FxHashSet<&Terminal>) -> Symbol {
        let name = match terminal {
            Terminal::Name(name) => name.clone(),
            Terminal::Literal(text) if text.starts_with(char::is_alphabetic) => text.to_uppercase(),
            Terminal::Literal(text) if !text.is_empty() => literal_word(text).to_uppercase(),
            _ => "TOKEN".to_owned(),
        };
        let prefix = if used.contains(terminal) || name.starts_with('_') { "" } else { "_" };
        Symbol::name(self.names.claim(&format!("{prefix}{name}")))
    }

    fn convert(&mut self, conversion: &Conversion, used: &FxHashSet<&Terminal>) {
        let terminal = &conversion.terminal.value;
        if self.terminals.contains_key(terminal) {
            return;
        }
        let Payload { pattern, parts } = self.payload(conversion);
        let types: Vec<String> = parts.into_iter().map(|part| part.1).collect();
        let is_plain =
            types.is_empty() && Code::new(&pattern).words().all(|word| word != "_" && word != "..");
        let token = Token {
            symbol: match terminal {
                Terminal::Literal(text) if !text.is_empty() => symbol_of(terminal),
                _ => self.claim_token(terminal, used),
            },
            ty: if types.is_empty() { self.token_type() } else { tuple(&types) },
            has_value: !types.is_empty(),
            constructor: is_plain.then_some(pattern),
        };
        self.terminals.insert(terminal.clone(), token);
    }

    pub(super) fn payload(&self, conversion: &Conversion) -> Payload {
        let code = Code::new(self.rust_at(conversion.pattern).flat());
        let mut types = Vec::new();
        let numbered = code.rewritten(|at| {
            let mut depth = 0;
            let closes = |&end: &usize| {
                let word = Some(code.word(end))
                    .filter(|word| word.chars().all(|sign| sign == '<' || sign == '>'));
                depth += word.map_or(0, |word| {
                    word.matches('<').count() as isize - word.matches('>').count() as isize
                });
                depth <= 0
            };
            let end = (at..code.len()).take_while(|_| code.word(at) == "<").find(closes)? + 1;
            let text = code.slice(at..end);
            types.push(text[1..text.len() - 1].trim().to_owned());
            Some((end, format!("value{}", types.len())))
        });
        let is_single = types.len() == 1;
        let name =
            |at: usize| if is_single { "value".to_owned() } else { format!("value{}", at + 1) };
        let pattern =
            numbered.renamed(|word| (is_single && word == "value1").then(|| name(0))).text;
        Payload {
            pattern,
            parts: types.into_iter().enumerate().map(|(at, ty)| (name(at), ty)).collect(),
        }
    }

    fn find_lexemes(&mut self, leaves: &[(&Terminal, Span)], used: &FxHashSet<&Terminal>) {
        let blocks = self.grammar.items.iter().find_map(|item| {
            if let Item::Lexer(blocks) = item { Some(&blocks.value) } else { None }
        });
        let (mut entries, mut others) = (Vec::new(), blocks.is_none().then_some(0));
        for (rank, block) in
            blocks.into_iter().flat_map(|blocks| blocks.iter().rev().enumerate().rev())
        {
            for Spanned { value, span } in block {
                match value {
                    Entry::Others => others = Some(rank),
                    Entry::Token(matched, name) => {
                        entries.push((matched, name.as_ref(), rank, *span, false))
                    }
                }
            }
        }
        let mut known: FxHashSet<&Terminal> = entries.iter().filter_map(|entry| entry.1).collect();
        for &(leaf, span) in leaves.iter().filter(|leaf| !matches!(leaf.0, Terminal::Name(_))) {
            if let Some(rank) = others.filter(|_| known.insert(leaf)) {
                entries.push((leaf, Some(leaf), rank, span, true));
            }
        }
        for &(matched, terminal, rank, span, is_implied) in &entries {
            if let Some(terminal) =
                terminal.filter(|terminal| self.terminals.contains_key(terminal))
            {
                let message = format!("`{}` is declared twice", spelled(terminal));
                self.builder.diagnostics.error(span, message, "join the two patterns with `|`");
            }
            let matcher = match matched {
                Terminal::Regex(text) => {
                    Matcher::Regex(without_empty_match(text).unwrap_or_else(|| text.clone()))
                }
                Terminal::Literal(text) | Terminal::Name(text) => Matcher::Literal(text.clone()),
            };
            let (own, is_literal) =
                (Symbol::Matcher(matcher.clone()), matches!(matcher, Matcher::Literal(_)));
            let symbol = match terminal {
                None => own,
                Some(terminal)
                    if terminal == matched && (is_literal || used.contains(terminal)) =>
                {
                    own
                }
                Some(terminal) => self.claim_token(terminal, used),
            };
            if let Some(terminal) = terminal {
                let token = Token {
                    symbol: symbol.clone(),
                    ty: TEXT.into(),
                    has_value: !is_literal,
                    constructor: None,
                };
                self.terminals.insert(terminal.clone(), token);
            }
            let (is_skip, priority) = (terminal.is_none(), rank * 2 + usize::from(is_literal));
            let rival = Rival { matcher, mode: 0, symbol, is_skip, priority, span };
            self.lexemes.push(Lexeme { rival, terminal: terminal.cloned(), is_implied });
        }
        if self.lexemes.iter().all(|lexeme| !lexeme.rival.is_skip) {
            let matcher = Matcher::Regex(r"\s+".to_owned());
            let (symbol, span) = (Symbol::Matcher(matcher.clone()), self.grammar.header.span);
            let rival =
                Rival { matcher, mode: 0, symbol, is_skip: true, priority: usize::MAX, span };
            self.lexemes.push(Lexeme { rival, terminal: None, is_implied: true });
        }
    }
}
