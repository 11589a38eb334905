//! The reader for the `.l` files of grmtools' lexer.

use pest::Parser;

use crate::base::diagnostic::{Diagnostic, Diagnostics, Span, Spanned};
use crate::base::phrase::closest;
use crate::base::source::Source;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/lrlex/lrlex.pest"]
struct LrlexParser;

#[derive(Default)]
pub struct Lexer {
    /// The flags of the regex crate that hold for every pattern.
    pub flags: String,
    /// `INITIAL` first. Each has its name, and whether it is exclusive.
    pub states: Vec<(String, bool)>,
    pub rules: Vec<LexerRule>,
    pub comments: Vec<Span>,
}

pub struct LexerRule {
    pub span: Span,
    /// The states in which it matches.
    pub states: Vec<usize>,
    /// In the regex crate's spelling.
    pub pattern: String,
    pub change: Option<Change>,
    /// `None` for text that is skipped.
    pub name: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Push(usize),
    Pop,
    Replace(usize),
}

/// Reads the source's file of this index.
pub fn read(source: &Source, file: usize, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let whole = source.files[file].span;
    let pairs = LrlexParser::parse(Rule::file, source.slice(whole)).ok()?.next()?.into_inner();
    let mut lexer = Lexer { states: vec![("INITIAL".to_owned(), false)], ..Lexer::default() };
    let (mut header, mut dividers) = ("", 0);
    for pair in pairs.filter(|pair| pair.as_rule() != Rule::EOI) {
        let text = pair.as_str().trim_end();
        let span = Span::new(0, text.len()).moved(whole.start + pair.as_span().start());
        let line = Spanned { value: text, span };
        match pair.as_rule() {
            Rule::header => header = text,
            Rule::declaration => _ = diagnostics.check(lexer.declare(&line)),
            _ if text.is_empty() => {}
            _ if text == "%%" => dividers += 1,
            // A pattern may start with `//` too.
            _ if text.starts_with("//")
                && (dividers == 0
                    || setting(header, "allow_wholeline_comments") == Some(true)
                    || split(text).is_none()) =>
            {
                lexer.comments.push(span);
            }
            _ if dividers != 1 => {
                let help =
                    "a lexer has its `%s` and `%x` lines, then `%%`, then its rules, and no code";
                return diagnostics.check(Err(Diagnostic::error("this stands outside the rules")
                    .at(span)
                    .help(help)));
            }
            _ => {
                let is_posix = setting(header, "posix_escapes") == Some(true);
                diagnostics
                    .check(source.require_decoded(span).and_then(|()| lexer.rule(&line, is_posix)));
            }
        }
    }
    if dividers == 0 {
        diagnostics.error(
            Span::new(whole.end, whole.end),
            "the file has no `%%`",
            "a lexer's rules come after a line with `%%`",
        );
    }
    let flags = [
        ("case_insensitive", 'i', false),
        ("dot_matches_new_line", 's', true),
        ("multi_line", 'm', true),
        ("swap_greed", 'U', false),
        ("ignore_whitespace", 'x', false),
    ];
    lexer.flags = flags
        .into_iter()
        .filter(|flag| setting(header, flag.0).unwrap_or(flag.2))
        .map(|flag| flag.1)
        .collect();
    lexer.flags += if setting(header, "unicode") == Some(false) { "-u" } else { "" };
    Some(lexer).filter(|_| !diagnostics.has_errors())
}

/// `name` or `!name` in `%grmtools { }`.
fn setting(header: &str, name: &str) -> Option<bool> {
    let mut entries = header.split(['{', ',', '}']).map(str::trim);
    entries
        .find(|entry| entry.trim_start_matches('!').trim().eq_ignore_ascii_case(name))
        .map(|entry| !entry.starts_with('!'))
}

/// A rule's states and pattern, its change of state, and its name.
fn split(line: &str) -> Option<(&str, Option<&str>, &str)> {
    let (front, last) = line.rsplit_once([' ', '\t'])?;
    let (change, name) = match last.strip_prefix('<') {
        Some(rest) => rest.split_once('>').map(|(change, name)| (Some(change), name))?,
        None => (None, last),
    };
    let is_quoted =
        |quote: char| name.len() > 1 && name.starts_with(quote) && name.ends_with(quote);
    let name = if name == ";" {
        ""
    } else {
        (is_quoted('"') || is_quoted('\'')).then(|| &name[1..name.len() - 1])?
    };
    // A last blank that is escaped belongs to the pattern.
    let trimmed = front.trim_end_matches([' ', '\t']);
    let is_escaped = trimmed.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    Some((&line[..trimmed.len() + usize::from(is_escaped)], change, name))
}

