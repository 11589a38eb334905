//! A grammar that a command has opened, with what is wrong with it so far.

use std::path::Path;

use clap::ValueEnum;
use serde_json::{Value, json};

use super::arguments::{Common, Format};
use super::outcome::{Failure, Outcome};
use super::terminal;
use crate::base::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::base::phrase::list;
use crate::base::render::render_all;
use crate::base::source::Source;
use crate::build::load::{is_lalrpop, load};
use crate::explain::Effort;
use crate::import::lalrpop;
use crate::pipeline::{self, Analysis};
use crate::workbench::sheet::Sheet;

pub struct Loaded<'a> {
    pub common: &'a Common,
    pub source: Source,
    pub diagnostics: Diagnostics,
    pub analysis: Analysis,
    /// The index of the chosen start rule.
    pub start: usize,
}

impl<'a> Loaded<'a> {
    /// Fails if no table can be built. `formats` are those that the command has.
    pub fn open(path: &Path, common: &'a Common, formats: &[Format]) -> Result<Self, Failure> {
        require_format(common, formats)?;
        let limits = common.options().limits;
        let source = load(path, &limits)?.source;
        if !is_lalrpop(path) {
            return Self::of_source(source, common);
        }
        // What has no equal matters only to those who import it.
        let mut diagnostics = Diagnostics::default();
        match lalrpop::translate(&source, None, &limits, &mut diagnostics) {
            Some(translation) => {
                if translation.differs {
                    complain(&source, &diagnostics);
                }
                Self::of_source(translation.source, common)
            }
            None => Err(refuse(common, &source, &diagnostics)),
        }
    }

    pub fn of_source(source: Source, common: &'a Common) -> Result<Self, Failure> {
        let (options, mut diagnostics) = (common.options(), Diagnostics::default());
        terminal::begin("building the tables");
        let Some(analysis) = pipeline::analyse(&source, &options, &mut diagnostics) else {
            return Err(refuse(common, &source, &diagnostics));
        };
        let names: Vec<&str> = analysis
            .grammar
            .starts
            .iter()
            .map(|&start| analysis.grammar.nonterminals[start].name.as_str())
            .collect();
        let start = match &common.start {
            None => 0,
            Some(wanted) => names.iter().position(|name| name == wanted).ok_or_else(|| {
                Failure::Usage(format!(
                    "`{}` is not a start rule; choose {}",
                    wanted.escape_debug(),
                    list(&names, "or")
                ))
            })?,
        };
        Ok(Self { common, source, diagnostics, analysis, start })
    }

    /// Prints the diagnostics so far, and fails if one is an error.
    pub fn flush(&mut self) -> Outcome {
        let diagnostics = std::mem::take(&mut self.diagnostics);
        if diagnostics.has_errors() {
            return Err(refuse(self.common, &self.source, &diagnostics));
        }
        complain(&self.source, &diagnostics);
        Ok(())
    }

    /// As [`Self::flush`], for a command that runs the table. Mere warnings of conflicts are
    /// summed up, since `check` has them in full.
    pub fn require_usable(&mut self) -> Outcome {
        let is_strict = self.analysis.grammar.format == crate::grammar::Format::Lr;
        let mut verdict = Diagnostics::default();
        self.analysis.judge(if is_strict { Effort::Build } else { Effort::Bare }, &mut verdict);
        for diagnostic in verdict.sorted() {
            match (diagnostic.severity, diagnostic.span()) {
                (Severity::Error, _) => self.diagnostics.push(diagnostic.clone()),
                (Severity::Warning, None) => {
                    let summary = Diagnostic::warning(diagnostic.message.clone());
                    self.diagnostics.push(summary.note(
                        "a shift wins, and else the earlier rule; `lrbuild check` explains them",
                    ));
                }
                (Severity::Warning, Some(_)) => {}
            }
        }
        self.flush()
    }

    pub fn fail(&mut self, fault: Diagnostic) -> Failure {
        self.diagnostics.push(fault);
        refuse(self.common, &self.source, &self.diagnostics)
    }

    pub fn is_json(&self) -> bool {
        self.common.format == Format::Json
    }

    pub fn draw(&self, sheet: &Sheet) -> String {
        match self.common.format {
            Format::Json => format!("{}\n", sheet.json()),
            Format::Markdown => sheet.markdown(),
            Format::Csv => sheet.csv(),
            Format::Latex => sheet.latex(),
            Format::Text | Format::Dot => sheet.text(),
        }
    }
}

pub fn require_format(common: &Common, formats: &[Format]) -> Outcome {
    if formats.contains(&common.format) {
        return Ok(());
    }
    let name = |format: &Format| Some(format.to_possible_value()?.get_name().to_owned());
    let names: Vec<String> = formats.iter().filter_map(name).collect();
    Err(Failure::Usage(format!("here `--format` can be {}", list(&names, "or"))))
}

fn refuse(common: &Common, source: &Source, diagnostics: &Diagnostics) -> Failure {
    complain(source, diagnostics);
    if common.format == Format::Json {
        // The grammar's faults are the news, whatever becomes of this line.
        let _ = terminal::print(&format!(
            "{}\n",
            json!({ "diagnostics": diagnostics_json(source, diagnostics) })
        ));
    }
    Failure::Reported
}

pub fn complain(source: &Source, diagnostics: &Diagnostics) {
    terminal::complain(
        &[Severity::Warning, Severity::Error]
            .map(|severity| render_all(source, diagnostics, severity))
            .concat(),
    );
}

pub fn diagnostics_json(source: &Source, diagnostics: &Diagnostics) -> Vec<Value> {
    let entry = |diagnostic: &Diagnostic| {
        let place = diagnostic.span().map(|span| source.as_written(span));
        let mut object = json!({
            "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
            "message": diagnostic.message,
            "line": place.map(|(text, span)| text.line_of(span.start)),
            "column": place.map(|(text, span)| text.column_of(span.start)),
        });
        if let Some((text, span)) = place
            && let file @ 1.. = text.file_of(span.start)
        {
            object["file"] = text.files[file].name.clone().into();
        }
        object
    };
    diagnostics.sorted().into_iter().take(1000).map(entry).collect()
}
