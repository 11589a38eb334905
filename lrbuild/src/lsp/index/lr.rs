//! The names of a `.lr` file.

use super::{Class, Kind, Reader, Space};
use crate::base::diagnostic::Spanned;
use crate::syntax::lr::{DECLARING, unescape};

/// The head of a rule is no longer than this many lexemes.
const LONGEST_HEAD: usize = 64;

impl Reader<'_> {
    pub(super) fn read_lr(&mut self) {
        let (mut at, mut is_in_mode) = (0, false);
        while at < self.len() {
            at = match (self.text(at), self.text(at + 1)) {
                ("grammar", "!") => at + 3,
                ("}" | ";", _) => {
                    is_in_mode &= self.text(at) == ";";
                    at + 1
                }
                ("#", "[") => {
                    self.code(at, self.after_brackets(at + 1, |at| self.starts_declaration(at)))
                }
                ("%mode", _) if self.is(at + 1, Class::Word) => {
                    self.define(at + 1, Kind::Mode, [at, at + 2, at + 2]);
                    is_in_mode = true;
                    at + 2 + usize::from(self.text(at + 2) == "{")
                }
                _ => self.declaration(at, is_in_mode),
            };
        }
    }

    /// Whether one must start here, whatever is still open.
    fn starts_declaration(&self, at: usize) -> bool {
        let is_directive =
            self.text(at).strip_prefix('%').is_some_and(|word| DECLARING.contains(&word));
        let is_unindented = || self.text[..self.index.lexemes[at].span.start].ends_with('\n');
        let is_head = || {
            let is_in_head = |at: &usize| !matches!(self.text(*at), "=>" | ";" | "{" | "|" | "=");
            let is_named = matches!(self.text(at + 1), ":" | "<" | "->")
                || self.is(at + 1, Class::String)
                || self.text(at) == "pub";
            is_named
                && (at..self.len())
                    .take(LONGEST_HEAD)
                    .take_while(is_in_head)
                    .any(|at| self.text(at) == "->")
        };
        (is_directive || self.is(at, Class::Word) && is_unindented() && is_head())
            && self.starts_line(at)
    }

    /// Returns the number after its last lexeme.
    fn declaration(&mut self, first: usize, is_in_mode: bool) -> usize {
        let name = (first..self.len())
            .find(|&at| !matches!(self.text(at), "pub" | "%inline" | "%extend"))
            .unwrap_or(first);
        let mut end = first;
        while end < self.len()
            && (end <= name || self.text(end) != "}" && !self.starts_declaration(end))
        {
            let is_last = self.text(end) == ";";
            end = if matches!(self.text(end), "{" | "[") {
                self.after_brackets(end, |at| self.starts_declaration(at))
            } else {
                end + 1
            };
            if is_last {
                break;
            }
        }
        self.begin(first);
        self.index.declarations.push(self.span(first, end));
        match self.text(first) {
            "use" => {
                self.mark(first, Class::Keyword);
                self.code(first + 1, end);
            }
            "%include" => {
                let span = self.span((first + 1).min(end - 1), first + 2);
                let is_whole = self.is(first + 1, Class::String)
                    && span.range().len() > 1
                    && self.text(first + 1).ends_with('"');
                let path =
                    is_whole.then(|| unescape(self.text(first + 1), span.start).ok()).flatten();
                self.index.includes.extend(path.map(|value| Spanned { value, span }));
            }
            "%token" | "%skip" => self.token(first, end, is_in_mode),
            "%indent" | "%end" => {
                let names: Vec<usize> =
                    (first + 1..end).filter(|&at| self.is(at, Class::Word)).collect();
                names.into_iter().for_each(|at| self.define(at, Kind::Token, [first, end, end]));
            }
            "%left" | "%right" | "%nonassoc" | "%precedence" => {
                (first + 1..end).for_each(|at| {
                    self.symbol(at).into_iter().for_each(|one| one.may_define = true)
                });
            }
            "%soft" | "%nocase" | "%prefer" | "%placeholder" | "%brackets" => {
                self.alternatives(first + 1, end)
            }
            _ if self.is(name, Class::Word) => self.rule(first, name, end),
            _ => {}
        }
        end
    }

    fn token(&mut self, first: usize, end: usize, is_in_mode: bool) {
        let find = |wanted: &str| (first..end).find(|&at| self.text(at) == wanted);
        let action = find("=>").unwrap_or(end);
        let equals = find("=").filter(|&at| at < action);
        match self.text(first) {
            "%skip" => drop(self.symbol(first + 1)),
            _ if first + 1 >= end => {}
            _ if self.is(first + 1, Class::Word) && (equals.is_some() || !is_in_mode) => {
                self.define(first + 1, Kind::Token, [first, action, end])
            }
            _ => self
                .symbol(first + 1)
                .into_iter()
                .for_each(|one| one.is_definition = one.space == Space::Literal),
        }
        let mut at = first + 2;
        while at < end {
            match self.text(at) {
                "{" if self.text(at - 1) == "=>" => {
                    at = self.code(at, self.after_brackets(at, |at| at >= end)) - 1
                }
                _ if self.text(at - 1) == "%push" && self.is(at, Class::Word) => {
                    self.mention(at, Space::Mode);
                }
                _ if !self.is(at, Class::Word)
                    && equals
                        .is_some_and(|equals| at == equals + 1 || self.text(at - 1) == ":") =>
                {
                    self.symbol(at).into_iter().for_each(|one| one.is_definition = true);
                }
                _ => {}
            }
            at += 1;
        }
    }

    fn rule(&mut self, first: usize, name: usize, end: usize) {
        let mut depth = 0;
        let is_arrow = |&at: &usize| {
            depth += i32::from(matches!(self.text(at), "(" | "<"))
                - i32::from(matches!(self.text(at), ")" | ">"));
            depth <= 0 && self.text(at) == "->"
        };
        let arrow = (name..end).find(is_arrow).unwrap_or(end);
        for at in (first..name).filter(|&at| self.text(at) == "pub").collect::<Vec<_>>() {
            self.mark(at, Class::Keyword);
            self.index.has_start = true;
        }
        if self.text(first) == "%extend" {
            self.symbol(name);
        } else {
            self.define(name, Kind::Rule, [first, arrow, end])
        }
        self.head(name, arrow);
        self.alternatives(arrow, end);
    }

    fn alternatives(&mut self, mut at: usize, end: usize) {
        let mut depth = 0;
        while at < end {
            let (text, before) = (self.text(at), self.text(at - 1));
            match text {
                "{" | "[" => at = self.code(at, self.after_brackets(at, |at| at >= end)) - 1,
                "(" if self.binds_tuple(at, end) => {
                    let close = self.after_brackets(at, |at| at >= end);
                    (at..close)
                        .filter(|&at| self.is(at, Class::Word))
                        .collect::<Vec<_>>()
                        .into_iter()
                        .for_each(|at| self.mark(at, Class::Binding));
                    at = close - 1;
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                "->" | "|" if depth <= 0 => self.index.leads.push(self.span(at, at + 1)),
                "mut" => self.mark(at, Class::Keyword),
                _ if self.is(at, Class::Word) && self.text(at + 1) == ":" => {
                    self.mark(at, Class::Binding)
                }
                _ if self.is(at, Class::Word) && before == "=>" => self.mark(at, Class::Type),
                _ if before == "=" => {}
                _ => drop(self.symbol(at)),
            }
            at += 1;
        }
    }

    fn binds_tuple(&self, open: usize, end: usize) -> bool {
        self.text(self.after_brackets(open, |at| at >= end.min(open + LONGEST_HEAD))) == ":"
    }
}
