use std::ffi::OsString;

use anyhow::{Result, ensure};
use clap::Args;
use wa_core::Structure;
use wa_io::Catalog;

use crate::source::Source;
use crate::write::{self, Picture};

/// The most symbols whose tree is drawn.
const MAX_SYMBOLS: u64 = 1000;

const EXAMPLES: &str = "\
Examples:
  wa tree --text mississippi 1..3
  wa tree --text mississippi 1..3 --dot | dot -Tsvg > tree.svg";

/// Draw the suffix tree of a text of up to 1000 symbols
///
/// A leaf shows where its suffix starts in the indexed text. On an edge, $ is the end of the text
/// and # is a separator: the end of a record, or an ambiguous letter.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Tree {
    /// Print Graphviz DOT
    #[arg(long)]
    dot: bool,
    #[command(flatten)]
    source: Source,
    /// Mark this region's locus, and the path to it
    #[arg(help_heading = None::<&str>)]
    region: Option<OsString>,
}

impl Tree {
    pub(super) fn run(mut self) -> Result<()> {
        let region = self.source.take_operand();
        ensure!(region.is_none() || self.region.is_none(), "only one REGION can be marked");
        let index = self.source.load_at_most(MAX_SYMBOLS)?;
        self.source.check_room(&index, &[Structure::SuffixTree], "the suffix tree")?;
        let (tree, catalog) = (index.suffix_tree()?, Catalog::of(&index)?);
        let range = region
            .or(self.region)
            .map(|region| catalog.parse(region.as_encoded_bytes())?.in_text(&index))
            .transpose()?;
        let locus = range.map(|range| tree.locus(range)).transpose()?;
        let picture = Picture::new(&index, tree.root(), locus);
        write::print(if self.dot { picture.to_dot()? } else { picture.to_text()? })
    }
}
