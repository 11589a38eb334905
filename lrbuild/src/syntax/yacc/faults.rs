//! Says why a Yacc file could not be read to its end.

use pest::Parser;

use super::derived::Rule;
use super::derived::YaccParser;
use super::reader::Pair;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::phrase::{excerpt, look_alike};
use crate::base::source::Source;
use crate::syntax::expectation::stray_character;

pub fn check_whole(parts: &[Pair<'_>], source: &Source) -> Result<(), Diagnostic> {
    let in_rules = parts.iter().any(|part| part.as_rule() == Rule::divider);
    let unread = parts.iter().find(|part| part.as_rule() == Rule::unread);
    let (start, rest) = unread.map_or((0, ""), |part| (part.as_span().start(), part.as_str()));
    let Some(first) = rest.chars().next() else {
        let help = "a Yacc file has its declarations, then `%%`, then its rules";
        let end = source.text.trim_end().len();
        let missing = Diagnostic::error("the file has no `%%`").at(Span::new(end, end)).help(help);
        return if in_rules { Ok(()) } else { Err(missing) };
    };
    source.require_decoded(Span::new(start, start + first.len_utf8()))?;
    if !first.is_ascii() || look_alike(first).is_some() {
        return Err(stray_character(first, start));
    }
    let unclosed = [("%{", "%}"), ("/*", "*/"), ("{", "}"), ("\"", "\""), ("'", "'"), ("<", ">")];
    if let Some((open, close)) = unclosed.into_iter().find(|(open, _)| rest.starts_with(open))
        && YaccParser::parse(Rule::closed, rest).is_err()
    {
        return Err(Diagnostic::error(format!("this `{open}` is never closed"))
            .at(Span::new(start, start + open.len()))
            .help(format!("add the matching `{close}`")));
    }
    let word = rest.split(char::is_whitespace).next().unwrap_or(rest);
    let help = match first {
        '{' if !in_rules => "code before the rules stands in `%{ ... %}`, or after `%code`",
        _ if !in_rules => "expected a `%` declaration, or the `%%` that comes before the rules",
        '%' => "a rule holds `%prec SYMBOL` or `%empty`; a declaration among rules ends with `;`",
        _ => "expected a symbol, an action, `|`, `;` or a rule, which starts `name:`",
    };
    let span = Span::new(start, start + word.len());
    Err(Diagnostic::error(format!("unexpected {}", excerpt(word))).at(span).help(help))
}
