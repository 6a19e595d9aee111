//! What a table says about its columns, and the tables that only look like BED.

use super::number::is_numeric;
use crate::error::{bail, ensure};
use crate::read::cells::{Cells, Separator, is_reverse, splits};
use crate::read::trim;
use crate::{Result, option, quoted};

pub(super) const FROM_ONE: &str =
    "such tables count from 1, but BED counts from 0; subtract 1 from each start";
const VCF: &str =
    "this is VCF, not BED; convert it with bcftools query -f '%CHROM\\t%POS0\\t%END\\n'";

/// The columns that a row of titles points out, counted from the fourth.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    pub(super) strand: Option<usize>,
    /// The region's length, which shows where the table counts from.
    pub(super) length: Option<usize>,
}

/// A row that reads as column titles.
pub(super) struct Titles<'a> {
    cells: Vec<&'a [u8]>,
    separator: Separator,
}

impl<'a> Titles<'a> {
    pub(super) fn of(line: &'a [u8]) -> Option<Self> {
        let is_title = |cell: &[u8]| cell.iter().any(u8::is_ascii_alphabetic) && !is_numeric(cell);
        let (first, rest) =
            splits(line, is_title).next().filter(|([_, start, end], _)| start != end)?;
        let separator = rest.separator();
        Some(Self {
            cells: first.into_iter().chain(rest.map(|cell| cell.text)).collect(),
            separator,
        })
    }

    /// The titles in a `comment`, unless it is prose.
    pub(super) fn in_comment(comment: &'a [u8]) -> Option<Self> {
        let line = trim(comment);
        let titles = Self::of(line.strip_prefix(b"#").map_or(line, trim))?;
        let is_start = |title: &&[u8]| has_word(title, &["start"]);
        let are_words = || titles.cells.iter().all(|title| !title.contains(&b' '));
        let is_table = match titles.separator {
            Separator::Byte(b'\t') => titles.cells.iter().any(is_start),
            Separator::Byte(_) => titles.cells.iter().any(is_start) && are_words(),
            Separator::Blanks => {
                is_start(&titles.cells[1])
                    && has_word(titles.cells[0], &["chr", "seq", "record", "contig", "scaffold"])
            }
        };
        is_table.then_some(titles)
    }

    pub(super) fn record(&self) -> &[u8] {
        self.cells[0]
    }

    pub(super) fn name_start_and_end(&self) -> bool {
        has_word(self.cells[1], &["start"]) && has_word(self.cells[2], &["end"])
    }

    /// Refuses columns that are not BED's.
    pub(super) fn layout(&self) -> Result<Layout> {
        let any = |words| self.cells.iter().find(|title| has_word(title, words));
        // Bioconductor's ranges, and Ensembl's BioMart.
        if let Some(title) = any(&["seqnames", "start (bp)", "1-based", "1-based)"]) {
            bail!(Malformed, "there is a column {}: {FROM_ONE}", quoted(title));
        }
        let [record, start, end] = [0, 1, 2].map(|column| self.cells[column]);
        let is_misplaced = match has_word(start, &["start"]) {
            true => !has_word(end, &["end"]) && any(&["end"]).is_some(),
            false => any(&["start"]).is_some(),
        };
        let [record, start_title, end_title] = [record, start, end].map(quoted);
        ensure!(
            !is_misplaced && !has_word(end, &["len", "width", "size"]),
            Malformed,
            "the columns are {record}, {start_title} and {end_title}, but BED begins with record, start and end"
        );
        let column = |words: &[&str]| {
            let is_called_so = |title: &&[u8]| {
                words.iter().any(|word| title.eq_ignore_ascii_case(word.as_bytes()))
            };
            self.cells[3..].iter().position(is_called_so)
        };
        Ok(Layout {
            strand: column(&["strand"]),
            length: column(&["width", "length", "len", "size"]),
        })
    }
}

/// Refuses a header or a row of VCF, GFF or GTF.
pub(super) fn refuse_other_formats(line: &[u8]) -> Result<()> {
    let line = trim(line);
    ensure!(
        !line.starts_with(b"##fileformat=VCF") && !line.starts_with(b"#CHROM\tPOS\t"),
        Malformed,
        "{VCF}"
    );
    let gff = || format!("this is GFF or GTF, not BED; {} reads both", option("gff"));
    ensure!(!line.starts_with(b"##gff-version"), Malformed, "{}", gff());
    let is_allele =
        |cell: &[u8]| !cell.is_empty() && cell.iter().all(|base| b"ACGTNacgtn".contains(base));
    // Bases, a symbol such as `<DEL>`, or a breakend.
    let is_alternative = |cell: &[u8]| {
        cell.iter().all(|byte| b"ACGTNacgtn*.,".contains(byte))
            || cell.iter().any(|byte| b"<[]".contains(byte))
    };
    for separator in [Separator::Byte(b'\t'), Separator::Blanks] {
        match Vec::from_iter(Cells::new(line, separator).take(8).map(|cell| cell.text))[..] {
            [[b'#', ..], ..] => {}
            [_, position, _, reference, other, quality, filter, _]
                if is_numeric(position)
                    && is_allele(reference)
                    && is_alternative(other)
                    && (quality == b"." || is_numeric(quality))
                    && !is_numeric(filter) =>
            {
                bail!(Malformed, "{VCF}")
            }
            [_, _, feature, start, end, _, strand, _]
                if !is_numeric(feature)
                    && is_numeric(start)
                    && is_numeric(end)
                    && is_reverse(strand).is_some() =>
            {
                bail!(Malformed, "{}", gff())
            }
            _ => {}
        }
    }
    Ok(())
}

/// Whether `title` begins or ends with one of `words`, in either case.
fn has_word(title: &[u8], words: &[&str]) -> bool {
    let title = String::from_utf8_lossy(title).to_lowercase();
    words.iter().any(|word| title.starts_with(word) || title.ends_with(word))
}
