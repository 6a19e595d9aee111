//! Scores that ask which documents hold a window.

use std::sync::Mutex;

use suffix_structs::tasks;

use super::group::{Member, Pair};
use super::score::Score;
use super::tally::{Credit, Tally};
use super::worker::locked;
use crate::apps::Forward;
use crate::error::Error;

/// A set of documents is a list of parts. Each has a bit for so many documents, below its own number.
const PART: usize = 16;
/// Marks a credit as the position of a copy, and not a part of a set.
const COPY: u64 = 1 << 47;

/// Where each document starts.
pub(super) fn starts(forward: &Forward<'_>) -> Result<Vec<usize>, Error> {
    let mut starts = vec![0];
    for span in forward.spans() {
        let span = span?;
        starts.resize(starts.len().max(span.document + 1), span.positions.start);
    }
    Ok(starts)
}

/// Lists each row of a group with each document that holds it, in order, given the documents' `starts`.
fn list(starts: &[usize], members: &[Member], holders: &mut Vec<(u32, usize)>) {
    let document = |start| starts.partition_point(|&first| first <= start) - 1;
    holders.clear();
    holders.extend(members.iter().map(|member| (member.row, document(member.start))));
    holders.sort_unstable();
    holders.dedup();
}

/// Finds the documents that hold each window or one near it.
///
/// A document may be met at several blocks, so the credits are sets. Only the first copy of a window
/// gets them, with the positions of the other copies. [`count`] then turns both into numbers.
pub(super) struct Holders<'a> {
    starts: &'a [usize],
    holders: Vec<(u32, usize)>,
    rows: Vec<HeldRow>,
    /// The rows' own sets, and the parts that they have been found near to.
    own: Vec<(u32, u64)>,
    near: Vec<(u32, u64)>,
    /// The length of `near` after it was last united.
    united: usize,
}

#[derive(Clone, Default)]
struct HeldRow {
    first_copy: Option<usize>,
    parts: std::ops::Range<usize>,
    is_paired: bool,
    /// Whether its copies are listed in this group: forward ones, and reverse ones.
    lists_copies: [bool; 2],
}

impl<'a> Holders<'a> {
    pub(super) fn new(starts: &'a [usize]) -> Self {
        let (holders, rows, own, near) = Default::default();
        Self { starts, holders, rows, own, near, united: 0 }
    }
}

impl Score for Holders<'_> {
    fn begin(&mut self, members: &[Member], rows: usize, own: &mut Vec<[u32; 2]>) {
        self.rows.clear();
        self.rows.resize(rows, HeldRow::default());
        for member in members {
            let first = &mut self.rows[member.row as usize].first_copy;
            own.extend(first.map(|_| [member.row; 2]));
            *first = Some(first.map_or(member.start, |first| first.min(member.start)));
        }
        own.sort_unstable();
        own.dedup();
        list(self.starts, members, &mut self.holders);
        let part = |document: usize| ((document / PART) << PART | 1 << (document % PART)) as u64;
        self.own.clear();
        self.own.extend(self.holders.iter().map(|&(row, document)| (row, part(document))));
        unite(&mut self.own);
        for (at, &(row, _)) in self.own.iter().enumerate() {
            let parts = &mut self.rows[row as usize].parts;
            *parts = if parts.end == 0 { at } else { parts.start }..at + 1;
        }
        self.near.clear();
        self.united = 0;
    }

    fn add(&mut self, pairs: &[Pair]) {
        for &Pair { rows: [first, second], counts } in pairs {
            let set =
                |row: u32| self.own[self.rows[row as usize].parts.clone()].iter().map(|it| it.1);
            if first == second {
                self.rows[first as usize].lists_copies = counts;
            } else if set(first).eq(set(second)) {
                continue;
            } else {
                self.near.extend(set(second).map(|part| (first, part)));
                self.near.extend(set(first).map(|part| (second, part)));
            }
            self.rows[first as usize].is_paired = true;
            self.rows[second as usize].is_paired = true;
            if self.near.len() > 2 * self.united + 4096 {
                unite(&mut self.near);
                self.united = self.near.len();
            }
        }
    }

    fn credit(&mut self, members: &[Member], credits: &mut Vec<Credit>) {
        let first_copy = |row: u32| self.rows[row as usize].first_copy.unwrap_or_default();
        self.near.extend(self.own.iter().filter(|(row, _)| self.rows[*row as usize].is_paired));
        unite(&mut self.near);
        credits.extend(self.near.iter().map(|&(row, part)| (first_copy(row), part)));
        for &Member { start, row, is_reverse, is_echo } in members {
            let is_listed = self.rows[row as usize].lists_copies[usize::from(is_reverse)];
            if is_listed && !is_echo && start != first_copy(row) {
                credits.push((first_copy(row), COPY | start as u64));
            }
        }
    }
}

