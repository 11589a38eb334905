//! Writes a tree on one line, with the nodes and the fields of CPython's `ast`, in their order.
//! `tests/suite/cpython.py` writes CPython's own tree in the same way. Printing recurses.

use std::fmt::Write;

use crate::ast::*;

pub fn module(statements: Block<'_>) -> String {
    let mut out = String::new();
    statements.print(&mut out);
    out
}

trait Print {
    fn print(&self, out: &mut String);
}

macro_rules! node {
    ($out:ident, $name:expr $(, $field:expr)*) => {{
        $out.extend(["(", $name, " "]);
        $($field.print($out);)*
        $out.push_str(") ");
    }};
}

/// Each is a node with no fields.
macro_rules! bare {
    ($($ty:ty),*) => {$(
        impl Print for $ty {
            fn print(&self, out: &mut String) {
                node!(out, &format!("{self:?}"));
            }
        }
    )*};
}

bare!(Context, Connective, Operator, Unary, Relation);

/// One field of each item, as a list.
fn each<'a, T, F: Print>(
    items: impl IntoIterator<Item = &'a T>,
    field: impl Fn(&'a T) -> F,
) -> Vec<F>
where
    T: 'a,
{
    items.into_iter().map(field).collect()
}

impl<T: Print + ?Sized> Print for &T {
    fn print(&self, out: &mut String) {
        T::print(self, out);
    }
}

impl<T: Print> Print for [T] {
    fn print(&self, out: &mut String) {
        out.push_str("[ ");
        self.iter().for_each(|item| item.print(out));
        out.push_str("] ");
    }
}

impl<T: Print> Print for Option<T> {
    fn print(&self, out: &mut String) {
        match self {
            Some(value) => value.print(out),
            None => out.push_str("None "),
        }
    }
}

impl Print for str {
    fn print(&self, out: &mut String) {
        out.extend([self, " "]);
    }
}

impl Print for i64 {
    fn print(&self, out: &mut String) {
        self.to_string().print(out);
    }
}

impl Print for Constant<'_> {
    fn print(&self, out: &mut String) {
        let _ = match *self {
            Constant::None => write!(out, "None "),
            Constant::Bool(value) => write!(out, "{} ", if value { "True" } else { "False" }),
            Constant::Ellipsis => write!(out, "Ellipsis "),
            Constant::Int(value) => write!(out, "{value:#x} "),
            Constant::BigInt(digits, radix) => write!(out, "0x{} ", hexadecimal(digits, radix)),
            Constant::Float(value) => write!(out, "f{:016x} ", value.to_bits()),
            Constant::Imaginary(value) => write!(out, "j{:016x} ", value.to_bits()),
            Constant::Str(text) => write!(out, "\"{}\" ", text.as_bytes().escape_ascii()),
            Constant::Bytes(bytes) => write!(out, "b\"{}\" ", bytes.escape_ascii()),
        };
    }
}

fn hexadecimal(digits: &str, radix: u32) -> String {
    // The lowest first.
    let mut words: Vec<u32> = Vec::new();
    for digit in digits.chars().filter_map(|digit| digit.to_digit(radix)) {
        let carry = words.iter_mut().fold(u64::from(digit), |carry, word| {
            let sum = u64::from(*word) * u64::from(radix) + carry;
            *word = sum as u32;
            sum >> 32
        });
        words.extend((carry > 0).then_some(carry as u32));
    }
    words
        .iter()
        .rev()
        .map(|word| format!("{word:08x}"))
        .collect::<String>()
        .trim_start_matches('0')
        .to_owned()
}

