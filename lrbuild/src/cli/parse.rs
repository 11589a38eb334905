//! `parse`: by the LR table, by the predictive table, or by trying every choice.

use serde_json::{Value, json};

use super::arguments::{Parse, Show};
use super::input::Subject;
use super::loaded::{Loaded, complain};
use super::outcome::{Failure, Outcome};
use super::{show, terminal};
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::phrase::count;
use crate::base::source::Source;
use crate::grammar::{END, Grammar, ProductionId, TokenId};
use crate::interpret::{self, Event, Kind, Run, SyntaxError, Token};
use crate::runtime::locator::Locator;
use crate::runtime::text::Text;
use crate::workbench::parses::all::{MOST_WAYS, Parses, all_parses};
use crate::workbench::parses::trace::{ParseTree, trace};
use crate::workbench::sheet::Sheet;
use crate::workbench::top_down::ll1::Predictions;
use crate::workbench::top_down::predict::predict;

/// What one of the three machines made of the input.
#[derive(Default)]
struct Answer {
    /// The first is the parse, or as much as there is. Only `--all` gives more.
    runs: Vec<Run>,
    has_more: bool,
    is_nondeterministic: bool,
    /// The predictive parser's own trace, and the rules that it expanded.
    top_down: Option<(Sheet, Vec<ProductionId>)>,
}

pub fn parse(mut loaded: Loaded<'_>, flags: &Parse) -> Outcome {
    match (flags.all, loaded.common.is_top_down()) {
        (false, false) => loaded.require_usable()?,
        (false, true) if flags.recover => {
            return Err(Failure::Usage("`--recover` needs an LR algorithm".into()));
        }
        (false, true) => loaded.flush().and_then(|()| show::require_ll1(&mut loaded))?,
        (true, _) => loaded.flush()?,
    }
    terminal::end_progress();
    let mut subject = Subject::read(flags, &loaded.analysis.grammar)?;
    let grammar = &loaded.analysis.grammar;
    if (flags.tokens.is_some() || grammar.has_caller_tokens)
        && let Err((at, fault)) = subject.name_tokens(grammar)
    {
        let object =
            json!({ "accepted": false, "at": at, "expected": [], "message": fault.message });
        return reject(
            &subject.source(),
            vec![fault],
            &if loaded.is_json() { format!("{object}\n") } else { String::new() },
        );
    }
    terminal::begin("parsing");
    let answer = run(&loaded, &subject, flags)?;
    let errors = &answer.runs[0].errors;
    let source = subject.source();
    let output = if loaded.is_json() {
        format!("{}\n", object(&loaded, &subject, &source, flags, &answer))
    } else {
        text(&loaded, &subject, flags, &answer)
    };
    if errors.is_empty() {
        return terminal::print(&output);
    }
    let diagnostic = |error: &SyntaxError| {
        let mut fault = Diagnostic::error(&error.message).at(subject.place(&error.span));
        if let Some(opener) =
            error.opener.as_ref().filter(|opener| opener.start != error.span.start)
        {
            fault = fault.label(subject.place(opener), "opened here");
        }
        if error.repairs.is_empty() {
            fault
        } else {
            fault.help(crate::base::phrase::short_list(&error.repairs, 6, "and"))
        }
    };
    reject(&source, errors.iter().map(diagnostic).collect(), &output)
}

fn reject(source: &Source, faults: Vec<Diagnostic>, output: &str) -> Outcome {
    // The input's faults are the news, whatever becomes of the output.
    let _ = terminal::print(output);
    let mut diagnostics = Diagnostics::default();
    faults.into_iter().for_each(|fault| diagnostics.push(fault));
    complain(source, &diagnostics);
    Err(Failure::Reported)
}

fn run(loaded: &Loaded<'_>, subject: &Subject, flags: &Parse) -> Result<Answer, Failure> {
    let (grammar, table, input) =
        (&loaded.analysis.grammar, &loaded.analysis.table, subject.input(&loaded.analysis));
    if !flags.all && !loaded.common.is_top_down() {
        let settings = &loaded.analysis.grammar.settings;
        let is_for_views = settings.ast.is_some()
            && (settings.recover.is_none() || flags.show.contains(&Show::Tree));
        let parse = match flags.recover {
            true if is_for_views => interpret::recover_tree,
            true => interpret::recover,
            false => interpret::parse,
        };
        return Ok(Answer {
            runs: vec![parse(loaded.analysis.machine(), loaded.start, input)],
            ..Answer::default()
        });
    }
    let tokens = input.read_all();
    let accepted = |events: Vec<Event>| Run { events, reached_end: true, ..Run::default() };
    let stuck = |at: usize, expected: Vec<TokenId>| Run {
        errors: vec![syntax_error(grammar, subject, &tokens, at, expected)],
        ..Run::default()
    };
    if !flags.all {
        let prediction = predict(&Predictions::new(grammar), grammar.starts[loaded.start], &tokens);
        let run = prediction
            .failure
            .map_or_else(|| accepted(prediction.events), |(at, expected)| stuck(at, expected));
        return Ok(Answer {
            runs: vec![run],
            top_down: Some((prediction.trace, prediction.expansions)),
            ..Answer::default()
        });
    }
    match all_parses(grammar, &table.automaton.items, loaded.start, &tokens, flags.max_trees.into())
    {
        Parses::Found(all, has_more) => Ok(Answer {
            runs: all.into_iter().map(accepted).collect(),
            has_more,
            is_nondeterministic: true,
            top_down: None,
        }),
        Parses::Stuck { at, expected } => Ok(Answer {
            runs: vec![stuck(at, expected)],
            is_nondeterministic: true,
            ..Answer::default()
        }),
        Parses::TooLarge => {
            Err(anyhow::anyhow!("`--all` would need over {MOST_WAYS} steps; try a shorter input")
                .into())
        }
    }
}

