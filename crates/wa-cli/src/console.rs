//! Standard error: messages, and progress when it is a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use wa_io::{Observer, Stage};

const JOINING: &str = "comparing the k-mers";

static QUIET: AtomicBool = AtomicBool::new(false);
/// The progress line on display, which a message must step around.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Leaves only errors on.
pub(crate) fn be_quiet() {
    QUIET.store(true, Ordering::Relaxed);
}

pub(crate) fn error(error: &anyhow::Error) {
    print("error", format_args!("{error:#}"));
}

pub(crate) fn warn(message: impl Display) {
    if !QUIET.load(Ordering::Relaxed) {
        print("warning", message);
    }
}

/// Ends a job with a line that says what it did.
pub(crate) fn report(summary: impl Display) {
    if !QUIET.load(Ordering::Relaxed) {
        // A failure to report has nowhere to be reported.
        let _ = writeln!(io::stderr(), "wa: {summary}");
    }
}

fn is_watched() -> bool {
    !QUIET.load(Ordering::Relaxed) && io::stderr().is_terminal()
}

fn print(level: &str, message: impl Display) {
    let line = format!("wa: {level}: {message}\n");
    // A failure to report has nowhere to be reported.
    let write = || drop(io::stderr().write_all(line.as_bytes()));
    match SHOWN.lock().as_deref() {
        Ok(Some(bar)) => bar.suspend(write),
        _ => write(),
    }
}

/// Shows what the readers report. The last stage's line is erased when it is dropped.
#[derive(Clone, Default)]
pub(crate) struct Console(Arc<Mutex<Option<Progress>>>);

impl Console {
    /// Erases the line of the last stage.
    pub(crate) fn end(&self) {
        if let Ok(mut current) = self.0.lock() {
            *current = None;
        }
    }
}

impl Observer for Console {
    fn warn(&self, message: &str) {
        warn(message);
    }

    /// Advice for a person at a terminal. Scripts never see it.
    fn hint(&self, message: &str) {
        if is_watched() {
            print("hint", message);
        }
    }

    fn begin(&self, stage: Stage<'_>) {
        let Ok(mut current) = self.0.lock() else { return };
        // The earlier line must go before the next is drawn.
        *current = None;
        *current = Some(match stage {
            Stage::Reading(input) => Progress::show(
                format!("reading {input}"),
                "{spinner} {msg}: {binary_bytes} ({elapsed})",
            ),
            Stage::Preloading => Progress::timed("preloading the index"),
            Stage::Joining => Progress::timed(JOINING),
            _ => Progress::timed("building the index"),
        });
    }

    fn advance(&self, bytes: usize) -> io::Result<()> {
        if let Ok(Some(progress)) = self.0.lock().as_deref() {
            progress.advance(bytes);
        }
        Ok(())
    }

    fn handle(&self) -> Option<Arc<dyn Observer + Send>> {
        Some(Arc::new(self.clone()))
    }

    fn progress(&self, done: f64) -> ControlFlow<()> {
        if let Ok(Some(Progress(Some(bar)))) = self.0.lock().as_deref() {
            let is_joining = bar.message().starts_with(JOINING);
            let what = if is_joining { JOINING } else { "building the compact index" };
            bar.set_message(share_done(what, done, bar.elapsed()));
        }
        ControlFlow::Continue(())
    }
}

/// The time left is shown once enough is done to tell it by.
fn share_done(what: &str, done: f64, elapsed: Duration) -> String {
    // The parts of a join are alike, and those of a build are not.
    let is_telling = done >= 0.05 || what == JOINING && elapsed.as_secs() >= 3;
    let left = (is_telling && (1e-9..1.0).contains(&done))
        .then(|| format!(", about {} left", HumanDuration(elapsed.mul_f64((1.0 - done) / done))));
    format!("{what}: {:.0}%{}", 100.0 * done, left.unwrap_or_default())
}

/// One stage of long work, with its line if that is shown. The line is erased when it is dropped.
pub(crate) struct Progress(Option<ProgressBar>);

impl Progress {
    /// A stage that shows only the time that it has taken.
    pub(crate) fn timed(what: &str) -> Self {
        Self::show(what.into(), "{spinner} {msg} ({elapsed})")
    }

    /// A stage that counts its items as it writes output. Output to a terminal is its own progress.
    pub(crate) fn writing(items: &str) -> Self {
        if io::stdout().is_terminal() {
            return Self(None);
        }
        Self::show(items.into(), "{spinner} {human_pos} {msg} ({elapsed})")
    }

    pub(crate) fn advance(&self, by: usize) {
        if let Some(bar) = &self.0 {
            bar.inc(by as u64);
        }
    }

    fn show(what: String, template: &str) -> Self {
        if !is_watched() {
            return Self(None);
        }
        let style = ProgressStyle::with_template(template).expect("the templates above are valid");
        let bar = ProgressBar::new_spinner().with_style(style).with_message(what);
        bar.enable_steady_tick(Duration::from_millis(120));
        if let Ok(mut shown) = SHOWN.lock() {
            *shown = Some(bar.clone());
        }
        Self(Some(bar))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
        if let Ok(mut shown) = SHOWN.lock() {
            *shown = None;
        }
    }
}

#[test]
fn the_time_left_follows_from_the_share_done() {
    let shown = |done| share_done("building the compact index", done, Duration::from_secs(120));
    assert_eq!(shown(0.25), "building the compact index: 25%, about 6 minutes left");
    assert_eq!(shown(0.0), "building the compact index: 0%");
    let joining = share_done(JOINING, 0.01, Duration::from_secs(6));
    assert_eq!(joining, "comparing the k-mers: 1%, about 10 minutes left");
}
