//! Joins what the files of one grammar declare: `%extend`, and what several files may all repeat.

use super::reader::Reader;
use crate::base::diagnostic::{Diagnostic, Span, Spanned};
use crate::base::phrase::closest;
use crate::syntax::lr::derived::Rule as Kind;
use crate::syntax::lr::lossless::Node;
use crate::syntax::lr::uses;
use crate::syntax::rust_token::{Token, TokenKind};
use crate::syntax::tree;

impl Reader<'_> {
    /// Whether another file has the same setting or skip. It is an error if a setting differs.
    pub(super) fn repeats_another_file(
        &mut self,
        node: Node<'_>,
        span: Span,
        mode: Option<&str>,
    ) -> Result<bool, Diagnostic> {
        let tokens = node.tree().tokens_in(span);
        let words = tokens.iter().filter(|token| token.kind != TokenKind::DocComment);
        let words = words.map(|token| self.text(token)).collect::<Vec<_>>().join(" ");
        let key = match node.kind() {
            Kind::skip => format!("{mode:?} {words}"),
            Kind::context
            | Kind::error_type
            | Kind::extern_type
            | Kind::end
            | Kind::indent
            | Kind::algorithm
            | Kind::number_setting
            | Kind::switch => self.text(&tokens[1]).to_owned(),
            _ => return Ok(false),
        };
        let (first, first_words) = self.joined.settings.entry(key).or_insert((span, words.clone()));
        if self.source.file_of(first.start) == self.source.file_of(span.start) {
            return Ok(false);
        }
        if *first_words == words {
            return Ok(true);
        }
        Err(Diagnostic::error("two files differ in this setting")
            .at(span)
            .label(*first, "the other one")
            .help("a setting holds for the whole grammar; make them agree, or remove one"))
    }

    /// The files share one module, in which rustc would refuse a second import of a name.
    pub(super) fn without_known_imports(&mut self, tokens: &[Token]) -> Option<String> {
        let file = self.source.file_of(tokens[0].span.start);
        let all = uses::imports(tokens.iter().map(|token| self.source.slice(token.span)));
        let mut is_own =
            |path: &&String| *self.joined.imports.entry((*path).clone()).or_insert(file) == file;
        let own: Vec<String> =
            all.iter().filter(|path| is_own(path)).map(|path| format!("use {path};")).collect();
        (own.len() < all.len()).then(|| own.join(" "))
    }

    /// Adds the alternatives of each `%extend` to its rule, once all the rules are known.
    pub(super) fn extend_rules(&mut self) {
        let rules = &mut self.file.rules;
        let names = |rule: &tree::Rule| {
            rule.parameters.iter().map(|name| name.value.clone()).collect::<Vec<_>>()
        };
        for extension in std::mem::take(&mut self.joined.extensions) {
            let Spanned { value: name, span } = &extension.name;
            let fault = match rules.iter().position(|rule| rule.name.value == *name) {
                Some(at) if names(&rules[at]) == names(&extension) => {
                    rules[at].alternatives.extend(extension.alternatives);
                    continue;
                }
                Some(at) => {
                    let parameters = names(&rules[at]).join(", ");
                    let head = if parameters.is_empty() {
                        name.clone()
                    } else {
                        format!("{name}<{parameters}>")
                    };
                    Diagnostic::error("the parameters differ from the rule's")
                        .at(*span)
                        .label(rules[at].name.span, "the rule")
                        .help(format!("write `%extend {head} -> ...`"))
                }
                None if self.file.unread_names.iter().flatten().any(|unread| unread == name) => {
                    continue;
                }
                None => {
                    let fault =
                        Diagnostic::error(format!("there is no rule `{name}` to extend")).at(*span);
                    match closest(name, rules.iter().map(|rule| rule.name.value.as_str())) {
                        Some(meant) => fault.did_you_mean(name, meant),
                        None => fault.help("`%include` the file that has it, or remove `%extend` to define it here"),
                    }
                }
            };
            self.diagnostics.push(fault);
            self.file.unread_names.get_or_insert_default();
        }
    }
}
