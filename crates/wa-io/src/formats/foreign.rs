//! Formats that are known but not read, which would otherwise be searched as bytes without a word.

use super::detect::as_text;
use crate::Result;
use crate::error::bail;
use crate::read::{is_compressed, trim};

const UNPACK: &str = "unpack it first";
const EXPORT: &str = "export its text as JSON Lines, or its tokens as npy";

/// The beginnings of files whose content does not stand in their bytes, with what they are and
/// what to do.
const PACKED: [(&[u8], &str, &str); 17] = [
    (
        b"PK\x03\x04",
        "a zip archive, such as an npz or an Excel workbook",
        "unpack it, as with unzip -p",
    ),
    (b"BAM\x01", "BAM", "convert it with samtools fasta"),
    (b"CRAM\x02", "CRAM", "convert it with samtools fasta"),
    (b"CRAM\x03", "CRAM", "convert it with samtools fasta"),
    (b"BCF\x02", "BCF", "make sequences of it with bcftools consensus"),
    (b"NCBI.sra", "an SRA archive", "convert it with fasterq-dump"),
    (b"\x04\x22\x4d\x18", "lz4 data", "unpack it with lz4 -d"),
    (b"\x1f\x9d\x90", "data from compress (.Z)", "unpack it with gzip -d"),
    (b"LZIP\x01", "lzip data", "unpack it with lzip -d"),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (b"Rar!\x1a\x07", "a rar archive", UNPACK),
    (b"\xff\x06\0\0sNaPpY", "snappy data", UNPACK),
    (b"PAR1\x15", "Parquet", EXPORT),
    (b"ARROW1\0\0", "Arrow", EXPORT),
    (b"\x89HDF\r\n\x1a\n", "HDF5", EXPORT),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "an Excel or Word document", "save it as text"),
    (b"\x09\0\0\0\x0eSnapGene", "a SnapGene file", "export it as GenBank or FASTA"),
];

const TO_FASTA: &str = "convert it to FASTA";

/// The beginnings of text formats in which a search is seldom meant to see the markup.
const MARKED_UP: [(&[u8], &str, &str); 13] = [
    (b"@HD\t", "SAM", SAM_ADVICE),
    (b"@SQ\t", "SAM", SAM_ADVICE),
    (b"@RG\t", "SAM", SAM_ADVICE),
    (b"@PG\t", "SAM", SAM_ADVICE),
    (b"H\tVN:Z:", "GFA", GFA_ADVICE),
    (b"##gff-version", "GFF", GFF_ADVICE),
    (b"##fileformat=VCF", "VCF", "make sequences of it with bcftools consensus"),
    (b"##maf", "a MAF alignment", TO_FASTA),
    (b"# STOCKHOLM", "a Stockholm alignment", TO_FASTA),
    (b"CLUSTAL ", "a Clustal alignment", TO_FASTA),
    (b"#NEXUS", "NEXUS", TO_FASTA),
    (b"%PDF-", "PDF", "save it as text"),
    (b"{\\rtf", "rich text (RTF)", "save it as plain text"),
];
const SAM_ADVICE: &str = "samtools fasta converts it";
const GFA_ADVICE: &str = "gfatools gfa2fa converts it";
const GFF_ADVICE: &str =
    "its sequences are what follows ##FASTA, and wa count --gff reads its regions";

/// Refuses a file that begins with `sample` if its content is packed in a way that is not read.
pub(super) fn refuse_packed(sample: &[u8], otherwise: &str) -> Result<()> {
    let (what, advice) = match PACKED.iter().find(|(magic, ..)| sample.starts_with(magic)) {
        Some(&(_, what, advice)) => (what, advice),
        None if is_lzma(sample) => ("lzma data", "unpack it with xz -d"),
        None if is_compressed(sample) => ("compressed twice", "unpack it once"),
        None => return Ok(()),
    };
    bail!(Malformed, "this is {what}, which is not read; {advice}{otherwise}")
}

/// What a file that begins with `sample` looks like, and what to do about it.
pub(super) fn resemblance(sample: &[u8]) -> Option<(&'static str, &'static str)> {
    if sample.get(257..262) == Some(b"ustar") {
        return Some(("a tar archive", "unpack it to index its files"));
    }
    let text = as_text(sample, true);
    let text = trim(&text);
    if let Some(&(_, what, advice)) = MARKED_UP.iter().find(|(start, ..)| text.starts_with(start)) {
        return Some((what, advice));
    }
    let mut lines = text.split(|byte| matches!(byte, b'\n' | b'\r')).map(trim);
    let first = lines.find(|line| !matches!(line, [] | [b'#', ..]))?;
    let is_number = |cell: &[u8]| !cell.is_empty() && cell.iter().all(u8::is_ascii_digit);
    let is_sequence = |cell: &[u8]| cell == b"*" || super::is_mostly_bases(cell);
    match Vec::from_iter(first.splitn(12, |&byte| byte == b'\t'))[..] {
        [b"S", _, sequence, ..] if is_sequence(sequence) => Some(("GFA", GFA_ADVICE)),
        [_, flag, _, start, _, _, _, _, _, sequence, _, ..]
            if is_number(flag) && is_number(start) && is_sequence(sequence) =>
        {
            Some(("SAM", SAM_ADVICE))
        }
        [_, _, _, start, end, _, b"+" | b"-" | b".", _, _]
            if is_number(start) && is_number(end) =>
        {
            Some(("GFF", GFF_ADVICE))
        }
        _ => None,
    }
}

/// lzma has no magic number, but the usual settings, a round dictionary and a plausible size.
fn is_lzma(sample: &[u8]) -> bool {
    let Some(&[0x5d, a, b, c, d, ref size @ .., 0, first]) = sample.first_chunk::<15>() else {
        return false;
    };
    let (dictionary, size) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*size));
    dictionary >= 4096
        && matches!(dictionary >> dictionary.trailing_zeros(), 1 | 3)
        && (size == u64::MAX || (1..1 << 38).contains(&size) && first != 0)
}
