//! Read-only arrays, owned or mapped.

use std::fmt;
use std::ops::{Deref, Index, Range};
use std::panic::RefUnwindSafe;
use std::ptr::NonNull;
use std::slice::{self, SliceIndex};
use std::sync::Arc;

use bytemuck::Pod;

use crate::steps;

type Owner = Arc<dyn Send + Sync + RefUnwindSafe>;

/// A read-only array whose memory is its own or a part of something larger, such as a mapped file.
///
/// Either way a read costs what it costs on a slice, so one query code serves both. A clone
/// shares the memory.
///
/// ```
/// use succinct_bits::Array;
///
/// let bytes = Array::from(&[7u32, 8, 9][..]).cast::<u8>().unwrap();
/// let tail = bytes.slice(4..12).unwrap().cast::<u32>().unwrap();
/// assert_eq!((tail.at(1), tail.at(2)), (Some(9), None));
/// ```
pub struct Array<T> {
    start: NonNull<T>,
    len: usize,
    owner: Owner,
}

// SAFETY: the items are only ever read, and the owner is `Send + Sync`.
unsafe impl<T: Sync> Send for Array<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Sync> Sync for Array<T> {}

impl Array<u8> {
    /// Views the bytes of `owner`, and keeps it alive.
    pub fn from_owner(owner: impl AsRef<[u8]> + Send + Sync + RefUnwindSafe + 'static) -> Self {
        let owner = Arc::new(owner);
        let bytes = (*owner).as_ref();
        // SAFETY: the bytes are borrowed from `owner`, which in its `Arc` never moves and is
        // never borrowed mutably before it is dropped, so the borrow lasts as long as it does.
        unsafe { Self::from_raw(NonNull::from(bytes).cast(), bytes.len(), owner.clone()) }
    }
}

impl<T: Pod> Array<T> {
    /// # Safety
    /// `len` aligned items at `start` must stay valid and unchanged while `owner` lives.
    pub(crate) unsafe fn from_raw(start: NonNull<T>, len: usize, owner: Owner) -> Self {
        Self { start, len, owner }
    }

    /// The item at `index`, if there is one.
    #[inline(always)]
    pub fn at(&self, index: usize) -> Option<T> {
        steps::add(1);
        self.get(index).copied()
    }

    /// The `N` items from `start` on, if there are that many.
    #[inline(always)]
    pub fn window<const N: usize>(&self, start: usize) -> Option<&[T; N]> {
        steps::add(1);
        self.get(start..start.wrapping_add(N))?.first_chunk()
    }

    /// Starts loading the item at `index`, which may be out of bounds.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        prefetch(self.as_ptr().wrapping_add(index));
    }

    /// A part that shares this array's memory, if `range` is within bounds.
    pub fn slice(&self, range: Range<usize>) -> Option<Self> {
        self.view(|items| items.get(range))
    }

    /// The same memory as items of another type, if its size and alignment allow.
    pub fn cast<U: Pod>(&self) -> Option<Array<U>> {
        self.view(|items| bytemuck::try_cast_slice(items).ok())
    }

    fn view<U: Pod>(&self, part: impl FnOnce(&[T]) -> Option<&[U]>) -> Option<Array<U>> {
        let part = part(self)?;
        // SAFETY: `part` is borrowed from these items, so it lasts as long as their owner.
        Some(unsafe { Array::from_raw(NonNull::from(part).cast(), part.len(), self.owner.clone()) })
    }
}

impl<T> Clone for Array<T> {
    fn clone(&self) -> Self {
        Self { start: self.start, len: self.len, owner: self.owner.clone() }
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: this is the contract of `from_raw`, and `self` holds the owner.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T, I: SliceIndex<[T]>> Index<I> for Array<T> {
    type Output = I::Output;

    #[inline(always)]
    fn index(&self, index: I) -> &I::Output {
        steps::add(1);
        &(**self)[index]
    }
}

impl<T> fmt::Debug for Array<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Array").field("len", &self.len).finish_non_exhaustive()
    }
}

/// Starts loading the item at `address`, of up to 64 bytes, into the cache. Any address is harmless.
///
/// It acts on x86-64 and does nothing elsewhere.
#[inline(always)]
#[allow(clippy::not_unsafe_ptr_arg_deref, reason = "the address is not dereferenced")]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address, and every x86-64 has SSE.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
        // An item of such a size may lie across two cache lines.
        if !size_of::<T>().is_power_of_two() {
            _mm_prefetch::<_MM_HINT_T0>(address.wrapping_add(1).wrapping_byte_sub(1).cast());
        }
    }
    let _ = address;
}
