//! What can be assigned to, or deleted. The grammar reads each as an expression.

use super::Builder;
use crate::ast::{Context, E, ExprKind, StmtKind};

impl<'a> Builder<'a> {
    #[inline]
    pub fn store(&self, target: E<'a>) -> E<'a> {
        match target.kind {
            ExprKind::Name(_) | ExprKind::Attribute { .. } | ExprKind::Subscript { .. } => {
                target.context.set(Context::Store)
            }
            _ => self.mark(vec![target], Context::Store),
        }
        target
    }

    /// For `+=` and the like, and for an annotation.
    pub fn single(&self, target: E<'a>) -> E<'a> {
        if matches!(target.kind, ExprKind::Tuple(_) | ExprKind::List(_) | ExprKind::Starred(_)) {
            self.refuse(
                target.span,
                format!("only a single target can stand here, and not {}", noun(target)),
            );
            return target;
        }
        self.store(target)
    }

    pub fn annotated(
        &self,
        start: usize,
        target: E<'a>,
        annotation: E<'a>,
        value: Option<E<'a>>,
    ) -> StmtKind<'a> {
        let is_simple =
            matches!(target.kind, ExprKind::Name(_)) && target.span.range().start == start;
        StmtKind::AnnAssign { target: self.single(target), annotation, value, is_simple }
    }

    pub fn delete(&self, targets: Vec<E<'a>>) -> StmtKind<'a> {
        self.mark(targets.clone(), Context::Del);
        StmtKind::Delete { targets: self.list(targets) }
    }

    fn mark(&self, mut pending: Vec<E<'a>>, context: Context) {
        while let Some(target) = pending.pop() {
            target.context.set(context);
            match target.kind {
                ExprKind::Name(_) | ExprKind::Attribute { .. } | ExprKind::Subscript { .. } => {}
                ExprKind::Tuple(parts) | ExprKind::List(parts) => pending.extend(parts),
                ExprKind::Starred(inner) if context == Context::Store => pending.push(inner),
                _ if context == Context::Del => {
                    self.refuse(target.span, format!("cannot delete {}", noun(target)))
                }
                _ => self.refuse(target.span, format!("cannot assign to {}", noun(target))),
            }
        }
    }
}

fn noun(expression: E<'_>) -> &'static str {
    match expression.kind {
        ExprKind::Call { .. } => "a call",
        ExprKind::Constant(_) | ExprKind::JoinedStr(_) => "a literal",
        ExprKind::Compare { .. } => "a comparison",
        ExprKind::Tuple(_) => "a tuple",
        ExprKind::List(_) => "a list",
        ExprKind::Starred(_) => "a starred expression",
        _ => "this expression",
    }
}
