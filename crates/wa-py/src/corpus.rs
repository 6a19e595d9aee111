//! One index or a folder of shards, with its names and its text.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use numpy::IntoPyArray;
use pyo3::exceptions::PyFileExistsError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use wa_core::{Alphabet, Index, Search, Shard, Shards, Substrings};
use wa_io::{Catalog, Input, Result, counted};

use crate::errors::{at_path, exception};
use crate::queries::PyQueries;
use crate::tables::{Array, append, array, cell};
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
        format!("{} of {}", counted(self.record_count() as u64, "record"), self.alphabet())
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

    fn record_names(&self) -> PyResult<Vec<&str>> {
        Ok(self.catalog()?.records().iter().map(|&(name, _)| name).collect())
    }

    fn record_lengths(&self) -> PyResult<Array> {
        Ok(array(self.catalog()?.records().iter().map(|it| cell(it.1)).collect()))
    }

    fn document_names(&self) -> PyResult<Vec<&str>> {
        self.catalog()?;
        self.corpus.document_names().map_err(exception)
    }

    fn find_records(&self, names: Vec<String>) -> PyResult<Array> {
        let catalog = self.catalog()?;
        let records = names.iter().map(|name| Ok(catalog.record(name)? as i64));
        records.collect::<Result<_>>().map(array).map_err(exception)
    }

    fn find_document(&self, name: &str) -> PyResult<usize> {
        self.catalog()?;
        wa_io::find_document(&self.corpus, name).map_err(exception)
    }

    /// The names that are numbers, but not their own records'.
    fn numeric_names(&self) -> PyResult<Vec<usize>> {
        let names = self.catalog()?.records().iter().enumerate();
        Ok(names.filter_map(|(record, it)| it.0.parse().ok().filter(|&it| it != record)).collect())
    }

    /// The record, start and end of each region.
    fn parse(&self, regions: Vec<String>) -> PyResult<Array> {
        let catalog = self.catalog()?;
        let parsed = regions.iter().map(|text| {
            catalog.parse(text).map(|it| [it.record, it.range.start, it.range.end].map(cell))
        });
        Ok(array(parsed.collect::<Result<Vec<_>>>().map_err(exception)?.into_flattened()))
    }

    /// The regions' symbols one after another, and where each region ends.
    fn spell(&self, queries: PyQueries<'_>) -> PyResult<(Py<PyAny>, Array)> {
        let (batch, alphabet) = (queries.batch()?, self.all().options().alphabet);
        let unknown = u32::from(if alphabet == Alphabet::Dna { b'N' } else { b'X' });
        let (mut bytes, mut tokens, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        in_steps(|watch| {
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
        let symbols = Python::attach(|py| match alphabet {
            Alphabet::Tokens => tokens.into_pyarray(py).into_any().unbind(),
            _ => PyBytes::new(py, &bytes).into_any().unbind(),
        });
        Ok((symbols, array(ends)))
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        let earlier = Input::from(&path);
        if earlier.size().is_some_and(|size| size > 0) && !earlier.is_index() {
            let message = format!("{earlier} is not an index; remove it first if it may be lost");
            return Err(PyFileExistsError::new_err(message));
        }
        let index = self.index().clone();
        in_background(move |_| index.save(&path).map_err(at_path(&path)))
    }
}

impl Corpus {
    pub(crate) fn new(corpus: impl Into<wa_io::Corpus>) -> Self {
        let (named, search, substrings) = Default::default();
        Self { corpus: Arc::new(corpus.into()), named, search, substrings }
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

    fn catalog(&self) -> PyResult<&Catalog<'_>> {
        if let Some(named) = self.named.get() {
            return Ok(named.borrow_dependent());
        }
        let corpus = self.corpus.clone();
        let named = in_background(move |_| Named::try_new(corpus, |corpus| corpus.catalog()))?;
        Ok(self.named.get_or_init(|| named).borrow_dependent())
    }
}
