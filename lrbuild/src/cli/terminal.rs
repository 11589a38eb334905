//! Standard output and standard error, and a line of progress for long runs on a terminal.

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use super::outcome::{Failure, Outcome};

const QUIET_START: Duration = Duration::from_millis(700);
const CLEAR_LINE: &str = "\r\x1B[K";

struct Progress {
    stage: Option<&'static str>,
    is_drawn: bool,
}

static PROGRESS: Mutex<Progress> = Mutex::new(Progress { stage: None, is_drawn: false });

fn progress() -> MutexGuard<'static, Progress> {
    PROGRESS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Names what is being done, until the next output.
pub fn begin(stage: &'static str) {
    static PAINTER: Once = Once::new();
    progress().stage = Some(stage);
    if std::io::stderr().is_terminal() {
        let started = Instant::now();
        PAINTER.call_once(|| drop(std::thread::Builder::new().spawn(move || paint(started))));
    }
}

fn paint(started: Instant) {
    std::thread::sleep(QUIET_START);
    loop {
        let mut progress = progress();
        if let Some(stage) = progress.stage {
            progress.is_drawn = write!(
                std::io::stderr(),
                "{CLEAR_LINE}{stage}... {:.1} s",
                started.elapsed().as_secs_f32()
            )
            .is_ok();
        }
        drop(progress);
        std::thread::sleep(Duration::from_millis(100));
    }
}

pub fn end_progress() {
    let mut progress = progress();
    progress.stage = None;
    if std::mem::take(&mut progress.is_drawn) {
        // There is nowhere to report a failure to write here.
        let _ = write!(std::io::stderr(), "{CLEAR_LINE}");
    }
}

pub fn complain(text: &str) {
    if !text.is_empty() {
        end_progress();
        let _ = std::io::stderr().write_all(text.as_bytes());
    }
}

pub fn print(text: &str) -> Outcome {
    print_bytes(text.as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> Outcome {
    end_progress();
    let mut out = std::io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Fault(anyhow::Error::new(error).context("cannot write the output")),
    })
}
