//! Precedence lines and `%prec`.

use super::state::{Argument, Holder, Lowering, Scope};
use super::tokens::matcher_of;
use crate::base::diagnostic::Diagnostic;
use crate::grammar::{Format, Precedence, StatedPrecedence, Symbol};
use crate::syntax::tree::{Expression, Form};

impl Lowering<'_> {
    pub(super) fn holder(&self, symbol: &Expression, scope: &Scope<'_>) -> Holder {
        if let Form::Name(name, _) = &symbol.value
            && let Some(&(_, Argument::Symbol(Symbol::Token(token)))) =
                scope.iter().find(|(parameter, _)| parameter == name)
        {
            return Holder::Token(token);
        }
        match (self.find_token(symbol), &symbol.value) {
            (Some(token), _) => Holder::Token(token),
            (None, Form::Name(name, _)) => Holder::Name(name.clone()),
            (None, other) => Holder::Spelling(matcher_of(other)),
        }
    }

    pub(super) fn declare_precedence(&mut self) {
        let lines = &self.file.precedence;
        for (level, line) in lines.iter().enumerate() {
            let precedence = Precedence { level, associativity: line.associativity };
            for symbol in &line.symbols {
                let holder = self.holder(symbol, &[]);
                match &holder {
                    Holder::Token(token) => {
                        self.grammar.tokens[*token].precedence = Some(precedence)
                    }
                    Holder::Name(name) if self.definitions.contains_key(name.as_str()) => {
                        let help = "list tokens here; an alternative takes a level with `%prec`";
                        self.diagnostics.error(symbol.span, format!("`{name}` is a rule"), help);
                    }
                    _ => {}
                }
                if let Some(earlier) = self.precedence.insert(holder, precedence) {
                    let twice = Diagnostic::error("this already has a precedence").at(symbol.span);
                    self.diagnostics.push(
                        twice.label(lines[earlier.level].span, "given here").help("remove one"),
                    );
                }
            }
        }
    }

    pub(super) fn stated_precedence(
        &mut self,
        symbol: &Expression,
        scope: &Scope<'_>,
    ) -> StatedPrecedence {
        let holder = self.holder(symbol, scope);
        let precedence = self.precedence.get(&holder).copied();
        self.used_levels.extend(precedence.map(|precedence| precedence.level));
        let is_known = matches!(holder, Holder::Token(_));
        if precedence.is_none() && self.file.unread_names.is_none() {
            let message = "this has no precedence to give";
            let help = match &holder {
                Holder::Name(name)
                    if self.definitions.contains_key(name.as_str())
                        || scope.iter().any(|own| own.0 == name) =>
                {
                    "it is a rule; name a token, or a new name on a `%left`, `%right`, `%nonassoc` or `%precedence` line"
                }
                _ => "list it on a `%left`, `%right`, `%nonassoc` or `%precedence` line",
            };
            match (self.file.format, is_known) {
                (Format::Lr, false) => {
                    self.unsound(Diagnostic::error(message).at(symbol.span).help(help))
                }
                (Format::Yacc, true) => {}
                _ if matches!(&symbol.value, Form::Name(name, _) if name.starts_with('_')) => {}
                _ => self.diagnostics.warning(symbol.span, message, help),
            }
        }
        StatedPrecedence { precedence, substituted_at: None }
    }
}
