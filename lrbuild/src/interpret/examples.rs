//! `%message`: runs each example, and gives the author's words to the place where it fails.

use rustc_hash::FxHashMap;

use super::entry::parse;
use super::input::Input;
use super::names;
use super::run::SyntaxError;
use super::tables::Machine;
use crate::automaton::StateId;
use crate::base::diagnostic::{Diagnostic, Diagnostics, Spanned};
use crate::base::ids::Id;
use crate::base::order::Order;
use crate::runtime::error::parse_error::Site;
use crate::wording::Wording;

/// This is where an error takes its message from.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum MessageSite {
    /// The parser needs more input in a state with these items. All copies of that state share the message.
    Core(StateId),
    /// A token is malformed, and this field of the wording holds the message.
    Field(usize),
}

/// Returns the wording with the grammar's messages in it.
pub fn with_messages(machine: Machine<'_>, diagnostics: &mut Diagnostics) -> Wording {
    let states = &machine.table.automaton.states;
    let mut taken: FxHashMap<MessageSite, (&str, &Spanned<String>)> = FxHashMap::default();
    for message in &machine.grammar.messages {
        for example in &message.examples {
            for error in diagnostics.check(errors(machine, example)).unwrap_or_default() {
                let place = match error.site {
                    Some(Site::State(state)) => {
                        MessageSite::Core(states[StateId::new(state.0)].core)
                    }
                    Some(Site::RecordField(field)) => MessageSite::Field(field),
                    None => continue,
                };
                let (words, earlier) = *taken.entry(place).or_insert((&message.words, example));
                if words != message.words {
                    let clash = Diagnostic::error(
                        "these examples meet the same error, and give it different words",
                    );
                    let clash = clash.at(example.span).label(earlier.span, "as this one does");
                    let help = "keep one message for both; `lrbuild show errors` lists the places that can be told apart";
                    diagnostics
                        .push(clash.note(format!("the error is: {}", error.message)).help(help));
                }
            }
        }
    }
    let (mut wording, mut all) = (machine.wording.clone(), Vec::from_iter(&taken));
    all.order_by(|entry| *entry.0);
    for (place, (words, _)) in all {
        let name = wording.name(words);
        if let MessageSite::Field(field) = *place {
            wording.fields[field] = name;
        }
    }
    for (id, state) in states.entries() {
        if let Some((words, _)) = taken.get(&MessageSite::Core(state.core)) {
            let name = wording.name(words);
            wording.set_message(id, name);
        }
    }
    wording
}

/// Returns the example's error under each start rule that gets furthest in it.
fn errors(machine: Machine<'_>, example: &Spanned<String>) -> Result<Vec<SyntaxError>, Diagnostic> {
    let (grammar, text) = (machine.grammar, example.value.as_str());
    let fault =
        |message: String, help: &str| Diagnostic::error(message).at(example.span).help(help);
    let named = grammar.has_caller_tokens.then(|| names::tokens_named(grammar, text)).transpose();
    let named = named
        .map_err(|(_, unknown)| Diagnostic { labels: Vec::new(), ..unknown }.at(example.span))?;
    let (mut errors, text) = (Vec::new(), &grammar.letters(text.as_bytes()));
    for (start, &rule) in grammar.starts.iter().enumerate() {
        let input = named
            .as_ref()
            .map_or_else(|| Input::scanned(machine, text), |named| Input::tokens(&named.0));
        let Some(error) = parse(machine, start, input).errors.pop() else {
            let message = format!("this example parses, as `{}`", grammar.nonterminals[rule].name);
            return Err(fault(message, "write a text that has the error which the message is for"));
        };
        errors.push(error);
    }
    let furthest = errors.iter().map(|error| error.at).max();
    errors.retain(|error| Some(error.at) == furthest);
    match errors.iter().find(|error| error.site.is_none()) {
        Some(error) => Err(fault(
            format!("this example meets an error that takes no message: {}", error.message),
            "a message is for a token that cannot come, or for a pattern that breaks off",
        )),
        None => Ok(errors),
    }
}