/// Sorts the parts of several sets, and makes one of those that have the same owner and number.
fn unite<T: Ord + Copy>(parts: &mut Vec<(T, u64)>) {
    parts.sort_unstable();
    parts.dedup_by(|next, last| {
        let is_same = next.0 == last.0 && next.1 >> PART == last.1 >> PART && next.1 < COPY;
        last.1 |= if is_same { next.1 } else { 0 };
        is_same
    });
}

/// Credits each window with the number of the other documents, given the `sets` of [`Holders`].
pub(super) fn count(sets: &Tally, counts: Tally) -> Result<Tally, Error> {
    let counts = Mutex::new(counts);
    tasks::try_map(sets.pages(), |page| {
        let (mut entries, mut credits) = (Vec::new(), Vec::new());
        sets.read(page, |credit| entries.push(credit))?;
        unite(&mut entries);
        for own in entries.chunk_by(|first, second| first.0 == second.0) {
            let (parts, copies) = own.split_at(own.partition_point(|it| it.1 < COPY));
            let documents: u64 = parts.iter().map(|it| u64::from((it.1 as u16).count_ones())).sum();
            if documents > 1 {
                let starts = copies.iter().map(|it| (it.1 - COPY) as usize).chain([own[0].0]);
                credits.extend(starts.map(|start| (start, documents - 1)));
            }
        }
        locked(&counts).add(&credits)
    })?;
    Ok(counts.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner()))
}

/// What a document must do for a window to be a marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search::windows) enum Role {
    Present,
    Absent,
    Neither,
}

/// Which windows are markers.
#[derive(Debug)]
pub(in crate::search::windows) struct Wanted {
    /// Each document's.
    pub(in crate::search::windows) roles: Vec<Role>,
    pub(in crate::search::windows) min_present: usize,
}

impl Wanted {
    /// The sum of a marker's credits. A window that is alone gets none, so if its own document is
    /// enough, no window is credited for being present.
    pub(super) fn sum(&self) -> u64 {
        u64::from(self.min_present > 1)
    }
}

/// Credits a window with [`Wanted::sum`] if enough present documents hold it, and with more than that
/// if an absent one has it or one near it.
pub(super) struct Markers<'a> {
    starts: &'a [usize],
    wanted: &'a Wanted,
    holders: Vec<(u32, usize)>,
    rows: Vec<MarkedRow>,
}

#[derive(Clone, Copy, Default)]
struct MarkedRow {
    present: usize,
    is_absent: bool,
    /// For a forward member, and for a reverse one.
    sums: [u64; 2],
}

impl<'a> Markers<'a> {
    pub(super) fn new(starts: &'a [usize], wanted: &'a Wanted) -> Self {
        Self { starts, wanted, holders: Vec::new(), rows: Vec::new() }
    }
}

impl Score for Markers<'_> {
    fn begin(&mut self, members: &[Member], rows: usize, own: &mut Vec<[u32; 2]>) {
        self.rows.clear();
        self.rows.resize(rows, MarkedRow::default());
        list(self.starts, members, &mut self.holders);
        for &(row, document) in &self.holders {
            let (row, role) = (&mut self.rows[row as usize], self.wanted.roles[document]);
            row.present += usize::from(role == Role::Present);
            row.is_absent |= role == Role::Absent;
        }
        // The others have the right sum without a credit.
        let needs_credit = |row: &MarkedRow| {
            row.present >= self.wanted.min_present && row.is_absent == (self.wanted.sum() == 0)
        };
        own.extend(
            (0..).zip(&self.rows).filter(|(_, row)| needs_credit(row)).map(|(at, _)| [at; 2]),
        );
    }

    fn add(&mut self, pairs: &[Pair]) {
        for &Pair { rows: [first, second], counts } in pairs {
            for (row, other) in [(first, second), (second, first)] {
                let gain =
                    if self.rows[other as usize].is_absent { 2 } else { u64::from(row == other) };
                let sums = &mut self.rows[row as usize].sums;
                *sums = [0, 1].map(|strand| sums[strand] | (gain * u64::from(counts[strand])));
            }
        }
    }

    fn credit(&mut self, members: &[Member], credits: &mut Vec<Credit>) {
        for member in members.iter().filter(|member| !member.is_echo) {
            let row = &self.rows[member.row as usize];
            let sum = row.sums[usize::from(member.is_reverse)];
            if sum > 0 && row.present >= self.wanted.min_present {
                credits.push((member.start, sum));
            }
        }
    }
}
