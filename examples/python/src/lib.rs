//! A parser of Python 3.13, from `grammar/python.lr`. It takes what CPython's `ast.parse` does.

pub mod ast;
mod build;
pub mod print;
pub mod source;

mod parser {
    include!(concat!(env!("OUT_DIR"), "/python.rs"));
}

use std::ops::Range;

pub use bumpalo::Bump;

use build::Builder;
use parser::ParseError;

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub span: Range<usize>,
    pub message: String,
    /// Another place to show, with its words.
    pub label: Option<(Range<usize>, &'static str)>,
    /// How the text was changed so that parsing could go on.
    pub repairs: Vec<String>,
}

impl Fault {
    fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), label: None, repairs: Vec::new() }
    }

    fn of(error: &ParseError, text: &str) -> Self {
        let (span, opener) = (error.span(), error.opener());
        let fault = match opener.clone().filter(|opener| opener.start < span.start) {
            // Within brackets a line ends only if they are never closed, and that is the news.
            Some(opener)
                if text[span.clone()].trim().is_empty()
                    && ["(", "[", "{"].contains(&&text[opener.clone()]) =>
            {
                let message = format!("this `{}` is never closed", &text[opener.clone()]);
                Self {
                    label: Some((span, "the statement seems to end here")),
                    ..Self::new(opener, message)
                }
            }
            opener => Self {
                label: opener.map(|opener| (opener, "opened here")),
                ..Self::new(span, error.message())
            },
        };
        Self { repairs: error.repairs().iter().map(ToString::to_string).collect(), ..fault }
    }
}

/// The module's statements, or the fault that comes first.
pub fn parse<'a>(arena: &'a Bump, text: &'a str) -> Result<ast::Block<'a>, Fault> {
    check_whole(text)?;
    let mut builder = Builder::new(arena, text);
    let module = parser::parse_module(&mut builder, text).map_err(|error| Fault::of(&error, text));
    let faults = builder.faults.into_inner().into_iter().chain(module.clone().err());
    faults.min_by_key(|fault| fault.span.start).map_or(module, Err)
}

/// Every fault in the order of the text, and the statements as they are once repaired.
pub fn recover<'a>(arena: &'a Bump, text: &'a str) -> (Option<ast::Block<'a>>, Vec<Fault>) {
    if let Err(fault) = check_whole(text) {
        return (None, vec![fault]);
    }
    let mut builder = Builder::new(arena, text);
    let (module, errors) = parser::recover_module(&mut builder, text);
    let mut faults: Vec<Fault> = errors.iter().map(|error| Fault::of(error, text)).collect();
    // What a repair has changed may fail a check for that reason alone.
    let is_news = |fault: &Fault| {
        let next = errors.partition_point(|error| error.span().start < fault.span.start);
        errors.get(next).is_none_or(|error| error.span().start > fault.span.end)
    };
    faults.extend(builder.faults.into_inner().into_iter().filter(is_news));
    faults.sort_by_key(|fault| fault.span.start);
    (module, faults)
}

fn check_whole(text: &str) -> Result<(), Fault> {
    match text.find('\0') {
        _ if u32::try_from(text.len()).is_err() => {
            Err(Fault::new(0..0, "the file is longer than 4 GiB"))
        }
        Some(at) => Err(Fault::new(at..at + 1, "a file of Python cannot hold a NUL")),
        None => Ok(()),
    }
}
