//! One HTML page that shows a grammar's construction and runs its parser. It needs no network.

mod data;
mod drawing;

use askama::Template;

use crate::base::diagnostic::Diagnostics;
use crate::base::phrase::count;
use crate::base::render::render;
use crate::base::source::Source;
use crate::explain::Effort;
use crate::pipeline::Analysis;
use crate::workbench::rule_text;
use crate::workbench::sheet::Sheet;
use crate::workbench::top_down::ll1::Predictions;
use crate::workbench::views::classify::{Class, classify};
use crate::workbench::views::states::Collection;

const STYLE: &str = include_str!("../../../templates/report/style.css");
const SCRIPTS: [&str; 4] = [
    include_str!("../../../templates/report/lexer.js"),
    include_str!("../../../templates/report/machine.js"),
    include_str!("../../../templates/report/draw.js"),
    include_str!("../../../templates/report/page.js"),
];

#[derive(Template)]
#[template(path = "report/page.html")]
struct Page {
    name: String,
    summary: String,
    classes: Vec<Class>,
    /// Each with its index and its number.
    rules: Vec<(u32, usize, String)>,
    sets: Sheet,
    drawing: Option<drawing::Drawing>,
    messages: Vec<String>,
    conflict_count: usize,
    /// JSON in which no character can end a script.
    data: String,
}

pub fn page(source: &Source, analysis: &Analysis, effort: Effort) -> String {
    let Analysis { grammar, table, algorithm, limits, .. } = analysis;
    let mut diagnostics = Diagnostics::default();
    let explanations = analysis.judge(effort, &mut diagnostics);
    let classes = diagnostics.check(classify(grammar, limits)).unwrap_or_default();
    let collection = Collection::new(analysis);
    let mut rules: Vec<_> = grammar
        .live_productions()
        .map(|id| (id.0, grammar.number_of(id), rule_text(grammar, id, None)))
        .collect();
    rules.sort_unstable();
    let source = source.without_folders();
    let sizes = [
        count(rules.len() - grammar.starts.len(), "rule"),
        count(table.state_count(), "state"),
        count(explanations.len(), "conflict"),
    ];
    let page = Page {
        name: source.name().to_owned(),
        summary: format!("{} · {}", algorithm.title(), sizes.join(" · ")),
        classes,
        rules,
        sets: Predictions::new(grammar).sets_sheet(),
        drawing: drawing::draw(&collection),
        messages: diagnostics
            .sorted()
            .into_iter()
            .map(|diagnostic| render(&source, diagnostic))
            .collect(),
        conflict_count: explanations.len(),
        data: data::json(analysis, &collection, &explanations).to_string().replace('<', "\\u003c"),
    };
    format!("{page}\n")
}
