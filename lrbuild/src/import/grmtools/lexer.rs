//! Declares the tokens: from the lexer's rules and start states, or else for the caller to supply.

use rustc_hash::FxHashSet;

use super::importer::{Importer, Token};
use crate::base::diagnostic::{Span, Spanned};
use crate::codegen::api::names::{camel_case, identifier, literal_word};
use crate::grammar::Matcher;
use crate::import::names::Names;
use crate::import::patterns::{Adapted, from_lrlex};
use crate::import::ties::{self, Rival};
use crate::import::tree::{self, Declaration, Definition, ModeChange, Symbol};
use crate::syntax::lrlex::{Change, Lexer, LexerRule};
use crate::syntax::tree::Quoted;

impl<'a> Importer<'a> {
    /// Returns each token that a rule uses, with its first use.
    fn used_tokens(&self) -> Vec<(&'a str, Span)> {
        let symbols = self
            .file
            .rules
            .iter()
            .flat_map(|rule| &rule.alternatives)
            .flat_map(|one| one.expressions());
        let mut seen = FxHashSet::default();
        symbols
            .filter_map(|symbol| {
                Some((self.token_name(symbol).filter(|name| seen.insert(*name))?, symbol.span))
            })
            .collect()
    }

    fn claim(&mut self, name: &str, is_used: bool) -> Symbol {
        let word = if identifier(name) == name {
            name.to_owned()
        } else {
            literal_word(name).to_uppercase()
        };
        Symbol::name(self.names.claim(&if is_used { word } else { format!("_{word}") }))
    }

    pub(super) fn name_tokens(&mut self) {
        let used = self.used_tokens();
        let Some(lexer) = self.lexer else {
            // Signs stay literals, unless that would leave no token to ask for the caller's lexer.
            let has_word = used.iter().any(|used| identifier(used.0) == used.0);
            for (name, _) in used {
                let is_sign = has_word && identifier(name) != name && self.display(name).is_none();
                let symbol = if is_sign { Symbol::literal(name) } else { self.claim(name, true) };
                let token = Token { symbol, has_value: true };
                self.tokens.insert(name, token);
            }
            return;
        };
        for rule in &lexer.rules {
            let Some(name) = rule.name.as_deref() else { continue };
            let matcher = from_lrlex(&rule.pattern, &lexer.flags, self.limits).matcher;
            let is_own_name =
                matcher == Matcher::Literal(name.to_owned()) && self.display(name).is_none();
            let symbol = if is_own_name {
                Symbol::literal(name)
            } else {
                self.claim(name, used.iter().any(|used| used.0 == name))
            };
            self.tokens
                .insert(name, Token { symbol, has_value: matches!(matcher, Matcher::Regex(_)) });
        }
        for (name, span) in used.into_iter().filter(|used| !self.tokens.contains_key(used.0)) {
            let help = format!(
                "give it a rule of the grammar, or one of the lexer that ends in {}",
                Quoted(name)
            );
            self.builder.diagnostics.error(
                span,
                format!("`{}` is neither a rule nor a token of the lexer", name.escape_debug()),
                help,
            );
        }
    }

    fn display(&self, name: &str) -> Option<String> {
        let display = self
            .extras
            .all("%epp")
            .find(|line| line.1.first().is_some_and(|token| token == name))?
            .1
            .get(1);
        display.filter(|display| !display.trim().is_empty()).cloned()
    }

    pub(super) fn write_tokens(&mut self) {
        match self.lexer {
            Some(lexer) => self.write_lexer(lexer),
            None => {
                for (name, span) in self.used_tokens() {
                    let symbol = self.tokens[name].symbol.clone();
                    let is_renamed = matches!(&symbol, Symbol::Name(own, _) if own != name);
                    let token = tree::Token {
                        display: self.display(name).or(is_renamed.then(|| format!("`{name}`"))),
                        ty: self.with_text.contains(name).then(|| "&'input str".to_owned()),
                        ..tree::Token::named(symbol)
                    };
                    self.builder.insert(Declaration::Token(token), span);
                }
            }
        }
    }

