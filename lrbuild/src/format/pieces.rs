//! Splits the syntax tree of a `.lr` file into the pieces that the formatter moves. Nothing is left
//! out, whatever `#[cfg]` says, and no other file is read.

use crate::base::diagnostic::{Diagnostics, Span};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::syntax::lr::{Kind, Leaf, Node, parse};

/// What a piece is to the layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Plain,
    /// A line may break before it.
    Item,
    /// The `->` or the `|` before one of a rule's own alternatives.
    Lead,
    /// The `=>` before a label or an action.
    Outcome,
    /// An action's block, or a `use`.
    Code,
}

/// Text that the formatter moves as a whole.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub span: Span,
    pub role: Role,
    /// No blank stands before it.
    pub is_joined: bool,
}

pub enum Part {
    /// `grammar! {` or `%mode Name {`.
    Open {
        pieces: Vec<Piece>,
        is_wrapper: bool,
    },
    Close {
        brace: Piece,
        is_wrapper: bool,
    },
    Attribute(Piece),
    /// A declaration, with its `;`.
    Declaration(Vec<Piece>),
}

pub struct Pieces {
    pub parts: Vec<Part>,
    /// Every comment, those inside code too.
    pub comments: Vec<Span>,
    /// The strings and comments that have several lines, whose indentation must stay.
    pub multiline: Vec<Span>,
}

/// Returns `None` if the file has a syntax error.
pub fn split(source: &Source, limits: &Limits, diagnostics: &mut Diagnostics) -> Option<Pieces> {
    let tree = parse(source, 0, limits);
    let broken = tree.root().descendants().filter_map(Node::fault);
    let faults =
        if tree.faults.is_empty() { broken.collect() } else { Vec::from_iter(&tree.faults) };
    faults.into_iter().for_each(|fault| diagnostics.push(fault.clone()));
    if diagnostics.has_errors() {
        return None;
    }
    let mut splitter =
        Splitter { source, parts: Vec::new(), pieces: Vec::new(), joins_next: false };
    splitter.parts_of(tree.root());
    let spans_of = |is_wanted: &dyn Fn(&Leaf) -> bool| {
        tree.leaves.iter().filter(|leaf| is_wanted(leaf)).map(|leaf| leaf.span).collect()
    };
    Some(Pieces {
        parts: splitter.parts,
        comments: spans_of(&|leaf| leaf.is_comment()),
        multiline: spans_of(&|leaf| {
            leaf.kind != Kind::blank && source.slice(leaf.span).contains('\n')
        }),
    })
}

struct Splitter<'a> {
    source: &'a Source,
    parts: Vec<Part>,
    /// The pieces of the part in hand.
    pieces: Vec<Piece>,
    joins_next: bool,
}

fn alone(span: Span) -> Piece {
    Piece { span, role: Role::Plain, is_joined: false }
}

