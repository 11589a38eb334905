//! Gives each token its index, in the order of declaration, and its value.

use super::state::Lowering;
use crate::base::diagnostic::{Diagnostic, Span, Spanned};
use crate::base::order::Order;
use crate::grammar::{Action, END, Format, Matcher, ModeId, Token, TokenId, Type};
use crate::syntax::tree::{self, Expression, Form, Mark, Name, Quoted, Raw, TokenDeclaration};

pub fn matcher_of(form: &Form) -> Option<Matcher> {
    match form {
        Form::Literal(text) => Some(Matcher::Literal(text.clone())),
        Form::Regex(text) => Some(Matcher::Regex(text.clone())),
        _ => None,
    }
}

/// The text that a declaration matches: `%token "+";` gives it in place of a name.
pub fn declared_matcher(declaration: &TokenDeclaration) -> Option<Spanned<Matcher>> {
    let (value, span) = match (&declaration.matcher, &declaration.string) {
        (_, Some(text)) if declaration.name.is_none() => {
            (Matcher::Literal(text.value.clone()), text.span)
        }
        (Some(Spanned { value: tree::Matcher::Literal(text), span }), _) => {
            (Matcher::Literal(text.clone()), *span)
        }
        (Some(Spanned { value: tree::Matcher::Regex(text), span }), _) => {
            (Matcher::Regex(text.clone()), *span)
        }
        _ => return None,
    };
    Some(Spanned { value, span })
}

