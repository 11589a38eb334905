//! Indexes a `.lr` file from its syntax tree. The kind of a node says what its name or its string
//! is, so a new declaration in `lr.pest` is indexed with no change here.

use super::entries::{Class, Definition, Index, Lexeme, Mention, Space, SymbolKind};
use crate::base::diagnostic::Span;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::syntax::lr::{Kind, Leaf, Node, Survey, parse};

/// A declaration that passes the usual limit on nesting is `broken`, but keeps its names.
pub fn index_of(source: &Source) -> Index {
    let tree = parse(source, 0, &Limits::default());
    let Survey { includes, has_start } = Survey::of(&tree);
    let index = Index { includes, has_start, ..Index::default() };
    let mut indexer =
        Indexer { source, index, rule: "", parameters: Vec::new(), is_in_mode: false };
    indexer.visit(tree.root(), tree.root(), Span::default());
    indexer.index
}

struct Indexer<'a> {
    source: &'a Source,
    index: Index,
    /// The name and the parameters of the rule in hand.
    rule: &'a str,
    parameters: Vec<&'a str>,
    is_in_mode: bool,
}

impl<'a> Indexer<'a> {
    /// `whole` is the declaration that holds the node, without its attributes.
    fn visit(&mut self, node: Node<'a>, parent: Node<'a>, mut whole: Span) {
        let was_in_mode = self.is_in_mode;
        match node.kind() {
            Kind::declaration | Kind::fragment => {
                whole = node.body().unwrap_or(node).span().to(node.span());
                self.index.declarations.push(whole);
                self.parameters.clear();
            }
            Kind::rule | Kind::lone_head | Kind::extend => {
                let name = node.child(Kind::new_rule).or(node.child(Kind::name));
                self.rule = name.map_or("", bare_name);
            }
            Kind::mode => self.is_in_mode = true,
            Kind::extern_type => self.index.has_external_tokens = true,
            _ => {}
        }
        if node.children().next().is_none() {
            return self.childless(node, parent, whole);
        }
        let mut start = node.span().start;
        for child in node.children() {
            self.add_lexemes(
                node.tree().leaves_in(Span::new(start, child.span().start)),
                Class::Keyword,
            );
            self.visit(child, node, whole);
            start = child.span().end;
        }
        self.add_lexemes(node.tree().leaves_in(Span::new(start, node.span().end)), Class::Keyword);
        self.is_in_mode = was_in_mode;
    }

    fn childless(&mut self, node: Node<'a>, parent: Node<'a>, whole: Span) {
        let mut words = Class::Word;
        match node.kind() {
            Kind::name if self.parameters.contains(&bare_name(node)) => {
                self.mention(node, self.parameter_space());
            }
            Kind::name if bare_name(node) == "error" => words = Class::Keyword,
            Kind::name => {
                self.mention(node, Space::Symbol).may_define = parent.kind() == Kind::precedence
            }
            Kind::literal | Kind::regex => {
                let mention = self.mention(node, Space::Literal);
                mention.is_definition = parent.kind() == Kind::token;
                mention.may_define = parent.kind() == Kind::precedence;
            }
            Kind::mode_name => drop(self.mention(node, Space::Mode)),
            Kind::new_parameter => {
                self.parameters.push(bare_name(node));
                self.mention(node, self.parameter_space()).is_definition = true;
            }
            Kind::new_rule => {
                self.define(node, SymbolKind::Rule, whole, up_to(Kind::arrow, parent))
            }
            Kind::new_mode => {
                let head = parent.span().to(node.span());
                self.define(node, SymbolKind::Mode, head, head);
            }
            Kind::new_token => self.token(node, parent, whole),
            Kind::example if node.text().len() >= 2 && node.text().ends_with('"') => {
                self.index.examples.push(Span::new(node.span().start + 1, node.span().end - 1));
            }
            Kind::rust_type => {
                self.parameters_in_type(node);
                words = Class::Type;
            }
            Kind::label_name => words = Class::Type,
            Kind::variable => words = Class::Binding,
            Kind::public | Kind::mutable | Kind::where_word => words = Class::Keyword,
            Kind::block | Kind::attribute | Kind::use_item => return self.code(node),
            _ => {}
        }
        self.add_lexemes(node.leaves(), words);
    }

