//! Mapping an index, and telling the system how much of it to read at a time.
//!
//! For a page that is not cached, the system reads up to megabytes around it. That is right for a
//! track or a million regions, but a hundred regions would read most of the file. So a mapped index
//! starts with single pages, and counts what it is asked. Once the waits may add up to the time for
//! reading the whole file, it lets the system read ahead.

use std::fs::File;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use memmap2::Mmap;
use succinct_bits::Array;

/// About so many bytes stream in while the few pages of one lookup are awaited.
const BYTES_A_LOOKUP: usize = 1 << 20;
const FEWEST_LOOKUPS: usize = 1000;

/// A mapped file.
#[derive(Clone)]
pub(in crate::index) struct Paging(Arc<(Mmap, AtomicUsize)>);

impl Paging {
    /// Maps `file`, with the system's usual reading ahead.
    pub(super) fn map(file: &File) -> io::Result<Self> {
        // SAFETY: mapping cannot be done without trusting that the file is not changed in place, which
        // `Index::open` asks of its caller and this crate never does. The bytes are read only as
        // integers, and every index taken from them is bounds-checked.
        Ok(Self(Arc::new((unsafe { Mmap::map(file)? }, AtomicUsize::new(0)))))
    }

    pub(super) fn bytes(&self) -> Array<u8> {
        Array::from_owner(self.clone())
    }

    /// Reads single pages, for a number of lookups.
    pub(super) fn sparingly(self) -> Self {
        let (map, lookups_left) = &*self.0;
        lookups_left.store((map.len() / BYTES_A_LOOKUP).max(FEWEST_LOOKUPS), Relaxed);
        self.read_ahead(map, false);
        self
    }

    /// Is told of `lookups` before they are made.
    #[inline(always)]
    pub(in crate::index) fn will_read(&self, lookups: usize) {
        if self.0.1.load(Relaxed) > 0 {
            self.spend(lookups);
        }
    }

    #[cold]
    fn spend(&self, lookups: usize) {
        let (map, left) = &*self.0;
        let before = left.update(Relaxed, Relaxed, |left| left.saturating_sub(lookups));
        if (1..=lookups).contains(&before) {
            self.read_ahead(map, true);
        }
    }

    /// Turns reading ahead on or off for a `part` of the file. It is a hint, which may be refused.
    pub(super) fn read_ahead(&self, part: &[u8], is_wanted: bool) {
        #[cfg(unix)]
        {
            let (map, _) = &*self.0;
            let advice = if is_wanted { memmap2::Advice::Normal } else { memmap2::Advice::Random };
            let _ =
                map.advise_range(advice, part.as_ptr().addr() - map.as_ptr().addr(), part.len());
        }
        let _ = (part, is_wanted);
    }
}

impl AsRef<[u8]> for Paging {
    fn as_ref(&self) -> &[u8] {
        &self.0.0
    }
}
