//! Prints the tree of a `.lr` file.
//!
//! It writes a line for each declaration and alternative, and leaves the layout to the formatter.
//! The formatter changes only white space, so each piece of the text can be found again afterwards.

use std::fmt::{self, Write};

use super::tree::{
    Action, Alternative, Comment, Condition, Context, Declaration, Definition, Entry, File,
    ModeChange, Rule, Symbol, Token,
};
use crate::base::diagnostic::{Diagnostics, Span};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::format::format;
use crate::syntax::tree::Quoted;

/// The formatter leaves comments as they are, so remarks are wrapped here, at its width.
const WIDTH: usize = 100;

#[derive(Default)]
pub struct Printed {
    pub text: String,
    /// Each piece is an offset in the text, with the place in the original that it stands for.
    pub pieces: Vec<(usize, Span)>,
}

/// A text that the formatter cannot read is returned as it was written. Reading it as a grammar
/// then reports the fault, at its place in the original.
pub fn print(file: &File, limits: &Limits) -> Printed {
    let mut printer = Printer::default();
    if file.is_wrapped {
        printer.out.text += "grammar! {\n\n";
    }
    printer.entries(&file.entries, "");
    if file.is_wrapped {
        printer.blank_line();
        printer.out.text += "}\n";
    }
    let mut printed = printer.out;
    let source = Source::decode("", printed.text.as_bytes());
    if let Some(formatted) = format(&source, limits, &mut Diagnostics::default()) {
        move_pieces(&mut printed.pieces, &printed.text, &formatted);
        printed.text = formatted;
    }
    printed
}

/// Moves each piece from `before` to `after`, which differ only in white space.
fn move_pieces(pieces: &mut [(usize, Span)], before: &str, after: &str) {
    fn visible(text: &str) -> impl Iterator<Item = usize> {
        // Rust counts the two marks of direction as white space.
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200E}' | '\u{200F}');
        text.char_indices().filter(move |one| !is_blank(one.1)).map(|one| one.0)
    }
    let mut offsets = visible(before).zip(visible(after)).peekable();
    for (start, _) in pieces {
        while offsets.next_if(|pair| pair.0 < *start).is_some() {}
        *start = offsets.peek().map_or(after.len(), |pair| pair.1);
    }
}

#[derive(Default)]
struct Printer {
    out: Printed,
    /// The last line ends in a line comment, which would swallow another comment.
    ends_in_line_comment: bool,
}

impl Printer {
    fn entries(&mut self, entries: &[Entry], indent: &str) {
        for entry in entries {
            match entry {
                Entry::BlankLine => self.blank_line(),
                Entry::Comment(comment) => self.comment(comment, indent),
                Entry::Declaration(declaration, span) => {
                    self.put(format_args!("{indent}{declaration}"), *span);
                    self.end_line();
                }
                Entry::Mode(name, entries) => {
                    self.put(format_args!("%mode {} {{", name.value), name.span);
                    self.end_line();
                    self.entries(entries, "    ");
                    self.put('}', name.span);
                    self.end_line();
                }
                Entry::Rule(rule) => self.rule(rule),
            }
        }
    }

    fn rule(&mut self, rule: &Rule) {
        let Rule { attributes, is_start, is_inline, name, parameters, ty, alternatives, span } =
            rule;
        let mut head = spaced(attributes);
        head += if *is_start { "pub " } else { "" };
        head += if *is_inline { "%inline " } else { "" };
        head += &format!("{name}{}", angled(parameters));
        head.extend(ty.iter().map(|ty| format!(": {}", enclosed(ty))));
        self.put(head, *span);
        self.end_line();
        for (index, alternative) in alternatives.iter().enumerate() {
            self.alternative(if index == 0 { "->" } else { " |" }, alternative);
        }
        self.out.text += "     ;";
        self.end_line();
    }

