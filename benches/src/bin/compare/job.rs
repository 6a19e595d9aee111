//! One part of the comparison on one text.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use wa_benches::Name;

pub(crate) const REAL: [&str; 3] = ["dna", "english", "pangenome"];
pub(crate) const DEGENERATE: [&str; 3] = ["fibonacci", "run", "staircase"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Part {
    Queries,
    Build,
    Paper,
    Sizes,
    Program,
    Scale,
    Huge,
}

impl Part {
    pub(crate) const ALL: [Self; 7] = [
        Self::Queries,
        Self::Build,
        Self::Paper,
        Self::Sizes,
        Self::Program,
        Self::Scale,
        Self::Huge,
    ];

    pub(crate) fn as_str(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// One part of the comparison on one text.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub(crate) part: Part,
    pub(crate) text: String,
    pub(crate) path: PathBuf,
    pub(crate) len: usize,
    pub(crate) contestants: Vec<Name>,
    pub(crate) quick: bool,
    /// Where temporary files go.
    pub(crate) folder: PathBuf,
}

impl Job {
    /// The file's first `len` bytes, or all if it has fewer.
    pub(crate) fn read(&self) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        (File::open(&self.path).and_then(|file| file.take(self.len as u64).read_to_end(&mut text)))
            .with_context(|| format!("cannot read {}", self.path.display()))?;
        Ok(text)
    }
}
