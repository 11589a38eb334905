//! Translates symbols, through small `%inline` rules where a value would otherwise differ.

use super::importer::{Helper, Importer, Meaning};
use super::terminals::{TEXT, symbol_of};
use super::types::UNIT;
use super::usage::key;
use crate::base::diagnostic::Span;
use crate::codegen::api::names::{camel_case, literal_word};
use crate::import::tree::{self, Item, Rule};
use crate::syntax::lalrpop::tree::{Form, Symbol, Terminal, selected};

/// The need is what is asked of a symbol.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Nothing,
    /// The symbol is bound, which can also take a literal's text or `()`.
    Binding,
    /// A group, a repeat or a parameter takes the symbol's value.
    Value,
}

#[derive(Clone, Copy)]
enum Wrapper {
    Unit,
    Text,
    Drop,
}

impl Importer<'_> {
    /// Returns the name of a helper with this body, and adds it unless an equal one exists.
    fn helper(
        &mut self,
        wanted_name: &str,
        comment: Option<&'static str>,
        mut rule: Rule,
    ) -> String {
        let first_symbol = |rule: &Rule| rule.alternatives[0].items[0].symbol.clone();
        let is_equal = |helper: &&Helper| {
            helper.wanted_name == wanted_name && first_symbol(&helper.rule) == first_symbol(&rule)
        };
        if let Some(known) = self.helpers.iter().find(is_equal) {
            return known.rule.name.clone();
        }
        let name = self.names.claim(wanted_name);
        rule.name.clone_from(&name);
        self.helpers.push(Helper { wanted_name: wanted_name.to_owned(), comment, rule });
        name
    }

    /// Passes `symbol` to one of the helpers that change a value.
    fn wrap(&mut self, wrapper: Wrapper, symbol: tree::Symbol, span: Span) -> tree::Symbol {
        let (name, comment, ty, binding, block) = match wrapper {
            Wrapper::Unit => (
                "Unit",
                "A rule of type `()` has no value. With brackets around its type, it has.",
                Some("(())"),
                None,
                Some("{}"),
            ),
            Wrapper::Text => (
                "Text",
                "A literal, with its text as its value.",
                Some(TEXT),
                Some("text"),
                Some("{ text }"),
            ),
            Wrapper::Drop => ("Drop", "A symbol without its value.", None, None, None),
        };
        let [ty, binding, block] = [ty, binding, block].map(|text| text.map(str::to_owned));
        let items = vec![Item { binding, symbol: tree::Symbol::name("T"), span }];
        let name =
            self.helper(name, Some(comment), Rule::helper(Some("T"), ty, items, block, span));
        tree::Symbol::Name(name, vec![symbol])
    }

    pub(super) fn symbol(&mut self, symbol: &Symbol, need: Need, rule: usize) -> tree::Symbol {
        let (span, inner_need) =
            (symbol.span, if need == Need::Nothing { need } else { Need::Value });
        let translated = match &symbol.form {
            Form::Leaf(leaf) => match self.meaning(leaf, rule) {
                Meaning::Token(terminal) => return self.token(terminal, need, span),
                Meaning::Parameter(at) => {
                    let name = tree::Symbol::name(&self.rules[rule].parameters[at]);
                    let is_bare = self.external.is_none()
                        && self.usage.tested.contains(&self.parameter(rule, at));
                    return if is_bare && need != Need::Nothing {
                        self.wrap(Wrapper::Text, name, span)
                    } else {
                        name
                    };
                }
                Meaning::Rule(index) => {
                    tree::Symbol::name(&self.defined[self.rules[index].name.value.as_str()].1)
                }
            },
            Form::Call(name, arguments) => self.call(name, arguments, rule),
            Form::Group(symbols) => self.group(symbols, inner_need, rule),
            Form::Repeat(inner, operator) => {
                let is_valued = *operator != '?' && self.usage.valued_repeats.contains(&key(inner));
                let inner =
                    self.symbol(inner, if is_valued { Need::Value } else { inner_need }, rule);
                return tree::Symbol::Repeat(Box::new(inner), *operator);
            }
            Form::Start | Form::End | Form::Error => return self.special(symbol, need, rule),
        };
        let is_unit = || self.type_of(symbol, rule).is_some_and(|ty| ty == UNIT);
        let is_wrapped = matches!(&symbol.form, Form::Group(symbols) if !symbols.is_empty());
        if need == Need::Value && !is_wrapped && is_unit() {
            return self.wrap(Wrapper::Unit, translated, span);
        }
        translated
    }

    fn token(&mut self, terminal: &Terminal, need: Need, span: Span) -> tree::Symbol {
        let Some(token) = self.terminals.get(terminal).cloned() else { return symbol_of(terminal) };
        match (need, &token.constructor) {
            _ if token.has_value => token.symbol,
            (Need::Binding | Need::Value, Some(constructor)) => {
                let word = match terminal {
                    Terminal::Literal(text) => literal_word(text),
                    _ => camel_case(&token.symbol.to_string()),
                };
                let (items, block) =
                    (vec![Item::unbound(token.symbol, span)], format!("{{ {constructor} }}"));
                let mut rule = Rule::helper(None, Some(token.ty), items, Some(block), span);
                // The helper exists wherever the token does.
                let conversions = self.external.iter().flat_map(|external| &external.conversions);
                let mut own = conversions.filter(|one| one.terminal.value == *terminal);
                if let (Some(only), None) = (own.next(), own.next()) {
                    rule.attributes = self.cfg(&only.attributes);
                }
                tree::Symbol::name(self.helper(&format!("{word}Token"), None, rule))
            }
            (Need::Value, None) => self.wrap(Wrapper::Text, token.symbol, span),
            _ => token.symbol,
        }
    }

    fn call(&mut self, name: &str, arguments: &[Symbol], rule: usize) -> tree::Symbol {
        let (callee, name) = self.defined[name].clone();
        let mut written = Vec::new();
        for (at, argument) in arguments
            .iter()
            .enumerate()
            .filter(|(at, _)| self.is_kept((callee, *at)))
            .collect::<Vec<_>>()
        {
            let is_tested = self.usage.tested.contains(&(callee, at));
            let is_valued = !is_tested && self.usage.valued_parameters.contains(&(callee, at));
            written.push(match &argument.form {
                Form::Leaf(leaf @ Terminal::Literal(_)) if is_tested => {
                    let is_renamed = self
                        .terminals
                        .get(leaf)
                        .is_some_and(|token| token.symbol != symbol_of(leaf));
                    if is_renamed && self.usage.parsed.contains(&(callee, at)) {
                        let help = "give the rule one parameter to test and another to parse";
                        self.builder.differs(
                            argument.span,
                            "a name from `match` cannot be both tested and parsed",
                            help,
                        );
                    }
                    symbol_of(leaf)
                }
                _ => {
                    self.symbol(argument, if is_valued { Need::Value } else { Need::Nothing }, rule)
                }
            });
        }
        tree::Symbol::Name(name, written)
    }

    fn group(&mut self, symbols: &[Symbol], need: Need, rule: usize) -> tree::Symbol {
        let (chosen, mut parts) = (selected(symbols), Vec::new());
        for (at, symbol) in symbols.iter().enumerate() {
            if need == Need::Value && chosen.contains(&at) {
                parts.push(self.symbol(symbol, need, rule));
            } else if !symbol.is_place() {
                let plain = self.symbol(symbol, Need::Nothing, rule);
                parts.push(match need == Need::Value && self.may_have_value(symbol, rule) {
                    true => self.wrap(Wrapper::Drop, plain, symbol.span),
                    false => plain,
                });
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { tree::Symbol::Group(vec![parts]) }
    }

    /// Translates `@L`, `@R` or `!`.
    fn special(&mut self, symbol: &Symbol, need: Need, rule: usize) -> tree::Symbol {
        let ty = self.type_of(symbol, rule).unwrap_or_default();
        let converted = |offset: &str| match self.location_type().as_str() {
            "usize" => offset.to_owned(),
            _ => format!("{offset}.try_into().unwrap_or_default()"),
        };
        let (span, error) = (symbol.span, tree::Symbol::name("error"));
        let place_block = format!("{{ {} }}", converted("at"));
        let (name, comment, item, block) = match symbol.form {
            Form::Start => {
                ("Start", None, Item::bound("at", tree::Symbol::Start, span), place_block)
            }
            Form::End => ("End", None, Item::bound("at", tree::Symbol::End, span), place_block),
            _ if need == Need::Nothing => return error,
            _ => (
                "Recovery",
                Some(
                    "`error`, with the value that `!` had. It tells only the place; `fault` knows more.",
                ),
                Item::bound("fault", error, span),
                format!(
                    "{{\n    let location = {};\n    \
                     let error = lalrpop_util::ParseError::InvalidToken {{ location }};\n    \
                     lalrpop_util::ErrorRecovery {{ error, dropped_tokens: Vec::new() }}\n}}",
                    converted("fault.span().start")
                ),
            ),
        };
        if symbol.is_place() && need == Need::Binding && ty == "usize" {
            return item.symbol;
        }
        let rule = Rule::helper(None, Some(ty), vec![item], Some(block), span);
        tree::Symbol::name(self.helper(name, comment, rule))
    }

    /// Says whether `.lr` might count the symbol as having a value, when nothing is asked of it.
    pub(super) fn may_have_value(&self, symbol: &Symbol, rule: usize) -> bool {
        match &symbol.form {
            Form::Leaf(leaf) => match self.meaning(leaf, rule) {
                Meaning::Token(terminal) => {
                    self.terminals.get(terminal).is_some_and(|token| token.has_value)
                }
                _ => self.type_of(symbol, rule).is_none_or(|ty| ty != UNIT),
            },
            Form::Call(name, _) => {
                self.types[self.defined[name.as_str()].0].as_deref() != Some(UNIT)
            }
            Form::Group(symbols) => {
                symbols.iter().any(|inner| !inner.is_place() && self.may_have_value(inner, rule))
            }
            Form::Repeat(inner, _) => {
                self.usage.valued_repeats.contains(&key(inner)) || self.may_have_value(inner, rule)
            }
            Form::Start | Form::End => true,
            Form::Error => false,
        }
    }
}