    fn alternative(&mut self, sign: &str, alternative: &Alternative) {
        let Alternative { comments, attributes, items, precedence, dprec, condition, action, span } =
            alternative;
        comments.iter().for_each(|comment| self.comment(comment, "    "));
        self.put(format_args!("    {sign}"), *span);
        attributes.iter().for_each(|attribute| self.put(format_args!(" {attribute}"), *span));
        for item in items {
            let binding = item.binding.as_ref().map_or(String::new(), |name| format!("{name}:"));
            self.put(format_args!(" {binding}{}", item.symbol), item.span);
        }
        if items.is_empty() {
            self.put(" %empty", *span);
        }
        if let Some(symbol) = precedence {
            self.put(format_args!(" %prec {}", symbol.value), symbol.span);
        }
        if let Some(rank) = dprec {
            self.put(format_args!(" %dprec {rank}"), *span);
        }
        if let Some(Condition { parameter, is_equal, literal }) = condition {
            let operator = if *is_equal { "==" } else { "!=" };
            self.put(format_args!(" %if {parameter} {operator} {}", Quoted(literal)), *span);
        }
        if let Some(Action::Block(block, span)) = action {
            self.put(format_args!(" => {block}"), *span);
        }
        self.end_line();
        // The formatter keeps a comment with the alternative above it if it is indented further.
        if let Some(Action::Foreign(code)) = action {
            self.commented_out(&without_margin(code), "        ");
        }
    }

    fn comment(&mut self, comment: &Comment, indent: &str) {
        let text = &mut self.out.text;
        let follows_code =
            !self.ends_in_line_comment && !text.is_empty() && !text.ends_with("\n\n");
        match comment {
            Comment::Kept { text: kept, is_trailing: true } if follows_code => {
                text.pop();
                text.extend([" ", kept, "\n"]);
            }
            Comment::Kept { text: kept, .. } => text.extend([indent, kept, "\n"]),
            Comment::Remark(remark) => {
                self.commented_out(&wrapped(remark, WIDTH - indent.len() - "// ".len()), indent)
            }
            Comment::Code(code) => self.commented_out(code, indent),
        }
        self.ends_in_line_comment =
            !matches!(comment, Comment::Kept { text, .. } if text.starts_with("/*"));
    }

    fn commented_out(&mut self, text: &str, indent: &str) {
        for line in text.lines() {
            self.out.text.extend([format!("{indent}// {line}").trim_end(), "\n"]);
            self.ends_in_line_comment = true;
        }
    }

    /// Writes a piece of text that stands for `span` in the original.
    fn put(&mut self, text: impl fmt::Display, span: Span) {
        self.out.pieces.push((self.out.text.len(), span));
        self.out.text += &text.to_string();
    }

    fn end_line(&mut self) {
        self.out.text.push('\n');
        self.ends_in_line_comment = false;
    }

    fn blank_line(&mut self) {
        if !self.out.text.is_empty() && !self.out.text.ends_with("\n\n") {
            self.end_line();
        }
    }
}

