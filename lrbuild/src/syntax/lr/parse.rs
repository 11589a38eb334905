//! Builds the syntax tree of a `.lr` file: the lexer gives the leaves, and pest's pairs over the
//! file's outline give the nodes.

use pest::Parser;
use pest::iterators::Pairs;

use super::derived::{LrParser, Rule as Kind};
use super::lossless::{Leaf, NodeData, Tree};
use super::outline::{Outline, outline};
use super::{advice, recovery, tokens};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;
use crate::syntax::expectation::offset_of;

/// The tree of the file with this index in `source`. Its time is linear in the file's length.
pub fn parse<'a>(source: &'a Source, file: usize, limits: &Limits) -> Tree<'a> {
    let whole = source.files[file].span;
    let mut leaves = tokens::lex(&source.text, whole);
    let (tokens, faults) = match tokens::checked_tokens(&leaves, source) {
        Ok(tokens) => (tokens, Vec::new()),
        Err(faults) => {
            recovery::cut_runaways(&mut leaves, source);
            let tokens = tokens::unchecked_tokens(&leaves, &source.text);
            (recovery::balance_brackets(&tokens, source), faults)
        }
    };
    let outline = &outline(&tokens, source, limits.get(Limit::Nesting));
    let (nodes, broken) = (Vec::new(), Vec::new());
    let tree = Tree { text: &source.text, nodes, broken, leaves, tokens, faults };
    let mut builder = Builder { source, limits, outline, tree, cuts: Vec::new() };
    match LrParser::parse(Kind::file, &outline.text) {
        Ok(pairs) => builder.add_nodes(pairs, 0),
        // The grammar takes any outline, so this is pest's guard on its own stack.
        Err(error) => {
            let at = outline.offsets[offset_of(&error)];
            let tree = &mut builder.tree;
            tree.faults.push(Diagnostic::error("this is nested too deeply").at(Span::new(at, at)));
            tree.nodes.push(NodeData { kind: Kind::file, span: whole, end: 1 });
        }
    }
    let Builder { mut tree, cuts, .. } = builder;
    tree.nodes[0].span = whole;
    tree.leaves = cut_leaves(&tree.leaves, &cuts);
    if tree.faults.is_empty() {
        tree.faults.extend(outside_wrapper(&tree));
    }
    tree
}

struct Builder<'a, 'b> {
    source: &'a Source,
    limits: &'b Limits,
    outline: &'b Outline,
    tree: Tree<'a>,
    /// Where nodes start and end, in the order of the file.
    cuts: Vec<usize>,
}

impl Builder<'_, '_> {
    /// Adds the pairs that pest found in the outline from `base` on.
    fn add_nodes(&mut self, pairs: Pairs<'_, Kind>, base: usize) {
        let Outline { text, offsets, .. } = self.outline;
        // Each open node has its index, and its start in the outline.
        let mut open: Vec<(usize, usize)> = Vec::new();
        for event in pairs.tokens() {
            match event {
                pest::Token::Start { rule: Kind::EOI, .. }
                | pest::Token::End { rule: Kind::EOI, .. } => {}
                pest::Token::Start { rule: kind, pos } => {
                    open.push((self.tree.nodes.len(), base + pos.pos()));
                    self.tree.nodes.push(NodeData { kind, span: Span::default(), end: 0 });
                    self.cuts.push(offsets[base + pos.pos()]);
                }
                pest::Token::End { rule: kind, pos } => {
                    let (index, start) = open.pop().expect("pest starts each pair that it ends");
                    // pest lets a pair end with blanks. An empty one goes before them.
                    let mut end = base + pos.pos();
                    while end > 0 && text.as_bytes()[end - 1] == b' ' {
                        end -= 1;
                    }
                    let span = Span::new(offsets[start.min(end)], offsets[end]);
                    if kind == Kind::broken {
                        self.tree.broken.push((index, self.fault_of(Span::new(start, end), span)));
                        self.add_fragments(Span::new(start, end), span);
                    }
                    self.tree.nodes[index] = NodeData { kind, span, end: self.tree.nodes.len() };
                    self.cuts.push(span.end);
                }
            }
        }
    }

    /// Why the declaration at `span` in the file, and at `part` in the outline, is broken.
    fn fault_of(&self, mut part: Span, mut span: Span) -> Diagnostic {
        let (source, outline) = (self.source, self.outline);
        let tokens = self.tree.tokens_in(span);
        let later =
            &outline.too_deep[outline.too_deep.partition_point(|at| at.start < span.start)..];
        let too_deep = later.first().filter(|&&bracket| span.contains(bracket)).map(|&bracket| {
            let help = "give an inner part a rule of its own";
            self.limits.refusal(Limit::Nesting).at(bracket).help(help)
        });
        let known = advice::malformed_mode(tokens, source).or(too_deep);
        if let Some(fault) = known.or_else(|| advice::unknown_directive(tokens, source)) {
            return fault;
        }
        // If a mode has cut it short, the message must see that mode to say that a `;` is missing.
        let next = outline.text[part.end..].trim_start();
        if !outline.text[..part.end].ends_with(';')
            && let Some(rest) = next.strip_prefix("%mode").or(next.strip_prefix("% mode"))
        {
            part.end = outline.text.len() - rest.len();
            span.end = outline.offsets[part.end];
        }
        match LrParser::parse(Kind::lone_declaration, &outline.text[part.range()]) {
            Err(error) => {
                let offset = outline.offsets[part.start + offset_of(&error)];
                advice::syntax_error(&error, offset, self.tree.tokens_in(span), source)
            }
            Ok(_) => unreachable!("`declaration` would have taken it"),
        }
    }

    /// Where a `;` is missing, one broken node holds several declarations. Each gets a fragment.
    fn add_fragments(&mut self, part: Span, span: Span) {
        let (outline, tokens) = (self.outline, self.tree.tokens_in(span));
        let (mut ends, mut at) = (Vec::new(), 0);
        while let Some(token) = tokens.get(at) {
            if recovery::starts_declaration(tokens, at, self.source) {
                ends.push(outline.offsets.partition_point(|&offset| offset < token.span.start));
            }
            at += if self.source.slice(token.span) == "(" { 1 } else { token.tree_len() };
        }
        ends.push(part.end);
        let mut start = part.start;
        for end in ends {
            if let Ok(pairs) = LrParser::parse(Kind::fragment, &outline.text[start..end]) {
                self.add_nodes(pairs, start);
            }
            start = end;
        }
    }
}

/// Splits each leaf in which a node starts or ends, as `>>` is split in `List<Pair<A, B>>`.
fn cut_leaves(leaves: &[Leaf], cuts: &[usize]) -> Vec<Leaf> {
    let (mut all, mut next) = (Vec::with_capacity(leaves.len()), 0);
    for &Leaf { kind, mut span } in leaves {
        while next < cuts.len() && cuts[next] < span.end {
            if cuts[next] > span.start {
                all.push(Leaf { kind, span: Span::new(span.start, cuts[next]) });
                span.start = cuts[next];
            }
            next += 1;
        }
        all.push(Leaf { kind, span });
    }
    all
}

/// The error for the first token that stands outside `grammar! { }`, if the file has that.
fn outside_wrapper(tree: &Tree<'_>) -> Option<Diagnostic> {
    let wrapper = tree.root().child(Kind::wrapper)?.span();
    let outside = tree.tokens.iter().find(|token| !wrapper.contains(token.span))?;
    Some(
        Diagnostic::error("only plain comments may stand outside `grammar! { }`")
            .at(outside.span)
            .help("move this inside the braces, or make it a `//` comment"),
    )
}
