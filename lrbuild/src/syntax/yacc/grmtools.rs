//! What a grmtools file holds beyond what decides its tables.

use pest::Parser;

use super::derived::Rule;
use super::derived::YaccParser;
use super::reader::{Pair, name};
use super::shows_grmtools;
use super::spelling::unquote;
use crate::base::diagnostic::Span;
use crate::base::source::Source;
use crate::syntax::tree::Name;

#[derive(Default)]
pub struct Extras {
    /// Whether the file shows whose it is.
    pub is_marked: bool,
    /// Each with its `%`, and its arguments without their quotes.
    pub directives: Vec<(Name, Vec<String>)>,
    /// Each rule's name, and its type.
    pub types: Vec<(String, String)>,
    pub epilogue: Option<Span>,
    pub comments: Vec<Span>,
}

/// Empty for a file that cannot be read.
pub fn read(source: &Source) -> Extras {
    let parse = |start: Rule, text| {
        YaccParser::parse(start, text).into_iter().flatten().flat_map(Pair::into_inner)
    };
    let mut extras = Extras::default();
    for pair in parse(Rule::file, &source.text) {
        let parts: Vec<Pair<'_>> = pair.clone().into_inner().collect();
        extras.is_marked |= parts.iter().any(shows_grmtools);
        match (pair.as_rule(), &parts[..]) {
            (Rule::epilogue, _) => extras.epilogue = Some(pair.as_span().into()),
            (Rule::declaration, [directive, arguments @ ..]) => {
                let text = |part: &Pair<'_>| match part.as_rule() {
                    Rule::string | Rule::character => unquote(part.as_str()),
                    _ => part.as_str().to_owned(),
                };
                extras.directives.push((name(directive), arguments.iter().map(text).collect()));
            }
            (Rule::rule, [head, result, ..]) if result.as_rule() == Rule::result => {
                extras.types.push((head.as_str().to_owned(), result.as_str()[2..].to_owned()));
            }
            _ => {}
        }
    }
    let end = extras.epilogue.map_or(source.text.len(), |epilogue| epilogue.start);
    let comments =
        parse(Rule::comments, &source.text[..end]).filter(|pair| pair.as_rule() == Rule::found);
    extras.comments = comments.map(|pair| pair.as_span().into()).collect();
    extras
}

impl Extras {
    pub fn all(&self, directive: &'static str) -> impl Iterator<Item = (Span, &[String])> {
        let named = self.directives.iter().filter(move |(name, _)| name.value == directive);
        named.map(|(name, arguments)| (name.span, &arguments[..]))
    }

    /// The first argument of the first such directive.
    pub fn first(&self, directive: &'static str) -> Option<&str> {
        self.all(directive).next()?.1.first().map(String::as_str)
    }
}
