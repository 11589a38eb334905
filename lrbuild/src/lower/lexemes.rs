//! Decides where tokens come from: the lexer, with its modes, or the caller.

use super::state::Lowering;
use super::tokens::declared_matcher;
use crate::base::diagnostic::{Diagnostic, Span, Spanned};
use crate::base::ids::Id;
use crate::base::phrase::closest;
use crate::grammar::{Format, Lexeme, Matcher, ModeChange, ModeId, TokenId};
use crate::syntax::tree::{self, TokenDeclaration};

/// The mode that the lexer starts in.
const OUTER_MODE: &str = "Default";

impl<'a> Lowering<'a> {
    pub(super) fn choose_token_source(&mut self) {
        let file = self.file;
        self.grammar.has_caller_tokens = file.format != Format::Lr || self.why_external().is_some();
        self.grammar.mode_names = self.mode_names().into_iter().map(str::to_owned).collect();
        if self.grammar.has_caller_tokens {
            file.modes.iter().for_each(|mode| self.needs_lexer(mode.span, "`%mode`"));
            for (span, what) in
                [(file.settings.bytes, "`%bytes`"), (file.settings.stream, "`%stream`")]
            {
                span.into_iter().for_each(|span| self.needs_lexer(span, what));
            }
            file.settings.tree.into_iter().for_each(|span| {
                self.needs_lexer(
                    span,
                    if file.settings.ast == Some(span) { "`%ast`" } else { "`%tree`" },
                )
            });
        }
    }

    /// The declaration that makes a `.lr` grammar take its tokens from the caller.
    fn why_external(&self) -> Option<Span> {
        let is_bare = |token: &&TokenDeclaration| {
            token.name.is_some() && token.matcher.is_none() && token.mode.is_none()
        };
        let bare = self.file.tokens.iter().find(is_bare).map(|token| token.span);
        self.file.rust.extern_type.as_ref().map(|ty| ty.span).or(bare)
    }

    pub(super) fn needs_lexer(&mut self, span: Span, what: &str) {
        let mut fault = Diagnostic::error(format!("{what} needs lrbuild's own lexer")).at(span);
        let (why, help) = match self.file.rust.extern_type {
            Some(_) => (
                "with this the caller supplies all tokens",
                "remove it; or remove `%extern`, and give each token a pattern",
            ),
            None => (
                "this has no pattern, so the caller supplies all tokens",
                "remove it; or give every token a pattern, as in `%token ID = r\"[a-z]+\";`",
            ),
        };
        if let Some(cause) = self.why_external() {
            fault = fault.label(cause, why);
        }
        self.diagnostics.push(fault.help(help));
    }

