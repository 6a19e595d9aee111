//! The options that name files of regions.

use anyhow::Result;
use clap::{Args, ValueHint};
use wa_io::{Input, Reader, RegionFormat};

#[derive(Args)]
pub(super) struct RegionFiles {
    /// Read regions from a file, one a line; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Regions")]
    regions: Option<Input>,
    /// Read regions from a BED file; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Regions")]
    bed: Option<Input>,
    /// Read regions from a GFF3 or GTF file; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Regions")]
    gff: Option<Input>,
    /// Take only the features of this type from --gff, such as gene; may be repeated
    #[arg(
        long,
        value_name = "TYPE",
        requires = "gff",
        value_delimiter = ',',
        help_heading = "Regions"
    )]
    feature: Vec<String>,
}

impl RegionFiles {
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Input> {
        [&self.regions, &self.bed, &self.gff].into_iter().flatten()
    }

    pub(super) fn open(&self) -> Result<Vec<(Reader<'static>, RegionFormat)>> {
        let files = [
            (&self.regions, RegionFormat::List),
            (&self.bed, RegionFormat::Bed),
            (&self.gff, RegionFormat::Gff { features: self.feature.clone() }),
        ];
        let given = files.into_iter().filter_map(|(input, format)| Some((input.as_ref()?, format)));
        given.map(|(input, format)| Ok((input.open()?, format))).collect()
    }
}