    fn write_lexer(&mut self, lexer: &'a Lexer) {
        let mut modes = Names::default();
        let name = |(at, state): (usize, &(String, bool))| {
            modes.claim(&if at == 0 {
                "Default".to_owned()
            } else {
                camel_case(&state.0.to_lowercase())
            })
        };
        let modes: Vec<String> = lexer.states.iter().enumerate().map(name).collect();
        let adapted: Vec<Adapted> = lexer
            .rules
            .iter()
            .map(|rule| from_lrlex(&rule.pattern, &lexer.flags, self.limits))
            .collect();
        let (mut rivals, start) = (Vec::new(), self.source.files[1].span.start);
        let top = Span::new(start, start);
        for (mode, mode_name) in modes.iter().enumerate() {
            if mode > 0 {
                self.builder.open_mode();
            }
            for (at, rule) in
                lexer.rules.iter().enumerate().filter(|(_, rule)| rule.states.contains(&mode))
            {
                let Adapted { matcher, lost } = &adapted[at];
                let is_first = rule.states.iter().all(|&state| state >= mode);
                if let Some(sign) = lost.as_ref().filter(|_| is_first) {
                    let help = "a pattern cannot look around itself, so it is left out; use the longest match, or a mode";
                    self.builder.differs(rule.span, &format!("`{sign}` has no equal"), help);
                }
                let symbol = match rule.name.as_deref() {
                    Some(name) => self.tokens[name].symbol.clone(),
                    None => Symbol::Matcher(matcher.clone()),
                };
                let mode_change = self.change(lexer, rule, mode, &modes);
                let declaration = match rule.name.as_deref() {
                    None => Declaration::Skip(matcher.clone(), mode_change),
                    Some(name) => {
                        let mut token =
                            tree::Token { mode_change, ..tree::Token::named(symbol.clone()) };
                        // A token is defined in its first mode, and only named in the others.
                        if is_first && symbol != Symbol::Matcher(matcher.clone()) {
                            token.display = self.display(name);
                            token.definition = Some(Definition::Matcher(matcher.clone()));
                        }
                        Declaration::Token(token)
                    }
                };
                self.builder.declare(declaration, rule.span);
                let (is_skip, priority) = (rule.name.is_none(), lexer.rules.len() - at);
                rivals.push(Rival {
                    matcher: matcher.clone(),
                    mode,
                    symbol,
                    is_skip,
                    priority,
                    span: rule.span,
                });
            }
            if mode > 0 {
                self.builder.close_mode(Spanned { value: mode_name.clone(), span: top });
            }
        }
        ties::rank(&rivals, self.limits, &mut self.builder);
    }

    /// Replacing the stack is entering or leaving a mode, as long as the stack is never deeper.
    fn change(
        &mut self,
        lexer: &Lexer,
        rule: &LexerRule,
        mode: usize,
        modes: &[String],
    ) -> Option<ModeChange> {
        let can_nest = |state: usize| {
            lexer.rules.iter().any(|rule| {
                rule.change == Some(Change::Push(state)) && (state == 0 || rule.states != [0])
            })
        };
        let is_exact = |target: usize| {
            !can_nest(0) && !can_nest(mode) && (target == 0 || mode == 0 || target == mode)
        };
        if let Some(Change::Replace(target)) = rule.change
            && !is_exact(target)
        {
            let help = "modes are only entered and left; check each `%push` and `%pop` that leads through this one";
            self.builder.differs(
                rule.span,
                "replacing the stack of start states has no equal",
                help,
            );
        }
        match rule.change {
            Some(Change::Replace(target)) if target == mode => None,
            Some(Change::Pop | Change::Replace(0)) => Some(ModeChange::Pop),
            Some(Change::Push(target) | Change::Replace(target)) => {
                if rule.name.is_none() && target != mode {
                    let help = "grmtools lets it; to do so here, match the whole with one pattern";
                    self.builder.no_equal(
                        rule.span,
                        "input cannot end inside a mode that skipped text enters",
                        help,
                    );
                }
                Some(ModeChange::Push(modes[target].clone()))
            }
            None => None,
        }
    }
}
