//! One index or a folder of shards, with its names and its text.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyFileExistsError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use wa_core::{Alphabet, Index, Search, Shard, Shards, Substrings};
use wa_io::{Catalog, Input, Result};

use crate::errors::{at_path, exception};
use crate::queries::PyQueries;
use crate::tables::{Array, append, cell, table};
use crate::work::{in_background, in_steps};

self_cell::self_cell!(
    struct Named {
        owner: Arc<wa_io::Corpus>,
        #[covariant]
        dependent: Catalog,
    }
);

#[pyclass(frozen)]
pub(crate) struct Corpus {
    pub(crate) corpus: Arc<wa_io::Corpus>,
    named: OnceLock<Named>,
    /// These two keep what many calls have repaid.
    search: OnceLock<Search>,
    substrings: OnceLock<Substrings>,
}

#[pymethods]
impl Corpus {
    #[getter]
    fn alphabet(&self) -> String {
        self.all().options().alphabet.to_string()
    }

    #[getter]
    fn record_count(&self) -> usize {
        self.all().record_starts()[self.all().indexes().len()]
    }

    fn summary(&self) -> String {
        let count = self.record_count();
        format!("{count} record{} of {}", if count == 1 { "" } else { "s" }, self.alphabet())
    }

    fn shards(&self) -> Vec<String> {
        self.all().shards().iter().map(Shard::to_string).collect()
    }

    fn record_starts(&self) -> &[usize] {
        self.all().record_starts()
    }

    fn document_starts(&self) -> &[usize] {
        self.all().document_starts()
    }

    fn record_names(&self, py: Python<'_>) -> PyResult<Vec<&str>> {
        Ok(self.catalog(py)?.records().iter().map(|&(name, _)| name).collect())
    }

    fn record_lengths<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Ok(PyArray1::from_iter(py, self.catalog(py)?.records().iter().map(|it| it.1 as i64)))
    }

    fn document_names(&self, py: Python<'_>) -> PyResult<Vec<&str>> {
        self.catalog(py)?;
        self.corpus.document_names().map_err(exception)
    }

    fn find_records<'py>(&self, py: Python<'py>, names: Vec<String>) -> PyResult<Array<'py>> {
        let catalog = self.catalog(py)?;
        let records = names.iter().map(|name| Ok(catalog.record(name)? as i64));
        Ok(records.collect::<Result<Vec<_>>>().map_err(exception)?.into_pyarray(py))
    }

    fn find_document(&self, py: Python<'_>, name: &str) -> PyResult<usize> {
        self.catalog(py)?;
        wa_io::find_document(&self.corpus, name).map_err(exception)
    }

    /// The names that are numbers, but not their own records'.
    fn numeric_names(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        let names = self.catalog(py)?.records().iter().enumerate();
        Ok(names.filter_map(|(record, it)| it.0.parse().ok().filter(|&it| it != record)).collect())
    }

    /// The record, start and end of each region.
    fn parse<'py>(&self, py: Python<'py>, regions: Vec<String>) -> PyResult<Array<'py>> {
        let catalog = self.catalog(py)?;
        let parsed = regions.iter().map(|text| {
            catalog.parse(text).map(|it| [it.record, it.range.start, it.range.end].map(cell))
        });
        Ok(table(py, parsed.collect::<Result<_>>().map_err(exception)?))
    }

    /// The regions' symbols one after another, and where each region ends.
    fn spell<'py>(
        &self,
        py: Python<'py>,
        queries: PyQueries<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, Array<'py>)> {
        let (batch, alphabet) = (queries.batch()?, self.all().options().alphabet);
        let unknown = u32::from(if alphabet == Alphabet::Dna { b'N' } else { b'X' });
        let (mut bytes, mut tokens, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        in_steps(py, |watch| {
            for it in batch.regions(self.all(), 0..batch.len(), |it| it)? {
                watch.check()?;
                let symbols = self.all().in_shard(it.shard, |index| index.symbols(it.range))?;
                let symbols = symbols.map(|symbol| symbol.unwrap_or(unknown));
                match alphabet {
                    Alphabet::Tokens => append(&mut tokens, symbols)?,
                    _ => append(&mut bytes, symbols.map(|symbol| symbol as u8))?,
                }
                ends.push(cell(bytes.len() + tokens.len()));
            }
            Ok(())
        })?;
        let symbols = match alphabet {
            Alphabet::Tokens => tokens.into_pyarray(py).into_any(),
            _ => PyBytes::new(py, &bytes).into_any(),
        };
        Ok((symbols, ends.into_pyarray(py)))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let earlier = Input::from(&path);
        if earlier.size().is_some_and(|size| size > 0) && !earlier.is_index() {
            let message = format!("{earlier} is not an index; remove it first if it may be lost");
            return Err(PyFileExistsError::new_err(message));
        }
        let index = self.index().clone();
        in_background(py, move |_| index.save(&path).map_err(at_path(&path)))
    }
}

impl Corpus {
    pub(crate) fn new(corpus: impl Into<wa_io::Corpus>) -> Self {
        Self {
            corpus: Arc::new(corpus.into()),
            named: OnceLock::new(),
            search: OnceLock::new(),
            substrings: OnceLock::new(),
        }
    }

    pub(crate) fn all(&self) -> &Shards {
        self.corpus.shards()
    }

    /// For what the Python half asks only of one index.
    pub(crate) fn index(&self) -> &Index {
        &self.all().indexes()[0]
    }

    /// A search from which those of windows start.
    pub(crate) fn lasting_search(&self) -> Search {
        self.search.get_or_init(|| self.all().search()).clone()
    }

    pub(crate) fn substrings(&self) -> &Substrings {
        self.substrings.get_or_init(|| self.index().substrings())
    }

    fn catalog(&self, py: Python<'_>) -> PyResult<&Catalog<'_>> {
        if let Some(named) = self.named.get() {
            return Ok(named.borrow_dependent());
        }
        let corpus = self.corpus.clone();
        let named = in_background(py, move |_| Named::try_new(corpus, |corpus| corpus.catalog()))?;
        Ok(self.named.get_or_init(|| named).borrow_dependent())
    }
}
