//! Knowing inputs again by the text that their shards hold, wherever they were read from.
//!
//! A path tells nothing: one path leads to many files in turn, and many paths to one file. The shards
//! themselves are compared, so it does not matter how an input was compressed or where it was cut.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use suffix_structs::tasks;
use xxhash_rust::xxh3::Xxh3;

use super::{Shard, Shards};
use crate::error::Error;
use crate::index::Index;
use crate::records::Alphabet;

/// The symbols of an input that are read to see whether it may be another one.
const GLANCE: usize = 256;

/// Refuses an input of the shards from `first_new` on that an earlier shard has already. Of the earlier
/// inputs, it reads to the end only those that begin as a new one does.
pub(super) fn check_none_repeated(all: &Shards, first_new: usize) -> Result<(), Error> {
    let mut inputs = Input::all(all);
    for limit in [GLANCE, usize::MAX] {
        let digests = tasks::try_map(&inputs, |input| input.digest(all, limit))?;
        let digests = inputs.iter_mut().zip(digests);
        digests.for_each(|(input, digest)| input.digest = digest);
        let [earlier, new] = [false, true].map(|is_new| {
            let side = inputs.iter().filter(|input| (input.shard >= first_new) == is_new);
            HashSet::<_>::from_iter(side.filter_map(|input| input.digest))
        });
        inputs.retain(|it| it.digest.is_some_and(|it| earlier.contains(&it) && new.contains(&it)));
    }
    inputs.sort_by_key(|input| input.digest);
    for alike in inputs.chunk_by(|a, b| a.digest == b.digest) {
        let (earlier, new) = alike.split_at(alike.partition_point(|it| it.shard < first_new));
        let earlier = HashMap::<_, _>::from_iter(earlier.iter().map(|it| (it.names(all), it.path)));
        for input in new {
            if let Some(&earlier) = earlier.get(&input.names(all)) {
                return Err(Error::KnownInput { name: shown(input.path), earlier: shown(earlier) });
            }
        }
    }
    Ok(())
}

/// Refuses to put `new` in the place of the `earlier` shards of `folder`, unless it has the text of each
/// of their records, as often as they do. A shard that is in both lists is not read.
pub(super) fn check_none_lost(folder: &Path, earlier: &[Shard], new: &Shards) -> Result<(), Error> {
    let mut unmatched = HashMap::<_, Vec<&Index>>::new();
    for (shard, index) in new.shards().iter().zip(new.indexes()) {
        unmatched.entry(shard.file_name()).or_default().push(index);
    }
    let mut stays = |it: &Shard| unmatched.get_mut(&it.file_name()).and_then(Vec::pop).is_some();
    let leaving = Vec::from_iter((0..earlier.len()).filter(|&shard| !stays(&earlier[shard])));

    let mut spare = HashMap::<u128, usize>::new();
    let mut read_as = None;
    for shard in leaving {
        let lost = |record| Error::LostInput { name: input_at(&earlier[..=shard], record) };
        let index = earlier[shard].open(folder).map_err(|_| lost(0))?;
        if !super::has_symbols(&index) {
            continue;
        }
        // The same input may be read with other options than before.
        let alphabets = [index.options().alphabet, new.options().alphabet];
        if read_as.replace(alphabets).is_none() {
            let arriving = unmatched.values().flatten();
            let digests = tasks::try_concat(arriving, |index| record_digests(index, alphabets))?;
            digests.into_iter().flatten().for_each(|it| *spare.entry(it).or_default() += 1);
        }
        let digests = record_digests(&index, alphabets).map_err(|_| lost(0))?;
        for (record, digest) in digests.into_iter().enumerate() {
            let Some(digest) = digest else { continue };
            let copies = spare.get_mut(&digest).filter(|copies| **copies > 0);
            *copies.ok_or_else(|| lost(record))? -= 1;
        }
    }
    Ok(())
}

/// The records that came from one file.
struct Input<'a> {
    path: &'a str,
    /// The one that it begins in.
    shard: usize,
    records: Range<usize>,
    digest: Option<u128>,
}