impl Splitter<'_> {
    /// Adds the parts of the file, the wrapper, a mode or a declaration.
    fn parts_of(&mut self, node: Node<'_>) {
        let is_wrapper = node.kind() == Kind::wrapper;
        for child in node.children() {
            match child.kind() {
                Kind::wrapper | Kind::declaration | Kind::mode => self.parts_of(child),
                Kind::attribute => self.parts.push(Part::Attribute(alone(child.span()))),
                Kind::new_mode => {}
                Kind::left_brace => {
                    // In `grammar! {` and in `%mode Name {` the second token joins the first.
                    let head = solid(node.tree().leaves_in(node.span().to(child.span())));
                    let piece = |(at, leaf): (usize, Leaf)| Piece {
                        is_joined: at == 1,
                        ..alone(leaf.span)
                    };
                    let pieces = head.enumerate().map(piece).collect();
                    self.parts.push(Part::Open { pieces, is_wrapper });
                }
                Kind::right_brace => {
                    self.parts.push(Part::Close { brace: alone(child.span()), is_wrapper });
                }
                Kind::semicolon => {
                    self.add(child.span(), Role::Plain, !self.pieces.is_empty());
                    self.parts.push(Part::Declaration(std::mem::take(&mut self.pieces)));
                }
                _ => self.pieces_of(child, Kind::declaration),
            }
        }
    }

    /// Adds the pieces of a node. One of a kind that is not named here is set off by spaces.
    fn pieces_of(&mut self, node: Node<'_>, parent: Kind) {
        let (kind, span, first) = (node.kind(), node.span(), self.pieces.len());
        match kind {
            Kind::rust_type | Kind::bounds | Kind::path | Kind::rust_pattern => self.rust(node),
            Kind::block | Kind::use_item => self.add(span, Role::Code, false),
            Kind::arrow | Kind::bar if matches!(parent, Kind::rule | Kind::extend) => {
                self.add(span, Role::Lead, false)
            }
            Kind::fat_arrow => self.add(span, Role::Outcome, false),
            Kind::colon | Kind::less | Kind::comma | Kind::right_paren | Kind::repeat => {
                self.add(span, Role::Plain, true)
            }
            Kind::greater => self.add(span, Role::Plain, parent != Kind::ranking),
            _ if node.children().next().is_none() => self.add(span, Role::Plain, false),
            _ => {
                // No line breaks between the items of a group, so those do not count as listed.
                let own =
                    if (kind, parent) == (Kind::alternative, Kind::group) { parent } else { kind };
                let mut start = span.start;
                for child in node.children() {
                    self.keywords(node, Span::new(start, child.span().start));
                    self.pieces_of(child, own);
                    start = child.span().end;
                }
                self.keywords(node, Span::new(start, span.end));
            }
        }
        self.joins_next |= matches!(kind, Kind::less | Kind::left_paren)
            || (kind, parent) == (Kind::colon, Kind::binding);
        let is_listed = matches!(
            parent,
            Kind::precedence | Kind::mark | Kind::ranking | Kind::message | Kind::alternative
        );
        if is_listed
            && let Some(piece) = self.pieces.get_mut(first)
            && piece.role == Role::Plain
            && !piece.is_joined
        {
            piece.role = Role::Item;
        }
    }

    /// Adds what lies between the children of a node: the words that `lr.pest` spells as strings.
    fn keywords(&mut self, node: Node<'_>, between: Span) {
        let mut leaves = solid(node.tree().leaves_in(between));
        while let Some(leaf) = leaves.next() {
            let is_prefix = matches!(self.source.slice(leaf.span), "%" | "@");
            let last = if is_prefix { leaves.next().unwrap_or(leaf) } else { leaf };
            self.add(leaf.span.to(last.span), Role::Plain, false);
        }
    }

    fn add(&mut self, span: Span, role: Role, is_joined: bool) {
        if span.start < span.end {
            let is_joined = std::mem::take(&mut self.joins_next) || is_joined;
            self.pieces.push(Piece { span, role, is_joined });
        }
    }

    /// A pattern keeps its blanks, and a type is spaced as rustfmt would.
    fn rust(&mut self, node: Node<'_>) {
        let mut previous: Option<Leaf> = None;
        for leaf in solid(node.leaves()) {
            let is_joined = previous.replace(leaf).is_some_and(|previous| match node.kind() {
                Kind::rust_pattern => previous.span.end == leaf.span.start,
                _ => self.join_in_type(previous, leaf),
            });
            self.add(leaf.span, Role::Plain, is_joined);
        }
    }

    fn join_in_type(&self, left: Leaf, right: Leaf) -> bool {
        let is_sign =
            |leaf: Leaf| matches!(leaf.kind, Kind::punctuation | Kind::open | Kind::close);
        let (before, after) = (self.source.slice(left.span), self.source.slice(right.span));
        let is_infix = |text: &str| ["+", "=", "->"].contains(&text);
        match (is_sign(left), is_sign(right)) {
            _ if [">", ",", ";", ")", "]", ">>"].contains(&after) => before != "=" && before != "-",
            _ if is_infix(before)
                || is_infix(after)
                || [",", ";", ":", "{"].contains(&before)
                || after == "}" =>
            {
                false
            }
            (false, false) => false,
            (false, true) => {
                left.kind != Kind::lifetime
                    && !["mut", "dyn", "const", "impl", "as"].contains(&before)
                    || after == ":"
            }
            (true, false) => ![">", ">>", ")", "]"].contains(&before),
            (true, true) => after != "-" || left.span.end == right.span.start,
        }
    }
}

/// The leaves that are neither blanks nor comments.
fn solid(leaves: &[Leaf]) -> impl Iterator<Item = Leaf> {
    leaves.iter().copied().filter(|leaf| !leaf.is_trivia())
}
