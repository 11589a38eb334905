//! Builds the tree of a `%` declaration from pest's pairs.

use super::{Pair, Reader, Rule};
use crate::base::diagnostic::{Diagnostic, Span, Spanned};
use crate::syntax::tree::{
    Algorithm, Associativity, Code, Context, Form, Mark, Matcher, Message, ModeChange, Name,
    PrecedenceLine, TokenDeclaration,
};

impl Reader<'_> {
    pub(super) fn directive(&mut self, pair: Pair<'_>, mode: Option<&str>) {
        let (span, kind) = (self.span(&pair), pair.as_rule());
        let parts: Vec<Pair<'_>> = pair.clone().into_inner().collect();
        let earlier = match kind {
            Rule::token | Rule::skip => return self.token(pair, mode),
            Rule::precedence | Rule::mark => return self.symbol_list(span, parts),
            Rule::ranking => {
                let symbols = parts.into_iter().filter(|part| part.as_rule() != Rule::greater);
                let chain = symbols.map(|symbol| self.expression(symbol)).collect();
                return self.file.rankings.push(chain);
            }
            Rule::placeholder => {
                let token = self.expression(parts[0].clone());
                let block = self.action(parts[1].clone()).block;
                return self.file.placeholders.push((token, block));
            }
            Rule::message => {
                let examples = parts[1..].iter().filter(|part| part.as_rule() == Rule::literal);
                let examples = examples.map(|example| self.string(example)).collect();
                let words = self.words(&parts[0]);
                return self.file.messages.push(Message { words, examples });
            }
            Rule::bracket_pairs => {
                let symbols: Vec<_> =
                    parts.into_iter().filter(|part| part.as_rule() != Rule::comma).collect();
                for pair in symbols.chunks(2) {
                    let pair = [0, 1].map(|side| self.expression(pair[side].clone()));
                    self.file.brackets.push(pair);
                }
                return;
            }
            Rule::indent => {
                let value = parts.iter().map(|part| self.name(part)).collect();
                self.file.indent.replace(Spanned { value, span }).map(|earlier| earlier.span)
            }
            Rule::context => {
                let context = self.context(parts);
                self.file.rust.context.replace(context).map(|context| context.name.span)
            }
            Rule::error_type | Rule::extern_type => {
                let (ty, rust) = (self.code(&parts[0]), &mut self.file.rust);
                let slot = match kind {
                    Rule::error_type => &mut rust.error_type,
                    _ => &mut rust.extern_type,
                };
                slot.replace(ty).map(|ty| ty.span)
            }
            Rule::end => {
                let name = self.name(&parts[0]);
                self.file.end.replace(name).map(|name| name.span)
            }
            Rule::algorithm => self.algorithm(&parts[0]),
            Rule::number_setting => self.number_setting(span, &parts),
            _ if pair.as_str() == "%ast" => self.file.settings.ast.replace(span),
            _ if pair.as_str() == "%glr" => self.file.settings.glr.replace(span),
            _ if pair.as_str() == "%bytes" => self.file.settings.bytes.replace(span),
            _ if pair.as_str() == "%stream" => self.file.settings.stream.replace(span),
            _ if pair.as_str() == "%tree" => self.file.settings.tree.replace(span),
            _ => self.file.settings.recover.replace(span),
        };
        if let Some(earlier) = earlier {
            let repeated = Diagnostic::error("this is declared twice").at(span);
            self.diagnostics.push(repeated.label(earlier, "first here").help("remove one"));
        }
    }

    fn token(&mut self, pair: Pair<'_>, mode: Option<&str>) {
        let mut token = TokenDeclaration {
            span: self.span(&pair),
            is_skip: pair.as_rule() == Rule::skip,
            mode: mode.map(str::to_owned),
            ..TokenDeclaration::default()
        };
        let mut past_equals = token.is_skip;
        for part in pair.into_inner() {
            let span = self.span(&part);
            let operand = part.clone().into_inner().next();
            let mut repeated = false;
            match part.as_rule() {
                Rule::name => token.name = Some(self.name(&part)),
                Rule::equals => past_equals = true,
                Rule::rust_type => token.ty = Some(self.code(&part)),
                Rule::binding => token.binding = self.binding(part),
                Rule::action => token.action = Some(self.action(part)),
                Rule::rust_pattern => {
                    token.matcher = Some(Spanned { value: Matcher::RustPattern, span })
                }
                Rule::literal | Rule::regex => match self.expression(part).value {
                    Form::Literal(value) if !past_equals => {
                        token.string = Some(Spanned { value, span })
                    }
                    Form::Literal(text) => {
                        token.matcher = Some(Spanned { value: Matcher::Literal(text), span })
                    }
                    Form::Regex(text) => {
                        token.matcher = Some(Spanned { value: Matcher::Regex(text), span })
                    }
                    _ => {}
                },
                Rule::push | Rule::pop => {
                    let value = operand
                        .map_or(ModeChange::Pop, |to| ModeChange::Push(self.name(&to).value));
                    repeated = token.mode_change.replace(Spanned { value, span }).is_some();
                }
                Rule::scan => {
                    repeated = token.scan.is_some();
                    token.scan = operand.map(|path| self.span(&path));
                }
                _ => {}
            }
            if repeated {
                let message = "a token takes one `%push` or `%pop`, and one `%scan`";
                self.diagnostics.error(span, message, "remove one");
            }
        }
        self.file.tokens.push(token);
    }

    fn symbol_list(&mut self, span: Span, parts: Vec<Pair<'_>>) {
        let directive = parts[0].as_str();
        let symbols: Vec<_> = parts[1..].iter().map(|part| self.expression(part.clone())).collect();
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

    fn context(&mut self, mut parts: Vec<Pair<'_>>) -> Context {
        let clause = parts.pop_if(|last| last.as_rule() == Rule::clause);
        let (name, ty) =
            (self.variable(&parts[parts.len() - 3]), self.code(&parts[parts.len() - 1]));
        let mut generics: Vec<(Name, Option<Code>)> = Vec::new();
        let declared = parts.into_iter().map(|part| (part, true));
        let bounded = clause.into_iter().flat_map(Pair::into_inner).map(|part| (part, false));
        for (generic, declares) in
            declared.chain(bounded).filter(|part| part.0.as_rule() == Rule::generic)
        {
            let inner: Vec<Pair<'_>> = generic.into_inner().collect();
            let name = self.name(&inner[0]);
            if declares
                || name.value.starts_with('\'')
                || generics.iter().any(|known| known.0.value == name.value)
            {
                generics.push((name, inner.get(2).map(|bounds| self.code(bounds))));
            } else {
                let help = format!(
                    "`where` bounds the parameters that are declared as in `%context<{}>`",
                    name.value
                );
                self.diagnostics.error(name.span, "this is not a parameter of the context", help);
            }
        }
        Context { name, ty, generics }
    }

    /// Returns the place of an earlier such declaration, as the next function does.
    fn algorithm(&mut self, pair: &Pair<'_>) -> Option<Span> {
        let Spanned { value: name, span } = self.name(pair);
        let Some(value) = Algorithm::ALL.into_iter().find(|known| known.keyword() == name) else {
            let help = "choose `lr0`, `slr`, `lalr`, `ielr` or `lr1`";
            self.diagnostics.error(span, format!("there is no algorithm `{name}`"), help);
            return None;
        };
        self.file.settings.algorithm.replace(Spanned { value, span }).map(|earlier| earlier.span)
    }

    pub(super) fn number(&mut self, pair: &Pair<'_>) -> Option<usize> {
        let value = pair.as_str().replace('_', "").parse::<u32>().ok();
        if value.is_none() {
            let help = format!("the most is {}", u32::MAX);
            self.diagnostics.error(self.span(pair), "this number is too large", help);
        }
        value.map(|value| value as usize)
    }

    fn number_setting(&mut self, span: Span, parts: &[Pair<'_>]) -> Option<Span> {
        let value = self.number(&parts[1])?;
        let slot = match parts[0].as_str() {
            "%expect" => &mut self.file.settings.expect,
            "%expect_rr" => &mut self.file.settings.expect_rr,
            _ => &mut self.file.settings.max_depth,
        };
        slot.replace(Spanned { value, span }).map(|earlier| earlier.span)
    }
}
