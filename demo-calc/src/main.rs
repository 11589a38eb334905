//! A calculator, built as any user of lrbuild builds a parser: by `build.rs` and `include!`.

mod calculator;
mod fault;
mod machine;

use std::io::{self, BufRead, IsTerminal, Write};
use std::process::ExitCode;

use rustyline::error::ReadlineError;

use machine::Machine;

const USAGE: &str = "\
Usage: demo-calc [--tally] [--steps] [EXPRESSION]

With no expression it prompts for some, or reads one a line from a pipe.

  + - * / % ^ ( )    operators, as in -2^2 or 6+6*(4+2)
  x = 1.5e3          sets a variable; pi and e are set already
  sqrt(2)            abs ceil cos exp floor ln log max min round sin sqrt tan

  --tally   adds two tally numbers, such as aab and ab in aabab
  --steps   prints each reduction
";

struct Calculator {
    machine: Machine,
    is_tally: bool,
    has_failed: bool,
}

fn main() -> ExitCode {
    match run() {
        Ok(false) => ExitCode::SUCCESS,
        Ok(true) => ExitCode::FAILURE,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            // There is nowhere else to report a failure to write here.
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Returns whether a line was faulty.
fn run() -> io::Result<bool> {
    let (mut is_tally, mut shows_steps, mut words) = (false, false, Vec::new());
    let mut arguments = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--tally" => is_tally = true,
            "--steps" => shows_steps = true,
            "--help" | "-h" => return write!(io::stdout(), "{USAGE}").map(|()| false),
            "--version" => {
                return writeln!(io::stdout(), "demo-calc {}", env!("CARGO_PKG_VERSION"))
                    .map(|()| false);
            }
            "--" => words.extend(&mut arguments),
            _ => words.push(argument),
        }
    }
    let mut calculator =
        Calculator { machine: Machine::new(shows_steps), is_tally, has_failed: false };
    if !words.is_empty() {
        calculator.answer(&words.join(" "), None)?;
    } else if io::stdin().is_terminal() {
        return calculator.prompt().map(|()| false);
    } else {
        calculator.read_lines()?;
    }
    Ok(calculator.has_failed)
}

impl Calculator {
    fn answer(&mut self, line: &str, number: Option<usize>) -> io::Result<()> {
        let line = line.trim_start_matches('\u{FEFF}');
        let answer = match self.is_tally {
            true => calculator::tally(line, self.machine.steps.is_some()),
            false => calculator::calculate(&mut self.machine, line),
        };
        self.has_failed |= answer.is_err();
        match answer {
            Ok(lines) => io::stdout().write_all((lines.join("\n") + "\n").as_bytes()),
            Err(faults) => faults
                .iter()
                .try_for_each(|fault| io::stderr().write_all(fault.draw(line, number).as_bytes())),
        }
    }

    fn read_lines(&mut self) -> io::Result<()> {
        let mut number = 0;
        for bytes in io::stdin().lock().split(b'\n') {
            let bytes = bytes?;
            if number == 0 && matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
                return Err(io::Error::other("the input is UTF-16; save it as UTF-8"));
            }
            for line in
                String::from_utf8_lossy(bytes.strip_suffix(b"\r").unwrap_or(&bytes)).split('\r')
            {
                number += 1;
                if !line.trim_start_matches('\u{FEFF}').trim().is_empty() {
                    self.answer(line, Some(number))?;
                }
            }
        }
        Ok(())
    }

    fn prompt(&mut self) -> io::Result<()> {
        let mut editor = rustyline::DefaultEditor::new().map_err(io::Error::other)?;
        loop {
            match editor.readline("> ") {
                Ok(text) => {
                    for line in text.lines().filter(|line| !line.trim().is_empty()) {
                        editor.add_history_entry(line).map_err(io::Error::other)?;
                        self.answer(line, None)?;
                    }
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(()),
                Err(error) => return Err(io::Error::other(error)),
            }
        }
    }
}
