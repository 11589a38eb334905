//! The declarations of a Yacc file.

use super::derived::Rule;
use super::reader::{Pair, Reader, name};
use super::spelling::unquote;
use crate::base::diagnostic::{Diagnostic, Span, Spanned};
use crate::base::phrase::closest;
use crate::syntax::tree::{
    self, Algorithm, Associativity, Form, Name, PrecedenceLine, TokenDeclaration,
};

/// Directives of Bison, Berkeley Yacc and grmtools that leave the tables as they are.
const IGNORED: &str = "actiontype avoid-insert code debug defines destructor epp error-verbose \
    expect-unused file-prefix fixed-output-files grmtools header ident initial-action \
    language lex-param locations name-prefix no-lines nondeterministic-parser nterm output param \
    parse-generics parse-param printer pure-parser require skeleton term token token-table type union verbose yacc";

/// The directive without its `%`, in the spelling with dashes, and its arguments.
fn split(pair: Pair<'_>) -> (String, Span, Vec<Pair<'_>>) {
    let mut parts = pair.into_inner();
    let word = parts.next().map(|directive| name(&directive)).unwrap_or_default();
    let arguments = parts.filter(|part| !matches!(part.as_rule(), Rule::tag | Rule::filler));
    (word.value[1..].replace('_', "-"), word.span, arguments.collect())
}

fn associativity(directive: &str) -> Option<Associativity> {
    Associativity::of_directive(&match directive {
        "<" => "%left".to_owned(),
        ">" => "%right".to_owned(),
        "=" | "binary" => "%nonassoc".to_owned(),
        other => format!("%{other}"),
    })
}

pub(super) fn number(pair: &Pair<'_>) -> Option<usize> {
    match pair.as_str().strip_prefix("0x").or(pair.as_str().strip_prefix("0X")) {
        Some(digits) => usize::from_str_radix(digits, 16).ok(),
        None => pair.as_str().parse().ok(),
    }
}

