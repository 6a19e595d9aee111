//! The compact engine's targets.

use wa_benches::Mode::{self, Batch, BatchCounts, Dependent, DependentCounts};
use wa_benches::Name::{self, Anchored, Compact, Genedex, GenedexEarly, Sdsl};

use super::verdicts::{Values, Verdicts, largest, mean, smallest};
use crate::compact::check::TRACK_TEXT;
use crate::compact::stored::least_limit;
use crate::corpus::{FILES, label};
use crate::job::Part::{
    self, CompactBuild, CompactCheck, CompactOutside, CompactQueries, GenomeBuild,
};
use crate::results::Measure::*;
use crate::results::{Results, Source, Timing};

pub(super) fn table(results: &Results) -> String {
    if results.rows.figures.iter().all(|it| it.source.contestant != Compact) {
        return String::new();
    }
    let mut verdicts = Verdicts::default();
    construction(results, &mut verdicts);
    queries(results, &mut verdicts);
    let note = "Sizes are in bytes a symbol. A mean is geometric; another row names its worst cell \
        or text. Beside genedex, which only counts, the engine counts too.";
    verdicts.section("Targets of the compact engine", note)
}

/// A `value` for each text of a `part`, or for `only` one.
fn by_text(
    results: &Results,
    part: Part,
    only: Option<&str>,
    value: impl Fn(&Source) -> Option<f64>,
) -> Values {
    let sources = results.sources(if part == CompactCheck { AgreedQueries } else { LimitBytes });
    (sources.filter(|it| it.part == part && only.is_none_or(|only| only == it.text)))
        .filter_map(|source| Some((label(&source.text), value(source)?)))
        .collect()
}

fn construction(results: &Results, verdicts: &mut Verdicts) {
    let mut each = |what: &str, bounds: &[(&str, f64)], value: &dyn Fn(&Source) -> Option<f64>| {
        for &(text, bound) in bounds {
            let measured = by_text(results, CompactBuild, Some(text), value).pop();
            let measured = measured.map(|(text, value)| (value, text));
            verdicts.row(
                &format!("{what}, {}", label(text)),
                &format!("at most {bound}"),
                measured,
            );
        }
    };
    let bounds = [("chrx", 2.0), ("mammal", 2.0), ("fungi", 2.5), ("rrna", 3.5), ("english", 4.0)];
    each("file", &bounds, &|it| results.per_symbol(it, FileBytes));
    each("least limit accepted, over 2.6 or 256 MB", &[("chrx", 1.0), ("mammal", 1.0)], &|it| {
        Some(results.figure(it, LimitBytes)? / least_limit(it.text_len) as f64)
    });
    let bounds = [
        ("chrx", 2.0),
        ("mammal", 2.0),
        ("fungi", 4.0),
        ("rrna", 4.0),
        ("pangenome", 6.0),
        ("pangenome-1000", 6.0),
    ];
    each("build under the limit, over the anchored engine's", &bounds, &|it| {
        Some(
            results.figure(it, BuildSeconds)?
                / results.figure(&it.of(CompactCheck, Anchored), BuildSeconds)?,
        )
    });
    each("mappability track, over the anchored engine's", &[(TRACK_TEXT, 3.0)], &|it| {
        let seconds = |name| results.figure(&it.of(CompactCheck, name), TrackSeconds);
        Some(seconds(Compact)? / seconds(Anchored)?)
    });
    let peak =
        |part| by_text(results, part, None, |it| results.quotient(it, PeakBytes, LimitBytes));
    verdicts.row("peak over the limit, any text", "at most 1", largest(peak(CompactBuild)));
    let agreed = by_text(results, CompactCheck, None, |it| results.figure(it, AgreedQueries));
    verdicts.row(
        "queries that agree with the anchored engine",
        "at least 1000000 on each text",
        smallest(agreed),
    );
    let file = by_text(results, GenomeBuild, None, |it| Some(results.figure(it, FileBytes)? / 1e9));
    verdicts.row("whole genome: file, GB", "at most 12.5", largest(file));
    verdicts.row("whole genome: peak over 16 GiB", "at most 1", largest(peak(GenomeBuild)));
}

fn queries(results: &Results, verdicts: &mut Verdicts) {
    let by_cell =
        |part, name: Name, mode: Mode, value: &dyn Fn(&Timing) -> Option<f64>| -> Values {
            (results.rows.timings.iter())
                .filter(|it| (it.source.part, it.source.contestant, it.mode) == (part, name, mode))
                .filter_map(|cell| Some((cell.label(), value(cell)?)))
                .collect()
        };
    let is_fixed = |cell: &Timing| ["31", "1000"].contains(&cell.length.as_str());
    for (mode, target) in [(Dependent, "at most 4"), (Batch, "at most 8")] {
        for text in FILES.iter().filter_map(|(file, _)| file.strip_suffix(".fa")) {
            let ratio = |cell: &Timing| (cell.source.text == text).then(|| cell.ratio());
            let measure = format!("`interval` over the reference, {mode}, {}", label(text));
            verdicts.row(&measure, target, mean(by_cell(CompactQueries, Compact, mode, &ratio)));
        }
    }
    let ratio =
        |cell: &Timing| (cell.source.text == "chrx" && is_fixed(cell)).then(|| cell.ratio());
    let counts = by_cell(CompactQueries, Compact, DependentCounts, &ratio);
    verdicts.row(
        "`count` over the reference, dependent, chrx, 31 and 1000",
        "at most 1.5",
        largest(counts),
    );

    for (peer, mode, target) in [
        (Sdsl, Dependent, "at least 10"),
        (Sdsl, Batch, "at least 10"),
        (Genedex, DependentCounts, "over 1"),
        (Genedex, BatchCounts, "over 1"),
        (GenedexEarly, DependentCounts, "over 1"),
    ] {
        let speed_ups = by_cell(CompactOutside, peer, mode, &|cell| {
            let compact =
                results.timing(&cell.source.of(CompactOutside, Compact), &cell.length, mode)?;
            (peer == Sdsl || is_fixed(cell)).then(|| cell.ratio() / compact.ratio())
        });
        let measure = format!("speed-up over {}, {mode}", peer.as_str());
        if peer == Sdsl {
            verdicts.row(&measure, target, mean(speed_ups.clone()));
            verdicts.row(&format!("{measure}, any cell"), target, smallest(speed_ups));
        } else {
            verdicts.row(
                &format!("{measure}, any cell of 31 or 1000"),
                target,
                smallest(speed_ups),
            );
        }
    }
}
