//! The order of parameters and of arguments. The grammar reads each as a plain list.

use bumpalo::collections::Vec;

use super::Builder;
use crate::ast::{Arg, E, ExprKind, Keyword, Parameters, Span};

#[derive(Clone, Copy)]
pub enum Parameter<'a> {
    Plain(Arg<'a>, Option<E<'a>>),
    Slash(Span),
    Star(Option<Arg<'a>>, Span),
    Stars(Arg<'a>),
}

#[derive(Clone, Copy)]
pub enum Argument<'a> {
    Positional(E<'a>),
    Keyword(Keyword<'a>),
}

impl<'a> Builder<'a> {
    pub fn parameters(&self, all: &[Parameter<'a>]) -> &'a Parameters<'a> {
        let (mut sorted, mut run) =
            (Parameters::default(), Vec::with_capacity_in(all.len(), self.arena));
        let (mut has_star, mut has_default) = (false, false);
        for (at, &parameter) in all.iter().enumerate() {
            let mut end_run =
                || std::mem::replace(&mut run, Vec::new_in(self.arena)).into_bump_slice();
            match parameter {
                Parameter::Plain(Arg { span, .. }, _)
                | Parameter::Slash(span)
                | Parameter::Star(_, span)
                | Parameter::Stars(Arg { span, .. })
                    if sorted.kwarg.is_some() =>
                {
                    self.refuse(span, "no parameter can follow the one with `**`")
                }
                Parameter::Plain(arg, default) => {
                    if has_default && default.is_none() && !has_star {
                        self.refuse(
                            arg.span,
                            "a parameter without a default cannot follow one with a default",
                        );
                    }
                    has_default |= default.is_some();
                    run.push((arg, default));
                }
                Parameter::Slash(span)
                    if at == 0 || has_star || !sorted.positional_only.is_empty() =>
                {
                    self.refuse(span, "`/` stands once, after a parameter and before any `*`");
                }
                Parameter::Slash(_) => sorted.positional_only = end_run(),
                Parameter::Star(_, span) if has_star => {
                    self.refuse(span, "there can be only one `*`")
                }
                Parameter::Star(arg, span) => {
                    if arg.is_none() && !matches!(all.get(at + 1), Some(Parameter::Plain(..))) {
                        self.refuse(span, "a named parameter must follow a bare `*`");
                    }
                    (has_star, sorted.vararg, sorted.plain) = (true, arg, end_run());
                }
                Parameter::Stars(arg) => sorted.kwarg = Some(arg),
            }
        }
        *if has_star { &mut sorted.keyword_only } else { &mut sorted.plain } =
            run.into_bump_slice();
        self.keep(sorted)
    }

    #[inline]
    pub fn arguments(&self, all: &[Argument<'a>]) -> (&'a [E<'a>], &'a [Keyword<'a>]) {
        if let [Argument::Positional(only)] = *all {
            return (self.keep([only]), &[]);
        }
        let mut positional = Vec::with_capacity_in(all.len(), self.arena);
        let (mut keywords, mut has_unpacked) = (Vec::new_in(self.arena), false);
        for &argument in all {
            match argument {
                Argument::Keyword(keyword) => {
                    has_unpacked |= keyword.name.is_none();
                    keywords.push(keyword);
                }
                Argument::Positional(it) => {
                    if has_unpacked
                        || !keywords.is_empty() && !matches!(it.kind, ExprKind::Starred(_))
                    {
                        self.refuse(
                            it.span,
                            "a positional argument cannot follow a keyword or `**`",
                        );
                    }
                    positional.push(it);
                }
            }
        }
        (positional.into_bump_slice(), keywords.into_bump_slice())
    }
}
