//! The module `ast`: a typed view for each rule, and for each labelled alternative.
//!
//! `grammar/shape.rs` explains shapes and places. The generated code counts both from 1.

use askama::Template;
use rustc_hash::FxHashMap;

use super::names::{camel_case, code_span, identifier, literal_word};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::base::graph::cycles;
use crate::base::ids::{Id, IdVec};
use crate::base::order::Order;
use crate::grammar::{
    END, Field, Grammar, NonterminalId, ProductionId, Role, Shape, ShapeId, Symbol,
};
use crate::syntax::lr::keywords::{UNUSABLE, is_keyword};

/// Every view has these methods, so no binding can take their names.
const METHODS: [&str; 3] = ["cast", "node", "lrbuild_of"];

#[derive(Template)]
#[template(path = "parser/views.rs.txt")]
pub struct Views {
    views: Vec<View>,
    /// These two hold Rust string literals, which `Debug` shows.
    shape_names: Vec<String>,
    place_names: Vec<((usize, usize), String)>,
}

/// A view is written as a struct, or as an enum if it has variants.
struct View {
    name: String,
    /// Each line is a Rust string literal.
    docs: Vec<String>,
    /// These are the numbers of the shapes that it is a view of.
    shapes: Vec<usize>,
    accessors: Vec<Accessor>,
    variants: Vec<Variant>,
}

struct Variant {
    name: String,
    docs: Vec<String>,
    shape: usize,
    ty: String,
    /// The variant holds a view of the node's only child, as for `Stmt -> IfStmt`.
    wraps: bool,
}

struct Accessor {
    name: String,
    doc: String,
    places: Vec<usize>,
    /// With `None`, the accessor returns a plain `Node`.
    view: Option<String>,
    is_required: bool,
    may_repeat: bool,
}

/// Returns the name of a rule's view. That of a rule with parameters includes its arguments, so the
/// view of `List<Expr>` is `ListExpr`.
fn view_name(grammar: &Grammar, rule: NonterminalId) -> String {
    let name = &grammar.nonterminals[rule].name;
    let Some((head, mut rest)) = name.split_once('<') else { return identifier(name) };
    let mut words = identifier(head);
    while let Some(first) = rest.chars().next() {
        let mut is_escaped = false;
        let closes = |character: char| {
            let closes = !is_escaped && character == '"';
            is_escaped = !is_escaped && character == '\\';
            closes
        };
        let len = match first {
            '"' => rest[1..].find(closes).map_or(rest.len(), |at| at + 2),
            _ => rest
                .find(|character: char| !character.is_alphanumeric() && character != '_')
                .unwrap_or(rest.len())
                .max(first.len_utf8()),
        };
        words += &match first {
            '"' => literal_word(rest[..len].trim_matches('"')),
            '?' => "Option".to_owned(),
            '*' | '+' if rest[1..].starts_with(first) => String::new(),
            '*' => "List".to_owned(),
            '+' => "Series".to_owned(),
            '|' => "Or".to_owned(),
            _ if first.is_alphanumeric() => camel_case(&rest[..len]),
            _ => String::new(),
        };
        rest = &rest[len..];
    }
    words
}

fn variant_name(grammar: &Grammar, shape: &Shape) -> Option<String> {
    shape
        .label
        .as_ref()
        .map(|label| label.value.clone())
        .or(shape.wraps.map(|rule| view_name(grammar, rule)))
}

fn raw(name: &str) -> String {
    if is_keyword(name) { format!("r#{name}") } else { name.to_owned() }
}

/// Returns each rule that has nodes, with its shapes.
fn rules(grammar: &Grammar) -> impl Iterator<Item = (NonterminalId, Vec<(ShapeId, &Shape)>)> {
    let mut shapes: IdVec<NonterminalId, Vec<_>> = grammar.nonterminals.map(|_| Vec::new());
    grammar.shapes.entries().for_each(|(id, shape)| shapes[shape.rule].push((id, shape)));
    let all = grammar.nonterminals.ids().zip(shapes.into_vec());
    all.filter(|(id, _)| matches!(grammar.nonterminals[*id].role, Role::Rule(_)))
}

