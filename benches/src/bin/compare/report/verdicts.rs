//! A table of targets, each met or missed.

use super::markdown::{number, section};
use super::select::geometric_mean;

/// Values, each with the cell or text that it is from.
pub(super) type Values = Vec<(String, f64)>;

/// One value for many, and what it is of.
pub(super) type Summary = Option<(f64, String)>;

#[derive(Default)]
pub(super) struct Verdicts(Vec<Vec<String>>);

impl Verdicts {
    /// Adds a row. Its `target` starts with `at most`, `under`, `at least` or `over`, and a number.
    pub(super) fn row(&mut self, measure: &str, target: &str, measured: Summary) {
        let (measured, verdict) = match measured {
            Some((value, of)) => (
                format!("{} ({of})", number(Some(value))),
                if is_met(target, value) { "met" } else { "**missed**" },
            ),
            None => ("not measured".into(), ""),
        };
        self.0.push(vec![measure.into(), target.into(), measured, verdict.into()]);
    }

    pub(super) fn section(&self, title: &str, note: &str) -> String {
        section(title, note, &["measure", "target", "measured", "verdict"], &self.0)
    }
}

fn is_met(target: &str, value: f64) -> bool {
    let mut words = target.trim_start_matches("at ").split(' ');
    match (words.next(), words.next().and_then(|bound| bound.parse().ok())) {
        (Some("most"), Some(bound)) => value <= bound,
        (Some("under"), Some(bound)) => value < bound,
        (Some("least"), Some(bound)) => value >= bound,
        (Some("over"), Some(bound)) => value > bound,
        _ => panic!("`{target}` names no bound"),
    }
}

pub(super) fn mean(values: Values) -> Summary {
    let mean = geometric_mean(values.iter().map(|(_, value)| *value))?;
    Some((mean, format!("mean of {} cells", values.len())))
}

pub(super) fn largest(values: Values) -> Summary {
    worst(&values, values.iter().max_by(|first, second| first.1.total_cmp(&second.1))?)
}

pub(super) fn smallest(values: Values) -> Summary {
    worst(&values, values.iter().min_by(|first, second| first.1.total_cmp(&second.1))?)
}

fn worst(all: &Values, (name, value): &(String, f64)) -> Summary {
    Some((*value, format!("{name}; worst of {}", all.len())))
}