fn syntax_error(
    grammar: &Grammar,
    subject: &Subject,
    tokens: &[Token],
    at: usize,
    mut expected: Vec<TokenId>,
) -> SyntaxError {
    expected.sort_by_key(|&token| (token == END, token));
    let end = subject.scanned_text().map_or(tokens.len(), str::len);
    let token = tokens.get(at).copied().unwrap_or(Token::new(Kind::Token(END), at, end, end));
    let message = interpret::plain_message(grammar, subject.scanned_text(), &token, &expected);
    SyntaxError { at, span: token.start..token.end, expected, message, ..SyntaxError::default() }
}

fn sheet(
    loaded: &Loaded<'_>,
    subject: &Subject,
    answer: &Answer,
    run: &Run,
    show: Show,
) -> Option<Sheet> {
    let (grammar, table) = (&loaded.analysis.grammar, &loaded.analysis.table);
    match (show, &answer.top_down) {
        (Show::Trace, Some((sheet, _))) => Some(sheet.clone()),
        (Show::Trace, None) => {
            let read = run
                .events
                .iter()
                .filter(|event| matches!(event, Event::Shift(_) | Event::Delete(_)))
                .count();
            let unread =
                subject.input(&loaded.analysis).read_all().into_iter().skip(read).collect();
            Some(trace(
                grammar,
                Some((table, loaded.start)).filter(|_| !answer.is_nondeterministic),
                run,
                unread,
            ))
        }
        _ if !run.reached_end => None,
        (Show::Derivation, top_down) => {
            Some(ParseTree::of_events(grammar, &run.events).derivation(grammar, top_down.is_some()))
        }
        (Show::Tree, _) => {
            let outline =
                ParseTree::of_events(grammar, &run.events).outline(grammar, subject.scanned_text());
            Some(Sheet {
                rows: outline.lines().map(|line| vec![line.to_owned()]).collect(),
                ..Sheet::new(["tree"])
            })
        }
    }
}

fn text(loaded: &Loaded<'_>, subject: &Subject, flags: &Parse, answer: &Answer) -> String {
    let shows: &[Show] =
        if flags.show.is_empty() && flags.all { &[Show::Tree] } else { &flags.show };
    let is_plain = loaded.common.format == super::arguments::Format::Text;
    let mut parts = Vec::new();
    for (index, run) in answer.runs.iter().enumerate() {
        for &show in shows {
            let Some(sheet) = sheet(loaded, subject, answer, run, show) else { continue };
            let title = if flags.all && is_plain && run.reached_end {
                format!("tree {}:\n", index + 1)
            } else {
                String::new()
            };
            parts.push(
                title
                    + &if show == Show::Tree && is_plain {
                        sheet.rows.iter().map(|row| format!("{}\n", row[0])).collect()
                    } else {
                        loaded.draw(&sheet)
                    },
            );
        }
    }
    if answer.runs[0].errors.is_empty() && is_plain {
        let more = if answer.has_more { ", and there are more (see `--max-trees`)" } else { "" };
        parts.extend(
            flags.all.then(|| format!("accepted: {}{more}\n", count(answer.runs.len(), "tree"))),
        );
        parts.extend(shows.is_empty().then(|| "accepted\n".to_owned()));
    }
    parts.join("\n")
}

fn object(
    loaded: &Loaded<'_>,
    subject: &Subject,
    source: &Source,
    flags: &Parse,
    answer: &Answer,
) -> Value {
    let (grammar, first) = (&loaded.analysis.grammar, &answer.runs[0]);
    let numbers = |rules: &mut dyn Iterator<Item = ProductionId>| {
        rules.map(|rule| grammar.number_of(rule)).collect::<Value>()
    };
    let mut locator = Locator::default();
    let mut error_json = |error: &SyntaxError| {
        let mut expected = error.expected.clone();
        expected.sort_unstable();
        let (line, column) =
            source.text.as_str().line_and_column(subject.place(&error.span).start, &mut locator);
        let expected: Vec<&str> =
            expected.into_iter().map(|token| grammar.tokens[token].name.as_str()).collect();
        let mut object = json!({ "at": error.at, "expected": expected, "line": line, "column": column, "message": error.message, "repairs": error.repairs });
        if error.is_ambiguity {
            object["ambiguous"] = true.into();
        }
        if let Some(opener) = &error.opener {
            let (line, column) =
                source.text.as_str().line_and_column(subject.place(opener).start, &mut locator);
            object["opener"] = json!({ "line": line, "column": column });
        }
        object
    };
    let mut object = json!({ "accepted": first.errors.is_empty() });
    if let Some(Value::Object(fields)) = first.errors.first().map(&mut error_json) {
        fields
            .into_iter()
            .filter(|(key, _)| key != "repairs")
            .for_each(|(key, value)| object[key] = value);
    }
    if first.reached_end {
        object["reductions"] = numbers(&mut first.reductions());
    }
    if let Some((_, expansions)) = &answer.top_down {
        object["expansions"] = numbers(&mut expansions.iter().copied());
    }
    if flags.recover {
        object["errors"] = first.errors.iter().map(error_json).collect();
    }
    if flags.all {
        object["trees"] = answer
            .runs
            .iter()
            .filter(|run| run.reached_end)
            .map(|run| json!({ "reductions": numbers(&mut run.reductions()) }))
            .collect();
        object["more"] = answer.has_more.into();
    }
    for &show in &flags.show {
        object[["tree", "trace", "derivation"][show as usize]] =
            sheet(loaded, subject, answer, first, show).map_or(Value::Null, |sheet| sheet.json());
    }
    object
}
