//! Comparing all windows within the memory allowed, while an observer looks on.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use wa_core::{Shards, Windows};

use crate::{Observer, Options, Result, Stage};

/// With so many matches by chance, under one window in twenty is unique.
const CROWDED: f64 = 3.0;
/// The time of a join is estimated after this share of it, or after so long. A large group is gathered
/// and split before it makes any progress, so an earlier estimate would be far too high.
const ENOUGH_DONE: f64 = 0.05;
const ENOUGH_TIME: Duration = Duration::from_secs(15);

impl Options {
    /// The windows of `len` symbols in `shards`, with so many `mismatches`. A join of them keeps within
    /// `room` bytes, and has its scratch file in [`temp_dir`](Self::temp_dir).
    ///
    /// An `observer` with a [`handle`](Observer::handle) is told of the join's progress. If the mismatches
    /// let nearly all windows match others by chance, it is soon warned of that, and of the time to come.
    ///
    /// # Errors
    /// If there are mismatches, and the text was not kept.
    pub fn windows<'a>(
        &self,
        shards: &'a Shards,
        len: usize,
        mismatches: usize,
        room: usize,
        observer: &dyn Observer,
    ) -> Result<Windows<'a>> {
        let mut windows = shards.windows(len).mismatches(mismatches).max_memory(room);
        if let Some(folder) = &self.temp_dir {
            windows = windows.temp_dir(folder);
        }
        let Some(observer) = observer.handle() else { return Ok(windows) };
        let chance = if mismatches > 0 { windows.chance_matches()? } else { 0.0 };
        // When the first progress was told, and whether a warning is due.
        let state = Mutex::new((None, chance >= CROWDED));
        Ok(windows.progress(move |done| -> ControlFlow<()> {
            let (began, is_due) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
            let (start, before) = *began.get_or_insert_with(|| {
                observer.begin(Stage::Joining);
                (Instant::now(), done)
            });
            if *is_due && done > before && (done >= ENOUGH_DONE || start.elapsed() >= ENOUGH_TIME) {
                *is_due = false;
                let seconds = start.elapsed().as_secs_f64() / (done - before);
                observer.warn(&format!(
                    "nearly every window matches others: about {chance:.0} of them by chance alone; \
                     this will take {}, and longer windows or fewer mismatches would tell more",
                    roughly(seconds)
                ));
            }
            observer.progress(done)
        }))
    }
}

fn roughly(seconds: f64) -> String {
    let units = [(86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes"), (1.0, "seconds")];
    match units.iter().find(|(unit, _)| seconds >= 2.0 * unit) {
        Some((unit, name)) => format!("about {:.0} {name}", seconds / unit),
        None => "a second or two at most".into(),
    }
}

#[test]
fn a_time_is_told_in_the_largest_unit_that_it_has_two_of() {
    let told = ["about 119 seconds", "about 2 minutes", "about 28 hours", "about 12 days"];
    assert_eq!([119.0, 120.0, 1e5, 1e6].map(roughly), told);
}
