//! What the two figures show.

use wa_benches::{Mode, Name};

use super::plot::{Panel, figure};
use crate::corpus::{Kind, kind};
use crate::job::Part;
use crate::results::{Results, STRUCTURE, Source};
use crate::timing::{USUAL_LEN, geometric_mean};

const MODES: [Mode; 2] = [Mode::Dependent, Mode::Batch];

/// The part that times a contestant on whole texts.
fn main_part(name: Name) -> Part {
    if name == Name::Paper { Part::Paper } else { Part::Queries }
}

/// Time by text size, on prefixes of one text and on all of it.
pub(super) fn by_size(results: &Results) -> Option<String> {
    let text = &results.timings(Part::Sizes, Mode::Dependent).next()?.source.text;
    let length = &USUAL_LEN.to_string();
    let panel = |mode| Panel {
        title: format!("{mode}"),
        series: Name::ALL.map(|name| {
            (results.timings(Part::Sizes, mode).chain(results.timings(main_part(name), mode)))
                .filter(|it| (it.source.contestant, &it.source.text) == (name, text))
                .filter(|it| it.length == *length)
                .map(|it| (it.source.text_len as f64, it.ns))
                .collect()
        }),
    };
    let title = format!("Time by text size: {text}, queries of {length} symbols");
    figure(&title, "symbols", &MODES.map(panel))
}

/// Time against space, as means over the real texts.
pub(super) fn by_space(results: &Results) -> Option<String> {
    let panel = |mode| Panel {
        title: format!("{mode}"),
        series: Name::ALL.map(|name| {
            let counts = |it: &Source| {
                (it.part, it.contestant, kind(it)) == (main_part(name), name, Kind::Real)
            };
            let sizes = results.rows.figures.iter().filter(|it| it.measure == STRUCTURE);
            let sizes = sizes.filter(|it| counts(&it.source)).map(|it| it.value);
            let times = results.timings(main_part(name), mode).filter(|it| counts(&it.source));
            geometric_mean(sizes).zip(geometric_mean(times.map(|it| it.ns))).into_iter().collect()
        }),
    };
    let title = "Time against space: geometric means over the real texts";
    figure(title, "bytes a symbol", &MODES.map(panel))
}