impl fmt::Display for Declaration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Use(item) => return f.write_str(item),
            Self::Algorithm(algorithm) => write!(f, "%algorithm {}", algorithm.keyword()),
            Self::Glr => f.write_str("%glr"),
            Self::Recover => f.write_str("%recover"),
            Self::Tree => f.write_str("%tree"),
            Self::ExpectShiftReduce(count) => write!(f, "%expect {count}"),
            Self::ExpectReduceReduce(count) => write!(f, "%expect_rr {count}"),
            Self::Context(Context { generics, name, ty }) => {
                write!(f, "%context{} {name}: {}", angled(generics), enclosed(ty))
            }
            Self::Error(ty) => write!(f, "%error {}", enclosed(ty)),
            Self::Extern(ty) => write!(f, "%extern {}", enclosed(ty)),
            Self::End(name) => write!(f, "%end {name}"),
            Self::Token(token) => token.fmt(f),
            Self::Skip(matcher, change) => write!(f, "%skip {matcher}{}", mode_change(change)),
            Self::Soft(token) => write!(f, "%soft {token}"),
            Self::NoCase(token) => write!(f, "%nocase {token}"),
            Self::Precedence(associativity, symbols) => {
                write!(f, "{} {}", associativity.directive(), joined(symbols, " "))
            }
            Self::Prefer(symbols) => write!(f, "%prefer {}", joined(symbols, " ")),
            Self::PreferInOrder(symbols) => write!(f, "%prefer {}", joined(symbols, " > ")),
        }?;
        f.write_char(';')
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}%token {}", spaced(&self.attributes), self.name)?;
        self.display.iter().try_for_each(|display| write!(f, " {}", Quoted(display)))?;
        self.ty.iter().try_for_each(|ty| write!(f, ": {}", enclosed(ty)))?;
        match &self.definition {
            Some(Definition::Matcher(matcher)) => write!(f, " = {matcher}")?,
            Some(Definition::Pattern { pattern, value }) => {
                write!(f, " = {pattern}")?;
                value.iter().try_for_each(|value| write!(f, " => {{ {value} }}"))?;
            }
            None => {}
        }
        f.write_str(&mode_change(&self.mode_change))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name, arguments) => write!(f, "{name}{}", angled(arguments)),
            Self::Matcher(matcher) => matcher.fmt(f),
            Self::Group(sequences) => {
                let sequences: Vec<String> = sequences.iter().map(|one| joined(one, " ")).collect();
                write!(f, "({})", sequences.join(" | "))
            }
            // Two operators in a row would be read as one, such as `**`.
            Self::Repeat(inner, operator) if matches!(**inner, Self::Repeat(..)) => {
                write!(f, "({inner}){operator}")
            }
            Self::Repeat(inner, operator) => write!(f, "{inner}{operator}"),
            Self::Start => f.write_str("@start"),
            Self::End => f.write_str("@end"),
            Self::Span => f.write_str("@span"),
            Self::Input => f.write_str("@input"),
        }
    }
}

/// A bare `->` would end a type, so one such as `fn() -> u8` is put in brackets.
fn enclosed(ty: &str) -> String {
    if ty.contains("->") { format!("({ty})") } else { ty.to_owned() }
}

fn mode_change(change: &Option<ModeChange>) -> String {
    match change {
        Some(ModeChange::Push(mode)) => format!(" %push {mode}"),
        Some(ModeChange::Pop) => " %pop".to_owned(),
        None => String::new(),
    }
}

fn joined(parts: &[impl ToString], separator: &str) -> String {
    parts.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

/// Writes `<A, B>`, or nothing if there are no parts.
fn angled(parts: &[impl ToString]) -> String {
    if parts.is_empty() { String::new() } else { format!("<{}>", joined(parts, ", ")) }
}

/// Writes each attribute with a space after it.
fn spaced(attributes: &[String]) -> String {
    attributes.iter().flat_map(|attribute| [attribute, " "]).collect()
}

/// Fills lines of at most `width` characters with the words of `text`.
fn wrapped(text: &str, width: usize) -> String {
    let (mut lines, mut column) = (String::new(), 0);
    for word in text.split_whitespace() {
        let len = word.chars().count();
        if column > 0 {
            let fits = column + 1 + len <= width;
            lines.push(if fits { ' ' } else { '\n' });
            column = if fits { column + 1 } else { 0 };
        }
        lines += word;
        column += len;
    }
    lines
}

/// Removes the indentation that all the lines of `code` after its first have in common.
fn without_margin(code: &str) -> String {
    let code = code.replace('\t', "    ");
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let later = code.lines().skip(1).filter(|line| !line.trim().is_empty());
    let margin = later.map(indent).min().unwrap_or(0);
    code.lines().flat_map(|line| [&line[indent(line).min(margin)..], "\n"]).collect()
}

#[test]
fn a_piece_is_found_again_after_the_white_space_has_changed() {
    let mut pieces = [0, 1, 8, 12].map(|start| (start, Span::default()));
    move_pieces(&mut pieces, "S\n    -> é\n;", "S -> é;");
    assert_eq!(pieces.map(|piece| piece.0), [0, 2, 5, 7]);
}
