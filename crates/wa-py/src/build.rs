//! Making, opening and storing indexes and shards.

use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use wa_core::{Alphabet, EngineKind, Index, Shard, ShardWriter, Shards};
use wa_io::{Collector, DocumentUnit, Input, Options, Sharding, Sink, Source, parse_size};

use crate::corpus::Corpus;
use crate::errors::{at_path, exception};
use crate::queries::{Owned, PyString};
use crate::work::in_background;

#[pyfunction]
pub(crate) fn index_records(
    records: Vec<(String, PyString<'_>)>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Corpus> {
    let options = options(keywords)?;
    let owned = |(name, symbols): (String, PyString<'_>)| Ok((name, symbols.into_owned()?));
    let records = records.into_iter().map(owned).collect::<PyResult<Vec<_>>>()?;
    let has_tokens = records.iter().any(|(_, symbols)| matches!(symbols, Owned::Tokens(_)));
    if has_tokens && options.alphabet.is_some() {
        return Err(PyValueError::new_err("alphabet= does not apply to tokens"));
    }
    if let Some((name, _)) = records.iter().find(|(name, _)| name.contains(char::is_control)) {
        return Err(PyValueError::new_err(format!("the name {name:?} holds a control character")));
    }
    let index = in_background(move |watch| {
        let mut collector = Collector::new(&options);
        for (name, symbols) in records {
            collector.start_record(&name)?;
            match symbols {
                Owned::Bytes(bytes) => collector.extend(&bytes)?,
                Owned::Tokens(tokens) => collector.extend_tokens(&tokens)?,
            }
        }
        let plain = if has_tokens { Alphabet::Tokens } else { Alphabet::Bytes };
        collector.build(options.alphabet.unwrap_or(plain), watch)
    })?;
    Ok(Corpus::new(index))
}

/// The index, and whether it was a stored one.
#[pyfunction]
pub(crate) fn index_files(
    files: Vec<PathBuf>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<(Corpus, bool)> {
    let options = options(keywords)?;
    let is_stored = !options.raw && matches!(&files[..], [one] if Input::from(one).is_index());
    if let Some(folder) = files.iter().find(|path| Shards::is_folder(path)) {
        let message =
            format!("{} is a folder of shards; wa_index.Shards opens it", folder.display());
        return Err(io::Error::new(io::ErrorKind::IsADirectory, message).into());
    }
    let source = Source::files(files).options(options);
    Ok((Corpus::new(in_background(move |watch| source.load(watch))?), is_stored))
}

#[pyfunction]
pub(crate) fn open_index(path: PathBuf, preload: bool) -> PyResult<Corpus> {
    let index = Index::open(&path).map_err(at_path(&path)).map_err(exception)?;
    if preload { preloaded(path) } else { Ok(Corpus::new(index)) }
}

#[pyfunction]
pub(crate) fn open_shards(py: Python<'_>, folder: PathBuf, preload: bool) -> PyResult<Corpus> {
    let shards =
        py.detach(|| Shards::open(&folder)).map_err(at_path(&folder)).map_err(exception)?;
    if preload { preloaded(folder) } else { Ok(Corpus::new(shards)) }
}

/// One shard alone, for a worker. It gives no warnings, since the client has given them.
#[pyfunction]
pub(crate) fn open_shard(folder: PathBuf, shard: &str) -> PyResult<Corpus> {
    let shards = shard.parse().and_then(|shard| Shards::open_one(folder, shard));
    Ok(Corpus::new(shards.map_err(exception)?))
}

#[pyfunction]
pub(crate) fn verify_index(path: PathBuf) -> PyResult<()> {
    in_background(move |_| Index::verify(&path).map_err(at_path(&path)))
}

#[pyfunction]
pub(crate) fn verify_shards(folder: PathBuf) -> PyResult<()> {
    in_background(move |_| Shards::verify(&folder).map_err(at_path(&folder)))
}

/// Files on their way into a folder of shards.
#[pyclass(frozen)]
#[derive(Clone)]
pub(crate) struct Build {
    source: Source,
    sharding: Sharding,
}

#[pymethods]
impl Build {
    /// The manifest calls the `files` by their `names`.
    #[new]
    fn new(
        files: Vec<PathBuf>,
        names: Vec<PathBuf>,
        keywords: &Bound<'_, PyDict>,
        folder: PathBuf,
        shard_size: Option<u64>,
        append: bool,
        replace: bool,
    ) -> PyResult<Self> {
        let mut sharding = Sharding::new(folder);
        (sharding.append, sharding.replace) = (append, replace);
        (sharding.shard_size, sharding.input_names) = (shard_size.unwrap_or(u64::MAX), names);
        Ok(Self { source: Source::files(files).options(options(keywords)?), sharding })
    }

    fn lock(&self) -> PyResult<Writer> {
        let Self { source, sharding } = self.clone();
        let writer = in_background(move |watch| source.lock_shards(&sharding, watch))?;
        Ok(Writer { folder: self.sharding.folder.clone(), writer: Mutex::new(Some(writer)) })
    }

    /// The alphabet, unless there are no symbols. Warnings are left to the build.
    fn check(&self) -> PyResult<Option<String>> {
        let Self { source, sharding } = self.clone();
        in_background(move |watch| {
            let alphabet = source.check_shards(&sharding, watch)?;
            watch.take_warnings();
            Ok(alphabet.map(|alphabet| alphabet.to_string()))
        })
    }

    /// The descriptions of the new shards, and the warnings, which may have to travel to a client.
    fn shards(&self) -> PyResult<(Vec<String>, Vec<String>)> {
        let Self { source, sharding } = self.clone();
        in_background(move |watch| {
            let shards = source.build_shards(&sharding, watch)?;
            Ok((shards.iter().map(Shard::to_string).collect(), watch.take_warnings()))
        })
    }
}

/// A folder's lock, until it is committed or closed.
#[pyclass(frozen)]
pub(crate) struct Writer {
    folder: PathBuf,
    writer: Mutex<Option<ShardWriter>>,
}

#[pymethods]
impl Writer {
    fn commit(&self, shards: Vec<String>) -> PyResult<()> {
        let writer = self.take().ok_or_else(|| PyValueError::new_err("the writer is closed"))?;
        let shards: Result<Vec<Shard>, _> = shards.iter().map(|shard| shard.parse()).collect();
        let folder = self.folder.clone();
        in_background(move |_| writer.commit(shards?).map(drop).map_err(at_path(&folder)))
    }

    fn close(&self) {
        self.take();
    }
}

impl Writer {
    fn take(&self) -> Option<ShardWriter> {
        self.writer.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// By way of a [`Source`], which first makes sure that there is memory for it.
fn preloaded(path: PathBuf) -> PyResult<Corpus> {
    let mut options = Options::default();
    options.preload = true;
    let source = Source::files([path]).options(options);
    Ok(Corpus::new(in_background(move |watch| source.load_corpus(watch))?))
}

pub(crate) fn options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    use Alphabet::{Bytes, Dna, Protein};
    let mut options = Options::default();
    for (key, value) in keywords {
        let key: &str = &key.extract::<String>()?;
        match key {
            "alphabet" => {
                let all = [("bytes", Bytes), ("dna", Dna), ("protein", Protein)];
                options.alphabet = Some(choice(key, &value, &all)?);
            }
            "documents" => {
                let all = [("records", DocumentUnit::Records), ("files", DocumentUnit::Files)];
                options.documents = Some(choice(key, &value, &all)?);
            }
            "engine" => {
                let all = [("anchored", EngineKind::Anchored), ("compact", EngineKind::Compact)];
                options.engine = Some(choice(key, &value, &all)?);
            }
            "format" => {
                options.format = Some(value.extract::<String>()?.parse().map_err(exception)?)
            }
            "field" => options.field = value.extract()?,
            "name_field" => options.name_field = value.extract()?,
            "skip_bad" => options.skip_bad = value.extract()?,
            "separator" => options.separator = value.extract()?,
            "raw" => options.raw = value.extract()?,
            "keep_case" => options.keep_case = value.extract()?,
            "forward_only" => options.forward_only = value.extract()?,
            "temp_dir" => options.temp_dir = value.extract()?,
            "max_memory" => {
                options.max_memory = Some(parse_size(value.str()?.to_str()?).map_err(exception)?);
            }
            _ => return Err(PyValueError::new_err(format!("there is no option {key}"))),
        }
    }
    Ok(options)
}

/// Takes a keyword that is none of the [`options`] out of `keywords`.
pub(crate) fn take<'py, T: FromPyObjectOwned<'py> + Default>(
    keywords: &Bound<'py, PyDict>,
    key: &str,
) -> PyResult<T> {
    let value = keywords.call_method1("pop", (key, keywords.py().None()))?;
    Ok(value.extract::<Option<T>>().map_err(Into::into)?.unwrap_or_default())
}

fn choice<T: Copy>(key: &str, value: &Bound<'_, PyAny>, all: &[(&str, T)]) -> PyResult<T> {
    let given: String = value.extract()?;
    all.iter().find(|(name, _)| *name == given).map(|(_, chosen)| *chosen).ok_or_else(|| {
        let names = Vec::from_iter(all.iter().map(|(name, _)| name));
        PyValueError::new_err(format!("{key} must be one of {names:?}, not {given:?}"))
    })
}