impl<'a> Input<'a> {
    fn all(shards: &'a Shards) -> Vec<Self> {
        let starts = shards.record_starts();
        let (mut all, mut end) = (Vec::new(), starts[starts.len() - 1]);
        for (shard, described) in shards.shards().iter().enumerate().rev() {
            for input in described.inputs().iter().rev() {
                let start = starts[shard].saturating_add(input.first_record).min(end);
                all.push(Self { path: &input.name, shard, records: start..end, digest: None });
                end = start;
            }
        }
        all.reverse();
        all
    }

    /// Of its first `limit` symbols. There is none if it has no symbols, or its text was not kept.
    fn digest(&self, shards: &Shards, limit: usize) -> Result<Option<u128>, Error> {
        let (mut hasher, mut left) = (Xxh3::new(), limit);
        hasher.update(&self.records.len().to_le_bytes());
        for record in self.records.clone() {
            let (shard, record) = shards.record(record)?;
            match shards.in_shard(shard, |it| hash_record(it, record, left, &[], &mut hasher)) {
                Err(Error::NoText) => return Ok(None),
                read => left -= read?,
            }
            if left == 0 {
                break;
            }
        }
        Ok((left < limit).then(|| hasher.digest128()))
    }

    /// Its records' names, but for one that only repeats what the input was called.
    fn names<'b>(&self, shards: &'b Shards) -> Vec<&'b str> {
        let name = |record| {
            let (shard, record) = shards.record(record).ok()?;
            shards.indexes()[shard].records().name(record)
        };
        let mut names = Vec::from_iter(self.records.clone().filter_map(name));
        let own = Path::new(if self.path == "-" { "stdin" } else { self.path });
        names.pop_if(|name| self.records.len() == 1 && own.ends_with(name));
        names
    }
}

/// For each record that has symbols, a digest of what all `alphabets` see in them.
fn record_digests(index: &Index, alphabets: [Alphabet; 2]) -> Result<Vec<Option<u128>>, Error> {
    let digest = |record| {
        let mut hasher = Xxh3::new();
        let read = hash_record(index, record, usize::MAX, &alphabets, &mut hasher)?;
        Ok((read > 0).then(|| hasher.digest128()))
    };
    (0..index.records().len()).map(digest).collect()
}

/// Hashes the length of `record` and up to `limit` of its symbols, as read by each of `alphabets` in
/// turn. Returns how many that were.
fn hash_record(
    index: &Index,
    record: usize,
    limit: usize,
    alphabets: &[Alphabet],
    hasher: &mut Xxh3,
) -> Result<usize, Error> {
    let len = index.records().record_len(record).ok_or_else(Error::inconsistent)?;
    hasher.update(&len.to_le_bytes());
    let read = |symbol: u32| {
        let Ok(byte) = u8::try_from(symbol) else { return Some(symbol) };
        alphabets.iter().try_fold(byte, |byte, alphabet| alphabet.read(byte, false)).map(u32::from)
    };
    let symbols = index.symbols(index.records().range(record, 0..len.min(limit))?)?;
    let mut symbols = symbols.map(|symbol| symbol.and_then(read).unwrap_or(0));
    while symbols.len() > 0 {
        hasher.update(bytemuck::cast_slice(&Vec::from_iter(symbols.by_ref().take(1 << 12))));
    }
    Ok(len.min(limit))
}

/// What to call the input that holds `record` of the last of `shards`.
fn input_at(shards: &[Shard], record: usize) -> String {
    let (last, before) = shards.split_last().expect("the record has a shard");
    let begun = last.inputs().iter().filter(|input| input.first_record <= record);
    let input = before.iter().flat_map(Shard::inputs).chain(begun).next_back();
    input.map_or_else(|| format!("the shard {}", last.file_name()), |input| shown(&input.name))
}

fn shown(path: &str) -> String {
    if path == "-" { "standard input" } else { path }.into()
}
