//! Rewrites `$1`, `$lexer` and `$span`.
//!
//! The usual ways to a token's text become a binding of that text. Any other use gets a value of
//! grmtools' own type, so it works as it did, with grmtools' crates.

use super::importer::Importer;
use crate::base::diagnostic::{Span, Spanned};
use crate::codegen::api::names::literal_word;
use crate::import::code::{Code, sided};
use crate::import::tree::{self, Action, Comment, Item, Rule, Symbol};
use crate::syntax::tree::{Alternative, Expression, Form};

const LEXEME: &str = "lrlex::DefaultLexeme<u32>";

/// These are the names that take the place of `$1`, `$lexer` and `$span` in one action.
struct Variables {
    symbols: Vec<String>,
    lexer: String,
    span: String,
    input: String,
}

impl<'a> Importer<'a> {
    pub(super) fn alternative(
        &mut self,
        alternative: &'a Alternative,
        rule: &str,
    ) -> tree::Alternative {
        let symbols: Vec<&Expression> = alternative.expressions().collect();
        let mut items: Vec<Item> =
            symbols.iter().map(|symbol| Item::unbound(self.symbol(symbol), symbol.span)).collect();
        let runs = !["noaction", "genericparsetree", "eco"].iter().any(|kind| self.is_kind(kind));
        let block = alternative.action.filter(|_| runs).map(|action| action.block);
        let action = block.and_then(|block| {
            Some(Action::Block(self.action(block, &symbols, &mut items, rule)?.text, block))
        });
        let precedence = alternative.precedence.as_ref();
        tree::Alternative {
            items,
            precedence: precedence.map(|one| Spanned { value: self.symbol(one), span: one.span }),
            action,
            comments: self.builder.take_remarks(),
            span: alternative.span,
            ..tree::Alternative::default()
        }
    }

    /// Adds the bindings to the `items`, and returns the block, or `None` if no action is needed.
    fn action(
        &mut self,
        block: Span,
        symbols: &[&'a Expression],
        items: &mut Vec<Item>,
        rule: &str,
    ) -> Option<Code> {
        let original = self.builder.code_at(block);
        let names = self.variables(&original, symbols);
        let mut code = self.substituted(&original.text, &names, block);
        if self.rules[rule].1.is_none() && code.words().all(|word| "(){}".contains(word)) {
            return None;
        }
        let has_value = |symbol: &&'a Expression| match (self.token_name(symbol), &symbol.value) {
            (Some(token), _) => self.tokens.get(token).is_some_and(|token| token.has_value),
            (None, Form::Name(name, _)) => self.rules[name.as_str()].1.is_some(),
            _ => false,
        };
        if let [only] =
            (0..symbols.len()).filter(|&at| has_value(&symbols[at])).collect::<Vec<_>>()[..]
            && self.token_name(symbols[only]).is_none()
            && code.text[1..code.text.len() - 1].trim() == names.symbols[only]
        {
            return None;
        }
        for (at, name) in names.symbols.iter().enumerate() {
            let Some(token) = self.token_name(symbols[at]).filter(|_| code.uses(name)) else {
                continue;
            };
            if let Some(simpler) = with_text(&code, name, &names.lexer) {
                code = simpler;
                self.with_text.insert(token);
            } else {
                let helper = self.lexeme_rule.get_or_insert_with(|| self.names.claim("Lexeme"));
                items[at].symbol = Symbol::Name(helper.clone(), vec![items[at].symbol.clone()]);
            }
        }
        for (item, name) in items.iter_mut().zip(&names.symbols).filter(|(_, name)| code.uses(name))
        {
            let is_changed = code.uses_of(name).any(|at| may_change(&code, at));
            item.binding = Some(format!("{}{name}", if is_changed { "mut " } else { "" }));
        }
        if code.has("tok_id") {
            self.builder.no_equal(
                block,
                "tokens have no numbers, so `tok_id` gives 0",
                "give each token an alternative of its own",
            );
        }
        let (code, mut prelude) = self.without_lexer(code, &names, block);
        let place = Span::new(block.start, block.start);
        items.extend(code.uses(&names.span).then(|| Item::bound(&names.span, Symbol::Span, place)));
        if code.uses(&names.input) || code.uses(&names.lexer) {
            match self.lexer {
                Some(_) => items.push(Item::bound(&names.input, Symbol::Input, place)),
                None => self.builder.no_equal(
                    block,
                    "without a lexer there is no text for `$lexer`",
                    "import the grammar with `--lexer FILE.l`",
                ),
            }
        }
        prelude.extend(self.context.prelude(&code));
        Some(code.with_prelude(&prelude))
    }

