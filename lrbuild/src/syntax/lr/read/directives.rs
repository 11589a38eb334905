//! Reads the declarations that start with `%`.

use super::reader::{Reader, name, string};
use crate::base::diagnostic::{Diagnostic, Span, Spanned};
use crate::syntax::lr::derived::Rule as Kind;
use crate::syntax::lr::lossless::Node;
use crate::syntax::lr::strings::raw_value;
use crate::syntax::tree::{
    Algorithm, Associativity, Code, Context, Mark, Matcher, Message, ModeChange, Name,
    PrecedenceLine, TokenDeclaration,
};

impl Reader<'_> {
    pub(super) fn directive(&mut self, node: Node<'_>, mode: Option<&str>) {
        let (span, kind) = (node.span(), node.kind());
        let parts: Vec<Node<'_>> = node.children().collect();
        // A setting gives the place of the earlier one that it replaces, which is an error.
        let earlier = match kind {
            Kind::token | Kind::skip => return self.token(node, mode),
            Kind::precedence | Kind::mark => return self.symbol_list(span, parts),
            Kind::ranking => {
                let symbols = parts.into_iter().filter(|part| part.kind() != Kind::greater);
                let chain = symbols.map(|symbol| self.expression(symbol)).collect();
                return self.file.rankings.push(chain);
            }
            Kind::placeholder => {
                let token = self.expression(parts[0]);
                let block = self.action(parts[1]).block;
                return self.file.placeholders.push((token, block));
            }
            Kind::message => {
                let examples = node.children_of(Kind::example).map(string).collect();
                let words = self.words(parts[0]);
                return self.file.messages.push(Message { words, examples });
            }
            Kind::bracket_pairs => {
                let symbols: Vec<_> =
                    parts.into_iter().filter(|part| part.kind() != Kind::comma).collect();
                for pair in symbols.chunks(2) {
                    let pair = [0, 1].map(|side| self.expression(pair[side]));
                    self.file.brackets.push(pair);
                }
                return;
            }
            Kind::indent => {
                let value = node.children().map(name).collect();
                self.file.indent.replace(Spanned { value, span }).map(|earlier| earlier.span)
            }
            Kind::context => {
                let context = self.context(parts);
                self.file.rust.context.replace(context).map(|context| context.name.span)
            }
            Kind::error_type | Kind::extern_type => {
                let (ty, rust) = (self.code(parts[0]), &mut self.file.rust);
                let slot = match kind {
                    Kind::error_type => &mut rust.error_type,
                    _ => &mut rust.extern_type,
                };
                slot.replace(ty).map(|ty| ty.span)
            }
            Kind::end => {
                let name = name(parts[0]);
                self.file.end.replace(name).map(|name| name.span)
            }
            Kind::algorithm => self.algorithm(parts[0]),
            Kind::number_setting => self.number_setting(span, &parts),
            Kind::switch => self.switch(node),
            _ => unreachable!("`lr.pest` has a declaration `{kind:?}`, which needs an arm here"),
        };
        if let Some(earlier) = earlier {
            let repeated = Diagnostic::error("this is declared twice").at(span);
            self.diagnostics.push(repeated.label(earlier, "first here").help("remove one"));
        }
    }

    fn token(&mut self, node: Node<'_>, mode: Option<&str>) {
        let mut token = TokenDeclaration {
            span: node.span(),
            is_skip: node.kind() == Kind::skip,
            mode: mode.map(str::to_owned),
            ..TokenDeclaration::default()
        };
        for (at, part) in node.children().enumerate() {
            let (span, is_first) = (part.span(), at == 0);
            let operand = part.children().next();
            let mut repeated = false;
            match part.kind() {
                Kind::new_token => token.name = Some(name(part)),
                Kind::text => token.string = Some(string(part)),
                Kind::literal if is_first && !token.is_skip => token.string = Some(string(part)),
                Kind::rust_type => token.ty = Some(self.code(part)),
                Kind::binding => token.binding = Some(self.binding(part)),
                Kind::action => token.action = Some(self.action(part)),
                Kind::rust_pattern => {
                    token.matcher = Some(Spanned { value: Matcher::RustPattern, span })
                }
                Kind::literal => {
                    token.matcher =
                        Some(Spanned { value: Matcher::Literal(string(part).value), span })
                }
                Kind::regex => {
                    let value = Matcher::Regex(raw_value(part.text()).to_owned());
                    token.matcher = Some(Spanned { value, span })
                }
                Kind::push | Kind::pop => {
                    let value =
                        operand.map_or(ModeChange::Pop, |to| ModeChange::Push(name(to).value));
                    repeated = token.mode_change.replace(Spanned { value, span }).is_some();
                }
                Kind::scan => {
                    repeated = token.scan.is_some();
                    token.scan = operand.map(|path| path.span());
                }
                Kind::colon | Kind::equals => {}
                other => unreachable!("a token may hold `{other:?}`, which needs an arm here"),
            }
            if repeated {
                let message = "a token takes one `%push` or `%pop`, and one `%scan`";
                self.diagnostics.error(span, message, "remove one");
            }
        }
        self.file.tokens.push(token);
    }

    fn symbol_list(&mut self, span: Span, parts: Vec<Node<'_>>) {
        let directive = parts[0].text();
        let symbols: Vec<_> = parts[1..].iter().map(|&part| self.expression(part)).collect();
        let mark = match (Associativity::of_directive(directive), directive) {
            (Some(associativity), _) => {
                return self.file.precedence.push(PrecedenceLine { span, associativity, symbols });
            }
            (_, "%soft") => Mark::Soft,
            (_, "%nocase") => Mark::NoCase,
            _ => Mark::Prefer,
        };
        self.file.marks.extend(symbols.into_iter().map(|symbol| (mark, symbol)));
    }

    fn context(&mut self, mut parts: Vec<Node<'_>>) -> Context {
        let clause = parts.pop_if(|last| last.kind() == Kind::clause);
        let (variable, ty) =
            (self.variable(parts[parts.len() - 3]), self.code(parts[parts.len() - 1]));
        let mut generics: Vec<(Name, Option<Code>)> = Vec::new();
        let declared = parts.into_iter().map(|part| (part, true));
        let bounded = clause.into_iter().flat_map(Node::children).map(|part| (part, false));
        for (generic, declares) in
            declared.chain(bounded).filter(|part| part.0.kind() == Kind::generic)
        {
            let inner: Vec<Node<'_>> = generic.children().collect();
            let name = name(inner[0]);
            if declares
                || name.value.starts_with('\'')
                || generics.iter().any(|known| known.0.value == name.value)
            {
                generics.push((name, inner.get(2).map(|&bounds| self.code(bounds))));
            } else {
                let help = format!(
                    "`where` bounds the parameters that are declared as in `%context<{}>`",
                    name.value
                );
                self.diagnostics.error(name.span, "this is not a parameter of the context", help);
            }
        }
        Context { name: variable, ty, generics }
    }

    fn algorithm(&mut self, node: Node<'_>) -> Option<Span> {
        let Spanned { value: name, span } = name(node);
        let Some(value) = Algorithm::ALL.into_iter().find(|known| known.keyword() == name) else {
            let help = "choose `lr0`, `slr`, `lalr`, `ielr` or `lr1`";
            self.diagnostics.error(span, format!("there is no algorithm `{name}`"), help);
            return None;
        };
        self.file.settings.algorithm.replace(Spanned { value, span }).map(|earlier| earlier.span)
    }

    fn number_setting(&mut self, span: Span, parts: &[Node<'_>]) -> Option<Span> {
        let value = self.number(parts[1])?;
        let slot = match parts[0].text() {
            "%expect" => &mut self.file.settings.expect,
            "%expect_rr" => &mut self.file.settings.expect_rr,
            _ => &mut self.file.settings.max_depth,
        };
        slot.replace(Spanned { value, span }).map(|earlier| earlier.span)
    }

    fn switch(&mut self, node: Node<'_>) -> Option<Span> {
        let settings = &mut self.file.settings;
        let slot = match node.text() {
            "%ast" => &mut settings.ast,
            "%bytes" => &mut settings.bytes,
            "%glr" => &mut settings.glr,
            "%recover" => &mut settings.recover,
            "%stream" => &mut settings.stream,
            "%tree" => &mut settings.tree,
            other => unreachable!("`lr.pest` has a switch `{other}`, which needs an arm here"),
        };
        slot.replace(node.span())
    }
}
