//! Where a file defines and uses its names. It is read from lexemes alone, and by rules of thumb, so
//! that a fault or a half-typed line costs no more than its own declaration.

mod lalrpop;
mod lr;
mod scan;
mod yacc;

use std::path::Path;

use crate::base::diagnostic::{Span, Spanned};
use crate::build::files::shown;
use crate::build::load::is_lalrpop;
use crate::grammar::Format;
use crate::syntax::format_of;
pub use scan::{Class, Lexeme};

/// Names in different spaces are different things.
#[derive(Clone, Copy, PartialEq)]
pub enum Space {
    Symbol,
    /// It goes by its spelling.
    Literal,
    Mode,
    /// Of the rule that starts at this offset.
    Parameter(usize),
}

pub struct Mention {
    pub span: Span,
    pub name: String,
    pub space: Space,
    pub is_definition: bool,
    /// It stands on a line of precedence, which defines a name that nothing else does.
    pub may_define: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Rule,
    Token,
    Mode,
}

pub struct Definition {
    pub kind: Kind,
    pub name: Span,
    /// Its declaration, and that up to its alternatives or its action.
    pub whole: Span,
    pub head: Span,
}

/// Each list is in the order of the text.
#[derive(Default)]
pub struct Index {
    pub lexemes: Vec<Lexeme>,
    pub mentions: Vec<Mention>,
    pub definitions: Vec<Definition>,
    /// Actions.
    pub code: Vec<Span>,
    /// The rest is only for `.lr`.
    pub declarations: Vec<Span>,
    /// The `->` or the `|` before each of a rule's own alternatives.
    pub leads: Vec<Span>,
    pub includes: Vec<Spanned<String>>,
    pub has_start: bool,
}

impl Index {
    pub fn new(path: &Path, text: &str) -> Self {
        let format = format_of(&shown(path));
        let lexemes = if format == Format::Textbook {
            Vec::new()
        } else {
            scan::lexemes(text, format == Format::Yacc)
        };
        let (comments, lexemes): (Vec<_>, _) =
            lexemes.into_iter().partition(|lexeme| lexeme.class == Class::Comment);
        let mut reader = Reader {
            text,
            index: Self { lexemes, ..Self::default() },
            parameters: Vec::new(),
            rule: 0,
        };
        match format {
            _ if is_lalrpop(path) => reader.read_lalrpop(),
            Format::Lr => reader.read_lr(),
            Format::Yacc | Format::Textbook => reader.read_yacc(),
        }
        let mut index = reader.index;
        index.lexemes.extend(comments);
        index.lexemes.sort_by_key(|lexeme| lexeme.span);
        index
    }

    pub fn lexemes_in(&self, span: Span) -> &[Lexeme] {
        let [first, end] = [span.start, span.end]
            .map(|at| self.lexemes.partition_point(|lexeme| lexeme.span.start < at));
        &self.lexemes[first..end]
    }

    /// Its doc comments, as Markdown.
    pub fn docs(&self, text: &str, definition: &Definition) -> String {
        let before = self.lexemes_in(Span::new(0, definition.whole.start)).iter().rev();
        let comments = before
            .take_while(|one| matches!(one.class, Class::Comment | Class::Code))
            .map(|one| &text[one.span.range()]);
        let docs = comments
            .take_while(|comment| *comment != "}")
            .filter(|comment| !comment.starts_with("////"));
        let docs = docs.filter_map(|comment| {
            comment
                .strip_prefix("///")
                .or(comment.strip_prefix("/**").and_then(|rest| rest.strip_suffix("*/")))
        });
        let mut lines: Vec<&str> =
            docs.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
        lines.reverse();
        lines.join("\n")
    }
}

/// It knows lexemes by their numbers, and has none for a comment.
struct Reader<'a> {
    text: &'a str,
    index: Index,
    /// Those of the rule in hand, and where that starts.
    parameters: Vec<&'a str>,
    rule: usize,
}

impl<'a> Reader<'a> {
    fn len(&self) -> usize {
        self.index.lexemes.len()
    }

    /// Empty beyond the last.
    fn text(&self, at: usize) -> &'a str {
        self.index.lexemes.get(at).map_or("", |lexeme| &self.text[lexeme.span.range()])
    }

    fn is(&self, at: usize, class: Class) -> bool {
        self.index.lexemes.get(at).is_some_and(|lexeme| lexeme.class == class)
    }

    /// From the first to the one before `end`.
    fn span(&self, first: usize, end: usize) -> Span {
        self.index.lexemes[first]
            .span
            .to(self.index.lexemes[end.clamp(first + 1, self.len()) - 1].span)
    }

    fn starts_line(&self, at: usize) -> bool {
        let before = &self.text[..self.index.lexemes[at].span.start];
        before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|last| last == '\n')
    }

    fn mark(&mut self, at: usize, class: Class) {
        self.index.lexemes[at].class = class;
    }

    /// The number after the bracket that closes the one at `open`, or else the first that `gives_up`.
    fn after_brackets(&self, open: usize, gives_up: impl Fn(usize) -> bool) -> usize {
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

    /// Returns `end`.
    fn code(&mut self, first: usize, end: usize) -> usize {
        if first < end {
            self.index.code.push(self.span(first, end));
            (first..end).for_each(|at| self.mark(at, Class::Code));
        }
        end
    }

    fn mention(&mut self, at: usize, space: Space) -> &mut Mention {
        let (span, text) = (self.index.lexemes[at].span, self.text(at));
        let name =
            if space == Space::Literal { text } else { text.trim_start_matches("r#") }.to_owned();
        self.index.mentions.push(Mention {
            span,
            name,
            space,
            is_definition: false,
            may_define: false,
        });
        let last = self.index.mentions.len() - 1;
        &mut self.index.mentions[last]
    }

    /// Notes a use of a name or a literal, if it is one.
    fn symbol(&mut self, at: usize) -> Option<&mut Mention> {
        let space = match self.index.lexemes.get(at)?.class {
            Class::Word if self.parameters.contains(&self.text(at)) => Space::Parameter(self.rule),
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

    /// The name at `at`, in a declaration that runs from `first` to `end`, and has its body from `body`.
    fn define(&mut self, at: usize, kind: Kind, [first, body, end]: [usize; 3]) {
        self.mention(at, if kind == Kind::Mode { Space::Mode } else { Space::Symbol })
            .is_definition = true;
        let (name, whole, head) = (
            self.span(at, at + 1),
            self.span(first, end.max(at + 1)),
            self.span(first, body.max(at + 1)),
        );
        self.index.definitions.push(Definition { kind, name, whole, head });
    }

    /// What follows a rule's name, up to `body`: its parameters, and its type.
    fn head(&mut self, name: usize, body: usize) {
        let end = if self.text(name + 1) == "<" {
            (name..body).find(|&at| self.text(at) == ">").unwrap_or(body)
        } else {
            name
        };
        for at in name + 1..body {
            if at < end && self.is(at, Class::Word) {
                self.parameters.push(self.text(at));
                self.mention(at, Space::Parameter(self.rule)).is_definition = true;
            } else if self.is(at, Class::Word)
                && self.parameters.contains(&self.text(at))
                && self.text(at - 1) != "::"
            {
                self.mention(at, Space::Parameter(self.rule));
            } else if self.is(at, Class::Word) {
                self.mark(at, Class::Type);
            }
        }
    }

    fn begin(&mut self, first: usize) {
        self.parameters.clear();
        self.rule = self.index.lexemes[first].span.start;
    }
}
