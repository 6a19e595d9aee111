use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use wa_core::{Index, Shards};

use crate::console::Progress;
use crate::write;

const EXAMPLES: &str = "\
Examples:
  wa verify genome.wa";

/// Check every byte of a stored index against its checksums
///
/// Other commands check only the file's header, so that they start at once.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Verify {
    /// A file or a folder of shards written by wa index
    index: PathBuf,
}

impl Verify {
    pub(super) fn run(self) -> Result<()> {
        let (path, shown) = (&self.index, self.index.display());
        let progress = Progress::timed("verifying");
        let verified = if path.is_dir() { Shards::verify(path) } else { Index::verify(path) };
        drop(progress);
        verified.map_err(|error| wa_io::Error::from(error).at(path))?;
        write::print(format!("{shown}: ok\n"))
    }
}