    fn mode_names(&self) -> Vec<&'a str> {
        let mut names = vec![OUTER_MODE];
        for mode in &self.file.modes {
            if !names.contains(&mode.value.as_str()) {
                names.push(&mode.value);
            }
        }
        names
    }

    fn mode(&mut self, name: &str, span: Span) -> ModeId {
        let names = self.mode_names();
        if let Some(index) = names.iter().position(|&known| known == name) {
            return ModeId::new(index);
        }
        let fault = Diagnostic::error(format!("there is no mode `{name}`")).at(span);
        self.diagnostics.push(match closest(name, names) {
            Some(meant) => fault.did_you_mean(name, meant),
            None => fault.help(format!(
                "declare `%mode {name} {{ ... }}`; the outermost mode is `{OUTER_MODE}`"
            )),
        });
        ModeId(0)
    }

    pub(super) fn add_lexeme(
        &mut self,
        token: Option<TokenId>,
        matcher: Spanned<Matcher>,
        from: &TokenDeclaration,
    ) {
        let mode = self.mode(from.mode.as_deref().unwrap_or(OUTER_MODE), from.span);
        if let Some(token) = token {
            let same = self.matched_tokens.entry(matcher.value.clone()).or_default();
            let earlier =
                same.iter().find(|(other, _)| *other == mode).map(|&(_, earlier)| earlier);
            same.push((mode, token));
            // Equal patterns are left to the lexer, where `%soft` or `%prefer` may part them.
            if let (Some(earlier), Matcher::Literal(_), true) =
                (earlier, &matcher.value, self.grammar.has_caller_tokens)
            {
                let twice = Diagnostic::error("two tokens have this literal").at(matcher.span);
                let earlier = self.grammar.tokens[earlier].span;
                self.diagnostics.push(twice.label(earlier, "the other one").help("remove one"));
            }
        }
        if matcher.value == Matcher::Literal(String::new()) {
            let help = "the empty alternative is `%empty`";
            return self.diagnostics.error(matcher.span, "a literal cannot be empty", help);
        }
        if self.grammar.has_caller_tokens {
            match (token, &matcher.value) {
                (None, _) => self.needs_lexer(from.span, "`%skip`"),
                (_, Matcher::Regex(_)) => self.needs_lexer(matcher.span, "a pattern"),
                (Some(token), Matcher::Literal(_)) => self.check_external(token, from),
            }
            return;
        }
        self.check_text_lexeme(token, from);
        let mode_change = from.mode_change.as_ref().map(|change| match &change.value {
            tree::ModeChange::Push(name) => ModeChange::Push(self.mode(name, change.span)),
            tree::ModeChange::Pop => ModeChange::Pop,
        });
        self.grammar.lexemes.push(Lexeme {
            token,
            matcher,
            mode,
            mode_change,
            scan: from.scan,
            outranks: None,
        });
    }

    fn check_text_lexeme(&mut self, token: Option<TokenId>, from: &TokenDeclaration) {
        if let (None, Some(action)) = (token, from.action) {
            self.diagnostics.error(action.block, "skipped text has no action", "remove it");
        }
        if let (None, Some(_), Some(matcher)) = (&from.name, &from.string, &from.matcher) {
            let help = match matcher.value {
                tree::Matcher::RustPattern => {
                    "to match your own enum, name it with `%extern`; or drop the `=` and what follows it"
                }
                _ => "give the token a name, or drop the `=` and what follows it",
            };
            self.diagnostics.error(matcher.span, "a literal matches its own text", help);
        }
    }

    /// Checks a token that has no lexeme, and under `%extern` takes its Rust pattern.
    pub(super) fn check_external(&mut self, id: TokenId, from: &TokenDeclaration) {
        let options = from.mode_change.iter().map(|change| change.span).chain(from.scan);
        options.for_each(|span| self.needs_lexer(span, "`%push`, `%pop` or `%scan`"));
        let token = &mut self.grammar.tokens[id];
        let pattern =
            from.matcher.as_ref().filter(|m| matches!(m.value, tree::Matcher::RustPattern));
        match (pattern, &self.file.rust.extern_type) {
            (Some(pattern), Some(_)) => {
                token.rust_pattern = Some(pattern.span);
                if let Some(binding) = &from.binding {
                    let help = "bind within the pattern, as in `Token::Name(name)` or `token @ Token::Name(_)`";
                    self.diagnostics.error(
                        binding.pattern,
                        "the caller's tokens have no text to bind",
                        help,
                    );
                }
            }
            (None, None) => {}
            (Some(pattern), None) => {
                let help = "write \"text\" or r\"pattern\"; to match your own enum, name it with `%extern`";
                self.diagnostics.error(pattern.span, "expected a literal or a pattern", help);
            }
            _ => {
                let help = format!("declare `%token {} = Your::Variant;`", token.spelling);
                self.diagnostics.error(
                    token.span,
                    "under `%extern` a token is a Rust pattern",
                    help,
                );
            }
        }
    }

    pub(super) fn warn_of_unentered_modes(&mut self) {
        let names = self.mode_names();
        for mode in self.file.modes.iter().filter(|mode| mode.value != OUTER_MODE) {
            let enters = |lexeme: &Lexeme| matches!(lexeme.mode_change, Some(ModeChange::Push(to)) if to != lexeme.mode && names[to.index()] == mode.value);
            if !self.grammar.lexemes.is_empty() && !self.grammar.lexemes.iter().any(enters) {
                let help = format!("put `%push {}` on the token that enters it", mode.value);
                self.diagnostics.warning(mode.span, "the lexer never enters this mode", help);
            }
        }
    }

    /// `%token NAME;` inside a mode lets that mode match a token that is declared elsewhere.
    pub(super) fn share_tokens_with_modes(&mut self) {
        let shared = self
            .file
            .tokens
            .iter()
            .filter(|token| token.mode.is_some() && declared_matcher(token).is_none());
        for declaration in shared {
            let token = declaration
                .name
                .as_ref()
                .and_then(|name| self.named_tokens.get(name.value.as_str()));
            let own = self
                .grammar
                .lexemes
                .iter()
                .find(|lexeme| token.is_some() && lexeme.token.as_ref() == token);
            match own.cloned() {
                Some(own)
                    if declaration.ty.is_none()
                        && declaration.action.is_none()
                        && declaration.matcher.is_none() =>
                {
                    let added = self.grammar.lexemes.next_id();
                    self.add_lexeme(
                        own.token,
                        Spanned { span: declaration.span, ..own.matcher },
                        declaration,
                    );
                    self.grammar.lexemes[added].scan = declaration.scan.or(own.scan);
                    if let (Some(ModeChange::Push(mode)), None) =
                        (own.mode_change, &declaration.mode_change)
                    {
                        let name =
                            own.token.map_or("", |token| &self.grammar.tokens[token].spelling);
                        let help = format!(
                            "each mode says what its tokens do; to enter the mode from here too, write `%token {name} %push {};`",
                            self.grammar.mode_names[mode.index()]
                        );
                        self.diagnostics.warning(
                            declaration.span,
                            "here this token has no `%push`",
                            help,
                        );
                    }
                }
                Some(_) if declaration.matcher.is_none() => {
                    let help = "its own declaration gives them; here write its name alone";
                    self.diagnostics.error(
                        declaration.span,
                        "a token that a mode shares takes no type or action",
                        help,
                    );
                }
                _ => {
                    let help = "give it a pattern, or name a token that has one in another mode";
                    self.diagnostics.error(declaration.span, "this token has no pattern", help);
                }
            }
        }
    }
}
