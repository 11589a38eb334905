// Describes the error that direct code has noticed in a text, by parsing it again with the tables
// and without the actions.

use super::SYNTAX_FIRST;
use super::direct::Failure;
use super::driver::Parser;
use super::error::ParseError;
use super::stack::Stack;
use super::text::Text;
use super::values::broken;

#[cold]
#[inline(never)]
pub fn explain(failure: Failure, start: usize, text: &str) -> ParseError {
    match failure {
        // A syntax error may come before the error of an action that it caused to run.
        Some((error, next)) if SYNTAX_FIRST => {
            first_error(start, text).filter(|first| first.0.span.start <= next).unwrap_or(error)
        }
        Some((error, _)) => error,
        None => first_error(start, text).unwrap_or_else(|| broken()),
    }
}

#[inline]
fn first_error(start: usize, text: &str) -> Option<ParseError> {
    Parser::new(Stack::new(start), text, ()).parse(&mut (), &mut Text::<false>::new(text)).err()
}
