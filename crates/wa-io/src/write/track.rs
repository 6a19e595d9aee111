//! A value for each position, as bedGraph or in any other form.

use std::io::Write;
use std::ops::Range;

use foldhash::HashMap;

use super::Table;
use crate::error::fault;
use crate::{Catalog, Result};

/// How many different fractions a writer keeps as text.
const MAX_KEPT: usize = 4096;

/// What a track shows at some positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A whole number.
    Whole(usize),
    /// The first number over the second.
    Fraction(usize, usize),
}

impl Value {
    pub(super) fn to_f32(self) -> f32 {
        match self {
            Self::Whole(number) => number as f32,
            Self::Fraction(part, whole) => (part as f64 / whole as f64) as f32,
        }
    }
}

/// A file that takes a track's runs, in the order of their records and positions.
pub trait TrackWriter {
    /// Gives `value` to the positions in `range` of `record`.
    ///
    /// # Errors
    /// If there is no such record, the format cannot hold the run, or writing fails.
    fn push(&mut self, record: usize, range: Range<usize>, value: Value) -> Result<()>;

    /// Completes the file. It must be called once, after the last run.
    ///
    /// # Errors
    /// If writing fails.
    fn finish(&mut self) -> Result<()>;
}

/// Writes a track as bedGraph.
#[derive(Debug)]
pub struct BedGraph<'a, W> {
    catalog: &'a Catalog<'a>,
    table: Table<W>,
    fractions: HashMap<(usize, usize), String>,
}

impl<'a, W: Write> BedGraph<'a, W> {
    /// A writer that adds rows to `table`, which may have a header.
    pub fn new(table: Table<W>, catalog: &'a Catalog<'a>) -> Self {
        Self { catalog, table, fractions: HashMap::default() }
    }
}

impl<W: Write> TrackWriter for BedGraph<'_, W> {
    #[inline]
    fn push(&mut self, record: usize, range: Range<usize>, value: Value) -> Result<()> {
        let described = self.catalog.records().get(record);
        let (name, _) =
            described.ok_or_else(|| fault!(UnknownRecord, "there is no record {record}"))?;
        let row = self.table.span(name, &range);
        match value {
            Value::Whole(number) | Value::Fraction(number, 1) => row.number(number),
            Value::Fraction(part, whole) => {
                if self.fractions.len() == MAX_KEPT {
                    self.fractions.clear();
                }
                row.text(
                    self.fractions.entry((part, whole)).or_insert_with(|| decimal(part, whole)),
                )
            }
        }
        .end()
    }

    fn finish(&mut self) -> Result<()> {
        self.table.flush()
    }
}

/// `part / whole` to six significant digits, or to as many as tell it from its neighbours.
fn decimal(part: usize, whole: usize) -> String {
    let digits = whole.max(1).ilog10() as usize + 1;
    let decimals = digits + digits.max(5);
    let text = format!("{:.decimals$}", part as f64 / whole as f64);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[test]
fn a_reciprocal_gives_its_count_back() {
    let reciprocal = |count| decimal(1, count);
    assert_eq!([1, 3, 10, 300].map(reciprocal), ["1", "0.333333", "0.1", "0.00333333"]);
    for count in
        (1..33).flat_map(|bits| (1usize << bits) - 1..(1 << bits) + 2).chain([99_999, 999_999])
    {
        assert_eq!((1.0 / reciprocal(count).parse::<f64>().unwrap()).round() as usize, count);
    }
}
