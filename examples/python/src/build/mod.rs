//! What the grammar's actions call. A check that fails notes its fault, and the parse goes on.

mod numbers;
mod signatures;
mod strings;
mod targets;

use std::cell::{Cell, RefCell};
use std::ops::Range;

use bumpalo::Bump;
use unicode_normalization::UnicodeNormalization;

use crate::Fault;
use crate::ast::{
    Block, Connective, Context, E, Expr, ExprKind, Handler, P, Pattern, PatternKind, S, Span, Stmt,
    StmtKind, Try,
};
pub use signatures::{Argument, Parameter};
pub use strings::{Field, Piece};

pub struct Builder<'a> {
    arena: &'a Bump,
    text: &'a str,
    is_ascii: bool,
    pub faults: RefCell<Vec<Fault>>,
}

impl<'a> Builder<'a> {
    pub fn new(arena: &'a Bump, text: &'a str) -> Self {
        Self { arena, text, is_ascii: text.is_ascii(), faults: RefCell::default() }
    }

    #[cold]
    fn refuse(&self, span: impl Into<Span>, message: impl Into<String>) {
        self.faults.borrow_mut().push(Fault::new(span.into().range(), message));
    }

    #[inline]
    pub fn keep<T>(&self, value: T) -> &'a T {
        self.arena.alloc(value)
    }

    #[inline]
    pub fn list<T: Copy>(&self, items: Vec<T>) -> &'a [T] {
        if items.is_empty() { &[] } else { self.arena.alloc_slice_copy(&items) }
    }

    #[inline]
    pub fn expr(&self, kind: ExprKind<'a>, span: impl Into<Span>) -> E<'a> {
        self.keep(Expr { span: span.into(), context: Cell::new(Context::Load), kind })
    }

    #[inline]
    pub fn statement(&self, kind: StmtKind<'a>, span: Range<usize>) -> S<'a> {
        self.keep(Stmt { span: span.into(), kind })
    }

    pub fn pattern(&self, kind: PatternKind<'a>, span: Range<usize>) -> P<'a> {
        self.keep(Pattern { span: span.into(), kind })
    }

    /// Names that are equal in the normal form NFKC are one name.
    #[inline]
    pub fn name(&self, name: &'a str) -> &'a str {
        if self.is_ascii || name.is_ascii() { name } else { self.normalised(name) }
    }

    #[cold]
    fn normalised(&self, name: &str) -> &'a str {
        self.arena.alloc_str(&name.nfkc().collect::<String>())
    }

    pub fn path(&self, parts: &[&'a str]) -> &'a str {
        if let [only] = parts { only } else { self.arena.alloc_str(&parts.join(".")) }
    }

    /// `and` binds tighter than `or`, and a run of either is one node.
    pub fn logic(&self, first: E<'a>, rest: &[(Connective, E<'a>)]) -> E<'a> {
        let join = |connective: Connective, all: &[E<'a>]| match all {
            [first, .., last] => {
                let span = Span { start: first.span.start, end: last.span.end };
                self.expr(ExprKind::BoolOp(connective, self.arena.alloc_slice_copy(all)), span)
            }
            _ => all[0],
        };
        let (mut all, mut run) = (bumpalo::vec![in self.arena; first], 0);
        for (connective, operand) in
            rest.iter().map(|next| (next.0, Some(next.1))).chain([(Connective::Or, None)])
        {
            if connective == Connective::Or {
                all[run] = join(Connective::And, &all[run..]);
                run += 1;
                all.truncate(run);
            }
            all.extend(operand);
        }
        join(Connective::Or, &all)
    }

    pub fn attempt(
        &self,
        body: Block<'a>,
        handlers: Vec<(bool, Handler<'a>)>,
        orelse: Block<'a>,
        finalbody: Block<'a>,
    ) -> StmtKind<'a> {
        let is_star = handlers.first().is_some_and(|first| first.0);
        if let Some((_, other)) = handlers.iter().find(|other| other.0 != is_star) {
            let start = other.span.range().start;
            self.refuse(start..start, "one `try` cannot have both `except` and `except*`");
        }
        let handlers =
            self.arena.alloc_slice_fill_iter(handlers.into_iter().map(|handler| handler.1));
        StmtKind::Try(self.keep(Try { is_star, body, handlers, orelse, finalbody }))
    }

    pub fn capture(&self, name: &'a str, span: Range<usize>) -> &'a str {
        if name == "_" && !span.is_empty() {
            self.refuse(span, "`_` captures nothing, so it cannot stand here");
        }
        name
    }

    pub fn class_pattern(&self, class: E<'a>, all: &[(Option<&'a str>, P<'a>)]) -> PatternKind<'a> {
        if let Some(pair) = all.windows(2).find(|pair| pair[0].0.is_some() && pair[1].0.is_none()) {
            self.refuse(pair[1].1.span, "a positional pattern cannot follow one with a keyword");
        }
        PatternKind::Class(class, self.arena.alloc_slice_copy(all))
    }
}
