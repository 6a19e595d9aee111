//! Each target beside what was measured.

use wa_benches::Mode::{self, Batch, BatchLoci, Dependent, DependentLoci, Threads};
use wa_benches::Name::{self, Anchored, Paper};

use super::markdown::{number, section};
use super::select::Texts::{self, All, Degenerate, Real};
use super::select::geometric_mean;
use crate::job::Part;
use crate::results::Measure::{self, *};
use crate::results::{Results, Source, Timing};

/// Values, each with the cell or text that it is from.
type Values = Vec<(String, f64)>;

pub(super) fn table(results: &Results) -> String {
    let mut rows = Vec::new();
    let mut row = |measure: &str, target: &str, measured: Option<String>| {
        rows.push(vec![measure.into(), target.into(), measured.unwrap_or("not measured".into())]);
    };
    let by_cell = |texts, name, mode, value: &dyn Fn(&Timing) -> Option<f64>| -> Values {
        let named =
            |cell: &Timing| Some((format!("{}, {}", cell.source.text, cell.length), value(cell)?));
        results.cells(texts, name, mode).into_iter().filter_map(named).collect()
    };
    let over_reference = |texts, name, mode| by_cell(texts, name, mode, &|cell| Some(cell.ratio()));
    let over_mode = |over: Mode, under: Mode| {
        by_cell(Real, Anchored, over, &|cell| {
            Some(cell.ns / results.beside(cell, Anchored, under)?.ns)
        })
    };
    let by_text = |texts: Texts, part: Part, value: &dyn Fn(&Source) -> Option<f64>| -> Values {
        let key = if part == Part::Program { BedRows } else { BuildSeconds };
        let sources = results.sources(key).filter(|it| it.part == part && texts.hold(it));
        sources.filter_map(|source| Some((source.text.clone(), value(source)?))).collect()
    };
    let quotient =
        |texts, part, over, under| by_text(texts, part, &|it| results.quotient(it, over, under));
    let bytes =
        |texts, part, measure: Measure| by_text(texts, part, &|it| results.per_symbol(it, measure));
    let threads = results.setup.threads;

    let dependent = mean(over_reference(Real, Anchored, Dependent));
    row("dependent, over the reference", "at most 1.0", dependent);
    row(
        "batch on one thread, over the reference",
        "at most 2.0",
        mean(over_reference(Real, Anchored, Batch)),
    );
    for (peer, mode) in Name::peers().flat_map(|peer| Mode::INTERVALS.map(|mode| (peer, mode))) {
        let speed_up =
            |cell: &Timing| Some(results.beside(cell, peer, mode)?.ratio() / cell.ratio());
        let measure = format!("speed-up over {}, {mode}", peer.as_str());
        row(&measure, "at least 1.5", mean(by_cell(Real, Anchored, mode, &speed_up)));
    }
    for mode in Mode::INTERVALS {
        let over_best = |cell: &Timing| {
            let peers = Name::peers().filter_map(|peer| results.beside(cell, peer, mode));
            Some(cell.ratio() / peers.map(Timing::ratio).reduce(f64::min)?)
        };
        let measure = format!("any real cell over its best peer, {mode}");
        row(&measure, "at most 1.15", largest(by_cell(Real, Anchored, mode, &over_best)));
    }
    let degenerate = largest(over_reference(Degenerate, Anchored, Dependent));
    row("any degenerate cell, dependent, over the reference", "at most 5", degenerate);
    for (loci, mode) in [(DependentLoci, Dependent), (BatchLoci, Batch)] {
        row(
            &format!("`locus` over `interval`, {mode}"),
            "at most 1.5",
            mean(over_mode(loci, mode)),
        );
    }
    let measure = format!("batch: speed-up of {threads} threads over one");
    row(&measure, "at least 1.7 for two", mean(over_mode(Batch, Threads)));
    let measure = format!("construction on {threads} threads over the build reference, real texts");
    let build = quotient(Real, Part::Build, BuildSeconds, BuildReferenceSeconds);
    row(&measure, "at most 1.25 for two", largest(build));
    for (what, texts, measure, target) in [
        ("real texts: query structure", Real, StructureBytes, "at most 7"),
        ("real texts: stored file", Real, FileBytes, "at most 12"),
        ("real texts: peak while building", Real, PeakBytes, "at most 15"),
        ("degenerate texts: query structure", Degenerate, StructureBytes, "at most 40"),
    ] {
        row(
            &format!("bytes a symbol, {what}"),
            target,
            largest(bytes(texts, Part::Build, measure)),
        );
    }
    let open = quotient(Real, Part::Build, OpenSeconds, BuildSeconds);
    row("opening a stored index over building it, real texts", "under 0.01", largest(open));
    let count = quotient(All, Part::Program, CountSeconds, AwkSeconds);
    row("`wa count` on a stored index over awk", "at most 2", largest(count));

    let per_text = by_text(All, Part::Paper, &|source| {
        let cells = results.cells(All, Paper, Dependent).into_iter();
        geometric_mean(cells.filter(|cell| cell.source == *source).map(Timing::ratio))
    });
    row("paper's engine: dependent over the reference, any text", "at most 5", largest(per_text));
    let per_cell = largest(over_reference(All, Paper, Dependent));
    row("paper's engine: the same, any cell", "at most 5", per_cell);
    row(
        "paper's engine: bytes a symbol",
        "at most 128",
        largest(bytes(All, Part::Paper, StructureBytes)),
    );
    let build = quotient(All, Part::Paper, BuildSeconds, BuildReferenceSeconds);
    row("paper's engine: construction over the build reference", "at most 10", largest(build));
    let agreed = by_text(All, Part::Paper, &|source| results.figure(source, AgreedQueries));
    let least = agreed.iter().map(|it| it.1).reduce(f64::min);
    let agreed = least.map(|least| format!("{least} on each of {} texts", agreed.len()));
    row("queries on which the engines agree", "a million on each text", agreed);

    let note = "Rows are for the anchored engine unless they name the other. A mean is geometric, \
        over the real cells. A row that holds for any cell or text names the worst.";
    section("Targets", note, &["measure", "target", "measured"], &rows)
}

fn mean(values: Values) -> Option<String> {
    let mean = geometric_mean(values.iter().map(|(_, value)| *value))?;
    Some(format!("{} (mean of {} cells)", number(Some(mean)), values.len()))
}

fn largest(values: Values) -> Option<String> {
    let (name, value) = values.iter().max_by(|first, second| first.1.total_cmp(&second.1))?;
    Some(format!("{} ({name}; worst of {})", number(Some(*value)), values.len()))
}
