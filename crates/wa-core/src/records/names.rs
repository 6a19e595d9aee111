//! A list of strings in two flat arrays.

use std::sync::Arc;

use once_cell::race::OnceBox;
use succinct_bits::{Array, Buffer, stored};

#[derive(Clone, Debug)]
pub(crate) struct Names {
    bytes: Array<u8>,
    /// Where each name starts, and last where they all end.
    starts: Array<u64>,
    /// `bytes` may lie in a mapped file, which can change after they were checked to be UTF-8. So
    /// a `str` is only ever made of this copy, taken at the first use to keep opening quick. No thread
    /// waits for another to take it, since in a forked process that one may not exist.
    copy: Arc<OnceBox<Vec<u8>>>,
}

impl Names {
    pub(crate) fn new<'a>(names: impl ExactSizeIterator<Item = &'a str> + Clone) -> Self {
        let mut bytes = Buffer::zeroed(names.clone().map(str::len).sum());
        let (mut starts, mut end) = (Buffer::zeroed(names.len() + 1), 0);
        for (name, next) in names.zip(&mut starts[1..]) {
            bytes[end..][..name.len()].copy_from_slice(name.as_bytes());
            end += name.len();
            *next = end as u64;
        }
        Self { bytes: bytes.into(), starts: starts.into(), copy: Arc::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// `None` if there is no such name, or it is damaged.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&str> {
        let &[start, end] = self.starts.window(index)?;
        let bytes = self.copy.get_or_init(|| self.bytes.to_vec().into());
        str::from_utf8(bytes.get(start as usize..end as usize)?).ok()
    }
}

stored!(Names { bytes: "bytes", starts: "starts"; copy });
