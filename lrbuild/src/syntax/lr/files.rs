//! Joins the files of one grammar: `%include`, `%extend`, and what several files may all declare.
//! Whoever loads the source has already followed the paths.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Pair, Reader, Rule, Token, TokenKind, outline, strings, tokens, uses};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Span, Spanned};
use crate::base::limits::Limit;
use crate::base::phrase::closest;
use crate::base::source::Source;
use crate::syntax::tree;

#[derive(Default)]
pub struct Joined {
    /// The files that are being read, the outermost first.
    open: Vec<usize>,
    begun: FxHashSet<usize>,
    /// Each setting by its directive, and each skip by its whole text: its place and its words.
    settings: FxHashMap<String, (Span, String)>,
    /// The file that first imported each path.
    imports: FxHashMap<String, usize>,
    /// A file could not be read, so any name may be one of its own.
    pub is_partial: bool,
    pub extensions: Vec<tree::Rule>,
}

/// What must be known of a file before it is read.
#[derive(Default)]
pub struct Survey {
    pub includes: Vec<Spanned<String>>,
    pub has_start: bool,
}

pub fn survey(source: &Source, file: usize) -> Survey {
    let all = tokens::tokenize(source, file, &mut Diagnostics::default()).unwrap_or_default();
    let inside = outline::unwrap(&all, source).ok().flatten().unwrap_or(&all);
    let text = |at: usize| inside.get(at).map_or("", |token| source.slice(token.span));
    let mut survey = Survey::default();
    for at in outline::top_level(inside) {
        survey.has_start |= text(at) == "pub";
        if text(at) == "%" && text(at + 1) == "include" && text(at + 2).starts_with('"') {
            let span = inside[at + 2].span;
            let path = strings::unescape(text(at + 2), span.start);
            survey.includes.extend(path.map(|value| Spanned { value, span }));
        }
    }
    survey
}

impl Reader<'_> {
    pub(super) fn read_file(&mut self, index: usize) -> Option<()> {
        self.joined.begun.insert(index);
        let all = tokens::tokenize(self.source, index, self.diagnostics)?;
        let wrapped = self.diagnostics.check(outline::unwrap(&all, self.source))?;
        self.file.rust.wrapped.extend(wrapped.map(|tokens| (index, tokens.to_vec())));
        self.file.stretches.push(self.source.files[index].span);
        self.joined.open.push(index);
        let tokens = wrapped.unwrap_or(&all);
        let Reader { source, limits, features, diagnostics, file, joined, .. } = self;
        Reader { source, tokens, limits, features, diagnostics, offset: 0, file, joined }
            .declarations(tokens, None);
        self.joined.open.pop().map(drop)
    }

    pub(super) fn include(&mut self, pair: Pair<'_>) -> Result<(), Diagnostic> {
        let Some(span) = pair.into_inner().next().map(|path| self.span(&path)) else {
            return Ok(());
        };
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
            self.joined.is_partial |= self.read_file(index).is_none();
            self.file.stretches.push(rest);
        }
        Ok(())
    }

    /// Whether another file has the same setting or skip. It is an error if a setting differs.
    pub(super) fn repeats_another_file(
        &mut self,
        kind: Rule,
        tokens: &[Token],
        mode: Option<&str>,
    ) -> Result<bool, Diagnostic> {
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        let words = tokens.iter().filter(|token| token.kind != TokenKind::DocComment);
        let words = words.map(|token| self.text(token)).collect::<Vec<_>>().join(" ");
        let key = match kind {
            Rule::skip => format!("{mode:?} {words}"),
            Rule::context
            | Rule::error_type
            | Rule::extern_type
            | Rule::end
            | Rule::indent
            | Rule::algorithm
            | Rule::number_setting
            | Rule::switch => self.text(&tokens[1]).to_owned(),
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
                    let help = match closest(
                        name,
                        rules.iter().map(|rule| rule.name.value.as_str()),
                    ) {
                        Some(meant) => format!("did you mean `{meant}`?"),
                        None => {
                            "`%include` the file that has it, or remove `%extend` to define it here"
                                .to_owned()
                        }
                    };
                    Diagnostic::error(format!("there is no rule `{name}` to extend"))
                        .at(*span)
                        .help(help)
                }
            };
            self.diagnostics.push(fault);
            self.file.unread_names.get_or_insert_default();
        }
    }
}
