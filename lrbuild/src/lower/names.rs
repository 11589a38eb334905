//! Checks that each name is defined once and used rightly, and gives tokens their bare names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::state::Lowering;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::phrase::{closest, count};
use crate::grammar::Format;
use crate::syntax::tree::{Expression, Form, Name, Quoted, Raw, Rule};

/// Looking for a near name costs a pass over all names, so only the first faults get one.
const MOST_SUGGESTIONS: usize = 100;

/// The expressions that a rule's alternatives are made of.
pub fn expressions(rule: &Rule) -> impl Iterator<Item = &Expression> {
    rule.alternatives.iter().flat_map(|alternative| alternative.expressions())
}

/// A literal as a syntax error shows it.
pub fn backquoted(text: &str) -> String {
    let escape =
        |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    format!("`{}`", text.chars().map(escape).collect::<String>())
}

impl Lowering<'_> {
    pub(super) fn define_rules(&mut self) {
        let file = self.file;
        for (index, rule) in file.rules.iter().enumerate() {
            let is_more = file.format == Format::Textbook
                || file.format == Format::Yacc && rule.name.value != "error";
            if is_more || self.name_is_free(&rule.name) {
                self.definitions.entry(&rule.name.value).or_default().push(index);
            }
            self.require_distinct(rule.parameters.iter(), "parameter");
            for alternative in &rule.alternatives {
                let bindings = alternative.items.iter().filter_map(|item| item.binding.as_ref());
                let context = file.rust.context.iter().map(|context| &context.name);
                self.require_distinct(
                    context.chain(bindings.flat_map(|binding| &binding.names)),
                    "name",
                );
            }
        }
    }

    /// Whether something that `#[cfg]` leaves out names it.
    pub(super) fn is_disabled(&self, symbol: &Expression) -> bool {
        self.file.disabled_words.contains(&match &symbol.value {
            Form::Name(name, _) => name.clone(),
            Form::Literal(text) => Quoted(text).to_string(),
            Form::Regex(text) => Raw(text).to_string(),
            _ => return false,
        })
    }

    fn require_distinct<'n>(&mut self, names: impl Iterator<Item = &'n Name>, what: &str) {
        let mut seen: FxHashMap<&str, Span> = FxHashMap::default();
        for name in names.filter(|name| name.value != "_") {
            if let Some(earlier) = seen.insert(&name.value, name.span) {
                let twice = Diagnostic::error(format!("the {what} `{}` is taken", name.value));
                self.diagnostics
                    .push(twice.at(name.span).label(earlier, "by this").help("rename one"));
            }
        }
    }

    /// Reports it if `name` is not free for a new rule or token.
    pub(super) fn name_is_free(&mut self, name: &Name) -> bool {
        let text = name.value.as_str();
        let rule = self.definitions.get(text).map(|indices| self.file.rules[indices[0]].name.span);
        let token = self.named_tokens.get(text).map(|&token| self.grammar.tokens[token].span);
        let twice = Diagnostic::error(format!("`{text}` is defined twice")).at(name.span);
        let fault = match (rule, token) {
            _ if text == "error" => Diagnostic::error("the name `error` is reserved")
                .at(name.span)
                .help("it is the token that stands for a syntax error; choose another name"),
            (Some(rule), _) => twice
                .label(rule, "also here")
                .help("rename one; a rule's alternatives are joined with `|`"),
            (_, Some(token)) => twice.label(token, "also here").help("rename or remove one"),
            (None, None) => return true,
        };
        self.unsound(fault);
        false
    }

    /// Covers rules that are never instantiated too, and leaves expansion nothing to report.
    pub(super) fn check_names(&mut self) {
        let file = self.file;
        let unread: FxHashSet<&str> =
            file.unread_names.iter().flatten().map(String::as_str).collect();
        for rule in &file.rules {
            let mut uses = Vec::new();
            expressions(rule).for_each(|item| item.walk(&mut |inner| uses.push(inner)));
            for expression in uses {
                if let Form::Name(name, arguments) = &expression.value
                    && !unread.contains(name.as_str())
                {
                    self.check_use(name, arguments.len(), expression.span, &rule.parameters);
                }
            }
        }
        for start in file
            .starts
            .iter()
            .filter(|start| !self.definitions.contains_key(start.value.as_str()))
            .collect::<Vec<_>>()
        {
            let message = format!("the start symbol `{}` has no rule", start.value);
            self.unsound(Diagnostic::error(message).at(start.span).help("name a rule here"));
        }
        if file.starts.is_empty() && file.unread_names.is_none() {
            let plain = file.rules.iter().find(|rule| !rule.inline && rule.parameters.is_empty());
            self.unsound(match plain.or(file.rules.first()) {
                Some(first) if plain.is_none() => {
                    Diagnostic::error("no rule is a start rule").at(first.name.span).help(
                        "add a `pub` rule, with no parameters and no `%inline`, that uses this one",
                    )
                }
                Some(first) => Diagnostic::error("no rule is a start rule")
                    .at(first.name.span)
                    .help(format!("mark one with `pub`, as in `pub {} -> ...`", first.name.value)),
                None if file.format == Format::Lr => Diagnostic::error("the grammar has no rules")
                    .help("a rule is written `pub Greeting -> \"hello\" | \"hi\";`"),
                None => Diagnostic::error("the grammar has no rules"),
            });
        }
    }

    fn check_use(&mut self, name: &str, given: usize, span: Span, parameters: &[Name]) {
        let wanted = match self.definitions.get(name) {
            _ if parameters.iter().any(|parameter| parameter.value == name) => 0,
            Some(indices) => self.file.rules[indices[0]].parameters.len(),
            None if self.named_tokens.contains_key(name) => 0,
            None => {
                let known = self.definitions.keys().chain(self.named_tokens.keys()).copied();
                let known =
                    known.chain(parameters.iter().map(|parameter| parameter.value.as_str()));
                let may_suggest = self.diagnostics.error_count() < MOST_SUGGESTIONS;
                let fault = Diagnostic::error(format!("`{name}` is not defined")).at(span);
                let fault = match may_suggest.then(|| closest(name, known)).flatten() {
                    _ if self.file.disabled_words.iter().any(|word| word == name) => {
                        fault.help("if `#[cfg]` leaves it out, put the same `#[cfg]` on this alternative")
                    }
                    Some(meant) => fault.did_you_mean(name, meant),
                    None if self.file.format == Format::Lr => fault.help(format!(
                        "define a rule or a `%token` of that name, or write \"{name}\" for the text itself"
                    )),
                    None => fault.help("give it a rule, or declare it with `%token`"),
                };
                return self.unsound(fault);
            }
        };
        if wanted != given {
            let message = format!("`{name}` takes {}, not {given}", count(wanted, "argument"));
            let help = "a rule declared as `List<T>` is used as `List<Expr>`";
            self.unsound(Diagnostic::error(message).at(span).help(help));
        }
    }

    /// A literal goes by its text, in quotes where the bare text could be misread.
    pub(super) fn name_tokens(&mut self) {
        let mut taken: FxHashSet<String> =
            self.grammar.nonterminals.iter().map(|n| n.name.clone()).collect();
        taken.extend(self.grammar.tokens.iter().filter_map(|token| token.declared_name.clone()));
        taken.extend(["$", "ε"].map(str::to_owned));
        for token in self.grammar.tokens.iter_mut() {
            token.name = match (&token.declared_name, &token.literal) {
                (None, Some(text)) => {
                    let is_odd = |c: char| c.is_whitespace() || c.is_control();
                    let looks_quoted = text.len() > 1 && text.starts_with('"');
                    let is_plain =
                        !looks_quoted && !text.contains(is_odd) && taken.insert(text.clone());
                    if is_plain { text.clone() } else { Quoted(text).to_string() }
                }
                _ => token.spelling.clone(),
            };
            let character = token.literal.as_ref().and_then(|text| text.parse::<char>().ok());
            match (self.file.format, character) {
                (Format::Textbook, _) => token.spelling.clone_from(&token.name),
                // To Yacc, `"+"` would be another token.
                (Format::Yacc, Some(character)) => token.spelling = format!("{character:?}"),
                _ => {}
            }
        }
    }
}
