//! A damaged index gives answers or errors, never a panic, a hang or a bad memory access.
//!
//! Random bytes would stop at the checksums. So the input is a list of edits to a sound file's
//! sections, after which the file is laid out again with true checksums, and last edits to that.

#![no_main]

use std::hint::black_box;
use std::ops::Range;
use std::sync::LazyLock;

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use wa_core::{Alphabet, Builder, Collection, EngineKind, Error, Index, Locus};
use xxhash_rust::xxh3::xxh3_64;

const HEADER: usize = 32;
const NAME: usize = 72;
const ENTRY: usize = NAME + 24;

/// Each section's padded name, and its bytes.
type Sections = Vec<(Vec<u8>, Vec<u8>)>;

#[derive(Arbitrary, Debug)]
struct Case {
    sound_file: u8,
    edits: Vec<(u8, Edit)>,
    file_edit: Option<Edit>,
    queries: [(u16, u16); 4],
    application: u8,
}

#[derive(Arbitrary, Debug)]
enum Edit {
    Byte { at: u32, value: u8 },
    Word { at: u32, value: u32 },
    WideWord { at: u32, value: u64 },
    Fill { value: u8 },
    Resize { len: u16 },
}

static SOUND: LazyLock<Vec<Sections>> = LazyLock::new(|| {
    // Long repeats of many lengths, and over 4096 ranks, reach every part of the engine.
    let steps = (250..275).flat_map(|len| [vec![b'A'; len], b"CG".to_vec()].concat());
    let mut genomes = Collection::new();
    genomes.start_document("first");
    genomes.push("steps", &steps.collect::<Vec<_>>());
    genomes.push("empty", b"");
    genomes.start_document("second");
    genomes.push("gaps", b"ACNNGTNACGTAAAA");
    let mut tokens = Collection::new();
    tokens.push_tokens("tokens", &Vec::from_iter((0..900u32).map(|at| at % 300 * 70_000)));
    let dna = Builder::new().alphabet(Alphabet::Dna);
    let indexes = [
        dna.build(genomes.clone()),
        dna.wide(true).forward_only(true).build(genomes),
        Builder::new().build(tokens),
        Index::new(b"mississippi"),
    ];
    let both_engines = |index: Index| [index.rebuild(EngineKind::Compact).unwrap(), index];
    indexes.map(Result::unwrap).map(both_engines).as_flattened().iter().map(sections_of).collect()
});

libfuzzer_sys::fuzz_target!(|case: Case| {
    let mut sections = SOUND[usize::from(case.sound_file) % SOUND.len()].clone();
    for (section, edit) in &case.edits {
        let section = usize::from(*section) % sections.len();
        edit.apply(&mut sections[section].1);
    }
    let mut file = lay_out(&sections);
    case.file_edit.iter().for_each(|edit| edit.apply(&mut file));
    let Ok(index) = Index::from_bytes(&file) else {
        assert!(!case.edits.is_empty() || case.file_edit.is_some(), "a sound file must open");
        return;
    };
    let len = index.text_len();
    let ranges = case.queries.map(|(start, span)| {
        let start = usize::from(start) % (len + 1);
        start..len.min(start + usize::from(span % 600))
    });
    black_box(index.stats());
    let _ = index.intervals(&ranges, &mut [const { 0..0 }; 4]);
    let _ = index.loci(&ranges, &mut vec![Locus::default(); 4]);
    let _ = index.counts(&ranges, &mut [0; 4]);
    let _ = apply(&index, case.application, ranges[0].clone());
    for range in ranges {
        let _ = index.has_separator(range.clone());
        let _ = (index.count(range.clone()), index.symbols(range.clone()).map(Iterator::last));
        let _ = locate(&index, range);
    }
});

fn locate(index: &Index, range: Range<usize>) -> Result<(), Error> {
    let records = index.records();
    black_box((index.interval(range.clone())?, records.opposite(range.clone())));
    for position in index.positions(index.locus(range.clone())?.ranks)?.take(8) {
        let hit = records.place(position, range.len())?;
        let document = records.document_of(hit.record);
        black_box((
            records.name(hit.record),
            document.map(|document| records.document_name(document)),
        ));
        records.range(hit.record, hit.range)?;
    }
    Ok(())
}

/// Runs one of the applications. Those that read the whole text are slow, and so are rare.
fn apply(index: &Index, application: u8, range: Range<usize>) -> Result<(), Error> {
    let ranks = || index.interval(range.clone());
    let count = match application {
        1 => index.window_count_track(range.len())?.count(),
        2 => index.shortest_unique_track().within(range)?.count(),
        3 => index.maximal_repeats(range.len(), 2)?.len(),
        4 => index.suffix_tree()?.locus(range)?.preorder().count(),
        5..8 => index.documents()?.holding(ranks()?)?.count(),
        8..12 => index.document(0)?.positions(ranks()?)?.count(),
        12..16 => index.leftmost()?.occurrence(range)?.record,
        16..64 => index.shared_context(range)?.len(),
        _ => index.find(&vec![b'A'; range.len()])?.map_or(0, |locus| locus.depth),
    };
    black_box(count);
    Ok(())
}

impl Edit {
    fn apply(&self, bytes: &mut Vec<u8>) {
        let mut put = |at: u32, value: &[u8]| {
            if let Some(word) = (at as usize).checked_rem(bytes.len() / value.len()) {
                bytes[word * value.len()..][..value.len()].copy_from_slice(value);
            }
        };
        match *self {
            Self::Byte { at, value } => put(at, &[value]),
            Self::Word { at, value } => put(at, &value.to_le_bytes()),
            Self::WideWord { at, value } => put(at, &value.to_le_bytes()),
            Self::Fill { value } => bytes.fill(value),
            Self::Resize { len } => bytes.resize(len.into(), 0),
        }
    }
}

fn sections_of(index: &Index) -> Sections {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    index.save(&path).unwrap();
    let file = std::fs::read(path).unwrap();
    let number = |bytes: &[u8]| u32::from_le_bytes(*bytes.first_chunk().unwrap()) as usize;
    let entries = file[HEADER..].chunks(ENTRY).take(number(&file[12..]));
    let bytes_of =
        |entry: &[u8]| file[number(&entry[NAME..])..][..number(&entry[NAME + 8..])].to_vec();
    entries.map(|entry| (entry[..NAME].to_vec(), bytes_of(entry))).collect()
}

fn lay_out(sections: &Sections) -> Vec<u8> {
    let mut file = vec![0; HEADER + ENTRY * sections.len()];
    let mut table = Vec::new();
    for (name, bytes) in sections {
        file.resize(file.len().next_multiple_of(64), 0);
        table.extend(name);
        table.extend(
            [file.len() as u64, bytes.len() as u64, xxh3_64(bytes)].map(u64::to_le_bytes).concat(),
        );
        file.extend(bytes);
    }
    let counts = [2, sections.len() as u32].map(u32::to_le_bytes).concat();
    let header = [&Index::MAGIC[..], &counts, &(file.len() as u64).to_le_bytes()].concat();
    let checksum = xxh3_64(&[&header[..], &table].concat()).to_le_bytes();
    let start = [&header[..], &checksum, &table].concat();
    file[..start.len()].copy_from_slice(&start);
    file
}
