//! Storing and opening an index. `container` has the file's layout; this module, what is in it.

mod container;
mod replace;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use irreducible_lcp::IrreducibleTotals;
use memmap2::Mmap;
use succinct_bits::{Array, Buffer, SectionError, Sections, Stored, Word};
use suffix_structs::Text;

use self::container::Check;
use crate::error::bad_section;
use crate::stats::Counts;
use crate::width::{ByWidth, by_width};
use crate::{Alphabet, AnchoredEngine, Engine, EngineKind, Error, Index, Options, Records};

pub(crate) const ENGINE: &str = "anchored";
const SUMMARY: &str = "summary";
const RECORDS: &str = "records";
const TEXT: &str = "text";
const SUFFIX_ARRAY: &str = "suffix-array";

/// The alphabets, by their number in the file.
const ALPHABETS: [Alphabet; 4] =
    [Alphabet::Bytes, Alphabet::Dna, Alphabet::Protein, Alphabet::Tokens];

impl Index {
    /// The bytes that every index file starts with.
    pub const MAGIC: [u8; 8] = container::MAGIC;

    /// Writes the index to one self-contained file. The same records and options give the same bytes.
    ///
    /// It is written beside `path`, synced and renamed, so a failure leaves an earlier file whole.
    ///
    /// # Errors
    /// If writing fails, `path` exists and is no regular file, or the engine is not the anchored one.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let sections = self.to_sections()?;
        replace::replace(path.as_ref(), |file| container::write(&sections, file))
    }

    /// Maps a stored index, in time that does not grow with it.
    ///
    /// Only the header and the small sections are checked. Queries on a damaged file give an error
    /// or a wrong answer, and never crash or hang; [`verify`](Self::verify) finds the damage.
    ///
    /// As with any mapped file, no process may rewrite or shorten it in place while it is open.
    /// [`save`](Self::save) never does. If you cannot rule that out, use [`preload`](Self::preload).
    ///
    /// # Errors
    /// If the file cannot be read, or is cut short, foreign, newer or found to be damaged.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_array(&map(path.as_ref())?, Check::Small)
    }

    /// Reads a stored index into huge pages and verifies it. That takes time by its size, but makes
    /// queries as fast as on a newly built index.
    ///
    /// # Errors
    /// As for [`verify`](Self::verify).
    pub fn preload(path: impl AsRef<Path>) -> Result<Self, Error> {
        // Refuse a foreign or cut file before taking memory for it.
        let mut file = open_regular(path.as_ref())?;
        let len = file.metadata()?.len();
        let mut header = Vec::new();
        (&mut file).take(container::HEADER as u64).read_to_end(&mut header)?;
        container::check_header(&header, len)?;
        let mut bytes = Buffer::zeroed(usize::try_from(len).map_err(io::Error::other)?);
        header.chain(file).read_exact(&mut bytes)?;
        Self::from_array(&bytes.into(), Check::All)
    }

    /// Copies an index from the bytes of its file, with the checks of [`open`](Self::open).
    ///
    /// # Errors
    /// If the bytes are cut short, foreign, newer or found to be damaged.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_array(&bytes.into(), Check::Small)
    }

    /// Checks every byte of a stored index against its checksums.
    ///
    /// # Errors
    /// As for [`open`](Self::open), and for any byte that has changed.
    pub fn verify(path: impl AsRef<Path>) -> Result<(), Error> {
        Self::from_array(&map(path.as_ref())?, Check::All).map(drop)
    }

    fn to_sections(&self) -> Result<Sections, Error> {
        let mut sections = self.stored.clone().ok_or(Error::NotStorable)?;
        let Options { alphabet, keep_case, forward_only } = self.options;
        let summary = [
            self.positions.bits() as usize,
            ALPHABETS.iter().position(|&known| known == alphabet).expect("all are listed"),
            keep_case.into(),
            forward_only.into(),
            self.counts.totals.runs,
            self.counts.totals.sum,
            self.counts.anchors.unwrap_or(0),
        ];
        Array::from(&summary.map(|value| value as u64)[..]).store(SUMMARY, &mut sections);
        self.records.store(RECORDS, &mut sections);
        self.text.iter().for_each(|text| text.store(TEXT, &mut sections));
        by_width!(&self.positions, positions => positions.iter().for_each(|all| all.store(SUFFIX_ARRAY, &mut sections)));
        Ok(sections)
    }

    fn from_array(file: &Array<u8>, check: Check) -> Result<Self, Error> {
        let sections = container::read(file, check)?;
        Self::from_sections(&sections).map_err(bad_section)
    }

    fn from_sections(sections: &Sections) -> Result<Self, SectionError> {
        let bad_summary = || SectionError::new(SUMMARY);
        let summary = Array::<u64>::load(SUMMARY, sections)?;
        let [bits, alphabet, keep_case, forward_only, runs, sum, anchors] =
            summary.first_chunk().ok_or_else(bad_summary)?.map(|value| value as usize);
        let alphabet = *ALPHABETS.get(alphabet).ok_or_else(bad_summary)?;
        let options =
            Options { alphabet, keep_case: keep_case != 0, forward_only: forward_only != 0 };

        let mut stored = Sections::default();
        let (engine, positions) = match bits {
            32 => load_engine(sections, &mut stored)
                .map(|(engine, all)| (engine, ByWidth::Narrow(all)))?,
            64 => load_engine(sections, &mut stored)
                .map(|(engine, all)| (engine, ByWidth::Wide(all)))?,
            _ => return Err(bad_summary()),
        };
        let text = optional(TEXT, sections, |text: &Text| text.len() == engine.text_len())?;
        let records = Records::load(RECORDS, sections)?;
        if !records.fit(engine.text_len(), options.forward_only) {
            return Err(SectionError::new(RECORDS));
        }
        let counts = Counts { totals: IrreducibleTotals { runs, sum }, anchors: Some(anchors) };
        let (kind, stored) = (Some(EngineKind::Anchored), Some(stored));
        Ok(Self { engine, kind, stored, positions, text, records, options, counts })
    }
}

