//! The steps that indexing Yacc and indexing LALRPOP share.

use crate::base::diagnostic::Span;
use crate::lsp::index::entries::{Class, Definition, Index, Lexeme, Mention, Space, SymbolKind};

/// It knows lexemes by their numbers, and keeps the comments aside so that they have none.
pub struct Indexer<'a> {
    text: &'a str,
    pub index: Index,
    comments: Vec<Lexeme>,
    /// The name and the parameters of the rule in hand.
    rule: &'a str,
    parameters: Vec<&'a str>,
}

impl<'a> Indexer<'a> {
    pub fn new(text: &'a str, lexemes: Vec<Lexeme>) -> Self {
        let (comments, lexemes) = lexemes.into_iter().partition(|one| one.class == Class::Comment);
        let index = Index { lexemes, ..Index::default() };
        Self { text, index, comments, rule: "", parameters: Vec::new() }
    }

    pub fn finish(mut self) -> Index {
        self.index.lexemes.extend(self.comments);
        self.index.lexemes.sort_by_key(|lexeme| lexeme.span);
        self.index
    }

    pub fn len(&self) -> usize {
        self.index.lexemes.len()
    }

    /// The text of a lexeme, which is empty beyond the last one.
    pub fn text(&self, at: usize) -> &'a str {
        self.index.lexemes.get(at).map_or("", |lexeme| &self.text[lexeme.span.range()])
    }

    pub fn is(&self, at: usize, class: Class) -> bool {
        self.index.lexemes.get(at).is_some_and(|lexeme| lexeme.class == class)
    }

    /// From the lexeme `first` to the one before `end`.
    pub fn span(&self, first: usize, end: usize) -> Span {
        self.index.lexemes[first]
            .span
            .to(self.index.lexemes[end.clamp(first + 1, self.len()) - 1].span)
    }

    pub fn mark(&mut self, at: usize, class: Class) {
        self.index.lexemes[at].class = class;
    }

    /// The number after the bracket that closes the one at `open`, or else the first that `gives_up`.
    pub fn after_brackets(&self, open: usize, gives_up: impl Fn(usize) -> bool) -> usize {
        let mut depth = 0_usize;
        for at in open..self.len() {
            match self.text(at) {
                _ if at > open && gives_up(at) => return at,
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth <= 1 => return at + 1,
                ")" | "]" | "}" => depth -= 1,
                _ => {}
            }
        }
        self.len()
    }

    /// Marks these lexemes as code, and returns `end`.
    pub fn code(&mut self, first: usize, end: usize) -> usize {
        if first < end {
            self.index.code.push(self.span(first, end));
            (first..end).for_each(|at| self.mark(at, Class::Code));
        }
        end
    }

    pub fn mention(&mut self, at: usize, space: Space) -> &mut Mention {
        self.index.mentions.push(Mention::new(self.index.lexemes[at].span, self.text(at), space));
        let last = self.index.mentions.len() - 1;
        &mut self.index.mentions[last]
    }

    /// Notes a use of a name or a literal, if it is one.
    pub fn symbol(&mut self, at: usize) -> Option<&mut Mention> {
        let space = match self.index.lexemes.get(at)?.class {
            Class::Word if self.parameters.contains(&self.text(at)) => {
                Space::Parameter(self.rule.to_owned())
            }
            Class::Word if self.text(at) == "error" => {
                self.mark(at, Class::Keyword);
                return None;
            }
            Class::Word => Space::Symbol,
            Class::String | Class::Pattern => Space::Literal,
            _ => return None,
        };
        Some(self.mention(at, space))
    }

    /// Defines the name at `at`, in a declaration that runs from `first` to `end`, and has its body from `body`.
    pub fn define(&mut self, at: usize, kind: SymbolKind, [first, body, end]: [usize; 3]) {
        self.mention(at, Space::Symbol).is_definition = true;
        let (name, whole, head) = (
            self.span(at, at + 1),
            self.span(first, end.max(at + 1)),
            self.span(first, body.max(at + 1)),
        );
        self.index.definitions.push(Definition { kind, name, whole, head });
    }

    /// Begins a rule, and reads what follows its name up to `body`: its parameters and its type.
    pub fn head(&mut self, name: usize, body: usize) {
        (self.rule, self.parameters) = (self.text(name), Vec::new());
        let end = if self.text(name + 1) == "<" {
            (name..body).find(|&at| self.text(at) == ">").unwrap_or(body)
        } else {
            name
        };
        for at in name + 1..body {
            if at < end && self.is(at, Class::Word) {
                self.parameters.push(self.text(at));
                self.mention(at, Space::Parameter(self.rule.to_owned())).is_definition = true;
            } else if self.is(at, Class::Word)
                && self.parameters.contains(&self.text(at))
                && self.text(at - 1) != "::"
            {
                self.mention(at, Space::Parameter(self.rule.to_owned()));
            } else if self.is(at, Class::Word) {
                self.mark(at, Class::Type);
            }
        }
    }
}
