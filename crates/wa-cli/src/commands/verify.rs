use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use wa_core::Index;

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
    /// A file written by wa index
    index: PathBuf,
}

impl Verify {
    pub(super) fn run(self) -> Result<()> {
        let shown = self.index.display();
        Progress::during("verifying", || Index::verify(&self.index))
            .with_context(|| shown.to_string())?;

        write::print(format!("{shown}: ok\n"))
    }
}
