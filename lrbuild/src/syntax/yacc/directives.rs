//! The declarations of a Yacc file.

use super::spelling::unquote;
use super::{Pair, Reader, Rule, name};
use crate::base::diagnostic::{Diagnostic, Span, Spanned};
use crate::base::phrase::closest;
use crate::syntax::tree::{Algorithm, Associativity, Form, PrecedenceLine, TokenDeclaration};

/// Directives of Bison, Berkeley Yacc and grmtools that leave the tables as they are.
const IGNORED: &str = "actiontype avoid-insert code debug defines destructor epp error-verbose \
    expect-unused file-prefix fixed-output-files glr-parser grmtools header ident initial-action \
    language lex-param locations name-prefix no-lines nondeterministic-parser nterm output param \
    parse-param printer pure-parser require skeleton term token token-table type union verbose yacc";

/// The directive without its `%`, in the spelling with dashes, and its arguments.
fn split(pair: Pair<'_>) -> (String, Span, Vec<Pair<'_>>) {
    let mut parts = pair.into_inner();
    let word = parts.next().map(|directive| name(&directive)).unwrap_or_default();
    let arguments = parts.filter(|part| !matches!(part.as_rule(), Rule::tag | Rule::filler));
    (word.value[1..].replace('_', "-"), word.span, arguments.collect())
}

impl Reader<'_> {
    /// Takes `%token` alone, since every other declaration may use its aliases.
    pub(super) fn token_declaration(&mut self, pair: Pair<'_>) {
        let (directive, _, arguments) = split(pair);
        if directive != "token" && directive != "term" {
            return;
        }
        let mut arguments = arguments.iter().peekable();
        while let Some(token) = arguments.next() {
            let number = arguments.next_if(|next| next.as_rule() == Rule::number);
            let is_end =
                number.is_some_and(|n| n.as_str().trim_matches(['0', 'x', 'X']).is_empty());
            let may_have_alias = token.as_rule() != Rule::string && !self.is_grmtools;
            let alias = arguments.next_if(|next| may_have_alias && next.as_rule() == Rule::string);
            if !matches!(token.as_rule(), Rule::name | Rule::character | Rule::string) {
                self.diagnostics.error(name(token).span, "expected a token here", "remove this");
                continue;
            }
            let Spanned { value: symbol, span } = self.symbol(token);
            let mut declared = None;
            match &symbol {
                Form::Name(..) if is_end => self.file.end = Some(name(token)),
                Form::Name(text, _) if text == "error" => {}
                Form::Name(text, _)
                    if self.file.end.as_ref().is_some_and(|end| end.value == *text) => {}
                Form::Name(text, _) => {
                    declared = Some(self.declare(Spanned { value: text.clone(), span }))
                }
                _ => {
                    let string = Some(Spanned { value: unquote(token.as_str()), span });
                    self.file.tokens.push(TokenDeclaration { span, string, ..Default::default() });
                }
            }
            if let Some(alias) = alias {
                let Spanned { value: quoted, span } = name(alias);
                self.diagnostics.check(self.source.require_decoded(span));
                let value = unquote(&quoted);
                let own = declared.map(|index| {
                    self.file.tokens[index]
                        .string
                        .get_or_insert(Spanned { value: value.clone(), span })
                });
                if let Some(first) = own.filter(|first| first.value != value) {
                    let second = Diagnostic::warning("this token already has an alias")
                        .at(span)
                        .label(first.span, "this one");
                    self.diagnostics.push(
                        second.help("remove one; as in Bison, the second is a token of its own"),
                    );
                    continue;
                }
                self.aliases.entry(value).or_insert(symbol);
            }
        }
    }

    pub(super) fn declaration(&mut self, pair: Pair<'_>) {
        let (directive, span, arguments) = split(pair);
        let spelled = match directive.as_str() {
            "<" => "%left",
            ">" => "%right",
            "=" | "binary" => "%nonassoc",
            other => &format!("%{other}"),
        };
        if let Some(associativity) = Associativity::of_directive(spelled) {
            return self.precedence(span, associativity, &arguments);
        }
        match directive.as_str() {
            "start" => self.file.starts.extend(arguments.iter().map(name)),
            "default-prec" => self.default_precedence = true,
            "no-default-prec" => self.default_precedence = false,
            "define" => self.define(&arguments),
            "expect" => self.file.settings.expect = self.count(span, &arguments),
            "expect-rr" => self.file.settings.expect_rr = self.count(span, &arguments),
            known if IGNORED.split(' ').any(|ignored| ignored == known) => {}
            unknown => {
                let heeded =
                    ["left", "right", "nonassoc", "precedence", "start", "expect", "define"];
                let help = match closest(unknown, IGNORED.split(' ').chain(heeded)) {
                    Some(meant) => format!("did you mean `%{meant}`?"),
                    None => "it is passed over, with its arguments".to_owned(),
                };
                let message = format!("unknown directive `{}`", self.source.slice(span));
                self.diagnostics.warning(span, message, help);
            }
        }
    }

    fn precedence(&mut self, span: Span, associativity: Associativity, arguments: &[Pair<'_>]) {
        let mut line = PrecedenceLine { span, associativity, symbols: Vec::new() };
        for argument in arguments {
            if matches!(argument.as_rule(), Rule::name | Rule::character | Rule::string) {
                let symbol = self.symbol(argument);
                line.span.end = symbol.span.end;
                line.symbols.push(symbol);
            }
        }
        self.file.precedence.push(line);
    }

    fn count(&mut self, span: Span, arguments: &[Pair<'_>]) -> Option<Spanned<usize>> {
        let value = arguments.first().and_then(|number| number.as_str().parse().ok());
        if value.is_none() {
            self.diagnostics.error(span, "this needs a number of conflicts", "write `%expect 1`");
        }
        Some(Spanned { value: value?, span })
    }

    fn define(&mut self, arguments: &[Pair<'_>]) {
        let bare = |pair: &Pair<'_>| pair.as_str().trim_matches(['"', '{', '}', ' ']).to_owned();
        // Its older names are spelled with `_`, and in the plural.
        if arguments.first().is_some_and(|variable| {
            bare(variable).replace('_', "-").starts_with("lr.keep-unreachable-state")
        }) {
            self.file.settings.keeps_unreachable =
                arguments.get(1).is_none_or(|value| bare(value) != "false");
        }
        let [variable, choice, ..] = arguments else { return };
        if bare(variable) != "lr.type" {
            return;
        }
        let span = choice.as_span().into();
        let value = match bare(choice).to_lowercase().replace(' ', "-").as_str() {
            "lalr" => Algorithm::Lalr,
            "ielr" => Algorithm::Ielr,
            "canonical-lr" => Algorithm::Lr1,
            _ => {
                let help = "choose `lalr`, `ielr` or `canonical-lr`";
                return self.diagnostics.error(span, "there is no such `lr.type`", help);
            }
        };
        self.file.settings.algorithm = Some(Spanned { value, span });
    }
}
