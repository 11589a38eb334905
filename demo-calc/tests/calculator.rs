use std::io::Write;
use std::process::{Command, Stdio};

/// The exit status, standard output and standard error.
fn calc(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_demo-calc"));
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn arguments_are_expressions_unless_they_are_options() {
    let cases = [
        ("6+6*(4+2)", "42"),
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("2^-1", "0.5"),
        ("--7%4", "3"),
        ("1.5e3/.5", "3000"),
        ("max(1,sqrt(9))-floor(pi)", "0"),
    ];
    cases.into_iter().for_each(|(text, value)| {
        assert_eq!(calc(&[text], ""), (0, format!("{value}\n"), String::new()))
    });
    assert_eq!(calc(&["--tally", "aabab"], "").1, "3\n");
}

#[test]
fn steps_are_the_reductions_in_order() {
    assert_eq!(
        calc(&["--tally", "--steps", "bab"], "").1,
        "B -> b\nB -> b\nB -> a B\nS -> B B\n1\n"
    );
    let steps = calc(&["--steps", "2*3"], "").1;
    let rules: Vec<&str> = steps.lines().filter_map(|line| line.get(..20)).map(str::trim).collect();
    assert_eq!(
        rules.join("; "),
        "F -> NUM; P -> F; U -> P; T -> U; F -> NUM; P -> F; U -> P; T -> T * U; E -> T"
    );
}

#[test]
fn a_pipe_is_read_line_by_line_and_past_errors() {
    let (status, out, err) = calc(&[], "\u{FEFF}x = 2\r\n\r\nx = 1 + 8/(x-2)\r\nx*3");
    assert_eq!((status, out.as_str()), (1, "2\n6\n"));
    assert_eq!(err, "error: line 3: division by zero\n  x = 1 + 8/(x-2)\n          ^^^^^^^\n");
}

#[test]
fn every_error_in_a_line_is_reported_with_its_repair() {
    let err = calc(&["1+*2+y+3 $ +(4-5"], "").2;
    let carets: Vec<&str> = err.lines().skip(2).step_by(3).collect();
    assert_eq!(
        carets,
        [
            "    ^ insert a number",
            "       ^",
            "           ^ delete `$`",
            "                  ^ insert `)`"
        ]
    );
}

#[test]
fn a_million_parentheses_do_not_overflow_the_stack() {
    let nested = format!("{}7{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    assert_eq!(calc(&[], &nested).1, "7\n");
    assert!(calc(&[], &nested[..nested.len() - 1]).2.ends_with("^ insert `)`\n"));
}

/// Each error here lies on a stack as deep as the line is long. In quadratic time it takes minutes.
#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn errors_on_a_deep_stack_are_reported_in_linear_time() {
    let (status, _, err) = calc(&[], &"1^1^1^1 $ ^".repeat(10_000));
    assert!(status == 1 && err.matches("error:").count() > 100);
}

/// Recursive descent. `None` for a division by zero.
struct Descent<'a>(&'a [u8]);

impl Descent<'_> {
    fn eat(&mut self, signs: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| signs.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    fn sum(&mut self) -> Option<f64> {
        let mut value = self.product()?;
        while let Some(sign) = self.eat(b"+-") {
            value = if sign == b'+' { value + self.product()? } else { value - self.product()? };
        }
        Some(value)
    }

    fn product(&mut self) -> Option<f64> {
        let mut value = self.signed()?;
        while let Some(sign) = self.eat(b"*/%") {
            let right = self.signed().filter(|&right| sign == b'*' || right != 0.0)?;
            value = [value * right, value / right, value % right]
                [b"*/%".iter().position(|&known| known == sign)?];
        }
        Some(value)
    }

    fn signed(&mut self) -> Option<f64> {
        if self.eat(b"-").is_some() {
            return Some(-self.signed()?);
        }
        let base = match self.eat(b"(") {
            Some(_) => self.sum().inspect(|_| _ = self.eat(b")"))?,
            None => String::from_utf8(std::iter::from_fn(|| self.eat(b"0123456789.e")).collect())
                .unwrap()
                .parse()
                .unwrap(),
        };
        if self.eat(b"^").is_none() {
            Some(base)
        } else {
            self.signed()
                .filter(|&power| base != 0.0 || power.is_nan() || power >= 0.0)
                .map(|power| base.powf(power))
        }
    }
}

fn expression(seed: &mut u64, depth: u32) -> String {
    *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    let (shape, choice) = ((*seed >> 60) as usize, (*seed >> 40) as usize);
    match shape {
        _ if depth == 0 || shape < 3 => {
            ["0", "1", "2", "3", "7", "0.25", "1.5e1", "12."][choice % 8].to_owned()
        }
        3 | 4 => format!("-{}", expression(seed, depth - 1)),
        5..8 => format!("({})", expression(seed, depth - 1)),
        _ => format!(
            "{}{}{}",
            expression(seed, depth - 1),
            ["+", "-", "*", "/", "%", "^", "+", "*"][choice % 8],
            expression(seed, depth - 1)
        ),
    }
}

#[test]
fn it_agrees_with_recursive_descent() {
    let mut seed = 1;
    let texts: Vec<String> = (0..5000).map(|_| expression(&mut seed, 5)).collect();
    let expected: Vec<f64> = texts
        .iter()
        .filter_map(|text| Descent(text.as_bytes()).sum())
        .filter(|value| value.is_finite())
        .collect();
    let values: Vec<f64> =
        calc(&[], &texts.join("\n")).1.lines().map(|line| line.parse().unwrap()).collect();
    assert!(expected.len() > 3000);
    assert_eq!(values, expected);
}
