//! The figures behind the targets.

use wa_benches::{Mode, Name};

use super::markdown::{number, section};
use super::select::{Texts, geometric_mean};
use crate::corpus::label;
use crate::job::Part;
use crate::results::Measure::*;
use crate::results::{Results, Source, Timing};

pub(super) fn all(results: &Results) -> String {
    let queries = Mode::ALL.map(|mode| queries(results, mode)).concat();
    [queries, space(results), construction(results), program(results), scale(results)].concat()
}

fn queries(results: &Results, mode: Mode) -> String {
    let timed = |name: &Name| !results.cells(Texts::All, *name, mode).is_empty();
    let names: Vec<Name> = Name::ALL.into_iter().filter(timed).collect();
    let mut rows = Vec::new();
    for texts in [Texts::Real, Texts::Simulated, Texts::Degenerate] {
        let cells = results.cells(texts, Name::Reference, mode.for_intervals());
        for cell in cells.iter().filter(|_| !names.is_empty()) {
            let entry =
                |&name: &Name| results.beside(cell, name, mode).map_or(number(None), Timing::entry);
            let start = [label(&cell.source.text), cell.length.clone()];
            rows.push(start.into_iter().chain(names.iter().map(entry)).collect());
        }
        if matches!(texts, Texts::Real) && !rows.is_empty() {
            let mean = |&name: &Name| {
                let cells = results.cells(texts, name, mode);
                let ns = number(geometric_mean(cells.iter().map(|cell| cell.ns)));
                format!(
                    "**{ns} ({})**",
                    number(geometric_mean(cells.into_iter().map(Timing::ratio)))
                )
            };
            rows.push(
                ["**real**".into(), "**mean**".into()]
                    .into_iter()
                    .chain(names.iter().map(mean))
                    .collect(),
            );
        }
    }
    if !rows.is_empty() {
        let fewest = |&name: &Name| {
            let cells = results.cells(Texts::All, name, mode).into_iter();
            let cell = cells.min_by_key(|cell| cell.queries_per_round).expect("it was timed");
            format!("{} × {}", cell.rounds, cell.queries_per_round)
        };
        rows.push(
            ["fewest".into(), "queries".into()]
                .into_iter()
                .chain(names.iter().map(fewest))
                .collect(),
        );
    }
    let header: Vec<_> =
        ["text", "length"].into_iter().chain(names.iter().map(|it| it.as_str())).collect();
    let note = "Nanoseconds a query, and in brackets the time over the reference's in the same \
        rounds. Slow contestants get fewer queries a round: the last row has the fewest. A dash \
        marks one that was not run, did not fit in memory, or was too slow to fill the threads.";
    section(&format!("Queries: {mode}"), note, &header, &rows)
}

fn space(results: &Results) -> String {
    let sizes = Name::ALL.map(|name| results.sizes(Texts::All, name));
    let row = |(text, _): &(&Source, f64)| {
        let size = |sizes: &Vec<(&Source, f64)>| {
            number(sizes.iter().find(|(source, _)| source.text == text.text).map(|it| it.1))
        };
        [label(&text.text), text.text_len.to_string()]
            .into_iter()
            .chain(sizes.iter().map(size))
            .collect()
    };
    let header: Vec<_> =
        ["text", "symbols"].into_iter().chain(Name::ALL.map(Name::as_str)).collect();
    let note = "Bytes a symbol of all that the queries read. Only binary search reads the text and \
        the suffix array.";
    section("Space", note, &header, &sizes[0].iter().map(row).collect::<Vec<_>>())
}

fn construction(results: &Results) -> String {
    let row = |source: &Source| {
        let figures = [
            results.figure(source, BuildSeconds),
            results.figure(source, BuildReferenceSeconds),
            results.quotient(source, BuildSeconds, BuildReferenceSeconds),
            results.per_symbol(source, StructureBytes),
            results.per_symbol(source, FileBytes),
            results.per_symbol(source, PeakBytes),
            results.figure(source, OpenSeconds).map(|seconds| seconds * 1e3),
        ];
        [source.contestant.as_str().into(), label(&source.text)]
            .into_iter()
            .chain(figures.map(number))
            .collect()
    };
    let header = [
        "engine",
        "text",
        "build, s",
        "reference, s",
        "ratio",
        "structure",
        "file",
        "peak",
        "open, ms",
    ];
    let note = "The build reference is libsais's SA, PLCP and LCP on one thread. Times are medians \
        of three for the anchored engine up to 2^28 symbols, and otherwise single. \
        Sizes are in bytes a symbol.";
    section(
        "Construction",
        note,
        &header,
        &results.sources(BuildReferenceSeconds).map(row).collect::<Vec<_>>(),
    )
}

fn program(results: &Results) -> String {
    let row = |source: &Source| {
        let figures = [BedRows, CountSeconds, CountOneThreadSeconds, AwkSeconds];
        [label(&source.text)]
            .into_iter()
            .chain(figures.map(|it| number(results.figure(source, it))))
            .collect()
    };
    let header = ["text", "BED rows", "`wa count`, s", "with `--threads 1`, s", "awk, s"];
    let note = "Unsorted rows of 31 symbols, from a stored index, with the output discarded.";
    section("The program", note, &header, &results.sources(BedRows).map(row).collect::<Vec<_>>())
}

fn scale(results: &Results) -> String {
    let row = |source: &Source| {
        let timing =
            |mode| results.rows.timings.iter().find(|it| it.source == *source && it.mode == mode);
        let figures = [
            results.figure(source, BuildSeconds),
            results.per_symbol(source, BuildSeconds).map(|seconds| seconds * 1e9),
            results.per_symbol(source, StructureBytes),
            results.per_symbol(source, FileBytes),
            results.per_symbol(source, PeakBytes),
            timing(Mode::Dependent).map(|it| it.ns),
            timing(Mode::Dependent).map(Timing::ratio),
            timing(Mode::Batch).map(|it| it.ns),
            results.figure(source, OpenSeconds).map(|seconds| seconds * 1e3),
        ];
        let counts = [PositionBits, SpotChecks]
            .map(|it| results.figure(source, it).unwrap_or(0.0).to_string());
        [label(&source.text)].into_iter().chain(figures.map(number)).chain(counts).collect()
    };
    let header = [
        "text",
        "build, s",
        "ns a symbol",
        "structure",
        "file",
        "peak",
        "dependent, ns",
        "over the reference",
        "batch, ns",
        "open, ms",
        "position bits",
        "spot checks",
    ];
    let sources =
        results.sources(BuildSeconds).filter(|it| matches!(it.part, Part::Scale | Part::Huge));
    let note = "The anchored engine on mutated copies of the first text; `records` is a million \
        records of 100 symbols. Queries have 31 symbols, and sizes are in bytes a symbol. Each spot \
        check compares the reopened index with a scan of the text.";
    section("Scale", note, &header, &sources.map(row).collect::<Vec<_>>())
}