/// Reports the names that are missing, that clash, and that Rust cannot take.
pub fn check(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    if grammar.shapes.is_empty() {
        return;
    }
    let mut types = FxHashMap::default();
    for (id, _) in rules(grammar) {
        let rule = &grammar.nonterminals[id];
        let help = if rule.name.contains('<') {
            format!("rename a rule, or an argument of `{}`", rule.name)
        } else {
            format!("rename it, as in `{}Node -> ...`", camel_case(&rule.name))
        };
        claim(&mut types, "type", view_name(grammar, id), rule.span, &help, diagnostics);
    }
    let mut wrapped = vec![Vec::new(); grammar.nonterminals.len()];
    for (rule, shapes) in rules(grammar) {
        let mut variants = FxHashMap::default();
        for (_, shape) in shapes {
            check_fields(shape, diagnostics);
            wrapped[rule.index()].extend(shape.wraps.map(Id::index));
            match (variant_name(grammar, shape), &shape.label) {
                _ if !shape.is_variant => {}
                (None, _) => diagnostics.push(needs_label(grammar, shape).help(format!(
                    "end it with a name for its variant, as in `=> {}`",
                    suggestion(grammar, shape)
                ))),
                (Some(name), label) => {
                    let span = label.as_ref().map_or(shape.span, |label| label.span);
                    let help = format!(
                        "write another label, as in `=> Other{}`; alternatives that are to be one variant are joined with a group, as in `op:(\"+\" | \"-\")`",
                        camel_case(&name)
                    );
                    if claim(&mut variants, "variant", name.clone(), span, &help, diagnostics)
                        && label.is_some()
                    {
                        let help = format!(
                            "a label's struct is named after its rule and itself; write another, as in `=> Other{}`",
                            camel_case(&name)
                        );
                        claim(
                            &mut types,
                            "type",
                            view_name(grammar, rule) + &name,
                            span,
                            &help,
                            diagnostics,
                        );
                    }
                }
            }
        }
    }
    for cycle in cycles(&wrapped) {
        let closes = |shape: &&Shape| {
            cycle.contains(&shape.rule.index())
                && shape.wraps.is_some_and(|rule| cycle.contains(&rule.index()))
        };
        if let Some(shape) = grammar.shapes.iter().find(closes) {
            diagnostics.push(
                needs_label(grammar, shape)
                    .help("its enum would hold itself; end it with `=> Nested`"),
            );
        }
    }
}

fn needs_label(grammar: &Grammar, shape: &Shape) -> Diagnostic {
    let rule = &grammar.nonterminals[shape.rule];
    Diagnostic::error("this alternative needs a label")
        .at(shape.span)
        .label(rule.span, "under `%ast`, this rule is an enum")
}

/// Suggests a label, which is named after the alternative's first token if it has one.
fn suggestion(grammar: &Grammar, shape: &Shape) -> String {
    let own = grammar.productions.iter().find(|production| {
        production.shape.is_some_and(|id| std::ptr::eq(&grammar.shapes[id], shape))
    });
    let words = own
        .iter()
        .flat_map(|production| &production.rhs)
        .filter_map(|symbol| symbol.token())
        .map(|token| &grammar.tokens[token]);
    let mut words = words.map(|token| {
        token
            .literal
            .as_deref()
            .map_or_else(|| camel_case(&token.spelling.to_lowercase()), literal_word)
    });
    words.next().unwrap_or_else(|| {
        if own.is_some_and(|own| own.rhs.is_empty()) { "Empty" } else { "Other" }.to_owned()
    })
}

/// Takes a name, or reports why it cannot. Returns whether the name was free.
fn claim(
    taken: &mut FxHashMap<String, Span>,
    what: &str,
    name: String,
    span: Span,
    help: &str,
    diagnostics: &mut Diagnostics,
) -> bool {
    let fault = match taken.insert(name.clone(), span) {
        _ if UNUSABLE.contains(&name.as_str()) => {
            Diagnostic::error(format!("Rust cannot name a {what} `{name}`")).at(span)
        }
        None => return true,
        Some(first) if first == span => {
            Diagnostic::error(format!("two instances would both be the {what} `{name}`")).at(span)
        }
        Some(first) => Diagnostic::error(format!("the {what} `{name}` is taken"))
            .at(span)
            .label(first, "by this"),
    };
    diagnostics.push(fault.help(help));
    false
}

