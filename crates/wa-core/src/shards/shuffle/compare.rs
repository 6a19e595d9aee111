//! The second round: finding the equal windows among the passages that are left.
//!
//! The passages come in the order of their places, so a window that is in the table already has an
//! earlier copy. Only passages with new windows are kept, so a million copies take the memory of one.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use succinct_bits::steps;

use super::hashes::{Windows, partner};
use super::scratch::{Step, Task, Writer};
use super::sift::Stub;
use super::{Piece, Shuffle, passage};
use crate::error::Error;
use crate::index::Index;

/// After so many comparisons of whole windows, a passage becomes the copy that later windows are compared
/// with. Otherwise a long run would be compared window by window with a short one.
const RESTARTS: usize = 4;

impl Shuffle {
    /// Sends the buckets the passages whose stubs they sent back to a `piece`.
    pub(super) fn send(&self, piece: &Piece, index: &Index, task: Task<'_>) -> Result<(), Error> {
        let (mut out, mut symbols) = (task.writer(Step::Send, self.buckets())?, Vec::new());
        task.each(Step::Sift, self.buckets(), |bucket, stub: Stub| {
            let start = piece.positions.start + stub.start as usize;
            let text =
                index.symbols(start..start + stub.windows as usize + self.windows.len - 1)?;
            symbols.clear();
            symbols.extend(text.map(Option::unwrap_or_default));
            let place = self.starts[piece.shard] + start;
            out.write(bucket, |bytes| passage::write(place, &symbols, self.width, bytes))
        })?;
        out.finish()
    }

    /// Sends each shard the places of its repeated windows in a bucket.
    pub(super) fn search(&self, task: Task<'_>) -> Result<(), Error> {
        // If the table fills up, the rest is only looked up in it, and then has a table of its own.
        let mut out = task.writer(Step::Search, self.starts.len() - 1)?;
        let mut unfinished = Some(0);
        while let Some(from) = unfinished.take() {
            let mut table = Table::new(self.windows);
            task.read(Step::Send, self.pieces().count(), |_, chunk| {
                for (place, bytes) in passage::all_in(chunk, self.width).filter(|it| it.0 >= from) {
                    if unfinished.is_none() && table.is_full(task.memory / 4 * 3) {
                        unfinished = Some(place);
                    }
                    table.passages.push((table.symbols.len(), place));
                    passage::decode(bytes, self.width, &mut table.symbols);
                    if !table.search_last(unfinished.is_none(), !self.keep_first) {
                        self.report_last(&mut table, &mut out)?;
                    }
                }
                Ok(())
            })?;
            while !table.passages.is_empty() {
                self.report_last(&mut table, &mut out)?;
            }
        }
        out.finish()
    }

    /// Takes the last passage out of `table`, and sends its shard the places of its repeated windows.
    fn report_last(&self, table: &mut Table, out: &mut Writer<'_>) -> Result<(), Error> {
        let Some((start, mut place)) = table.passages.pop() else { return Ok(()) };
        let shard = self.starts.partition_point(|&first| first as u64 <= place) - 1;
        for run in table.states[start..].chunk_by(State::eq) {
            let end = place + run.len() as u64;
            if run[0] == State::Repeated {
                out.push(shard, [place, end])?;
            }
            place = end;
        }
        table.symbols.truncate(start);
        table.states.truncate(start);
        Ok(())
    }
}

/// What starts at a symbol of the table.
#[derive(Clone, Copy, PartialEq)]
enum State {
    /// No window: the passage ends too soon.
    Tail,
    Single,
    Repeated,
}

/// A window of the table that equals the one at hand.
#[derive(Clone, Copy)]
enum Twin {
    Forward(usize),
    Reverse(usize),
}

/// Passages one after another, and a way from each different window to one of its copies in them.
struct Table {
    windows: Windows,
    symbols: Vec<u32>,
    states: Vec<State>,
    /// Where each starts in `symbols`, and its place.
    passages: Vec<(usize, u64)>,
    /// By the window's hash, or if another window has that, by the next free number.
    starts: HashMap<u32, usize>,
    hashes: Vec<u64>,
}

impl Table {
    fn new(windows: Windows) -> Self {
        let (symbols, states, passages, starts, hashes) = Default::default();
        Self { windows, symbols, states, passages, starts, hashes }
    }

    /// The map counts as it will be while it next grows.
    fn is_full(&self, memory: usize) -> bool {
        let bytes = 5 * self.symbols.len() + 16 * self.passages.len() + 60 * self.starts.len();
        bytes > memory || self.starts.len() > 1 << 28
    }

    /// Marks the windows of the passage just appended that have an earlier copy, and with `marks_both` that
    /// copy too. If it `may_add` them, it tells whether the map now leads to any of its windows.
    fn search_last(&mut self, may_add: bool, marks_both: bool) -> bool {
        let first = self.states.len();
        self.states.resize(self.symbols.len(), State::Tail);
        self.windows.hash(&self.symbols[first..], &mut self.hashes);

        let (mut twin, mut restarts, mut is_added) = (None, 0, false);
        for start in first..first + self.hashes.len() {
            twin = twin.and_then(|last| self.next_twin(last, start)).or_else(|| {
                let replaces = may_add && restarts >= RESTARTS;
                let twin =
                    self.look_up(self.hashes[start - first] as u32, start, may_add, replaces);
                restarts += usize::from(twin.is_some());
                is_added |= may_add && (twin.is_none() || replaces);
                twin
            });
            self.states[start] = if twin.is_some() { State::Repeated } else { State::Single };
            if let Some(Twin::Forward(earlier) | Twin::Reverse(earlier)) =
                twin.filter(|_| marks_both)
            {
                self.states[earlier] = State::Repeated;
            }
        }
        is_added
    }

    /// The twin of the window at `start`, if it lies next to the `last` window's. That takes one symbol.
    #[inline]
    fn next_twin(&self, last: Twin, start: usize) -> Option<Twin> {
        steps::add(1);
        let end = self.windows.len - 1;
        let (twin, at, symbol) = match last {
            Twin::Forward(at) => (Twin::Forward(at + 1), at + 1, self.symbols[at + 1 + end]),
            Twin::Reverse(at) => {
                let at = at.checked_sub(1)?;
                (Twin::Reverse(at), at, partner(self.symbols[at]))
            }
        };
        (self.states[at] != State::Tail && symbol == self.symbols[start + end]).then_some(twin)
    }

    /// The twin of the window at `start` that the map leads to. The window is added if there is none and
    /// it `may_add`, and takes its twin's entry if it `replaces`.
    fn look_up(
        &mut self,
        mut key: u32,
        start: usize,
        may_add: bool,
        replaces: bool,
    ) -> Option<Twin> {
        let window = |start: usize| &self.symbols[start..][..self.windows.len];
        loop {
            let entry = match self.starts.entry(key) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    if may_add {
                        entry.insert(start);
                    }
                    return None;
                }
            };
            steps::add(self.windows.len);
            let opposite = window(*entry).iter().rev().copied().map(partner);
            let twin = if window(*entry) == window(start) {
                Twin::Forward(*entry)
            } else if self.windows.both_strands && opposite.eq(window(start).iter().copied()) {
                Twin::Reverse(*entry)
            } else {
                key = key.wrapping_add(1);
                continue;
            };
            if replaces {
                *entry = start;
            }
            return Some(twin);
        }
    }
}