    /// A `%token` without `=` shares a token if it is in a mode, and else the caller supplies it.
    fn token(&mut self, name: Node<'a>, declaration: Node<'a>, whole: Span) {
        let is_bare =
            declaration.kind() == Kind::token && declaration.child(Kind::equals).is_none();
        if is_bare && self.is_in_mode {
            self.mention(name, Space::Symbol);
        } else {
            self.index.has_external_tokens |= is_bare;
            self.define(name, SymbolKind::Token, whole, up_to(Kind::action, declaration));
        }
    }

    /// In a rule's type a parameter stands for its argument's type, unless it continues a path.
    fn parameters_in_type(&mut self, ty: Node<'a>) {
        let mut previous = "";
        for token in ty.tokens() {
            let text = self.source.slice(token.span);
            if self.parameters.contains(&text) && previous != "::" {
                self.index.mentions.push(Mention::new(token.span, text, self.parameter_space()));
            }
            previous = text;
        }
    }

    fn parameter_space(&self) -> Space {
        Space::Parameter(self.rule.to_owned())
    }

    fn mention(&mut self, node: Node<'_>, space: Space) -> &mut Mention {
        self.index.mentions.push(Mention::new(node.span(), node.text(), space));
        self.index.mentions.last_mut().expect("one has just been added")
    }

    fn define(&mut self, name: Node<'_>, kind: SymbolKind, whole: Span, head: Span) {
        let space = if kind == SymbolKind::Mode { Space::Mode } else { Space::Symbol };
        self.mention(name, space).is_definition = true;
        self.index.definitions.push(Definition { kind, name: name.span(), whole, head });
    }

    fn code(&mut self, node: Node<'_>) {
        self.index.code.push(node.span());
        let first = self.index.lexemes.len();
        self.add_lexemes(node.leaves(), Class::Code);
        let solid =
            self.index.lexemes[first..].iter_mut().filter(|one| one.class != Class::Comment);
        for (at, lexeme) in solid.enumerate() {
            let is_keyword = at == 0 && node.kind() == Kind::use_item;
            lexeme.class = if is_keyword { Class::Keyword } else { Class::Code };
        }
    }

    /// Adds a lexeme for each leaf but the blanks. Any word among them gets the class `words`.
    fn add_lexemes(&mut self, leaves: &[Leaf], words: Class) {
        for &Leaf { kind, span } in leaves {
            if let Some(sign) = self.index.lexemes.last_mut()
                && kind == Kind::word
                && words != Class::Code
                && sign.span.end == span.start
                && matches!(self.source.slice(sign.span), "%" | "@")
            {
                *sign = Lexeme { span: sign.span.to(span), class: Class::Keyword };
                continue;
            }
            let class = match kind {
                Kind::blank => continue,
                Kind::word | Kind::raw_word => words,
                Kind::line_comment | Kind::block_comment | Kind::open_comment => Class::Comment,
                Kind::string | Kind::open_string | Kind::character | Kind::prefixed_literal => {
                    Class::String
                }
                Kind::raw_string | Kind::open_raw_string => Class::Pattern,
                Kind::number => Class::Number,
                _ => Class::Sign,
            };
            self.index.lexemes.push(Lexeme { span, class });
        }
    }
}

fn bare_name(node: Node<'_>) -> &str {
    node.text().trim_start_matches("r#")
}

/// The declaration up to its child of this kind, or all of it if it has none.
fn up_to(kind: Kind, declaration: Node<'_>) -> Span {
    let last = declaration.children().take_while(|child| child.kind() != kind).last();
    declaration.span().to(last.unwrap_or(declaration).span())
}
