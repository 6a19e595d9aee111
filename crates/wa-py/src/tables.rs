//! Results as NumPy takes them. A table is its rows one after another.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, dtype};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use wa_core::{Error, Hit};
use wa_io::{Fault, Result};

use crate::work::{Watch, in_background};

pub(crate) type Array = Py<PyArray1<i64>>;

/// Takes the rows of a table, until the caller is interrupted.
pub(crate) type Rows<'a> = dyn FnMut(&[usize]) -> Result<()> + 'a;

pub(crate) fn cell(number: usize) -> i64 {
    number as i64
}

pub(crate) fn array(cells: Vec<i64>) -> Array {
    Python::attach(|py| cells.into_pyarray(py).unbind())
}

/// The table that `work` fills, [in the background](in_background).
pub(crate) fn table(
    work: impl FnOnce(&Watch, &mut Rows<'_>) -> Result<()> + Send + 'static,
) -> PyResult<Array> {
    let cells = in_background(|watch| {
        let mut cells = Vec::new();
        work(watch, &mut |row| {
            watch.check().and(append(&mut cells, row.iter().copied().map(cell)))
        })?;
        Ok(cells)
    });
    cells.map(array)
}

/// Adds the record, start and end of `all` to `rows`.
pub(crate) fn spans(
    mut all: impl Iterator<Item = Result<Hit, Error>>,
    rows: &mut Rows<'_>,
) -> Result<()> {
    all.try_for_each(|it| it.map(|it| rows(&[it.record, it.range.start, it.range.end]))?)
}

/// An array that NumPy allocates, which asks for huge pages and raises `MemoryError`.
pub(crate) fn filled(
    py: Python<'_>,
    len: usize,
    fill: impl FnOnce(&mut [i64]) -> PyResult<()>,
) -> PyResult<Array> {
    static ZEROS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let array: Bound<'_, PyArray1<i64>> =
        ZEROS.import(py, "numpy", "zeros")?.call1((len, dtype::<i64>(py)))?.cast_into()?;
    fill(array.readwrite().as_slice_mut()?)?;
    Ok(array.unbind())
}

/// Makes a result that is too large a `MemoryError`, where pushing to it would end the process.
pub(crate) fn append<T>(result: &mut Vec<T>, more: impl IntoIterator<Item = T>) -> Result<()> {
    let more = more.into_iter();
    let count = result.len() + more.size_hint().0;
    let refused = |_| Fault::Memory(format!("not enough memory for {count} results"));
    result.try_reserve(more.size_hint().0).map_err(refused)?;
    result.extend(more);
    Ok(())
}
