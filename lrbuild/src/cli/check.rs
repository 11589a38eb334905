//! `check` and `classify`.

use serde_json::{Map, Value, json};

use super::loaded::{Loaded, complain, diagnostics_json};
use super::outcome::{Failure, Outcome};
use super::terminal;
use crate::base::diagnostic::Diagnostic;
use crate::base::phrase::count;
use crate::explain::{Effort, Explanation, Kind};
use crate::grammar::{Format, Grammar};
use crate::workbench::sheet::Sheet;
use crate::workbench::top_down::ll1::Predictions;

pub fn check(mut loaded: Loaded<'_>, no_examples: bool) -> Outcome {
    let (grammar, table) = (&loaded.analysis.grammar, &loaded.analysis.table);
    let rules = grammar.live_productions().count() - grammar.starts.len();
    let (mut object, summary, has_conflicts);
    if loaded.common.is_top_down() {
        let conflicts: Vec<String> = Predictions::new(grammar).conflicts().collect();
        conflicts.iter().for_each(|conflict| {
            loaded.diagnostics.push(Diagnostic::error(format!("LL(1) conflict: {conflict}")))
        });
        summary =
            format!("LL(1), {}, {}", count(rules, "rule"), count(conflicts.len(), "conflict"));
        (object, has_conflicts) =
            (json!({ "algorithm": "ll1", "rules": rules }), !conflicts.is_empty());
    } else {
        terminal::begin("explaining conflicts");
        let effort = match (no_examples, loaded.is_json()) {
            (true, _) => Effort::Bare,
            (_, true) => Effort::Everything,
            (_, false) => Effort::Full,
        };
        let explanations = loaded.analysis.judge(effort, &mut loaded.diagnostics);
        let (algorithm, counts) = (loaded.analysis.algorithm, table.conflict_counts());
        let conflicts = match explanations.len() {
            0 => "no conflicts".to_owned(),
            _ => format!(
                "{} shift/reduce and {} reduce/reduce conflicts",
                counts.shift_reduce, counts.reduce_reduce
            ),
        };
        summary = format!(
            "{}, {}, {}, {conflicts}",
            algorithm.title(),
            count(rules, "rule"),
            count(table.state_count(), "state")
        );
        has_conflicts = !explanations.is_empty();
        object = json!({
            "algorithm": algorithm.keyword(),
            "rules": rules,
            "states": table.state_count(),
        "reachable_states": table.reachable.iter().filter(|&&is| is).count(),
            "shift_reduce": counts.shift_reduce,
            "reduce_reduce": counts.reduce_reduce,
            "conflicts": explanations.iter().map(|explanation| conflict_json(grammar, explanation)).collect::<Vec<_>>(),
        });
    }
    complain(&loaded.source, &loaded.diagnostics);
    if has_conflicts && loaded.source.origin.is_some() {
        terminal::complain(
            "note: the fixes are for the `.lr` file that `lrbuild import` prints\n\n",
        );
    }
    object["diagnostics"] = diagnostics_json(&loaded.source, &loaded.diagnostics).into();
    let printed = terminal::print(&if loaded.is_json() {
        format!("{object}\n")
    } else {
        format!("{}: {summary}\n", loaded.source.name())
    });
    if loaded.diagnostics.has_errors() || has_conflicts && grammar.format == Format::Textbook {
        Err(Failure::Reported)
    } else {
        printed
    }
}

fn conflict_json(grammar: &Grammar, Explanation { state, token, example }: &Explanation) -> Value {
    let mut object = json!({
        "state": state.0,
        "token": grammar.tokens[*token].name,
        "ambiguous": example.as_ref().is_some_and(|example| example.kind == Kind::Ambiguous),
    });
    for (tree, [root, sentence]) in example
        .iter()
        .flat_map(|example| &example.derivations)
        .zip([["root", "example"], ["other_root", "other_example"]])
    {
        object[root] = grammar.name(tree.nodes[tree.root].symbol).into();
        object[sentence] = tree.sentence().into_iter().map(|symbol| grammar.name(symbol)).collect();
        if object["ambiguous"] == true {
            break;
        }
    }
    object
}

pub fn classify(mut loaded: Loaded<'_>) -> Outcome {
    loaded.flush()?;
    terminal::begin("trying each algorithm");
    let classes = crate::workbench::views::classify::classify(
        &loaded.analysis.grammar,
        &loaded.analysis.limits,
    )
    .map_err(|fault| loaded.fail(fault))?;
    if loaded.is_json() {
        let mut object: Map<String, Value> =
            classes.iter().map(|class| (class.key.into(), class.blame.is_none().into())).collect();
        object.insert(
            "why_not".into(),
            classes.into_iter().filter_map(|class| Some((class.key, class.blame?))).collect(),
        );
        return terminal::print(&format!("{}\n", Value::Object(object)));
    }
    let mut sheet = Sheet::new(["class", "member", "why not"]);
    for class in classes {
        sheet.rows.push(vec![
            class.title.into(),
            if class.blame.is_none() { "yes" } else { "no" }.into(),
            class.blame.unwrap_or_default(),
        ]);
    }
    terminal::print(&loaded.draw(&sheet))
}
