//! `show`. Conflicts are shown here, and are no fault.

use super::arguments::{Format, View};
use super::loaded::Loaded;
use super::outcome::{Failure, Outcome};
use super::terminal;
use crate::base::diagnostic::Diagnostic;
use crate::workbench::parses::errors;
use crate::workbench::top_down::descent::Descent;
use crate::workbench::top_down::ll1::Predictions;
use crate::workbench::views::graph::Graph;
use crate::workbench::views::states::Collection;
use crate::workbench::views::{nfa, sheets};

pub fn formats(view: View, of_sheets: &[Format]) -> Vec<Format> {
    match view {
        View::Descent => vec![Format::Text],
        View::Items | View::Nfa | View::Automaton => [of_sheets, &[Format::Dot]].concat(),
        View::Sets | View::Table | View::Ll1 | View::Errors => of_sheets.to_vec(),
    }
}

pub fn show(mut loaded: Loaded<'_>, view: View) -> Outcome {
    // These are found by running the parser, so it must end.
    if view == View::Errors {
        loaded.require_usable()?
    } else {
        loaded.flush()?
    }
    if view == View::Descent {
        require_ll1(&mut loaded)?;
    }
    terminal::begin("laying it out");
    let (analysis, format) = (&loaded.analysis, loaded.common.format);
    let grammar = &analysis.grammar;
    let draw_graph = |graph: Graph| {
        if format == Format::Dot { graph.dot() } else { loaded.draw(&graph.sheet()) }
    };
    terminal::print(&match view {
        View::Sets => loaded.draw(&Predictions::new(grammar).sets_sheet()),
        View::Items if format == Format::Text => Collection::new(analysis).text(),
        View::Items if format != Format::Dot => loaded.draw(&Collection::new(analysis).sheet()),
        View::Items | View::Automaton => {
            draw_graph(Graph::of_automaton(&Collection::new(analysis)))
        }
        View::Nfa => draw_graph(nfa::item_automaton(grammar)),
        View::Table if !loaded.common.is_top_down() => {
            loaded.draw(&sheets::table(grammar, &analysis.table))
        }
        View::Table | View::Ll1 => loaded.draw(&Predictions::new(grammar).table_sheet()),
        View::Errors => loaded.draw(&errors::places(analysis, loaded.start)),
        View::Descent => {
            format!("{}\n", Descent::new(&Predictions::new(grammar), grammar.starts[loaded.start]))
        }
    })
}

pub fn require_ll1(loaded: &mut Loaded<'_>) -> Result<(), Failure> {
    let grammar = &loaded.analysis.grammar;
    let names_end = grammar
        .productions
        .iter()
        .any(|rule| rule.rhs.contains(&crate::grammar::Symbol::Token(crate::grammar::END)));
    let fault = match Predictions::new(grammar).conflicts().next() {
        Some(cause) => Diagnostic::error("the grammar is not LL(1)")
            .note(cause)
            .help("`lrbuild rewrite --left-recursion --left-factor` may make it so"),
        None if names_end => {
            Diagnostic::error("the top-down parser cannot take the end of input as a token")
                .help("remove it from the rules; every sentence ends with it")
        }
        None => return Ok(()),
    };
    Err(loaded.fail(fault))
}