/// An engine, and its suffix array if that was kept.
type Loaded<W> = (Arc<dyn Engine>, Option<Array<W>>);

fn load_engine<W: Word>(
    sections: &Sections,
    stored: &mut Sections,
) -> Result<Loaded<W>, SectionError> {
    let engine = AnchoredEngine::<W>::load(ENGINE, sections)?;
    engine.store(ENGINE, stored);
    let positions =
        optional(SUFFIX_ARRAY, sections, |all: &Array<W>| all.len() == engine.text_len() + 1)?;
    Ok((Arc::new(engine), positions))
}

/// Loads a part that may be absent, but must otherwise fit.
fn optional<T: Stored>(
    name: &str,
    sections: &Sections,
    fits: impl Fn(&T) -> bool,
) -> Result<Option<T>, SectionError> {
    // Only these names count: a later release may add others that start alike.
    let main_section = if name == TEXT { "text.codes" } else { name };
    if !sections.iter().any(|(section, _)| section == main_section) {
        return Ok(None);
    }
    Some(T::load(name, sections)?).filter(fits).map(Some).ok_or_else(|| SectionError::new(name))
}

fn open_regular(path: &Path) -> io::Result<File> {
    replace::require_regular(&path.metadata()?)?;
    File::open(path)
}

fn map(path: &Path) -> io::Result<Array<u8>> {
    let file = open_regular(path)?;
    // SAFETY: mapping cannot be done without trusting that the file is not changed in place, which
    // `open` asks of its caller and this crate never does. The bytes are read only as integers, and
    // every index taken from them is bounds-checked.
    Ok(Array::from_owner(unsafe { Mmap::map(&file)? }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sections_and_summary_words_of_a_later_release_are_ignored() {
        let builder = crate::Builder::new().keep_text(false).keep_suffix_array(false);
        let mut sections = builder.build(b"abab"[..].into()).unwrap().to_sections().unwrap();
        for name in ["later", "text.later", "suffix-array.samples", "anchored.later"] {
            7usize.store(name, &mut sections);
        }
        let summary = Array::<u64>::load(SUMMARY, &sections).unwrap();
        Array::from([&summary[..], &[1, 2, 3]].concat()).store(SUMMARY, &mut sections);
        let mut bytes = Vec::new();
        container::write(&sections, &mut bytes).unwrap();
        assert_eq!(Index::from_bytes(&bytes).unwrap().count(0..2).unwrap(), 2);
    }
}
