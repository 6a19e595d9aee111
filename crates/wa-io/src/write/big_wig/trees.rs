//! bigWig's two search trees: of names, and of blocks by position.

use std::ops::Range;

use super::{BLOCK_ITEMS, packed};

/// The most entries in a node.
const FAN_OUT: usize = 256;

/// Positions of one record.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub(super) record: u32,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// A block: the positions that it covers, and its place in the file.
pub(super) struct Extent {
    pub(super) span: Span,
    pub(super) offset: u64,
    pub(super) len: u64,
}

/// The B+ tree from each record's name to its number and length, to be written at `offset`.
pub(super) fn name_tree(records: &[(&str, usize)], offset: u64) -> Vec<u8> {
    let mut by_name = Vec::from_iter(0..records.len());
    by_name.sort_unstable_by_key(|&record| records[record].0);
    let key_len = records.iter().map(|(name, _)| name.len()).max().unwrap_or(0).max(1);
    let fan_out = records.len().clamp(1, FAN_OUT);
    let header =
        packed![0x78ca_8c91u32, fan_out as u32, key_len as u32, 8u32, records.len() as u64, 0u64];
    let key = |items: Range<usize>| {
        let mut key = records[by_name[items.start]].0.as_bytes().to_vec();
        key.resize(key_len, 0);
        key
    };
    let value = |item: usize| packed![by_name[item] as u32, records[by_name[item]].1 as u32];
    tree(header, offset, records.len(), key, value)
}

/// The R-tree over `blocks`, which are in order, to be written at `offset`.
pub(super) fn block_tree(blocks: &[Extent], offset: u64) -> Vec<u8> {
    let key = |items: Range<usize>| {
        let span = |block: Option<&Extent>| block.map_or(Span::default(), |block| block.span);
        let (first, last) = (span(blocks[items.clone()].first()), span(blocks[items].last()));
        packed![first.record, first.start, last.record, last.end]
    };
    let mut header = packed![0x2468_ace0u32, FAN_OUT as u32, blocks.len() as u64];
    header.extend(key(0..blocks.len()));
    header.extend(packed![offset, BLOCK_ITEMS as u32, 0u32]);
    tree(header, offset, blocks.len(), key, |item| packed![blocks[item].offset, blocks[item].len])
}

/// Appends to `bytes` the nodes over `len` items, from the root down.
///
/// An entry is the `key` of the items beneath it, and then their node's offset or, in a leaf, its
/// item's `value`. All keys are of one size, and so are all values.
fn tree(
    mut bytes: Vec<u8>,
    offset: u64,
    len: usize,
    key: impl Fn(Range<usize>) -> Vec<u8>,
    value: impl Fn(usize) -> Vec<u8>,
) -> Vec<u8> {
    const NODE_HEADER: usize = 4;
    if len == 0 {
        bytes.extend(packed![1u16, 0u16]);
        return bytes;
    }
    let entry_len = |reach| key(0..1).len() + if reach == 1 { value(0).len() } else { 8 };
    // How many items lie beneath an entry of this level.
    let mut reach = FAN_OUT.pow((len - 1).checked_ilog(FAN_OUT).unwrap_or(0));
    while reach > 0 {
        let entries = len.div_ceil(reach);
        let below =
            bytes.len() + entries.div_ceil(FAN_OUT) * NODE_HEADER + entries * entry_len(reach);
        let child_len = NODE_HEADER + FAN_OUT * entry_len(reach / FAN_OUT);
        for entry in 0..entries {
            if entry % FAN_OUT == 0 {
                bytes.extend(packed![u16::from(reach == 1), FAN_OUT.min(entries - entry) as u16]);
            }
            bytes.extend(key(entry * reach..len.min((entry + 1) * reach)));
            bytes.extend(match reach {
                1 => value(entry),
                _ => packed![offset + (below + entry * child_len) as u64],
            });
        }
        reach /= FAN_OUT;
    }
    bytes
}
