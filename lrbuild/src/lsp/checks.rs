//! Checks the grammars of the open files, off the thread that answers. The first thread finds all
//! but the examples and the fixes of conflicts, and hands those on to the second.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde_json::json;

use super::documents::{Documents, range, uri_in};
use super::event::Event;
use super::fixes::QuickFixes;
use super::report::{Checked, Finding, Job, Report};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Footer, Severity, Span};
use crate::base::source::Source;
use crate::build::load::{Loaded, identity, is_lalrpop, load_with};
use crate::explain::Effort;
use crate::import::lalrpop;
use crate::pipeline::{self, Options};

/// An editor is sent no more findings than this for one grammar.
const MOST_FINDINGS: usize = 500;

/// Starts the two threads, and returns the way to give them work.
pub fn start(events: &Sender<Event>, stack_bytes: usize) -> Sender<Job> {
    let ((jobs, job_inbox), (searches, search_inbox)) = (mpsc::channel(), mpsc::channel());
    let (to_main, mut last) = (events.clone(), Report::default());
    let newest = Arc::new(Mutex::new(Report::default()));
    let shared = Arc::clone(&newest);
    work(job_inbox, stack_bytes, move |job: Job| {
        let check =
            |root: &PathBuf| Some((root.clone(), check(&job, root, last.by_root.get(root))?));
        let by_root: FxHashMap<_, _> = job.roots.iter().filter_map(check).collect();
        last = Report {
            generation: job.generation,
            is_final: by_root.values().all(|one| one.unexplained.is_none()),
            by_root,
        };
        drop(shared.lock().map(|mut newest| *newest = last.clone()));
        drop(to_main.send(Event::Checked(last.clone())));
        if !last.is_final {
            drop(searches.send((job, last.clone())));
        }
    });
    let (to_main, mut last) = (events.clone(), Report::default());
    work(search_inbox, stack_bytes, move |(job, mut report): (Job, Report)| {
        for (root, checked) in report.by_root.iter_mut().filter(|one| one.1.unexplained.is_some()) {
            let known = last
                .by_root
                .get(root)
                .filter(|known| Arc::ptr_eq(&known.written, &checked.written))
                .cloned();
            let is_own = |newest: &Arc<Checked>| Arc::ptr_eq(newest, checked);
            let is_stale =
                || !newest.lock().is_ok_and(|newest| newest.by_root.get(root).is_some_and(is_own));
            let Some(explained) = known.or_else(|| explain(&job, checked, &is_stale).map(Arc::new))
            else {
                return;
            };
            *checked = explained;
        }
        last = Report { is_final: true, ..report };
        drop(to_main.send(Event::Checked(last.clone())));
    });
    jobs
}

/// Does tasks on a thread of its own. Of those that come while it is busy, it does only the last.
fn work<T: Send + 'static>(
    inbox: Receiver<T>,
    stack_bytes: usize,
    mut task: impl FnMut(T) + Send + 'static,
) {
    let run = move || {
        while let Ok(first) = inbox.recv() {
            let latest = inbox.try_iter().last().unwrap_or(first);
            drop(catch_unwind(AssertUnwindSafe(|| task(latest))));
        }
    };
    drop(std::thread::Builder::new().stack_size(stack_bytes).spawn(run));
}

pub fn load(root: &Path, open: &Documents, options: &Options) -> Option<Loaded> {
    load_with(root, &options.limits, &|path| open.get(path).map(|document| document.source.clone()))
        .ok()
}

