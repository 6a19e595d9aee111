//! What strings from outside share with all shards.

use std::cmp::Reverse;
use std::ops::Range;

use suffix_structs::Symbol;

use super::{Shards, Substring};
use crate::error::Error;
use crate::index::Index;

/// A part of a string that occurs in some shards, and lies in no longer part that does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SharedPart {
    /// The part of the string.
    pub range: Range<usize>,
    /// How often it occurs in all of them.
    pub count: usize,
    /// One occurrence, in the first shard that has any. Which one may differ between engines.
    pub occurrence: Substring,
}

/// How much of a string the text holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Overlap {
    /// The symbols that lie in a match.
    pub covered: usize,
    /// The length of the longest match, or 0.
    pub longest: usize,
    /// A document that holds the first match of that length.
    pub document: Option<usize>,
}

impl SharedPart {
    /// Turns one string's `parts` in several shards into those in all of them together, from left to right.
    ///
    /// A part that no other contains is maximal in each shard that holds it, so its counts add up.
    pub fn merge(parts: &mut Vec<Self>) {
        parts
            .sort_by_key(|part| (part.range.start, Reverse(part.range.end), part.occurrence.shard));
        parts.dedup_by(|next, last| {
            if next.range == last.range {
                last.count = last.count.saturating_add(next.count);
            }
            next.range.end <= last.range.end
        });
    }

    /// What [`Index::par_maximal_matches`] gives for one index of all `shards`, with the counts.
    /// It takes one such call for each shard.
    ///
    /// ```
    /// use wa_core::{Index, Overlap, SharedPart, Shards};
    ///
    /// let shards = Shards::from(Index::new(b"mississippi")?);
    /// let parts = &SharedPart::find(&shards, &["kiss a sip"], 3)?[0];
    /// assert_eq!((parts[0].range.clone(), parts[0].count), (1..4, 2));
    /// assert_eq!(Overlap::of(&shards, parts)?.covered, 6);
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for that.
    pub fn find<T: Symbol>(
        shards: &Shards,
        strings: &[impl AsRef<[T]> + Sync],
        min_len: usize,
    ) -> Result<Vec<Vec<Self>>, Error> {
        let mut all = vec![Vec::new(); strings.len()];
        for shard in 0..shards.indexes().len() {
            shards.in_shard(shard, |index| {
                let found = index.par_maximal_matches(strings, min_len)?;
                let ranges = Vec::from_iter(found.iter().flatten().map(|it| it.text_range()));
                let counts = index.answers(Index::par_counts, &ranges)?;
                let mut counted = ranges.into_iter().zip(counts);
                for (parts, own) in all.iter_mut().zip(found) {
                    parts.extend(own.into_iter().zip(&mut counted).map(|(it, (range, count))| {
                        Self { range: it.range, count, occurrence: Substring { shard, range } }
                    }));
                    Self::merge(parts);
                }
                Ok(())
            })?;
        }
        Ok(all)
    }
}

impl Overlap {
    /// Sums up the `parts` of one string.
    ///
    /// # Errors
    /// If the longest does not lie in a record, which means that its shard is damaged.
    ///
    /// # Panics
    /// If its shard is none of these.
    pub fn of(shards: &Shards, parts: &[SharedPart]) -> Result<Self, Error> {
        let Some(longest) = parts.iter().min_by_key(|part| Reverse(part.range.len())) else {
            return Ok(Self::default());
        };
        let (mut covered, mut done) = (0, 0);
        for SharedPart { range, .. } in parts {
            covered += (range.start.max(done)..range.end).len();
            done = range.end;
        }
        let Substring { shard, range } = &longest.occurrence;
        let document = Some(shards.document_at(*shard, range.start)?);
        Ok(Self { covered, longest: range.len(), document })
    }
}