impl Print for Stmt<'_> {
    fn print(&self, out: &mut String) {
        let with_async =
            |is_async: bool, name: &str| format!("{}{name}", if is_async { "Async" } else { "" });
        match self.kind {
            StmtKind::FunctionDef(it) => node!(
                out,
                &with_async(it.is_async, "FunctionDef"),
                it.name,
                it.args,
                it.body,
                it.decorator_list,
                it.returns,
                it.type_params
            ),
            StmtKind::ClassDef(it) => node!(
                out,
                "ClassDef",
                it.name,
                it.bases,
                it.keywords,
                it.body,
                it.decorator_list,
                it.type_params
            ),
            StmtKind::Return { value } => node!(out, "Return", value),
            StmtKind::Delete { targets } => node!(out, "Delete", targets),
            StmtKind::Assign { targets, value } => node!(out, "Assign", targets, value),
            StmtKind::TypeAlias { name, type_params, value } => {
                node!(out, "TypeAlias", name, type_params, value)
            }
            StmtKind::AugAssign { target, op, value } => node!(out, "AugAssign", target, op, value),
            StmtKind::AnnAssign { target, annotation, value, is_simple } => {
                node!(out, "AnnAssign", target, annotation, value, i64::from(is_simple))
            }
            StmtKind::For { is_async, target, iter, body, orelse } => {
                node!(out, &with_async(is_async, "For"), target, iter, body, orelse)
            }
            StmtKind::While { test, body, orelse } => node!(out, "While", test, body, orelse),
            StmtKind::If { test, body, orelse } => node!(out, "If", test, body, orelse),
            StmtKind::With { is_async, items, body } => {
                node!(out, &with_async(is_async, "With"), items, body)
            }
            StmtKind::Match { subject, cases } => node!(out, "Match", subject, cases),
            StmtKind::Raise { exc, cause } => node!(out, "Raise", exc, cause),
            StmtKind::Try(it) => node!(
                out,
                if it.is_star { "TryStar" } else { "Try" },
                it.body,
                it.handlers,
                it.orelse,
                it.finalbody
            ),
            StmtKind::Assert { test, msg } => node!(out, "Assert", test, msg),
            StmtKind::Import { names } => node!(out, "Import", names),
            StmtKind::ImportFrom { module, names, level } => {
                node!(out, "ImportFrom", module, names, level as i64)
            }
            StmtKind::Global { names } => node!(out, "Global", names),
            StmtKind::Nonlocal { names } => node!(out, "Nonlocal", names),
            StmtKind::Expr { value } => node!(out, "Expr", value),
            StmtKind::Pass | StmtKind::Break | StmtKind::Continue => {
                node!(out, &format!("{:?}", self.kind))
            }
        }
    }
}

impl Print for Expr<'_> {
    fn print(&self, out: &mut String) {
        let context = self.context.get();
        match self.kind {
            ExprKind::BoolOp(op, values) => node!(out, "BoolOp", op, values),
            ExprKind::NamedExpr { target, value } => node!(out, "NamedExpr", target, value),
            ExprKind::BinOp { left, op, right } => node!(out, "BinOp", left, op, right),
            ExprKind::UnaryOp(op, operand) => node!(out, "UnaryOp", op, operand),
            ExprKind::Lambda { args, body } => node!(out, "Lambda", args, body),
            ExprKind::IfExp { test, body, orelse } => node!(out, "IfExp", test, body, orelse),
            ExprKind::Dict(all) => node!(out, "Dict", each(all, |it| it.0), each(all, |it| it.1)),
            ExprKind::Set(all) => node!(out, "Set", all),
            ExprKind::ListComp(it, clauses) => node!(out, "ListComp", it, clauses),
            ExprKind::SetComp(it, clauses) => node!(out, "SetComp", it, clauses),
            ExprKind::DictComp { key, value, clauses } => {
                node!(out, "DictComp", key, value, clauses)
            }
            ExprKind::GeneratorExp(it, clauses) => node!(out, "GeneratorExp", it, clauses),
            ExprKind::Await(it) => node!(out, "Await", it),
            ExprKind::Yield(it) => node!(out, "Yield", it),
            ExprKind::YieldFrom(it) => node!(out, "YieldFrom", it),
            ExprKind::Compare { left, rest } => {
                node!(out, "Compare", left, each(rest, |it| it.0), each(rest, |it| it.1))
            }
            ExprKind::Call { func, args, keywords } => node!(out, "Call", func, args, keywords),
            ExprKind::FormattedValue { value, conversion, format } => node!(
                out,
                "FormattedValue",
                value,
                conversion.map_or(-1, |letter| letter as i64),
                format
            ),
            ExprKind::JoinedStr(all) => node!(out, "JoinedStr", all),
            ExprKind::Constant(value) => node!(out, "Constant", value),
            ExprKind::Attribute { value, attr } => node!(out, "Attribute", value, attr, context),
            ExprKind::Subscript { value, slice } => node!(out, "Subscript", value, slice, context),
            ExprKind::Starred(it) => node!(out, "Starred", it, context),
            ExprKind::Name(name) => node!(out, "Name", name, context),
            ExprKind::List(all) => node!(out, "List", all, context),
            ExprKind::Tuple(all) => node!(out, "Tuple", all, context),
            ExprKind::Slice { lower, upper, step } => node!(out, "Slice", lower, upper, step),
        }
    }
}