/// The text that the stages read. That of a LALRPOP file is its translation.
pub fn readable(
    written: &Loaded,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Source> {
    if !is_lalrpop(&written.paths[0]) {
        return Some(written.source.clone());
    }
    // What `.lr` cannot express matters only to those who import the file.
    let mut own = Diagnostics::default();
    let translation = lalrpop::translate(&written.source, None, &options.limits, &mut own);
    if translation.is_none() {
        *diagnostics = own;
    }
    translation.map(|translation| translation.source)
}

fn check(job: &Job, root: &Path, last: Option<&Arc<Checked>>) -> Option<Arc<Checked>> {
    let written = load(root, &job.open, &job.options)?;
    let is_same = |last: &&Arc<Checked>| {
        (&last.written.source.text, &last.written.source.links)
            == (&written.source.text, &written.source.links)
    };
    if let Some(last) = last.filter(is_same) {
        return Some(Arc::clone(last));
    }
    let (written, mut diagnostics) = (Arc::new(written), Diagnostics::default());
    let source = readable(&written, &job.options, &mut diagnostics);
    let analysis = source
        .as_ref()
        .and_then(|source| pipeline::analyse(source, &job.options, &mut diagnostics));
    let earlier: Vec<Diagnostic> = diagnostics.sorted().into_iter().cloned().collect();
    let has_conflicts = analysis.as_ref().is_some_and(|analysis| {
        let (count, conflicts) =
            (diagnostics.sorted().len(), analysis.judge(Effort::Bare, &mut diagnostics));
        !conflicts.is_empty()
            && (analysis.table.is_generalised || diagnostics.sorted().len() > count)
    });
    let mut findings =
        findings(job, &written, source.as_ref().unwrap_or(&written.source), &diagnostics);
    for (finding, diagnostic) in findings.iter_mut().zip(diagnostics.sorted()) {
        finding.awaits_fixes = has_conflicts && !earlier.contains(diagnostic);
    }
    let last_valid =
        analysis.as_ref().map(|_| Arc::clone(&written)).or_else(|| last?.last_valid.clone());
    let unexplained = source
        .zip(analysis)
        .filter(|_| has_conflicts)
        .map(|(source, analysis)| Arc::new((source, analysis, earlier)));
    Some(Arc::new(Checked { written, findings, unexplained, last_valid }))
}

/// Adds the examples and fixes of conflicts. It gives up once the text has changed, so that the
/// next search need not wait.
fn explain(job: &Job, checked: &Checked, is_stale: &dyn Fn() -> bool) -> Option<Checked> {
    let (written, last_valid) = (Arc::clone(&checked.written), checked.last_valid.clone());
    let mut diagnostics = Diagnostics::default();
    let (source, analysis, earlier) = checked.unexplained.as_deref()?;
    earlier.iter().for_each(|diagnostic| diagnostics.push(diagnostic.clone()));
    analysis.judge_until(is_stale, Effort::Full, &mut diagnostics);
    let findings = (!is_stale()).then(|| findings(job, &written, source, &diagnostics))?;
    Some(Checked { written, findings, unexplained: None, last_valid })
}

fn findings(
    job: &Job,
    written: &Loaded,
    source: &Source,
    diagnostics: &Diagnostics,
) -> Vec<Finding> {
    let locate = |span: Span| {
        let (source, span) = source.as_written(span);
        (identity(&written.paths[source.file_of(span.start)]), range(source, span))
    };
    let fixes = QuickFixes::new(job, written, source);
    let finding = |diagnostic: &Diagnostic| {
        let (path, place) = diagnostic.span().map_or_else(
            || (identity(&written.paths[0]), range(&written.source, Span::default())),
            locate,
        );
        let related = diagnostic.labels.iter().filter(|label| !label.1.is_empty()).map(|(span, words)| {
            let (path, place) = locate(*span);
            json!({ "location": { "uri": uri_in(&job.open, &path), "range": place }, "message": words })
        });
        let footers = diagnostic.footers.iter().map(|footer| match footer {
            Footer::Note(words) => format!("\nnote: {words}"),
            Footer::Help(words) => format!("\nhelp: {words}"),
        });
        let shown = json!({
            "range": place,
            "severity": if diagnostic.severity == Severity::Error { 1 } else { 2 },
            "source": "lrbuild",
            "message": diagnostic.message.clone() + footers.collect::<String>().as_str(),
            "relatedInformation": related.collect::<Vec<_>>(),
        });
        Finding {
            path,
            actions: fixes.actions(diagnostic, &shown),
            diagnostic: shown,
            awaits_fixes: false,
        }
    };
    diagnostics.sorted().into_iter().take(MOST_FINDINGS).map(finding).collect()
}
