//! Results as NumPy takes them. A table is its rows one after another.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, dtype};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use wa_io::{Fault, Result};

pub(crate) type Array<'py> = Bound<'py, PyArray1<i64>>;

pub(crate) fn cell(number: usize) -> i64 {
    number as i64
}

pub(crate) fn table<const K: usize>(py: Python<'_>, rows: Vec<[i64; K]>) -> Array<'_> {
    rows.into_flattened().into_pyarray(py)
}

/// An array that NumPy allocates, which asks for huge pages and raises `MemoryError`.
pub(crate) fn filled<'py>(
    py: Python<'py>,
    len: usize,
    fill: impl FnOnce(&mut [i64]) -> PyResult<()>,
) -> PyResult<Array<'py>> {
    static ZEROS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let array: Array<'py> =
        ZEROS.import(py, "numpy", "zeros")?.call1((len, dtype::<i64>(py)))?.cast_into()?;
    fill(array.readwrite().as_slice_mut()?)?;
    Ok(array)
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
