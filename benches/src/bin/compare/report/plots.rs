//! What the two figures show.

use wa_benches::{Mode, Name};

use super::plot::{Panel, figure};
use super::select::{Texts, geometric_mean};
use crate::job::Part;
use crate::results::Results;
use crate::timing::USUAL_LEN;

const MODES: [Mode; 2] = [Mode::Dependent, Mode::Batch];

/// Time by text size, on prefixes of one text and on all of it.
pub(super) fn by_size(results: &Results) -> Option<String> {
    let prefixes = || results.rows.timings.iter().filter(|it| it.source.part == Part::Sizes);
    let (text, length) = (&prefixes().next()?.source.text, USUAL_LEN.to_string());
    let panel = |mode| Panel {
        title: format!("{mode}"),
        series: Name::ALL.map(|name| {
            let timings = prefixes().filter(|it| (it.source.contestant, it.mode) == (name, mode));
            (timings.chain(results.cells(Texts::All, name, mode)))
                .filter(|it| (&it.source.text, &it.length) == (text, &length))
                .map(|it| (it.source.text_len as f64, it.ns))
                .collect()
        }),
    };
    figure(
        &format!("Time by text size: {text}, queries of {length} symbols"),
        "symbols",
        &MODES.map(panel),
    )
}

/// Time against space, as means over the real texts.
pub(super) fn by_space(results: &Results) -> Option<String> {
    let panel = |mode| Panel {
        title: format!("{mode}"),
        series: Name::ALL.map(|name| {
            let space = geometric_mean(results.sizes(Texts::Real, name).iter().map(|it| it.1));
            let time =
                geometric_mean(results.cells(Texts::Real, name, mode).iter().map(|it| it.ns));
            space.zip(time).into_iter().collect()
        }),
    };
    figure(
        "Time against space: geometric means over the real texts",
        "bytes a symbol",
        &MODES.map(panel),
    )
}