    fn variables(&self, code: &Code, symbols: &[&'a Expression]) -> Variables {
        let code = Code::new(code.text.replace("$lexer", "").replace("$span", ""));
        let mut taken = self.context.names.clone();
        let mut fresh = |hint: &str| {
            taken.push(code.fresh_variable(hint, &taken));
            taken[taken.len() - 1].clone()
        };
        let [lexer, span, input] = ["lexer", "span", "input"].map(&mut fresh);
        let hint = |symbol: &&Expression| match &symbol.value {
            Form::Name(text, _) | Form::Literal(text) if text.starts_with(char::is_alphabetic) => {
                text.clone()
            }
            Form::Literal(text) => literal_word(text),
            _ => String::new(),
        };
        let hints: Vec<String> = symbols.iter().map(hint).collect();
        Variables {
            symbols: (0..hints.len()).map(|at| fresh(sided(&hints, at))).collect(),
            lexer,
            span,
            input,
        }
    }

    fn substituted(&mut self, mut rest: &str, names: &Variables, block: Span) -> Code {
        let mut text = String::new();
        while let Some((before, after)) = rest.split_once('$') {
            let digits = after.bytes().take_while(u8::is_ascii_digit).count();
            let symbol = after[..digits]
                .parse::<usize>()
                .ok()
                .and_then(|number| names.symbols.get(number.checked_sub(1)?));
            let named = [("$", "$"), ("lexer", &names.lexer), ("span", &names.span)]
                .into_iter()
                .find(|word| after.starts_with(word.0));
            let (len, new) = match (symbol, named) {
                (Some(name), _) => (digits, name.as_str()),
                (_, Some((word, name))) => (word.len(), name),
                _ => {
                    let help = format!(
                        "here it can be `$lexer`, `$span`, or a symbol's number up to {}; the sign itself is `$$`",
                        names.symbols.len()
                    );
                    self.builder.diagnostics.error(
                        block,
                        "a `$` in this action names nothing",
                        help,
                    );
                    (0, "")
                }
            };
            text.extend([before, new]);
            rest = &after[len..];
        }
        Code::new(text + rest)
    }

    /// Slices the input in place of `$lexer.span_str`. Returns the statements that other uses need.
    fn without_lexer(
        &mut self,
        code: Code,
        Variables { lexer, span, input, .. }: &Variables,
        block: Span,
    ) -> (Code, Vec<String>) {
        let (call, of_all) =
            (format!("{lexer} . span_str"), format!("{lexer} . span_str ( {span} )"));
        let plain_uses = (0..code.len()).filter(|&at| code.past(at, &of_all).is_some()).count();
        let needs_span = plain_uses < code.uses_of(span).count();
        let code = code.rewritten(|at| {
            let open = code.past(at, &call).filter(|&open| code.word(open) == "(")?;
            let end = code.past_tree(open);
            let range = match code.slice(open + 1..end - 1) {
                only if only == span && !needs_span => {
                    if plain_uses == 1 {
                        only.to_owned()
                    } else {
                        format!("{only}.clone()")
                    }
                }
                other => format!("{{ let at = {other}; at.start()..at.end() }}"),
            };
            Some((
                end,
                if matches!(code.word(end), "." | "[") {
                    format!("{input}[{range}]")
                } else {
                    format!("&{input}[{range}]")
                },
            ))
        });
        let mut prelude: Vec<String> = needs_span
            .then(|| format!("let {span} = cfgrammar::Span::new({span}.start, {span}.end);"))
            .into_iter()
            .collect();
        if code.uses(lexer) {
            let help = "one is made each time, which reads all the text; slice `@input` instead";
            self.builder.no_equal(block, "an action has no `$lexer` of its own", help);
            prelude.push(format!(
                "let {lexer}: &dyn lrpar::NonStreamingLexer<'_, lrlex::DefaultLexerTypes<u32>> = \
                 &lrlex::LRNonStreamingLexer::new({input}, Vec::new(), {input}.parse().unwrap_or_else(|_| cfgrammar::NewlineCache::new()));"
            ));
        }
        if code.uses(lexer)
            || code.has("span")
                && self.lexeme_rule.is_some()
                && code.words().zip(code.words().skip(1)).any(|pair| pair == (".", "span"))
        {
            prelude.insert(0, "#[allow(unused_imports)] use lrpar::Lexeme as _;".to_owned());
        }
        (code, prelude)
    }

    pub(super) fn write_lexeme_rule(&mut self) {
        let Some(name) = &self.lexeme_rule else { return };
        self.builder.blank_line();
        let remark =
            "A token, with the value that grmtools gives it. One that a repair inserts is empty.";
        self.builder.comments([Comment::Remark(remark.to_owned())]);
        let span = Span::default();
        let items =
            vec![Item::bound("at", Symbol::Span, span), Item::unbound(Symbol::name("T"), span)];
        let block = "{\n    let lexeme = lrpar::Lexeme::new(0, at.start, at.len());\n    \
                     if at.is_empty() { Err(lexeme) } else { Ok(lexeme) }\n}";
        let ty = format!("Result<{LEXEME}, {LEXEME}>");
        let rule = Rule::helper(Some("T"), Some(ty), items, Some(block.to_owned()), span);
        self.builder.rule(Rule { name: name.clone(), ..rule });
    }
}

/// Returns the index after a call such as `.unwrap()` at `at`, which takes a value out of a
/// `Result`.
fn past_unwrapping(code: &Code, at: usize) -> Option<usize> {
    let at = code.past(at, ". as_ref ( )").unwrap_or(at);
    let call = |method: &str| code.past(at, method).map(|open| code.past_tree(open));
    let direct = call(". unwrap").or(call(". expect")).or(call(". unwrap_or_else"));
    direct.or_else(|| code.past(call(". map_err").or(call(". ok")).unwrap_or(at), "?"))
}

/// Rewrites the code for a `token` that is bound to its text, if the code uses only that text.
fn with_text(code: &Code, token: &str, lexer: &str) -> Option<Code> {
    let text_of = |code: &Code, at: usize, name: &str, is_result: bool| {
        let after = code.past(at, &format!("{lexer} . span_str ( {name}"))?;
        code.past(if is_result { past_unwrapping(code, after)? } else { after }, ". span ( ) )")
    };
    // `let lexeme = $1.unwrap();` may come first.
    let alias = (0..code.len()).find_map(|at| {
        let value = code.past(code.past(at, "let")? + 1, &format!("= {token}"))?;
        Some((at, code.past(past_unwrapping(code, value)?, ";")?, code.word(at + 1)))
    });
    let mut replaced = 0;
    let simpler = code.rewritten(|at| {
        if let Some((_, end, _)) = alias.filter(|alias| alias.0 == at) {
            replaced += 2;
            return Some((end, String::new()));
        }
        let end = text_of(code, at, token, true).or_else(|| text_of(code, at, alias?.2, false))?;
        replaced += 1;
        Some((end, token.to_owned()))
    });
    let uses = code.uses_of(token).count() + alias.map_or(0, |alias| code.uses_of(alias.2).count());
    (replaced == uses).then_some(simpler)
}

/// Says whether the variable at `at` may have to be `mut`, as all of grmtools' are.
fn may_change(code: &Code, mut at: usize) -> bool {
    const READING: &str = "and_then as_ref as_str clone contains expect get into iter len map map_err ok ok_or or_else parse span";
    let is_borrowed = code.before(at) == "mut" && code.before(at - 1) == "&";
    while code.word(at + 1) == "["
        || code.word(at + 1) == "." && !matches!(code.word(at + 3), "(" | "::")
    {
        at = code.past_tree(at + 1) - usize::from(code.word(at + 1) == "[");
    }
    let (next, method) = (code.word(at + 1), code.word(at + 2));
    let is_reading = READING.split(' ').any(|known| known == method)
        || ["into_", "is_", "to_", "unwrap"].iter().any(|start| method.starts_with(start));
    is_borrowed
        || next == "." && !is_reading
        || next.ends_with('=') && !matches!(next, "==" | "!=" | "<=" | ">=" | "..=")
}
