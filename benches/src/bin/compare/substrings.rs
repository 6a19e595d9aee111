//! Queries on a substring, beside what one would do without them.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::{Result, ensure};
use wa_benches::{Arrays, Length, Name};
use wa_core::Index;

use crate::construction;
use crate::job::Job;
use crate::results::Rows;
use crate::timing::timed;

/// About how often the substrings occur that are counted in a window.
const FREQUENT: usize = 100_000;
/// The symbols that are cut into phrases.
const PARSED: usize = 1_000_000;

pub(crate) fn measure(job: &Job, rows: &mut Rows) -> Result<()> {
    let (index, _) = construction::build(job)?;
    let mut note = |measure: &str, value| rows.note(job, Name::Anchored, measure, value);
    let (substrings, frequent) = (index.substrings(), frequent(&index)?);
    let window = job.len / 8..job.len / 4;
    note("both matrices, s", timed(|| substrings.prepare())?.1);

    let filter = |range: &Range<usize>| {
        let (starts, ranks) =
            (window.start..=window.end - range.len(), index.interval(range.clone())?);
        Ok(index.positions(ranks)?.filter(|start| starts.contains(start)).count())
    };
    let each = |count: &dyn Fn(&Range<usize>) -> Result<usize>| {
        timed(|| frequent.iter().map(count).collect::<Result<Vec<_>>>())
    };
    let (expected, filtering) = each(&filter)?;
    let (found, counting) =
        each(&|range| Ok(substrings.occurrences(range.clone(), window.clone())?.count()?))?;
    let queries = Vec::from_iter(frequent.iter().map(|range| (range.clone(), window.clone())));
    let (batch, batching) = timed(|| substrings.counts(&queries))?;
    ensure!(found == expected && batch == expected, "a count in the window is wrong");
    for (measure, seconds) in
        [("filtering", filtering), ("counting", counting), ("in a batch", batching)]
    {
        note(&format!("{measure}, µs"), 1e6 * seconds / frequent.len() as f64);
    }

    let (text, len) = (job.read()?, PARSED.min(job.len / 16));
    for range in (1..8).map(|part| part * (job.len / 16)).map(|start| start..start + len) {
        let (alone, seconds) = timed(|| substrings.lz77(range.clone()))?;
        note("LZ77 phrases", alone.len() as f64);
        note("LZ77, ms", seconds * 1e3);
        let (given, seconds) =
            timed(|| substrings.lz77_given(range.clone(), range.start - len..range.start))?;
        note("phrases given as much before", given.len() as f64);
        note("that, ms", seconds * 1e3);
        note("LZ78, ms", timed(|| substrings.lz78(range.clone()))?.1 * 1e3);
        note("libsais's SA, ms", Arrays::new(&text[range]).sort_time.as_secs_f64() * 1e3);
    }
    Ok(())
}

/// Different substrings that occur about [`FREQUENT`] times, or less in a short text, in no order.
fn frequent(index: &Index) -> Result<Vec<Range<usize>>> {
    let (wanted, mut all) = (FREQUENT.min(index.text_len() / 64), BTreeMap::new());
    for Range { start, .. } in Length::Fixed(1).queries(index, 1 << 12) {
        let range = start..start + index.longest_frequent(start, wanted * 3 / 4)?;
        let ranks = index.interval(range.clone())?;
        if ranks.len() <= wanted * 5 / 4 {
            all.insert(ranks.start.reverse_bits(), range);
        }
    }
    ensure!(!all.is_empty(), "no substring occurs about {wanted} times");
    Ok(all.into_values().collect())
}
