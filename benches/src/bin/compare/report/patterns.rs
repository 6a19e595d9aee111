//! Strings from outside: the targets, and the times behind them.

use wa_benches::{Mode, Name};

use super::markdown::{number, section};
use super::verdicts::{Values, Verdicts, mean, smallest};
use crate::job::Part;
use crate::patterns::ENGINES;
use crate::results::{Results, Timing};

pub(super) fn all(results: &Results) -> String {
    let of_part = |part| results.rows.timings.iter().filter(move |it| it.source.part == part);
    let parts = [Part::PatternsFind, Part::PatternsMatch];
    let line = |it: &Timing| {
        let (name, mode) = (it.source.contestant.as_str(), it.mode.to_string());
        vec![it.label(), name.into(), mode, number(Some(it.ns)), number(Some(1.0 / it.ratio()))]
    };
    let rows = Vec::from_iter(parts.into_iter().flat_map(of_part).map(line));
    if rows.is_empty() {
        return String::new();
    }
    let speed_ups = |part, name: Name, mode| -> Values {
        let own = of_part(part).filter(|it| (it.source.contestant, it.mode) == (name, mode));
        own.map(|it| (it.label(), 1.0 / it.ratio())).collect()
    };
    let mut verdicts = Verdicts::default();
    for ((name, _), [find, reads]) in ENGINES.into_iter().zip([["3", "3"], ["2", "1.5"]]) {
        let mut row = |measure: &str, bound: &str, measured| {
            verdicts.row(
                &format!("{}: {measure}", name.as_str()),
                &format!("at least {bound}"),
                measured,
            );
        };
        for (what, mode) in [("intervals", Mode::Batch), ("loci", Mode::BatchLoci)] {
            let values = speed_ups(Part::PatternsFind, name, mode);
            row(&format!("{what} of patterns over genedex's counts"), find, mean(values.clone()));
            row("the same at the worst length", "1", smallest(values));
        }
        row("`wa match` over `bwa fastmap`", reads, mean(speed_ups(parts[1], name, Mode::Batch)));
        for (what, part) in ["patterns", "`wa match`"].into_iter().zip(parts) {
            let both = speed_ups(part, name, Mode::Threads).into_iter().zip(speed_ups(
                part,
                name,
                Mode::Batch,
            ));
            let gains = both.map(|((cell, all), (_, one))| (cell, all / one)).collect();
            row(&format!("{what}, all threads over one"), "1.7", mean(gains));
        }
    }
    let header = ["cell", "contestant", "mode", "ns", "speed-up"];
    verdicts.section("Targets for strings from outside", "Speed-ups; means are geometric.")
        + &section("Strings from outside", "For one pattern or read.", &header, &rows)
}
