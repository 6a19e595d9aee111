//! Aligned, writable memory.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};
use std::ptr::NonNull;
use std::slice::{self, SliceIndex};
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::{Array, steps};

const LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// A fixed-length array under construction, which becomes an [`Array`] without a copy.
///
/// It starts on a cache line. From 2 MiB on it starts on a huge page and, on Linux, asks for
/// huge pages, which spare a random access most of its page walk.
///
/// ```
/// use succinct_bits::{Array, Buffer};
///
/// let mut squares = Buffer::<u32>::zeroed(4);
/// squares[3] = 9;
/// assert_eq!(*Array::from(squares), [0, 0, 0, 9]);
/// ```
pub struct Buffer<T> {
    start: NonNull<T>,
    len: usize,
    memory: Memory,
    items: PhantomData<T>,
}

/// Keeps the bytes alive. Moving it does not move them.
#[expect(dead_code, reason = "mostly held only to be dropped")]
enum Memory {
    Heap(Vec<u8>),
    Pages(MmapMut),
}

// SAFETY: a buffer owns its items alone, as a `Vec` does.
unsafe impl<T: Send> Send for Buffer<T> {}
// SAFETY: a shared buffer hands out only shared references.
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl<T: Pod> Buffer<T> {
    /// Allocates `len` zeroed items. Running out of memory is fatal, as it is for `Vec`.
    pub fn zeroed(len: usize) -> Self {
        const { assert!(align_of::<T>() <= LINE) };
        let padded = |align: usize| {
            len.checked_mul(size_of::<T>())
                .and_then(|bytes| bytes.checked_add(align))
                .expect("capacity overflow")
        };
        let pages = (padded(0) >= HUGE_PAGE).then(|| MmapMut::map_anon(padded(2 * HUGE_PAGE)));
        let (base, align, memory) = if let Some(Ok(mut pages)) = pages {
            // Without huge pages the memory is slower but as good.
            #[cfg(target_os = "linux")]
            let _ = pages.advise(memmap2::Advice::HugePage);
            (pages.as_mut_ptr(), HUGE_PAGE, Memory::Pages(pages))
        } else {
            let mut heap = vec![0; padded(LINE)];
            (heap.as_mut_ptr(), LINE, Memory::Heap(heap))
        };
        let start = base.wrapping_add(base.addr().wrapping_neg() % align).cast();
        let start = NonNull::new(start).expect("an allocation is not null");
        Self { start, len, memory, items: PhantomData }
    }

    /// Allocates `len` copies of `value`.
    pub fn filled(len: usize, value: T) -> Self {
        Self::from_fn(len, |_| value)
    }

    /// Allocates `len` items and computes each from its index, in order.
    pub fn from_fn(len: usize, mut item: impl FnMut(usize) -> T) -> Self {
        steps::add(len);
        let mut buffer = Self::zeroed(len);
        for (index, slot) in buffer.iter_mut().enumerate() {
            *slot = item(index);
        }
        buffer
    }

    /// Turns each item into one that is no larger, in place. On Linux, the huge pages that this
    /// frees go back to the system.
    ///
    /// ```
    /// let wide = succinct_bits::Buffer::from(&[7u64, 8, 9][..]);
    /// assert_eq!(*wide.narrowed(|item| item as u16), [7, 8, 9]);
    /// ```
    pub fn narrowed<U: Pod>(mut self, narrow: impl Fn(T) -> U) -> Buffer<U> {
        const { assert!(size_of::<U>() <= size_of::<T>() && align_of::<U>() <= LINE) };
        let (len, [from, to]) = (self.len, [size_of::<T>(), size_of::<U>()]);
        steps::add(len);
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self);
        for index in 0..len {
            let item = narrow(bytemuck::pod_read_unaligned(&bytes[index * from..][..from]));
            bytes[index * to..][..to].copy_from_slice(bytemuck::bytes_of(&item));
        }
        #[cfg(target_os = "linux")]
        if let Memory::Pages(pages) = &self.memory {
            let kept = self.start.addr().get() - pages.as_ptr().addr()
                + (len * to).next_multiple_of(HUGE_PAGE);
            let advice = memmap2::UncheckedAdvice::DontNeed;
            // SAFETY: this zeroes the pages after the narrow items, to which nothing refers any more.
            let _ = unsafe { pages.unchecked_advise_range(advice, kept, pages.len() - kept) };
        }
        Buffer { start: self.start.cast(), len, memory: self.memory, items: PhantomData }
    }
}

impl<T: Pod> From<&[T]> for Buffer<T> {
    fn from(items: &[T]) -> Self {
        steps::add(items.len());
        let mut buffer = Self::zeroed(items.len());
        buffer.copy_from_slice(items);
        buffer
    }
}

impl<T: Pod> From<Buffer<T>> for Array<T> {
    fn from(buffer: Buffer<T>) -> Self {
        // SAFETY: `memory` holds the items, and the only way to write to them is consumed here.
        unsafe { Array::from_raw(buffer.start, buffer.len, Arc::new(buffer.memory)) }
    }
}

impl<T: Pod> From<&[T]> for Array<T> {
    fn from(items: &[T]) -> Self {
        Buffer::from(items).into()
    }
}

impl<T: Pod> From<Vec<T>> for Array<T> {
    /// Copies the items to aligned memory.
    fn from(items: Vec<T>) -> Self {
        Self::from(&*items)
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `zeroed` made room for `len` aligned items, and zeros are a valid `Pod`.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and `&mut self` excludes every other reference.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl<T, I: SliceIndex<[T]>> Index<I> for Buffer<T> {
    type Output = I::Output;

    #[inline(always)]
    fn index(&self, index: I) -> &I::Output {
        steps::add(1);
        &(**self)[index]
    }
}

impl<T, I: SliceIndex<[T]>> IndexMut<I> for Buffer<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: I) -> &mut I::Output {
        steps::add(1);
        &mut (**self)[index]
    }
}

impl<T> fmt::Debug for Buffer<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buffer").field("len", &self.len).finish_non_exhaustive()
    }
}
