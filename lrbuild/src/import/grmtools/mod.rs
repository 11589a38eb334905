//! Translates a grmtools grammar, and its lexer if there is one.

mod actions;
mod importer;
mod lexer;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{Builder, Translation};
use super::code::Code;
use super::context::{Context, Generic};
use super::steps::{Steps, module_path};
use super::tree::{Alternative, Comment, Declaration, Rule};
use crate::base::diagnostic::{Diagnostics, Span};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::codegen::api::names::snake_case;
use crate::import::names::Names;
use crate::pipeline::{self, Options};
use crate::syntax::{lrlex, yacc};
use importer::Importer;

/// `both` holds the grammar's file, and then the lexer's if there is one. The diagnostics are about it.
pub fn translate(
    both: &Source,
    module: Option<&str>,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Option<Translation> {
    let mut grammar = both.clone();
    grammar.text.truncate(both.files[0].span.end);
    let file = yacc::read(&grammar, true, diagnostics)?;
    let lexer = if both.files.len() > 1 { Some(lrlex::read(both, 1, diagnostics)?) } else { None };
    let extras = yacc::grmtools::read(&grammar);
    let module = module_path(module).join("::");
    let write = |expected: &[Declaration], diagnostics: &mut Diagnostics| {
        let comments = extras
            .comments
            .iter()
            .chain(lexer.iter().flat_map(|lexer| &lexer.comments))
            .copied()
            .collect();
        let builder = Builder::new(both, comments, diagnostics);
        let mut importer = Importer {
            source: both,
            file: &file,
            extras: &extras,
            lexer: lexer.as_ref(),
            limits,
            builder,
            names: Names::default(),
            rules: FxHashMap::default(),
            tokens: FxHashMap::default(),
            context: Context::default(),
            with_text: FxHashSet::default(),
            lexeme_rule: None,
        };
        importer.write(&module, expected);
        let mut translation = importer.builder.finish(limits);
        translation.steps = importer.steps(&Code::new(&translation.source.text)).text(both);
        Some(translation).filter(|_| !diagnostics.has_errors())
    };
    // grmtools counts conflicts in its own tables, so they are counted anew.
    let expected = write(&[], &mut Diagnostics::default()).and_then(|draft| {
        let options = Options { limits: *limits, ..Options::default() };
        pipeline::analyse(&draft.source, &options, &mut Diagnostics::default())
    });
    write(
        &expected.map(|draft| super::plain::expectations(&draft)).unwrap_or_default(),
        diagnostics,
    )
}

/// Writes a type as `.lr` does, where the lexer's lifetime is the input's.
fn adapted_type(text: &str) -> String {
    Code::new(text).renamed(|word| (word == "'lexer").then(|| "'input".to_owned())).flat()
}

impl Importer<'_> {
    fn write(&mut self, module: &str, expected: &[Declaration]) {
        for rule in self.file.rules.iter().filter(|rule| !rule.is_mid_rule) {
            let own =
                self.extras.types.iter().find(|ty| ty.0 == rule.name.value).map(|ty| ty.1.as_str());
            let ty =
                own.or(self.extras.first("%actiontype")).map(adapted_type).filter(|ty| ty != "()");
            let is_unused =
                self.extras.all("%expect-unused").any(|line| line.1.contains(&rule.name.value));
            let name = format!("{}{}", if is_unused { "_" } else { "" }, rule.name.value);
            self.rules.entry(&rule.name.value).or_insert_with(|| (self.names.claim(&name), ty));
        }
        if let Some(rule) = self.file.rules.iter().find(|rule| rule.is_mid_rule) {
            return self.builder.diagnostics.error(
                rule.name.span,
                "grmtools has no action in the middle of a rule",
                "without `--lexer`, a Bison file is imported as it is",
            );
        }
        self.choose_context();
        self.name_tokens();
        let mut gathered: FxHashMap<&str, Vec<Alternative>> = FxHashMap::default();
        for rule in &self.file.rules {
            let own = rule.alternatives.iter().map(|one| self.alternative(one, &rule.name.value));
            gathered.entry(&rule.name.value).or_default().extend(own);
        }
        let program = self.write_settings(module, expected);
        self.write_tokens();
        self.builder.blank_line();
        for line in &self.file.precedence {
            let symbols = line.symbols.iter().map(|symbol| self.symbol(symbol)).collect();
            self.builder.declare(Declaration::Precedence(line.associativity, symbols), line.span);
        }
        self.builder.blank_line();
        for name in self.file.rules.iter().map(|rule| &rule.name) {
            let Some(alternatives) = gathered.remove(name.value.as_str()) else { continue };
            let is_start = self.file.starts.iter().any(|start| start.value == name.value);
            let (own, ty) = self.rules[name.value.as_str()].clone();
            self.builder.catch_up(name.span.start);
            self.builder.rule(Rule {
                is_start,
                name: own,
                ty,
                alternatives,
                span: name.span,
                ..Rule::default()
            });
        }
        self.builder.end_comments();
        self.write_lexeme_rule();
        if let Some((code, span)) = program {
            self.builder.blank_line();
            self.builder.no_equal(
                span,
                "a grammar holds no items of Rust",
                &format!("move these into `{module}`, or name their module with `--module`"),
            );
            self.builder.catch_up(0);
            self.builder.comments([Comment::Code(code)]);
        }
    }

    fn choose_context(&mut self) {
        let declared =
            Code::new(adapted_type(self.extras.first("%parse-generics").unwrap_or_default()));
        let (mut generics, mut depth, mut start) = (Vec::new(), 0, 0);
        for at in 0..=declared.len() {
            let word = Some(declared.word(at)).filter(|word| *word != "->").unwrap_or_default();
            depth += word.matches(['<', '(']).count() as isize
                - word.matches(['>', ')']).count() as isize;
            if at == declared.len() || word == "," && depth == 0 {
                let bounds = Some(declared.slice(start + 2..at).to_owned())
                    .filter(|bounds| !bounds.is_empty());
                let name = declared.word(start).to_owned();
                generics.extend((start < at).then(|| Generic {
                    name,
                    bounds: bounds.into_iter().collect(),
                    is_used: true,
                }));
                start = at + 1;
            }
        }
        let parameter = self.extras.first("%parse-param").and_then(|line| line.split_once(':'));
        let parameters: Vec<_> = parameter
            .map(|(name, ty)| (name.trim().to_owned(), adapted_type(ty)))
            .into_iter()
            .collect();
        self.context = Context::new(&generics, &parameters, "_context", true);
    }

    /// Returns the items after `%%`, but for their `use` lines.
    fn write_settings(&mut self, module: &str, expected: &[Declaration]) -> Option<(String, Span)> {
        let top = self.extras.directives.first().map(|first| first.0.span).unwrap_or_default();
        self.builder.catch_up(top.start);
        let span = self.extras.epilogue.unwrap_or_default();
        let (program, mut uses, mut next) = (Code::new(self.source.slice(span)), Vec::new(), 0);
        let rest = program.rewritten(|at| {
            (at >= next).then(|| next = program.past_tree(at))?;
            let end = (at..program.len())
                .take_while(|_| program.word(at) == "use")
                .find(|&end| program.word(end) == ";")?
                + 1;
            matches!(program.before(at), "" | ";" | "}").then(|| {
                uses.push(program.slice(at..end).replacen("use super::", "use crate::", 1))
            })?;
            Some((end, String::new()))
        });
        uses.extend((rest.len() > 0).then(|| format!("use {module}::*;")));
        for item in uses {
            self.builder.insert(Declaration::Use(item), Span::new(span.start, span.start));
        }
        self.builder.blank_line();
        let mut settings =
            Vec::from_iter(self.context.declaration.clone().map(Declaration::Context));
        settings.extend_from_slice(expected);
        settings.extend(self.recovers().then_some(Declaration::Recover));
        let is_tree = self.is_kind("genericparsetree") && self.lexer.is_some();
        settings.extend(is_tree.then_some(Declaration::Tree));
        for (span, _) in self.extras.all("%implicit_tokens") {
            self.builder.differs(
                span,
                "Eco's implicit tokens have no equal",
                "make each a `%skip`, which `%tree` keeps",
            );
        }
        for (span, _) in self.extras.all("%avoid_insert") {
            self.builder.no_equal(
                span,
                "no repair is ranked last",
                "a token with a pattern is inserted only if it has a `%placeholder`",
            );
        }
        self.builder.catch_up(top.start);
        settings.into_iter().for_each(|setting| self.builder.insert(setting, top));
        self.builder.blank_line();
        let start = span.start + program.text.len() - program.text.trim_start().len();
        (rest.len() > 0).then(|| (program.text.trim().to_owned(), Span::new(start, start)))
    }

    fn recovers(&self) -> bool {
        let header = self.extras.first("%grmtools").unwrap_or_default().to_lowercase();
        !header.split(',').any(|entry| entry.contains("recoverer") && entry.contains("none"))
    }

    /// `translation` is the whole `.lr` text, which shows whether the old crates are still needed.
    fn steps(&self, translation: &Code) -> Steps {
        let start = self.file.starts.first().and_then(|start| self.rules.get(start.value.as_str()));
        let is_tree = self.is_kind("genericparsetree") && self.lexer.is_some();
        let verb = if is_tree {
            "tree"
        } else if self.recovers() {
            "recover"
        } else {
            "parse"
        };
        let input = if self.lexer.is_some() { "text" } else { "tokens" };
        let arguments: Vec<&str> =
            self.context.argument.as_deref().into_iter().chain([input]).collect();
        let call = format!(
            "{verb}_{}({})",
            start.map(|start| snake_case(&start.0)).unwrap_or_default(),
            arguments.join(", ")
        );
        let mut notes =
            vec!["An error is the module's own `ParseError`, which is `Display`.".to_owned()];
        notes.extend(self.lexer.is_none().then(|| {
            "With `--lexer FILE.l` the grammar gets its tokens, and takes text.".to_owned()
        }));
        let kept: Vec<String> = ["cfgrammar", "lrlex", "lrpar"]
            .into_iter()
            .filter(|name| translation.has(name))
            .map(|name| format!("`{name}`"))
            .collect();
        let old_crates = match kept.is_empty() {
            true => "remove `cfgrammar`, `lrlex` and `lrpar`".to_owned(),
            false => format!(
                "remove grmtools' crates, but for {} in `[dependencies]`",
                crate::base::phrase::list(&kept, "and")
            ),
        };
        Steps {
            old_crates,
            old_module: "`lrlex_mod!` and `lrpar_mod!`",
            calls: vec![("parse(&lexerdef().lexer(text))".to_owned(), call)],
            notes,
        }
    }
}