impl Print for Pattern<'_> {
    fn print(&self, out: &mut String) {
        match self.kind {
            PatternKind::Value(it) => node!(out, "MatchValue", it),
            PatternKind::Singleton(it) => node!(out, "MatchSingleton", it),
            PatternKind::Sequence(all) => node!(out, "MatchSequence", all),
            PatternKind::Mapping(all, rest) => {
                node!(out, "MatchMapping", each(all, |it| it.0), each(all, |it| it.1), rest)
            }
            PatternKind::Class(class, all) => {
                let (plain, named) = all.split_at(all.partition_point(|it| it.0.is_none()));
                node!(
                    out,
                    "MatchClass",
                    class,
                    each(plain, |it| it.1),
                    each(named, |it| it.0),
                    each(named, |it| it.1)
                );
            }
            PatternKind::Star(name) => node!(out, "MatchStar", name),
            PatternKind::As(it, name) => node!(out, "MatchAs", it, name),
            PatternKind::Or(all) => node!(out, "MatchOr", all),
        }
    }
}

impl Print for TypeParam<'_> {
    fn print(&self, out: &mut String) {
        match *self {
            TypeParam::TypeVar { name, bound, default } => {
                node!(out, "TypeVar", name, bound, default)
            }
            TypeParam::TypeVarTuple { name, default } => node!(out, "TypeVarTuple", name, default),
            TypeParam::ParamSpec { name, default } => node!(out, "ParamSpec", name, default),
        }
    }
}

impl Print for Parameters<'_> {
    fn print(&self, out: &mut String) {
        let [only, plain, keyword] =
            [self.positional_only, self.plain, self.keyword_only].map(|all| each(all, |it| it.0));
        let defaults: Vec<E<'_>> =
            self.positional_only.iter().chain(self.plain).filter_map(|it| it.1).collect();
        node!(
            out,
            "arguments",
            only,
            plain,
            self.vararg,
            keyword,
            each(self.keyword_only, |it| it.1),
            self.kwarg,
            defaults
        );
    }
}

macro_rules! records {
    ($($ty:ident as $name:literal |$it:ident| $($field:expr),*;)*) => {$(
        impl Print for $ty<'_> {
            fn print(&self, out: &mut String) {
                let $it = self;
                node!(out, $name $(, $field)*);
            }
        }
    )*};
}

records! {
    Alias as "alias" |it| it.name, it.asname;
    Arg as "arg" |it| it.name, it.annotation;
    Case as "match_case" |it| it.pattern, it.guard, it.body;
    Clause as "comprehension" |it| it.target, it.iter, it.ifs, i64::from(it.is_async);
    Handler as "ExceptHandler" |it| it.kind, it.name, it.body;
    Keyword as "keyword" |it| it.name, it.value;
    WithItem as "withitem" |it| it.context_expr, it.optional_vars;
}
