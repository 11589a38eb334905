//! Turns the syntax trees of a grammar's files into one surface tree. A fault in one declaration
//! hides nothing in the others. Whoever loaded the source has already followed each `%include`.

mod reader;

mod cfg;
mod files;
mod rules;

mod directives;

use super::derived::Rule as Kind;
use super::lossless::Node;
use super::parse::parse;
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;
use crate::syntax::rust_token::TokenKind;
use crate::syntax::tree::{File, Use};
use reader::{Reader, name};

/// Returns `None` if the faults leave nothing to check further.
pub fn read(
    source: &Source,
    limits: &Limits,
    features: &[String],
    diagnostics: &mut Diagnostics,
) -> Option<File> {
    let (file, joined) = Default::default();
    let mut reader = Reader { source, limits, features, diagnostics, file, joined };
    reader.read_file(0);
    if reader.joined.is_partial {
        return None;
    }
    reader.extend_rules();
    let mut file = reader.file;
    file.settings.tree = file.settings.tree.or(file.settings.ast);
    Some(file)
}

impl Reader<'_> {
    fn read_file(&mut self, index: usize) {
        self.joined.begun.insert(index);
        let tree = parse(self.source, index, self.limits);
        if !tree.faults.is_empty() {
            // The tree is then a guess, and more messages from it would mislead.
            tree.faults.into_iter().for_each(|fault| self.diagnostics.push(fault));
            self.joined.is_partial = true;
            return;
        }
        let wrapper = tree.root().child(Kind::wrapper);
        if let Some(wrapper) = wrapper {
            let [left, right] = [Kind::left_brace, Kind::right_brace]
                .map(|brace| wrapper.child(brace).expect("a wrapper has its braces").span());
            let inside = tree.tokens_in(Span::new(left.end, right.start));
            self.file.rust.wrapped.push((index, inside.to_vec()));
        }
        self.file.stretches.push(self.source.files[index].span);
        self.joined.open.push(index);
        self.declarations(wrapper.unwrap_or(tree.root()), None);
        self.joined.open.pop();
    }

    fn declarations(&mut self, parent: Node<'_>, mode: Option<&str>) {
        for declaration in parent.children_of(Kind::declaration) {
            let body = declaration.body();
            let tokens = body.map_or(&[][..], |body| {
                parent.tree().tokens_in(body.span().to(declaration.span()))
            });
            if !self.is_enabled(declaration) {
                self.leave_out(tokens);
            } else if let Err(fault) = self.declaration(declaration, mode) {
                self.diagnostics.push(fault);
                let words = tokens.iter().filter(|token| token.kind == TokenKind::Word);
                let names: Vec<String> = words.map(|word| self.text(word).to_owned()).collect();
                self.file.unread_names.get_or_insert_default().extend(names);
            }
        }
    }

    fn declaration(&mut self, declaration: Node<'_>, mode: Option<&str>) -> Result<(), Diagnostic> {
        let Some(body) = declaration.body().filter(|body| body.kind() != Kind::semicolon) else {
            return declaration.child(Kind::attribute).map_or(Ok(()), |attribute| {
                let fault = Diagnostic::error("no declaration follows this");
                Err(fault.at(attribute.span()).help("remove it"))
            });
        };
        if let Some(fault) = body.fault() {
            return Err(fault.clone());
        }
        if mode.is_some() && !matches!(body.kind(), Kind::token | Kind::skip) {
            return Err(Diagnostic::error("a mode holds only `%token` and `%skip` lines")
                .at(body.span())
                .help("move this out of the mode"));
        }
        let whole = body.span().to(declaration.span());
        match body.kind() {
            Kind::rule | Kind::extend => self.rule(body, &declaration.docs()),
            Kind::mode => {
                let name = name(body.child(Kind::new_mode).expect("a mode has a name"));
                self.declarations(body, Some(&name.value));
                self.file.modes.push(name);
            }
            Kind::include => self.include(body)?,
            Kind::use_item => self.use_item(body, whole),
            _ if self.repeats_another_file(body, whole, mode)? => {}
            _ => self.directive(body, mode),
        }
        Ok(())
    }

    /// `whole` takes in the `;`.
    fn use_item(&mut self, node: Node<'_>, whole: Span) {
        let tokens = node.tree().tokens_in(whole);
        if matches!(self.text(&tokens[1]), "super" | "self") {
            let help = "actions live in a module of their own, so start the path at `crate::`";
            let message = "this path would not lead to your code";
            return self.diagnostics.error(tokens[1].span, message, help);
        }
        let rest = self.without_known_imports(tokens);
        self.file.rust.uses.push(Use { span: whole, rest });
    }

    fn include(&mut self, node: Node<'_>) -> Result<(), Diagnostic> {
        let span = node.child(Kind::text).expect("`%include` has a path").span();
        let link = self.source.links.iter().find(|link| link.0 == span.start);
        let index = match link.map(|link| &link.1) {
            Some(Ok(index)) => *index,
            other => {
                self.joined.is_partial = true;
                let why = other.and_then(|link| link.as_ref().err());
                let help = "the path leads to a `.lr` file, from the folder of this one";
                return Err(Diagnostic::error(
                    why.map_or("this file was not loaded", String::as_str),
                )
                .at(span)
                .help(help));
            }
        };
        if let Some(at) = self.joined.open.iter().position(|&open| open == index) {
            let names = self.joined.open[at..].iter().chain([&index]);
            let names: Vec<String> =
                names.map(|&file| self.source.files[file].bare_name()).collect();
            return Err(Diagnostic::error("this closes a circle of `%include`")
                .at(span)
                .note(names.join(" includes "))
                .help("remove it; a rule may use the names of all the files without it"));
        }
        if self.joined.open.len() > self.limits.get(Limit::Nesting) {
            self.joined.is_partial = true;
            return Err(self
                .limits
                .refusal(Limit::Nesting)
                .at(span)
                .help("include more of the files from the first"));
        }
        if !self.joined.begun.contains(&index) {
            let stretch = self.file.stretches.last_mut().expect("this file has one");
            let rest = Span::new(span.end, std::mem::replace(&mut stretch.end, span.end));
            self.read_file(index);
            self.file.stretches.push(rest);
        }
        Ok(())
    }
}
