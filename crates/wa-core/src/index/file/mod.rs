//! Storing and opening an index. `container` has the file's layout; this module, what is in it.

mod container;
mod paging;
mod replace;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::{Array, Buffer, SectionError, Sections, Stored, Word};

use self::container::Check;
pub(super) use self::paging::Paging;
pub use self::replace::Replacement;
use super::Index;
use super::suffixes::{Positions, PrefixTable, Symbols};
use crate::engines::{AnchoredEngine, CompactEngine, Counts, Engine, EngineKind, IndexEngine};
use crate::error::{Error, bad_section};
use crate::records::{Alphabet, Options, Records};

const SUMMARY: &str = "summary";
const RECORDS: &str = "records";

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
    /// If writing fails, `path` exists and is no regular file, or the engine cannot be stored.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.engine.sections()?;
        self.save_to(Replacement::new(path)?)
    }

    /// A file has the oldest version that can hold it, so that the most releases read it. The compact
    /// engine's rows are always ragged.
    pub(super) fn save_to(&self, mut file: Replacement) -> Result<(), Error> {
        self.will_read(usize::MAX);
        let sections = self.to_sections()?;
        let is_ragged = sections.iter().any(|(name, _)| name.ends_with(".rows.starts"));
        container::write(&sections, if is_ragged { 2 } else { 1 }, file.file())?;
        Ok(file.commit()?)
    }

    /// Maps a stored index, in time that does not grow with it.
    ///
    /// Only the header and the small sections are checked. Queries on a damaged file give an error
    /// or a wrong answer, and never crash or hang; [`verify`](Self::verify) finds the damage.
    ///
    /// The first thousand queries or more read only the pages that they need; after that, or for any
    /// pass over the text, the system reads ahead.
    ///
    /// As with any mapped file, no process may rewrite or shorten it in place while it is open.
    /// [`save`](Self::save) never does. If you cannot rule that out, use [`preload`](Self::preload).
    ///
    /// # Errors
    /// If the file cannot be read, or is cut short, foreign, newer or found to be damaged.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let paging = Paging::map(&open_regular(path.as_ref())?)?.sparingly();
        let sections = container::read(&paging.bytes(), Check::Small)?;
        let index = Self::from_sections(&sections).map_err(bad_section)?;
        // Whoever looks up a name reads all of them.
        let of_records = sections.iter().filter(|(name, _)| name.starts_with(RECORDS));
        let large = of_records.filter(|(_, bytes)| bytes.len() > 1 << 22);
        large.for_each(|(_, bytes)| paging.read_ahead(bytes, true));
        Ok(Self { paging: Some(paging), ..index })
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
        Self::from_array(&Paging::map(&open_regular(path.as_ref())?)?.bytes(), Check::All).map(drop)
    }

    fn to_sections(&self) -> Result<Sections, Error> {
        let mut sections = self.engine.sections()?;
        let Options { alphabet, keep_case, forward_only } = self.options;
        let summary = [
            self.word_bits as usize,
            ALPHABETS.iter().position(|&known| known == alphabet).expect("all are listed"),
            keep_case.into(),
            forward_only.into(),
            self.counts.totals.runs,
            self.counts.totals.sum,
            self.counts.anchors.unwrap_or(0),
        ];
        Array::from(&summary.map(|value| value as u64)[..]).store(SUMMARY, &mut sections);
        self.records.store(RECORDS, &mut sections);
        let kept = self.symbols.iter().map(Symbols::sections);
        let kept = kept.chain(self.positions.iter().map(Positions::sections));
        for part in kept.chain(self.prefixes.iter().map(PrefixTable::sections)) {
            part.iter().for_each(|(name, bytes)| bytes.store(name, &mut sections));
        }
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

        let records = Records::load(RECORDS, sections)?;
        let (engine, positions, symbols) = match bits {
            32 => load_parts::<u32>(sections, &records)?,
            64 => load_parts::<u64>(sections, &records)?,
            _ => return Err(bad_summary()),
        };
        if !records.fit(engine.text_len(), options.forward_only) {
            return Err(SectionError::new(RECORDS));
        }
        let counts = Counts { totals: IrreducibleTotals { runs, sum }, anchors: Some(anchors) };
        let prefixes =
            symbols.as_ref().map_or(Ok(None), |text| PrefixTable::load(sections, text))?;
        Ok(Self {
            engine,
            word_bits: bits as u32,
            positions,
            symbols,
            prefixes,
            records,
            options,
            counts,
            paging: None,
        })
    }
}

/// An engine, and what was kept beside it.
type Parts = (IndexEngine, Option<Positions>, Option<Symbols>);

fn load_parts<W: Word>(sections: &Sections, records: &Records) -> Result<Parts, SectionError> {
    let compact = EngineKind::Compact.name();
    if sections.get::<Array<u8>>(compact, "ranks.shape").is_ok() {
        let engine = CompactEngine::<W>::load(compact, sections)?;
        let symbols = Symbols::load_packed(sections, records.forward_len(), engine.text_len())?;
        let positions = Positions::load_sampled(sections, &engine)?;
        return Ok((IndexEngine::storable(EngineKind::Compact, engine), positions, symbols));
    }
    let engine = AnchoredEngine::<W>::load(EngineKind::Anchored.name(), sections)?;
    let len = engine.text_len();
    Ok((
        IndexEngine::storable(EngineKind::Anchored, engine),
        Positions::load_plain::<W>(sections, len)?,
        Symbols::load_plain(sections, len)?,
    ))
}

fn open_regular(path: &Path) -> io::Result<File> {
    replace::require_regular(&path.metadata()?)?;
    File::open(path)
}