impl Lexer {
    fn declare(&mut self, line: &Spanned<&str>) -> Result<(), Diagnostic> {
        let kind = line.value[1..].chars().next().map(|letter| letter.to_ascii_lowercase());
        let names: Vec<&str> = line.value.split_whitespace().skip(1).collect();
        if !matches!(kind, Some('s' | 'x')) || names.is_empty() {
            let help = "a lexer declares only its start states, as in `%x COMMENT` or `%s TAG`";
            return Err(Diagnostic::error("there is no such declaration").at(line.span).help(help));
        }
        for name in names {
            if self.states.iter().any(|state| state.0 == name) {
                return Err(Diagnostic::error(format!("the state `{name}` is declared twice"))
                    .at(line.span)
                    .help("remove one"));
            }
            self.states.push((name.to_owned(), kind == Some('x')));
        }
        Ok(())
    }

    fn state(&self, name: &str, span: Span) -> Result<usize, Diagnostic> {
        let names = || self.states.iter().map(|state| state.0.as_str());
        names().position(|known| known == name.trim()).ok_or_else(|| {
            let help = closest(name, names())
                .map_or(format!("declare it with `%x {name}`"), |meant| {
                    format!("did you mean `{meant}`?")
                });
            Diagnostic::error(format!("there is no start state `{name}`")).at(span).help(help)
        })
    }

    fn rule(
        &mut self,
        &Spanned { value: line, span }: &Spanned<&str>,
        is_posix: bool,
    ) -> Result<(), Diagnostic> {
        let fault = |message: &str, help: &str| Diagnostic::error(message).at(span).help(help);
        let form =
            "write a pattern at the start of the line, a space, and `\"NAME\"`, or `;` to skip it";
        let (front, change, name) = split(line)
            .filter(|_| !line.starts_with(char::is_whitespace))
            .ok_or_else(|| fault("this is no rule", form))?;
        let (states, pattern) = match front.strip_prefix('<').map(|rest| rest.split_once('>')) {
            Some(Some((names, pattern))) => (
                names.split(',').map(|name| self.state(name, span)).collect::<Result<_, _>>()?,
                pattern,
            ),
            Some(None) => {
                return Err(fault(
                    "this `<` is never closed",
                    "it begins a list of start states; the sign itself is `\\<`",
                ));
            }
            None => {
                ((0..self.states.len()).filter(|&state| !self.states[state].1).collect(), front)
            }
        };
        let change = change.map(|change| match change.split_at_checked(1) {
            Some(("+", name)) => self.state(name, span).map(Change::Push),
            Some(("-", name)) => self.state(name, span).map(|_| Change::Pop),
            _ => self.state(change, span).map(Change::Replace),
        });
        if let Some(first) = self.rules.iter().find(|rule| rule.name.as_deref() == Some(name)) {
            return Err(fault(&format!("two rules make `{name}`"), "join their patterns with `|`")
                .label(first.span, "the other one"));
        }
        let name = Some(name.to_owned()).filter(|name| !name.is_empty());
        self.rules.push(LexerRule {
            span,
            states,
            pattern: unescaped(pattern, is_posix),
            change: change.transpose()?,
            name,
        });
        Ok(())
    }
}

/// As in Lex, a backslash before a character with no other meaning is dropped.
fn unescaped(pattern: &str, is_posix: bool) -> String {
    let (mut text, mut rest) = (String::new(), pattern);
    while let Some((before, after)) = rest.split_once('\\') {
        let Some(next) = after.chars().next() else { break };
        text += before;
        match next {
            'b' if is_posix => text += r"\x08",
            _ if regex_syntax::is_meta_character(next)
                || next.is_ascii_digit()
                || "abfnrtvpPdDsSwWAzxuU".contains(next) =>
            {
                text.extend(['\\', next])
            }
            _ => text.push(next),
        }
        rest = &after[next.len_utf8()..];
    }
    text + rest
}
