//! Each target beside what was measured.

use wa_benches::Mode::{self, Batch, BatchLoci, Dependent, DependentLoci, Threads};
use wa_benches::Name::{self, Anchored, Paper};

use super::select::Texts::{self, All, Degenerate, Lifelike, Real};
use super::select::geometric_mean;
use super::verdicts::{Values, Verdicts, largest, mean, smallest};
use crate::corpus::label;
use crate::job::Part;
use crate::results::Measure::{self, *};
use crate::results::{Results, Source, Timing};

pub(super) fn table(results: &Results) -> String {
    let timed = results.rows.timings.iter().map(|it| &it.source);
    if !timed.chain(results.rows.figures.iter().map(|it| &it.source)).any(|it| All.hold(it)) {
        return String::new();
    }
    let mut verdicts = Verdicts::default();
    let mut row = |measure: &str, target: &str, measured| verdicts.row(measure, target, measured);
    let by_cell = |texts, name, mode, value: &dyn Fn(&Timing) -> Option<f64>| -> Values {
        let named = |cell: &Timing| Some((cell.label(), value(cell)?));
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
        sources.filter_map(|source| Some((label(&source.text), value(source)?))).collect()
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
        let speed_ups = by_cell(Real, Anchored, mode, &|cell| Some(1.0 / over_best(cell)?));
        row(
            &format!("speed-up over each cell's best peer, {mode}"),
            "at least 1.5",
            mean(speed_ups),
        );
        let measure = format!("any real or simulated cell over its best peer, {mode}");
        row(&measure, "at most 1.15", largest(by_cell(Lifelike, Anchored, mode, &over_best)));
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
        ("real or simulated texts: query structure", Lifelike, StructureBytes, "at most 7"),
        ("real or simulated texts: stored file", Lifelike, FileBytes, "at most 12"),
        ("real or simulated texts: peak while building", Lifelike, PeakBytes, "at most 15"),
        ("degenerate texts: query structure", Degenerate, StructureBytes, "at most 40"),
        ("degenerate texts: peak while building", Degenerate, PeakBytes, "at most 64"),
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
    let cold = by_text(All, Part::Program, &|source| results.figure(source, ColdMegabytes));
    row("MB read for 100 regions of an index that is not cached", "at most 8", largest(cold));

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
    row("queries on which the engines agree", "at least 1000000 on each text", smallest(agreed));

    let note = "Rows are for the anchored engine unless they name the other. A mean is geometric, \
        over the real cells. A row that holds for any cell or text names the worst.";
    verdicts.section("Targets", note)
}
