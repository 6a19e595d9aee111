//! The summaries that a browser draws when a pixel spans many positions.

use super::packed;
use super::trees::Span;

/// The finest level has at most about this many bins, and bins of at least this width.
const MAX_BINS: u64 = 1 << 21;
const MIN_WIDTH: u64 = 256;

/// The values at some positions.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) count: u64,
    pub(super) min: f32,
    pub(super) max: f32,
    pub(super) sum: f64,
    pub(super) squares: f64,
}

impl Summary {
    fn and(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
        }
    }
}

/// One level: a summary of each bin of `width` positions that has values.
#[derive(Default)]
pub(super) struct Zoom {
    /// A power of two.
    pub(super) width: u32,
    pub(super) bins: Vec<(Span, Summary)>,
}

impl Zoom {
    /// The finest level for records of so many symbols in all.
    pub(super) fn for_symbols(symbols: u64) -> Self {
        let width = symbols.div_ceil(MAX_BINS).clamp(MIN_WIDTH, 1 << 30).next_power_of_two();
        Self { width: width as u32, bins: Vec::new() }
    }

    pub(super) fn add_run(&mut self, mut run: Span, value: f32) {
        while run.start < run.end {
            let end = run.end.min((run.start | (self.width - 1)).saturating_add(1));
            let count = end - run.start;
            let sum = f64::from(count) * f64::from(value);
            let squares = sum * f64::from(value);
            self.add(
                Span { end, ..run },
                Summary { count: count.into(), min: value, max: value, sum, squares },
            );
            run.start = end;
        }
    }

    /// The next level, which is empty if it would have no fewer bins.
    pub(super) fn coarser(&self) -> Self {
        let Some(width) = self.width.checked_mul(4) else { return Self::default() };
        let mut coarser = Self { width, bins: Vec::new() };
        self.bins.iter().for_each(|&(span, summary)| coarser.add(span, summary));
        if coarser.bins.len() < self.bins.len() { coarser } else { Self::default() }
    }

    pub(super) fn total(&self) -> Summary {
        self.bins.iter().map(|bin| bin.1).reduce(Summary::and).unwrap_or_default()
    }

    /// A bin as the file holds it.
    pub(super) fn stored((span, summary): &(Span, Summary)) -> Vec<u8> {
        let Summary { count, min, max, sum, squares } = *summary;
        packed![
            span.record,
            span.start,
            span.end,
            count as u32,
            min,
            max,
            sum as f32,
            squares as f32
        ]
    }

    /// Adds positions that lie in one bin.
    fn add(&mut self, span: Span, summary: Summary) {
        match self.bins.last_mut() {
            Some((last, total))
                if last.record == span.record && last.start ^ span.start < self.width =>
            {
                (last.end, *total) = (span.end, total.and(summary));
            }
            _ => self.bins.push((span, summary)),
        }
    }
}