impl Reader<'_> {
    /// Takes `%token` alone, since every other declaration may use its aliases.
    pub(super) fn token_declaration(&mut self, pair: Pair<'_>) {
        let (directive, _, arguments) = split(pair.clone());
        let is_token = directive == "token" || directive == "term";
        if !is_token && associativity(&directive).is_none() {
            return;
        }
        let is_stray = |part: &Pair<'_>| part.as_rule() == Rule::filler && part.as_str() == "<";
        if let Some(open) = pair.into_inner().find(is_stray) {
            self.diagnostics.error(
                name(&open).span,
                "this `<` is never closed",
                "add the matching `>`",
            );
        }
        for pair in arguments.windows(2) {
            if pair[0].as_rule() == Rule::name && number(&pair[1]) == Some(0) {
                self.declare_end(name(&pair[0]));
            }
        }
        if !is_token {
            return;
        }
        let mut arguments = arguments.iter().peekable();
        while let Some(token) = arguments.next() {
            arguments.next_if(|next| next.as_rule() == Rule::number);
            let may_have_alias = token.as_rule() != Rule::string && !self.is_grmtools;
            let alias = arguments.next_if(|next| may_have_alias && next.as_rule() == Rule::string);
            if !matches!(token.as_rule(), Rule::name | Rule::character | Rule::string) {
                self.diagnostics.error(name(token).span, "expected a token here", "remove this");
                continue;
            }
            let Spanned { value: symbol, span } = self.symbol(token);
            let mut declared = None;
            match &symbol {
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
                self.alias(token, symbol, declared, name(alias));
            }
        }
    }

    fn alias(&mut self, token: &Pair<'_>, symbol: Form, declared: Option<usize>, alias: Name) {
        self.diagnostics.check(self.source.require_decoded(alias.span));
        let first = self.aliased.entry(token.as_str().to_owned()).or_insert_with(|| alias.clone());
        let is_error = matches!(&symbol, Form::Name(name, _) if name == "error");
        if first.value != alias.value || is_error {
            let second = match is_error {
                true => Diagnostic::warning("`error` takes no alias").at(alias.span),
                false => Diagnostic::warning("this token already has an alias")
                    .at(alias.span)
                    .label(first.span, "this one"),
            };
            return self
                .diagnostics
                .push(second.help("remove it; as in Bison, it is a token of its own"));
        }
        if let Some(index) = declared {
            self.file.tokens[index].string =
                Some(Spanned { value: unquote(&alias.value), span: alias.span });
        }
        self.aliases.entry(alias.value).or_insert(symbol);
    }

    pub(super) fn declaration(&mut self, pair: Pair<'_>) {
        let (directive, span, arguments) = split(pair);
        if let Some(associativity) = associativity(&directive) {
            return self.precedence(span, associativity, &arguments);
        }
        match directive.as_str() {
            "start" => self.file.starts.extend(arguments.iter().map(name)),
            "glr-parser" => self.file.settings.glr = Some(span),
            "default-prec" => self.default_precedence = true,
            "no-default-prec" => self.default_precedence = false,
            "define" => self.define(&arguments),
            "expect" => self.file.settings.expect = self.count(span, &arguments),
            "expect-rr" => self.file.settings.expect_rr = self.count(span, &arguments),
            known if IGNORED.split(' ').any(|ignored| ignored == known) => {}
            unknown => {
                let heeded = "left right nonassoc precedence start expect expect-rr define default-prec no-default-prec glr-parser";
                let heeded = heeded.split(' ');
                let written = self.source.slice(span);
                let fault = Diagnostic::warning(format!("unknown directive `{written}`")).at(span);
                self.diagnostics.push(match closest(unknown, IGNORED.split(' ').chain(heeded)) {
                    Some(meant) => fault.did_you_mean(written, &format!("%{meant}")),
                    None => fault.help("it is passed over, with its arguments"),
                });
            }
        }
    }

    fn declare_end(&mut self, token: Name) {
        match &self.file.end {
            Some(end) if end.value != token.value => {
                let twice = Diagnostic::error("two tokens have the number 0").at(token.span);
                self.diagnostics.push(
                    twice.label(end.span, "the other one").help("only one can be the end of input"),
                );
            }
            _ => self.file.end = Some(token),
        }
    }

    /// What `%nterm` names is a rule, even if none follows.
    pub(super) fn rules_without_alternatives(&mut self, pair: Pair<'_>) {
        let (directive, _, arguments) = split(pair);
        for name in arguments.iter().filter(|_| directive == "nterm").map(name) {
            if self.bare_tokens.remove(&name.value) {
                self.file.rules.push(tree::Rule { name, ..tree::Rule::default() });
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
        let value = arguments.first().and_then(number);
        if value.is_none() {
            let help = format!("write `{} 1`", self.source.slice(span));
            self.diagnostics.error(span, "this needs a number of conflicts", help);
        }
        Some(Spanned { value: value?, span })
    }

    fn define(&mut self, arguments: &[Pair<'_>]) {
        let bare = |pair: &Pair<'_>| pair.as_str().trim_matches(['"', '{', '}', ' ']).to_owned();
        let Some(variable) = arguments.first() else { return };
        // Older names are spelled with `_`, and in the plural.
        let (word, span) = (bare(variable).replace('_', "-"), name(variable).span);
        let choice =
            arguments.get(1).map(bare).unwrap_or_default().to_lowercase().replace(' ', "-");
        let place = arguments.get(1).map_or(span, |choice| name(choice).span);
        match (word.trim_end_matches('s'), choice.as_str()) {
            ("lr.keep-unreachable-state", "" | "true" | "false") => {
                self.file.settings.keeps_unreachable = choice != "false";
            }
            ("lr.keep-unreachable-state", _) => {
                self.diagnostics.error(place, "this is no truth value", "write `true` or `false`");
            }
            ("lr.type", choice) => {
                let value = match choice {
                    "lr(0)" => Algorithm::Lr0,
                    "lalr" => Algorithm::Lalr,
                    "ielr" => Algorithm::Ielr,
                    "canonical-lr" => Algorithm::Lr1,
                    _ => {
                        let help = "choose `lalr`, `ielr` or `canonical-lr`";
                        return self.diagnostics.error(place, "there is no such `lr.type`", help);
                    }
                };
                self.file.settings.algorithm = Some(Spanned { value, span: place });
            }
            ("lr.default-reduction", _) => return,
            (other, _) => {
                let known = ["lr.type", "lr.keep-unreachable-state", "lr.default-reduction"];
                if let Some(meant) = closest(other, known) {
                    let fault = Diagnostic::warning(format!("unknown variable `{word}`")).at(span);
                    self.diagnostics.push(fault.did_you_mean(&word, meant));
                }
                return;
            }
        }
        if let Some(first) = self.definitions.insert(word, span) {
            self.diagnostics.warning(first, "a later `%define` replaces this one", "remove one");
        }
    }
}
