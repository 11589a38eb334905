//! Answers one line, by either grammar.

use crate::fault::Fault;
use crate::machine::Machine;

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

mod bb {
    include!(concat!(env!("OUT_DIR"), "/bb.rs"));
}

/// Each generated parser has an error type of its own.
macro_rules! faults {
    ($errors:expr) => {
        $errors.iter().map(|error| Fault {
            message: error.message().to_owned(),
            span: error.span(),
            opener: error.opener().map(|span| span.start),
            repairs: error.repairs().iter().map(ToString::to_string).collect(),
        })
    };
}

/// The lines to print, or all that is wrong.
pub type Answer = Result<Vec<String>, Vec<Fault>>;

pub fn calculate(machine: &mut Machine, line: &str) -> Answer {
    let (parsed, errors) = calc::recover_line(machine, line);
    let steps = machine.steps.as_mut().map(std::mem::take).unwrap_or_default();
    let mut faults: Vec<Fault> = faults!(errors).chain(machine.faults.drain(..)).collect();
    faults.sort_by_key(|fault| fault.span.start);
    let Some((target, value)) = parsed.filter(|_| faults.is_empty()) else { return Err(faults) };
    if !value.is_finite() {
        let message =
            if value.is_nan() { "the result is no real number" } else { "the result is too large" };
        return Err(vec![Fault {
            message: message.to_owned(),
            span: 0..line.len(),
            opener: None,
            repairs: Vec::new(),
        }]);
    }
    machine.variables.extend(target.map(|name| (name.to_owned(), value)));
    let steps = steps.into_iter().map(|(rule, value)| format!("{rule:<20}{}", number(value)));
    Ok(steps.chain([number(value)]).collect())
}

pub fn tally(line: &str, shows_steps: bool) -> Answer {
    let mut steps = Vec::new();
    let (sum, errors) = bb::recover_s(&mut steps, line);
    let Some(sum) = sum.filter(|_| errors.is_empty()) else {
        return Err(faults!(errors).collect());
    };
    let steps = steps.into_iter().filter(|_| shows_steps).map(String::from);
    Ok(steps.chain([sum.to_string()]).collect())
}

fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-7..1e21 => value.to_string(),
        _ => format!("{value:e}"),
    }
}
