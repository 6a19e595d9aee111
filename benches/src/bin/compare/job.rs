//! One part of the comparison on one text.

use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;
use std::{fmt, fs};

use anyhow::Result;
use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use wa_benches::{Arrays, Input, Name};
use wa_core::Collection;

/// The parts, in the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Part {
    Queries,
    Build,
    Shapes,
    Paper,
    Sizes,
    Program,
    CompactBuild,
    CompactCheck,
    CompactQueries,
    CompactOutside,
    Bwa,
    PatternsFind,
    PatternsMatch,
    Substrings,
    Mappability,
    Mismatches,
    Scale,
    Huge,
    GenomeBuild,
    GenomeCheck,
    GenomeGuides,
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl Part {
    pub(crate) fn is_on_request(self) -> bool {
        matches!(self, Self::Scale | Self::Huge) || self.is_genome()
    }

    pub(crate) fn is_genome(self) -> bool {
        matches!(self, Self::GenomeBuild | Self::GenomeCheck | Self::GenomeGuides)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub(crate) part: Part,
    pub(crate) text: String,
    pub(crate) input: Input,
    pub(crate) len: usize,
    /// The length that the text would have if this part did not cut it.
    pub(crate) uncut_len: usize,
    pub(crate) contestants: Vec<Name>,
    /// The program of each outside peer that takes part.
    pub(crate) programs: Vec<(Name, PathBuf)>,
    pub(crate) quick: bool,
    /// Where the results and temporary files go.
    pub(crate) folder: PathBuf,
    /// Where the outside peers and their indexes are kept.
    pub(crate) outside: PathBuf,
}

impl Job {
    /// The text's first `len` symbols, or all if it has fewer.
    pub(crate) fn read(&self) -> Result<Vec<u8>> {
        self.input.joined(self.len)
    }

    pub(crate) fn collection(&self) -> Result<Collection> {
        self.input.collection(self.len)
    }

    pub(crate) fn arrays(&self) -> Result<Arrays> {
        Ok(Arrays::of(&self.read()?, self.input.is_dna()))
    }

    /// A path in `folder` for something that is made from the text and kept for later runs. It
    /// changes with the text's length and with the time at which its file was written.
    pub(crate) fn kept(&self, folder: &Path, extension: &str) -> Result<PathBuf> {
        let written = fs::metadata(&self.input.path)?.modified()?.duration_since(UNIX_EPOCH)?;
        fs::create_dir_all(folder)?;
        Ok(folder.join(format!("{}-{}-{}.{extension}", self.text, self.len, written.as_secs())))
    }

    /// The text in a file, for the outside peers.
    pub(crate) fn kept_text(&self) -> Result<PathBuf> {
        let path = self.kept(&self.outside, "text")?;
        if !path.exists() {
            write_whole(&path, &self.read()?)?;
        }
        Ok(path)
    }
}

/// Writes a file so that one that is cut short cannot pass for a whole one.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let partial = path.with_extension("partial");
    fs::write(&partial, bytes).and_then(|()| fs::rename(&partial, path))
}
