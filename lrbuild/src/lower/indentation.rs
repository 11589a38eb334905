//! `%indent` and `%brackets`.

use super::state::Lowering;
use crate::base::diagnostic::{Diagnostic, Spanned};
use crate::grammar::{Indentation, Matcher, ModeId};
use crate::syntax::tree::{Name, TokenDeclaration};

impl<'a> Lowering<'a> {
    pub(super) fn declare_indentation(&mut self, names: &'a Spanned<Vec<Name>>) {
        let mut tokens = Vec::new();
        for (name, display) in names.value.iter().zip(["end of line", "an indent", "a dedent"]) {
            if self.name_is_free(name) {
                tokens.push(self.add_token(Some(&name.value), None, name.span));
                self.grammar.tokens[tokens[tokens.len() - 1]].display = display.to_owned();
            }
        }
        match <[_; 3]>::try_from(tokens) {
            _ if self.grammar.has_caller_tokens => self.needs_lexer(names.span, "`%indent`"),
            Ok(tokens) => {
                let matcher =
                    Spanned { value: Matcher::Regex(r"\r\n?|\n".to_owned()), span: names.span };
                self.add_lexeme(Some(tokens[0]), matcher.clone(), &TokenDeclaration::default());
                self.matched_tokens.remove(&matcher.value);
                self.grammar.indentation = Some(Indentation { tokens, brackets: Vec::new() });
            }
            Err(_) => {}
        }
    }

    pub(super) fn declare_brackets(&mut self) {
        let (file, mut pairs) = (self.file, Vec::new());
        if let (None, Some(pair)) = (&file.indent, file.brackets.first()) {
            let help = "they only say where line ends do not count; declare `%indent NEWLINE INDENT DEDENT;`";
            return self.diagnostics.error(pair[0].span, "`%brackets` needs `%indent`", help);
        }
        for pair in &file.brackets {
            let [Some(opener), Some(closer)] = pair.each_ref().map(|side| self.require_token(side))
            else {
                continue;
            };
            pairs.push([opener, closer]);
            if pairs.iter().any(|other| other[1] == opener || other[0] == closer) {
                let help = "brackets are counted, so each token must only open or only close";
                self.diagnostics.error(
                    pair[0].span.to(pair[1].span),
                    "a token here would both open and close",
                    help,
                );
            } else if self.grammar.is_layout_token(opener) || self.grammar.is_layout_token(closer) {
                self.diagnostics.error(
                    pair[0].span.to(pair[1].span),
                    "a token of `%indent` is no bracket",
                    "remove this pair",
                );
            }
        }
        let Some(indentation) = &mut self.grammar.indentation else { return };
        indentation.brackets = pairs;
        let made = indentation.tokens;
        let mut lexemes = self.grammar.lexemes.iter();
        let shared =
            lexemes.find(|lexeme| lexeme.token == Some(made[0]) && lexeme.mode != ModeId(0));
        if let Some(lexeme) = shared {
            let help = "give this mode a token or a skip of its own for line ends";
            self.diagnostics.error(
                lexeme.matcher.span,
                "only the mode `Default` makes the tokens of `%indent`",
                help,
            );
        }
        if let Some(token) =
            made.iter().map(|&token| &self.grammar.tokens[token]).find(|token| token.soft)
        {
            let help =
                "let the rules take it where it may come, or name the brackets in `%brackets`";
            self.diagnostics.push(
                Diagnostic::error("a token of `%indent` cannot be soft").at(token.span).help(help),
            );
        }
    }
}
