//! Finds the parts of a grammar that no sentence can use.

use rustc_hash::FxHashSet;

use super::state::{Instance, Lowering};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::graph::{components, reachable};
use crate::base::ids::{Id, IdVec};
use crate::grammar::sets::productive;
use crate::grammar::{Format, Role, TokenId};
use crate::syntax::tree::Form;

impl Lowering<'_> {
    /// For each nonterminal, those that its alternatives use.
    pub(super) fn uses(&self) -> Vec<Vec<usize>> {
        let mut uses = vec![Vec::new(); self.grammar.nonterminals.len()];
        for production in self.grammar.productions.iter() {
            let inner = production.rhs.iter().filter_map(|symbol| symbol.nonterminal());
            uses[production.lhs.index()].extend(inner.map(Id::index));
        }
        uses
    }

    pub(super) fn warn_of_unused(&mut self) {
        if !self.sound {
            return;
        }
        // Other features may use what is unused now.
        let mut spared: FxHashSet<&str> =
            self.file.disabled_words.iter().map(String::as_str).collect();
        let mut pending: Vec<&str> = spared.iter().copied().collect();
        while let Some(name) = pending.pop() {
            let rule = self.definitions.get(name).map(|indices| &self.file.rules[indices[0]]);
            for item in rule.into_iter().flat_map(super::names::expressions) {
                item.walk(&mut |inner| {
                    if let Form::Name(name, _) = &inner.value
                        && spared.insert(name)
                    {
                        pending.push(name);
                    }
                });
            }
        }
        let used = reachable(&self.uses(), self.grammar.starts.iter().map(|start| start.index()));
        let used_rules: FxHashSet<&str> = (self.instances.iter())
            .filter_map(|(instance, id)| match instance {
                Instance::Rule(name, _) if used[id.index()] => Some(*name),
                _ => None,
            })
            .collect();
        for (name, indices) in &self.definitions {
            let rule = &self.file.rules[indices[0]];
            let is_spared = spared.contains(name)
                || name.starts_with('_') && self.file.format == Format::Lr
                || self.is_offered(rule.name.span);
            if !used_rules.contains(name) && !rule.is_mid_rule && !is_spared {
                let message = format!("the rule `{name}` is never used");
                self.diagnostics.warning(
                    rule.name.span,
                    message,
                    "no start rule leads to it; use it or remove it",
                );
            }
        }
        // Yacc files declare tokens and levels for their lexers' sake, and Bison does not object.
        if self.file.format == Format::Lr {
            self.warn_of_unused_tokens();
            self.warn_of_unentered_modes();
        }
    }

    /// Whether it stands in an included file, which may hold more than each of its users takes.
    fn is_offered(&self, span: Span) -> bool {
        self.file.stretches.last().is_some_and(|last| span.start > last.end)
    }

    fn warn_of_unused_tokens(&mut self) {
        let grammar = &self.grammar;
        let mut used: IdVec<TokenId, bool> = grammar.tokens.map(|_| false);
        // The text counts and not the productions, since a rule with parameters may have no instance.
        let mut named = Vec::new();
        for rule in &self.file.rules {
            let (mut ranked, alternatives) = (Vec::new(), rule.alternatives.iter());
            ranked.extend(alternatives.filter_map(|one| one.precedence.as_ref()));
            for item in super::names::expressions(rule) {
                item.walk(&mut |inner| {
                    let is_parameter = matches!(&inner.value, Form::Name(name, _) if rule.parameters.iter().any(|own| own.value == *name));
                    named.extend(self.find_token(inner).filter(|_| !is_parameter));
                    if let Form::Group(sequences) = &inner.value {
                        ranked.extend(sequences.iter().filter_map(|one| one.precedence.as_ref()));
                    }
                });
            }
            for symbol in ranked {
                let precedence = self.precedence.get(&self.holder(symbol, &[]));
                self.used_levels.extend(precedence.map(|precedence| precedence.level));
            }
        }
        for token in named {
            used[token] = true;
            self.used_levels.extend(grammar.tokens[token].precedence.map(|p| p.level));
        }
        for (id, token) in grammar.tokens.entries().skip(1) {
            let is_spared =
                |name: &String| name.starts_with('_') || self.file.disabled_words.contains(name);
            if !used[id]
                && !token.declared_name.as_ref().is_none_or(is_spared)
                && !self.is_offered(token.span)
            {
                let message = format!("the token `{}` is never used", token.spelling);
                self.diagnostics.warning(
                    token.span,
                    message,
                    "use it in a rule or remove it; to keep it reserved, start its name with `_`",
                );
            }
        }
        for (level, line) in self.file.precedence.iter().enumerate() {
            let is_spared = line.symbols.iter().any(|symbol| self.is_disabled(symbol))
                || self.is_offered(line.span);
            if !self.used_levels.contains(&level) && !is_spared {
                let help = "no rule holds one of its tokens or names one after `%prec`; remove it";
                self.diagnostics.warning(line.span, "this precedence line is never used", help);
            }
        }
    }

    pub(super) fn check_dprec(&mut self) {
        let alternatives = self.file.rules.iter().flat_map(|rule| &rule.alternatives);
        for dprec in alternatives.filter_map(|alternative| alternative.dprec.as_ref()) {
            match self.file.settings.glr {
                None if self.file.format == Format::Lr => {
                    let help = "declare `%glr;`, or settle the conflict with `%prec`";
                    return self.diagnostics.error(dprec.span, "`%dprec` needs `%glr`", help);
                }
                Some(_) if dprec.value == 0 => {
                    self.diagnostics.error(
                        dprec.span,
                        "`%dprec` counts from 1",
                        "the higher number wins",
                    );
                }
                _ => {}
            }
        }
    }

    pub(super) fn check_error_handling(&mut self) {
        let (file, settings) = (self.file, &self.file.settings);
        if let Some(error) = self.grammar.error_token
            && file.format == Format::Lr
            && self.sound
            && settings.recover.or(settings.tree).is_none()
        {
            let help =
                "`parse_*` stops at the first error; declare `%recover;` and call `recover_*`";
            let span = self.grammar.tokens[error].span;
            self.diagnostics.warning(
                span,
                "`error` does nothing without `%recover` or `%tree`",
                help,
            );
        }
        if let (Some(stream), Some(glr)) = (settings.stream, settings.glr) {
            let fault = Diagnostic::error("`%stream` cannot be used with `%glr`").at(stream);
            let fault = fault.label(glr, "several parses may stay alive over any length of text");
            self.diagnostics
                .push(fault.help("cut the input into records, and parse each as a whole"));
        }
        let words = file.rust.error_type.as_ref().map_or(&[][..], |ty| &ty.words);
        let generics = file.rust.context.iter().flat_map(|context| &context.generics);
        // Lifetimes may be a function type's own.
        let has_own = words
            .iter()
            .any(|word| ["for", "fn", "Fn", "FnMut", "FnOnce"].contains(&word.value.as_str()));
        for (at, word) in words.iter().enumerate() {
            let borrows = word.value.starts_with('\'') && word.value != "'static" && !has_own;
            let is_in_path = at > 0 && words[at - 1].value == "::";
            if borrows
                || !is_in_path && generics.clone().any(|generic| generic.0.value == word.value)
            {
                let message = "the error type can neither borrow nor have a parameter";
                let help =
                    "a `ParseError` outlives the input; hold a `String`, or the span from `@span`";
                self.diagnostics.error(word.span, message, help);
            }
        }
    }

    pub(super) fn check_productive(&mut self) {
        let derives_text = productive(&self.grammar).into_vec();
        let uses = self.uses();
        let is_barren = |node: &usize| !derives_text[*node];
        let starts_derive = self.grammar.starts.iter().all(|start| derives_text[start.index()]);
        for component in components(&uses) {
            // A rule that only leans on a barren one is not where the fault lies.
            let inside: FxHashSet<usize> = component.iter().copied().collect();
            let mut leaned_on =
                component.iter().flat_map(|&node| &uses[node]).copied().filter(is_barren);
            if !leaned_on.all(|node| inside.contains(&node)) {
                continue;
            }
            for node in component.into_iter().filter(is_barren) {
                let rule = &self.grammar.nonterminals[Id::new(node)];
                let is_bare = uses[node].is_empty();
                if !matches!(rule.role, Role::Rule(_) | Role::Inline) || is_bare && !self.sound {
                    continue;
                }
                // In `.lr` only `#[cfg]` and `%if` can leave a rule bare, and its uses go with it.
                let is_switched_off = is_bare && self.file.format == Format::Lr;
                if is_switched_off && starts_derive {
                    continue;
                }
                let message = format!("the rule `{}` derives nothing", rule.name);
                let help = match is_bare {
                    _ if is_switched_off => "`#[cfg]` or `%if` leaves out all its alternatives",
                    true => "it has no alternative; add one",
                    false => "every alternative leads back to it; add one that ends the recursion",
                };
                if self.file.format != Format::Lr && starts_derive {
                    self.diagnostics.warning(rule.span, message, help);
                } else {
                    self.unsound(Diagnostic::error(message).at(rule.span).help(help));
                }
            }
        }
    }
}
