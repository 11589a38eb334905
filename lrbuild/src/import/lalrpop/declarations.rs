//! Translates all that is not a rule, in the original's order, and says what else must change.

use super::importer::{Importer, Lexeme};
use super::terminals::{Payload, spelled, tuple};
use crate::base::diagnostic::Span;
use crate::codegen::api::names::snake_case;
use crate::grammar::Algorithm;
use crate::import::code::Code;
use crate::import::context::{Context, Generic};
use crate::import::steps::Steps;
use crate::import::ties;
use crate::import::tree::{Comment, Declaration, Definition, Symbol, Token};
use crate::syntax::lalrpop::tree::{External, Form, Item, Terminal};
use crate::syntax::lr::imports;

impl Importer<'_> {
    pub(super) fn choose_context(&mut self) {
        let header = &self.grammar.header;
        let rest = self.adapted(&Code::new(&self.source.text[header.span.end..]));
        let generic = |name: &String| {
            let name = self.adapted(&Code::new(name)).text;
            Generic { is_used: rest.has(&name), name, bounds: Vec::new() }
        };
        let mut generics: Vec<Generic> = header.generics.iter().map(generic).collect();
        for predicate in &header.predicates {
            let [subject, bounds] =
                [&predicate.value.0, &predicate.value.1].map(|ty| self.plain(ty));
            generics.iter_mut().for_each(|one| one.is_used |= Code::new(&bounds).has(&one.name));
            // `for<'a> F: Bound` is `F: for<'a> Bound`.
            let (binder, name) = subject
                .strip_prefix("for")
                .and_then(|rest| rest.rsplit_once('>'))
                .map_or((String::new(), subject.as_str()), |(binder, name)| {
                    (format!("for{binder}> "), name.trim())
                });
            generics.extend(
                (name == "'input" && generics.iter().all(|one| one.name != name))
                    .then(|| Generic { name: name.to_owned(), bounds: Vec::new(), is_used: true }),
            );
            match generics.iter_mut().find(|one| one.name == name) {
                Some(generic) => {
                    generic.bounds.extend((!bounds.is_empty()).then(|| binder + &bounds))
                }
                None => self.builder.no_equal(
                    predicate.span,
                    "only a parameter of the context can have a bound",
                    "put this one on a trait of your own",
                ),
            }
        }
        let parameters: Vec<_> =
            header.parameters.iter().map(|(name, ty)| (name.clone(), self.plain(ty))).collect();
        let taken: Vec<String> = parameters.iter().map(|parameter| parameter.0.clone()).collect();
        self.context =
            Context::new(&generics, &parameters, &rest.fresh_variable("context", &taken), false);
        self.header_remarks = self.builder.take_remarks();
    }

    pub(super) fn write(&mut self) {
        self.check_tokens();
        for &span in &self.grammar.module_attributes {
            self.builder.no_equal(
                span,
                "a grammar has no attributes of its module",
                "put this one on the module that includes the parser",
            );
        }
        let (mut rule, mut has_header) = (0, false);
        let needs_parse_error = self
            .plans
            .iter()
            .flatten()
            .flat_map(|plan| &plan.block)
            .any(|block| block.has("ParseError"))
            || self
                .types
                .iter()
                .flatten()
                .chain(
                    self.context
                        .declaration
                        .iter()
                        .flat_map(|context| context.generics.iter().chain([&context.ty])),
                )
                .any(|ty| ty.contains("ParseError"));
        for item in &self.grammar.items {
            if !has_header
                && !matches!(item, Item::Use(span) if span.start < self.grammar.header.span.start)
            {
                has_header = true;
                self.write_header();
            }
            match item {
                Item::Use(span) => self.write_use(*span, needs_parse_error),
                Item::Lexer(blocks) if self.external.is_none() => self.write_lexer(blocks.span),
                Item::Lexer(blocks) => self.builder.diagnostics.error(
                    blocks.span,
                    "with `extern` tokens there is no lexer to `match`",
                    "remove one of the two",
                ),
                Item::External(external) => self.write_external(external),
                Item::Rule(_) => {
                    self.write_rule(rule);
                    rule += 1;
                }
            }
        }
        self.builder.end_comments();
        self.builder.blank_line();
        for helper in self.helpers.drain(..) {
            self.builder.comments(helper.comment.map(|text| Comment::Remark(text.to_owned())));
            self.builder.rule(helper.rule);
        }
    }

    fn check_tokens(&mut self) {
        // A literal that is tested too may never be parsed; the result is checked for that.
        let is_tested = |terminal: &Terminal| {
            let mut tested = self
                .usage
                .tested
                .iter()
                .flat_map(|parameter| self.usage.literals.get(parameter))
                .flatten();
            matches!(terminal, Terminal::Literal(text) if tested.any(|tested| tested == text))
        };
        for (terminal, &span) in self
            .usage
            .tokens
            .iter()
            .filter(|used| !self.terminals.contains_key(*used.0) && !is_tested(used.0))
        {
            let help = if self.external.is_some() {
                "give it a pattern in `extern`"
            } else {
                "list it in `match`, or add `_` there"
            };
            self.builder.diagnostics.error(
                span,
                format!("`{}` is no token", spelled(terminal)),
                help,
            );
        }
        let tokens = &self.usage.tokens;
        self.lexemes.retain(|lexeme| {
            !lexeme.is_implied
                || lexeme.terminal.as_ref().is_none_or(|terminal| tokens.contains_key(terminal))
        });
    }

    fn write_use(&mut self, span: Span, needs_parse_error: bool) {
        let code = self.rust_at(span);
        let mut paths = imports(code.words());
        let count = paths.len();
        paths.retain(|path| {
            needs_parse_error || path.trim_start_matches("::") != "lalrpop_util::ParseError"
        });
        if paths.len() == count {
            self.builder.drop_comments_in(span);
            return self.builder.declare(Declaration::Use(code.text), span);
        }
        paths
            .iter()
            .for_each(|path| self.builder.declare(Declaration::Use(format!("use {path};")), span));
    }

    fn first_recovery(&self) -> Option<Span> {
        self.rules
            .iter()
            .flat_map(|rule| rule.symbols())
            .find(|symbol| matches!(symbol.form, Form::Error))
            .map(|symbol| symbol.span)
    }

    fn write_header(&mut self) {
        let header = &self.grammar.header;
        let whole = Code::new(&self.source.text);
        // LALRPOP brings its own `Token` into scope.
        let names_token = (0..whole.len())
            .any(|at| whole.past(at, "Token < 'input").is_some() && whole.before(at) != "::");
        if self.external.is_none() && names_token && whole.has("lalrpop_util") {
            self.builder.insert(
                Declaration::Use("use lalrpop_util::lexer::Token;".to_owned()),
                header.span,
            );
        }
        self.builder
            .catch_up(header.attributes.first().map_or(header.span, |first| first.span).start);
        self.drop_attributes(&header.attributes, &["LALR"]);
        self.builder.catch_up(header.span.start);
        self.builder.comments(self.header_remarks.drain(..));
        let mut settings =
            Vec::from_iter(self.context.declaration.clone().map(Declaration::Context));
        settings.extend(
            header
                .attributes
                .iter()
                .any(|one| one.name == "LALR")
                .then_some(Declaration::Algorithm(Algorithm::Lalr)),
        );
        if self.can_fail() && !self.error_is_static() {
            let help = "it becomes a `String`, by `Debug`; to keep it, make it own what it holds";
            self.builder.no_equal(
                self.external.map_or(header.span, |external| external.span),
                "an error can neither borrow nor be generic",
                help,
            );
            settings.push(Declaration::Error("String".to_owned()));
        } else if self.can_fail() {
            settings.push(Declaration::Error(self.error_type()));
        }
        if let Some(span) = self.first_recovery() {
            let help = "call `recover_*`, which returns the errors; it repairs a text where it can, and lists no dropped tokens";
            self.builder.no_equal(span, "`!` becomes `error`, which `parse_*` does not use", help);
            settings.push(Declaration::Recover);
        }
        let remarks = self.builder.take_remarks();
        self.builder.comments(remarks);
        settings.into_iter().for_each(|setting| self.builder.insert(setting, header.span));
        if self.external.is_none()
            && !self.grammar.items.iter().any(|item| matches!(item, Item::Lexer(_)))
        {
            self.write_lexer(header.span);
        }
    }

    fn write_lexer(&mut self, span: Span) {
        self.builder.catch_up(span.start);
        for Lexeme { rival, terminal, is_implied } in &self.lexemes {
            let (matcher, token) = (rival.matcher.clone(), Token::named(rival.symbol.clone()));
            let display = match terminal {
                Some(Terminal::Literal(text)) if !text.trim().is_empty() => Some(text.clone()),
                _ => None,
            };
            let declaration = match terminal {
                None => Declaration::Skip(matcher, None),
                Some(_) if matches!(rival.symbol, Symbol::Name(..)) => {
                    let definition = Some(Definition::Matcher(matcher));
                    Declaration::Token(Token { display, definition, ..token })
                }
                Some(terminal) if *is_implied || self.usage.tokens.contains_key(terminal) => {
                    continue;
                }
                Some(_) => Declaration::Token(token),
            };
            if *is_implied {
                self.builder.insert(declaration, rival.span)
            } else {
                self.builder.declare(declaration, rival.span)
            }
        }
        let rivals: Vec<_> = self.lexemes.iter().map(|lexeme| lexeme.rival.clone()).collect();
        ties::rank(&rivals, self.limits, &mut self.builder);
    }

    fn write_external(&mut self, external: &External) {
        if external.enumeration.is_none() {
            return;
        }
        self.builder.declare(Declaration::Extern(self.token_type()), external.span);
        for conversion in &external.conversions {
            self.drop_attributes(&conversion.attributes, &["cfg"]);
            let (token, Payload { pattern, parts }) =
                (&self.terminals[&conversion.terminal.value], self.payload(conversion));
            let (names, types): (Vec<String>, Vec<String>) = parts.into_iter().unzip();
            let (ty, pattern, value) = match names.is_empty() {
                false => (Some(tuple(&types)), pattern, Some(tuple(&names))),
                true if token.has_value => {
                    (Some(token.ty.clone()), format!("token @ {pattern}"), Some("token".to_owned()))
                }
                true => (None, pattern, None),
            };
            let token = Token {
                attributes: self.cfg(&conversion.attributes),
                ty,
                definition: Some(Definition::Pattern { pattern, value }),
                ..Token::named(token.symbol.clone())
            };
            self.builder.declare(Declaration::Token(token), conversion.terminal.span);
        }
    }

    /// `translation` is the whole `.lr` text, which shows whether the old crates are still needed.
    pub(super) fn steps(&self, translation: &Code) -> Steps {
        let input = if self.external.is_some() { "tokens" } else { "text" };
        let old_arguments: Vec<&str> = self
            .grammar
            .header
            .parameters
            .iter()
            .map(|parameter| parameter.0.as_str())
            .chain([input])
            .collect();
        let arguments: Vec<&str> =
            self.context.argument.as_deref().into_iter().chain([input]).collect();
        let verb = if self.first_recovery().is_some() { "recover" } else { "parse" };
        let calls = self.rules.iter().filter(|rule| rule.visibility.is_some()).map(|rule| {
            let name = &rule.name.value;
            let new_name = snake_case(&self.defined[name.as_str()].1);
            (
                format!("{name}Parser::new().parse({})", old_arguments.join(", ")),
                format!("{verb}_{new_name}({})", arguments.join(", ")),
            )
        });
        let mut notes = vec![
            "An error is the module's own `ParseError`: see `kind()` and `span()`.".to_owned(),
        ];
        if self.external.is_some() {
            notes.push("Each of the `tokens` is `Ok((token, start..end))`, in `usize`:\n  tokens.map(|item| item.map(|(start, token, end)| (token, start..end)))".to_owned());
        }
        if self.location_type() != "usize" {
            notes.push(format!(
                "Actions get their `{}` back through `TryFrom<usize>`.",
                self.location_type()
            ));
        }
        if self
            .rules
            .iter()
            .flat_map(|rule| &rule.alternatives)
            .any(|one| one.action.is_some_and(|action| action.is_fallible))
        {
            notes.push(format!("An action fails with `{}` itself, and so must a function\nthat gave it LALRPOP's `ParseError`.", self.error_type()));
        }
        if self.rules.iter().flat_map(|rule| rule.symbols()).any(|symbol| symbol.is_place()) {
            notes.push(
                "Places go by tokens, so a span leaves out the blanks beside an empty rule."
                    .to_owned(),
            );
        }
        let old_crates = match translation.has("lalrpop_util") {
            true => "remove `lalrpop` (the actions still use `lalrpop-util`)",
            false => "remove `lalrpop` and `lalrpop-util`",
        };
        Steps {
            old_crates: old_crates.to_owned(),
            old_module: "`lalrpop_mod!`",
            calls: calls.collect(),
            notes,
        }
    }
}