fn check_fields(shape: &Shape, diagnostics: &mut Diagnostics) {
    for Field { name, .. } in shape
        .fields
        .iter()
        .filter(|field| shape.wraps.is_none() && METHODS.contains(&field.name.value.as_str()))
    {
        let help = format!("write another name, as in `inner_{}:`", name.value);
        diagnostics.error(
            name.span,
            format!("every view has a method `{}` already", name.value),
            help,
        );
    }
}

fn docs(written: &[String], otherwise: &str) -> Vec<String> {
    let otherwise = written.is_empty().then(|| {
        format!(" {}", code_span(&otherwise.escape_debug().to_string().replace("\\\"", "\"")))
    });
    written.iter().chain(&otherwise).map(|line| format!("{line:?}")).collect()
}

impl Views {
    pub fn new(grammar: &Grammar, text_of: &dyn Fn(Span) -> String) -> Self {
        let accessor = |Field { name, children }: &Field| Accessor {
            name: raw(&name.value),
            doc: format!("{:?}", format!(" What the grammar binds to `{}`.", name.value)),
            places: children.places.iter().map(|place| place.0 + 1).collect(),
            view: children.rule().map(|rule| raw(&view_name(grammar, rule))),
            is_required: children.is_required,
            may_repeat: children.may_repeat,
        };
        let mut views = Vec::new();
        for (id, shapes) in rules(grammar) {
            let (rule, name) = (&grammar.nonterminals[id], view_name(grammar, id));
            let numbers = shapes.iter().map(|(id, _)| id.index() + 1).collect();
            let mut view = View {
                name: raw(&name),
                docs: docs(&rule.docs, &rule.name),
                shapes: numbers,
                accessors: Vec::new(),
                variants: Vec::new(),
            };
            for (id, shape) in shapes {
                let accessors = shape.fields.iter().map(accessor).collect();
                let Some(variant) = variant_name(grammar, shape).filter(|_| shape.is_variant)
                else {
                    view.accessors = accessors;
                    view.docs.extend(shape.docs.iter().map(|line| format!("{line:?}")));
                    continue;
                };
                let ty = raw(&if shape.wraps.is_some() {
                    variant.clone()
                } else {
                    format!("{name}{variant}")
                });
                let (docs, shape_number) =
                    (docs(&shape.docs, &text_of(shape.span)), id.index() + 1);
                views.extend(shape.wraps.is_none().then(|| View {
                    name: ty.clone(),
                    docs: docs.clone(),
                    shapes: vec![shape_number],
                    accessors,
                    variants: Vec::new(),
                }));
                view.variants.push(Variant {
                    name: raw(&variant),
                    docs,
                    shape: shape_number,
                    ty,
                    wraps: shape.wraps.is_some(),
                });
            }
            views.push(view);
        }
        let shape_name = |shape: &Shape| {
            let label = shape
                .label
                .as_ref()
                .filter(|_| shape.is_variant)
                .map(|label| format!("::{}", label.value));
            format!("{:?}", view_name(grammar, shape.rule) + &label.unwrap_or_default())
        };
        let mut place_names = Vec::new();
        for (id, shape) in grammar.shapes.entries() {
            let mut places: Vec<usize> = shape
                .fields
                .iter()
                .flat_map(|field| &field.children.places)
                .map(|place| place.0)
                .collect();
            places.order_distinct();
            let names = |place: usize| {
                format!("{:?}", shape.names_of(place).collect::<Vec<_>>().join(", "))
            };
            place_names.extend(
                places.into_iter().map(|place| ((id.index() + 1, place + 1), names(place))),
            );
        }
        Self { views, shape_names: grammar.shapes.iter().map(shape_name).collect(), place_names }
    }
}

/// Writes a production as the run time's linker takes it: its shape, and for each symbol its first
/// place and whether it may stand for several nodes. Only the tables report a shift of the end of
/// input, so `has_end` is false for direct code.
pub fn reduction(grammar: &Grammar, id: ProductionId, has_end: bool) -> String {
    let production = &grammar.productions[id];
    let parts = production
        .rhs
        .iter()
        .zip(&production.offsets)
        .filter(|part| has_end || *part.0 != Symbol::Token(END));
    let parts: Vec<String> = parts
        .map(|(&symbol, offset)| format!("({offset}, {})", !grammar.has_node(symbol)))
        .collect();
    format!("({}, &[{}])", production.shape.map_or(0, |shape| shape.index() + 1), parts.join(", "))
}