/// Where a token first stands: its declaration, or else its first use.
enum Origin<'a> {
    Declared(&'a TokenDeclaration),
    Used(&'a Expression),
    Indent(&'a Spanned<Vec<Name>>),
}

impl<'a> Lowering<'a> {
    pub(super) fn declare_tokens(&mut self) {
        let file = self.file;
        let span = file.end.as_ref().map(|name| name.span).unwrap_or_default();
        let end = Token {
            spelling: "$".into(),
            display: "end of input".into(),
            span,
            ..Token::default()
        };
        self.grammar.tokens.push(end);
        self.named_tokens.extend(file.end.iter().map(|name| (name.value.as_str(), END)));
        self.choose_token_source();
        for (_, origin) in self.origins() {
            match origin {
                Origin::Declared(declaration) => self.declare_token(declaration),
                Origin::Used(expression) => self.imply_token(expression),
                Origin::Indent(names) => self.declare_indentation(names),
            }
        }
        self.share_tokens_with_modes();
        file.marks.iter().for_each(|(mark, symbol)| self.mark(*mark, symbol));
        self.declare_brackets();
        file.placeholders.iter().for_each(|(symbol, block)| self.placeholder(symbol, *block));
    }

    fn origins(&self) -> Vec<(usize, Origin<'a>)> {
        let file = self.file;
        let declared: rustc_hash::FxHashSet<Matcher> = (file.tokens.iter())
            .filter(|declaration| !declaration.is_skip)
            .filter_map(|declaration| Some(declared_matcher(declaration)?.value))
            .collect();
        let mut uses: Vec<&'a Expression> = Vec::new();
        for rule in &file.rules {
            super::names::expressions(rule)
                .for_each(|item| item.walk(&mut |inner| uses.push(inner)));
        }
        // A precedence line places a token only if a rule uses it.
        let key = |form: &Form| match form {
            Form::Name(name, _) => Err(name.clone()),
            other => Ok(matcher_of(other)),
        };
        let used: rustc_hash::FxHashSet<_> = uses.iter().map(|inner| key(&inner.value)).collect();
        let ranked = file.precedence.iter().flat_map(|line| &line.symbols).chain(&file.implied);
        let ranked: Vec<_> = ranked.filter(|symbol| used.contains(&key(&symbol.value))).collect();
        uses.retain(|inner| !matches!(&inner.value, Form::Name(name, _) if name != "error"));
        let is_implied = |symbol: &&Expression| match &symbol.value {
            Form::Name(name, _) => {
                (name == "error" || file.format == Format::Yacc)
                    && !self.definitions.contains_key(name.as_str())
            }
            Form::Literal(text) if self.tested_literals.contains(text.as_str()) => false,
            other => matcher_of(other).is_some_and(|matcher| !declared.contains(&matcher)),
        };
        let implied = uses.into_iter().chain(ranked).filter(is_implied);
        let mut origins: Vec<_> =
            implied.map(|symbol| (symbol.span.start, Origin::Used(symbol))).collect();
        origins.extend(file.tokens.iter().map(|token| (token.span.start, Origin::Declared(token))));
        origins.extend(file.indent.iter().map(|names| (names.span.start, Origin::Indent(names))));
        origins.order_by(|(start, _)| file.reading_order(*start));
        origins
    }

    fn imply_token(&mut self, expression: &'a Expression) {
        let span = expression.span;
        if let Form::Name(name, _) = &expression.value {
            if !self.named_tokens.contains_key(name.as_str()) {
                let id = self.add_token(Some(name), None, span);
                if name == "error" {
                    self.grammar.error_token = Some(id);
                    self.grammar.tokens[id].ty = Some(Type::syntax_error());
                }
            }
        } else if let Some(value) = matcher_of(&expression.value)
            && !self.matched_tokens.contains_key(&value)
        {
            let matcher = Spanned { value, span };
            let id = self.add_token(None, Some(&matcher.value), span);
            self.add_lexeme(Some(id), matcher, &TokenDeclaration::default());
        }
    }

    pub(super) fn add_token(
        &mut self,
        name: Option<&'a str>,
        matcher: Option<&Matcher>,
        span: Span,
    ) -> TokenId {
        let mut token = Token { span, declared_name: name.map(str::to_owned), ..Token::default() };
        match matcher {
            Some(Matcher::Literal(text)) => {
                token.spelling = Quoted(text).to_string();
                token.literal = Some(text.clone());
            }
            Some(Matcher::Regex(text)) => {
                token.spelling = Raw(text).to_string();
                token.ty = Some(self.grammar.text_type());
            }
            None => {}
        }
        token.spelling = name.map_or(token.spelling, str::to_owned);
        token.display =
            token.literal.as_deref().map_or(token.spelling.clone(), super::names::backquoted);
        let id = self.grammar.tokens.push(token);
        self.named_tokens.extend(name.map(|name| (name, id)));
        id
    }

    fn declare_token(&mut self, declaration: &'a TokenDeclaration) {
        let matcher = declared_matcher(declaration);
        if declaration.is_skip {
            return matcher
                .into_iter()
                .for_each(|matcher| self.add_lexeme(None, matcher, declaration));
        }
        if matcher.is_none() && declaration.mode.is_some() {
            return;
        }
        let name = declaration.name.as_ref();
        let span = name.or(declaration.string.as_ref()).map_or(declaration.span, |name| name.span);
        let is_yacc = self.file.format == Format::Yacc;
        let earlier = match (name, &matcher) {
            (Some(name), _) => self.named_tokens.get(name.value.as_str()).copied(),
            (None, Some(matcher))
                if is_yacc && self.matched_tokens.contains_key(&matcher.value) =>
            {
                return;
            }
            // A literal is one token in all modes, unless an inner one names it and the outermost does not.
            (None, Some(matcher)) => {
                let known = self.matched_tokens.get(&matcher.value).and_then(|all| all.first());
                let is_inner = declaration.mode.as_deref().is_some_and(|mode| mode != "Default");
                let same = known.map(|known| known.1).filter(|&id| {
                    !self.grammar.has_caller_tokens
                        && (is_inner || self.grammar.tokens[id].declared_name.is_none())
                });
                if same.is_some() && declaration.ty.is_none() && declaration.action.is_none() {
                    return self.add_lexeme(same, matcher.clone(), declaration);
                }
                None
            }
            _ => None,
        };
        let id = match earlier {
            // In Yacc a precedence line may come first.
            Some(id) if is_yacc => id,
            _ if name.is_some_and(|name| !self.name_is_free(name)) => return,
            _ => self.add_token(
                name.map(|name| name.value.as_str()),
                matcher.as_ref().map(|m| &m.value),
                span,
            ),
        };
        if let (Some(_), Some(display)) = (name, &declaration.string) {
            let is_sign = is_yacc && !display.value.contains(char::is_alphabetic);
            self.grammar.tokens[id].display = if is_sign {
                super::names::backquoted(&display.value)
            } else {
                display.value.clone()
            };
        }
        self.give_value(id, declaration);
        match matcher {
            Some(matcher) => self.add_lexeme(Some(id), matcher, declaration),
            None => self.check_external(id, declaration),
        }
    }

    fn give_value(&mut self, id: TokenId, declaration: &TokenDeclaration) {
        let ty = declaration.ty.as_ref().map(|code| Type::written(code, |_| None));
        let is_generated = self.grammar.has_caller_tokens && self.file.rust.extern_type.is_none();
        let text_type = self.grammar.text_type();
        let token = &mut self.grammar.tokens[id];
        let fault = match (declaration.action, ty) {
            (Some(action), _) if is_generated => Some((
                action.block,
                "a token that the caller supplies has no action",
                "give it a type alone, as in `%token NUM: i64;`",
            )),
            (Some(action), None) => Some((
                action.block,
                "a token with an action needs a type",
                "write it after the name: `%token NUM: i64 = ...`",
            )),
            (Some(action), Some(ty)) => {
                let text =
                    declaration.binding.iter().map(|binding| (binding.pattern, text_type.clone()));
                let can_fail = action.may_return && self.file.rust.error_type.is_some();
                token.ty = Some(ty).filter(|ty| !ty.is_unit());
                let action = Action {
                    block: action.block,
                    parameters: text.collect(),
                    ty: token.ty.clone(),
                    can_fail,
                };
                token.action = Some(self.grammar.actions.push(action));
                None
            }
            (None, ty) => {
                let is_given = |ty: &Type| {
                    ty.is_unit()
                        || is_generated
                        || !self.grammar.has_caller_tokens && *ty == text_type
                };
                let lacks_action =
                    declaration.binding.is_some() || !ty.as_ref().is_none_or(is_given);
                token.ty = ty.or(token.ty.take()).filter(|ty| !ty.is_unit());
                lacks_action.then_some((
                    declaration.span,
                    "this token needs an action to make its value",
                    match self.file.rust.extern_type {
                        Some(_) => "as in `%token NUM: f64 = Token::Number(n) => { n };`",
                        None => {
                            "as in `%token WORD: String = text:r\"[a-z]+\" => { text.into() };`"
                        }
                    },
                ))
            }
        };
        if let Some((span, message, help)) = fault {
            self.diagnostics.error(span, message, help);
        }
    }

    /// The token that `symbol` names or spells. Where modes differ, the outermost one decides.
    pub(super) fn find_token(&self, symbol: &Expression) -> Option<TokenId> {
        match &symbol.value {
            Form::Name(name, _) => self.named_tokens.get(name.as_str()).copied(),
            other => {
                let tokens = self.matched_tokens.get(&matcher_of(other)?)?;
                let outermost = tokens.iter().find(|(mode, _)| *mode == ModeId(0));
                outermost.or(tokens.first()).map(|&(_, token)| token)
            }
        }
    }

    pub(super) fn require_token(&mut self, symbol: &Expression) -> Option<TokenId> {
        let token = self.find_token(symbol);
        if token.is_none() && self.file.unread_names.is_none() && !self.is_disabled(symbol) {
            let help = "name a `%token`, or a literal that a rule uses";
            self.diagnostics.error(symbol.span, "this is not a token of the grammar", help);
        }
        token
    }

    fn mark(&mut self, mark: Mark, symbol: &Expression) {
        let Some(id) = self.require_token(symbol) else { return };
        let token = &mut self.grammar.tokens[id];
        match mark {
            _ if self.grammar.has_caller_tokens => {
                self.needs_lexer(symbol.span, "`%soft`, `%nocase` or `%prefer`")
            }
            Mark::Soft => token.soft = true,
            Mark::Prefer => token.preferred = true,
            Mark::NoCase if token.literal.is_some() => token.no_case = true,
            Mark::NoCase => {
                let help = "start a pattern with `(?i)` to match it in any case";
                self.diagnostics.error(symbol.span, "`%nocase` is for literals", help);
            }
        }
    }

    fn placeholder(&mut self, symbol: &Expression, block: Span) {
        let Some(id) = self.require_token(symbol) else { return };
        let token = &mut self.grammar.tokens[id];
        let message = match (&token.ty, token.placeholder) {
            (None, _) => "this token has no value, so it needs no placeholder",
            (_, Some(_)) => "this token already has a placeholder",
            (ty, None) => {
                let action =
                    Action { block, parameters: Vec::new(), ty: ty.clone(), can_fail: false };
                return token.placeholder = Some(self.grammar.actions.push(action));
            }
        };
        self.diagnostics.push(Diagnostic::error(message).at(symbol.span).help("remove this line"));
    }
}
