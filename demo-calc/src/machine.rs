//! What the calculator's actions work on: variables, functions, and a record of what happened.
//!
//! A fault is noted and gives NaN, so that one line can report all of its faults.

use std::collections::HashMap;
use std::f64::consts;
use std::ops::Range;

use crate::fault::Fault;

type Function = fn(f64) -> f64;

const FUNCTIONS: [(&str, Function); 11] = [
    ("abs", f64::abs),
    ("ceil", f64::ceil),
    ("cos", f64::cos),
    ("exp", f64::exp),
    ("floor", f64::floor),
    ("ln", f64::ln),
    ("log", f64::log10),
    ("round", f64::round),
    ("sin", f64::sin),
    ("sqrt", f64::sqrt),
    ("tan", f64::tan),
];

pub struct Machine {
    pub variables: HashMap<String, f64>,
    /// The reductions so far with their values, if they are wanted.
    pub steps: Option<Vec<(&'static str, f64)>>,
    pub faults: Vec<Fault>,
}

impl Machine {
    pub fn new(records_steps: bool) -> Self {
        let constants = [("pi".to_owned(), consts::PI), ("e".to_owned(), consts::E)];
        Self {
            variables: constants.into(),
            steps: records_steps.then(Vec::new),
            faults: Vec::new(),
        }
    }

    pub fn step(&mut self, rule: &'static str, value: f64) -> f64 {
        if let Some(steps) = &mut self.steps {
            steps.push((rule, value));
        }
        value
    }

    pub fn divisor(&mut self, value: f64, at: Range<usize>) {
        if value == 0.0 {
            self.fail("division by zero".to_owned(), at);
        }
    }

    pub fn variable(&mut self, name: &str, at: Range<usize>) -> f64 {
        let known = self.variables.get(name).copied();
        known.unwrap_or_else(|| self.fail(format!("there is no variable `{name}`"), at))
    }

    pub fn call(&mut self, name: &str, arguments: &[f64], at: Range<usize>) -> f64 {
        let function = FUNCTIONS.iter().find(|(known, _)| *known == name);
        match (name, function, arguments) {
            ("min", _, [first, rest @ ..]) => rest.iter().copied().fold(*first, f64::min),
            ("max", _, [first, rest @ ..]) => rest.iter().copied().fold(*first, f64::max),
            ("min" | "max", ..) => self.fail(format!("`{name}` takes one argument or more"), at),
            (_, Some((_, function)), &[only]) if only.is_nan() || !function(only).is_nan() => {
                function(only)
            }
            (_, Some(_), [only]) => self.fail(format!("`{name}` is not defined at {only}"), at),
            (_, Some(_), _) => self.fail(format!("`{name}` takes one argument"), at),
            (_, None, _) => self.fail(format!("there is no function `{name}`"), at),
        }
    }

    fn fail(&mut self, message: String, span: Range<usize>) -> f64 {
        self.faults.push(Fault { message, span, opener: None, repairs: Vec::new() });
        f64::NAN
    }
}
