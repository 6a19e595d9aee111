//! The figures behind the compact engine's targets.

use wa_benches::Name::{Anchored, Compact};
use wa_benches::{Mode, Name};

use super::markdown::{number, section};
use crate::compact::check::TRACK_WINDOW;
use crate::corpus::label;
use crate::job::Part::{self, *};
use crate::results::Measure::*;
use crate::results::{Results, Source};

pub(super) fn all(results: &Results) -> String {
    let alone = queries(results, CompactQueries, "The compact engine's queries");
    let beside = queries(results, CompactOutside, "The compact engine beside the outside peers");
    [construction(results), alone, beside, genome(results)].concat()
}

fn construction(results: &Results) -> String {
    let row = |source: &Source| {
        let checked = |name, measure| results.figure(&source.of(CompactCheck, name), measure);
        let own = |measure| checked(source.contestant, measure);
        let figures = [
            results.figure(source, BuildSeconds),
            checked(Anchored, BuildSeconds),
            results.per_symbol(source, LimitBytes),
            results.per_symbol(source, PeakBytes),
            results.per_symbol(source, FileBytes),
            own(TrackSeconds),
            checked(Anchored, TrackSeconds),
            own(AgreedQueries),
        ];
        let start =
            [source.contestant.as_str().into(), label(&source.text), source.text_len.to_string()];
        start.into_iter().chain(figures.map(number)).collect()
    };
    let header = [
        "index",
        "text",
        "symbols",
        "build, s",
        "anchored, s",
        "limit",
        "peak",
        "file",
        "track, s",
        "anchored, s",
        "agreed queries",
    ];
    let note = format!(
        "Sizes are in bytes a symbol, and the peak is the whole process's. Builds are timed once: \
        the compact one to its finished file, the anchored one in memory, and bwa's on its one \
        thread. The track is of {TRACK_WINDOW}-mers, and its time a median of three."
    );
    let sources = results.sources(FileBytes).filter(|it| matches!(it.part, CompactBuild | Bwa));
    section(
        "The compact engine's construction",
        &note,
        &header,
        &sources.map(row).collect::<Vec<_>>(),
    )
}

fn queries(results: &Results, part: Part, title: &str) -> String {
    let timings = || results.rows.timings.iter().filter(|it| it.source.part == part);
    let names = [Name::Reference, Compact].into_iter().chain(Name::OUTSIDE);
    let columns: Vec<(Name, Mode)> = (names.flat_map(|name| Mode::ALL.map(|mode| (name, mode))))
        .filter(|&column| timings().any(|it| (it.source.contestant, it.mode) == column))
        .collect();
    let mut rows = Vec::<Vec<String>>::new();
    for cell in timings().filter(|it| (it.source.contestant, it.mode) == (Compact, Mode::Dependent))
    {
        let entry = |&(name, mode): &(Name, Mode)| {
            results
                .timing(&cell.source.of(part, name), &cell.length, mode)
                .map_or(number(None), |it| it.entry())
        };
        let start = [label(&cell.source.text), cell.length.clone()];
        rows.push(start.into_iter().chain(columns.iter().map(entry)).collect());
    }
    for source in
        results.sources(StructureBytes).filter(|it| (it.part, it.contestant) == (part, Compact))
    {
        let size = |&(name, _): &(Name, Mode)| {
            number(results.per_symbol(&source.of(part, name), StructureBytes))
        };
        let start = [label(&source.text), "bytes a symbol".into()];
        rows.push(start.into_iter().chain(columns.iter().map(size)).collect());
    }
    let titles: Vec<_> =
        columns.iter().map(|(name, mode)| format!("{}, {mode}", name.as_str())).collect();
    let header: Vec<_> =
        ["text", "length"].into_iter().chain(titles.iter().map(String::as_str)).collect();
    let note =
        "Nanoseconds a query, and in brackets the time over the reference's in the same rounds.";
    section(title, note, &header, &rows)
}

fn genome(results: &Results) -> String {
    let figures = [
        ("reading the FASTA, s", GenomeBuild, ReadSeconds, 1.0),
        ("building to the file, s", GenomeBuild, BuildSeconds, 1.0),
        ("limit, GB", GenomeBuild, LimitBytes, 1e9),
        ("peak, GB", GenomeBuild, PeakBytes, 1e9),
        ("file, GB", GenomeBuild, FileBytes, 1e9),
        ("opening, ms", GenomeCheck, OpenSeconds, 1e-3),
        ("verifying, s", GenomeCheck, VerifySeconds, 1.0),
        ("scanning the text, s", GenomeCheck, ScanSeconds, 1.0),
        ("finding the same with the index, s", GenomeCheck, CompareSeconds, 1.0),
        ("patterns whose ranks and places agree", GenomeCheck, SpotChecks, 1.0),
        ("of them, with ranks past 2^32", GenomeCheck, WideRanks, 1.0),
        ("of their places, past 2^32", GenomeCheck, WidePositions, 1.0),
        ("100-mer track as bedGraph, s", GenomeCheck, TrackSeconds, 1.0),
        ("its rows", GenomeCheck, TrackRows, 1.0),
        ("its size, GB", GenomeCheck, TrackBytes, 1e9),
    ];
    let table = |source: &Source| {
        let rows = figures.map(|(what, part, measure, unit)| {
            let figure = results.figure(&source.of(part, Compact), measure);
            vec![what.into(), number(figure.map(|value| value / unit))]
        });
        let note =
            format!("The compact engine on {} symbols, mapped from its file.", source.text_len);
        section(
            &format!("A whole genome: {}", label(&source.text)),
            &note,
            &["step", "measured"],
            &rows,
        )
    };
    results.sources(FileBytes).filter(|it| it.part == GenomeBuild).map(table).collect()
}
