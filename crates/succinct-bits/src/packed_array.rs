//! Integers of any one width, by `sux`, whose types are kept out of sight.

use sux::bits::BitFieldVec;
use sux::traits::{Backend, SliceByValue, SliceByValueMut};

use crate::{Array, Buffer, SectionError, Sections, Stored, prefetch, steps};

/// Integers stored in as many bits each as the largest needs. A read is one cache miss.
///
/// They lie side by side in 64-bit words, lowest bits first, with one spare word at the end.
///
/// ```
/// use succinct_bits::PackedArray;
///
/// let digits = PackedArray::new(9, [3, 1, 4, 1, 5]);
/// assert_eq!((digits.at(2), digits.at(5)), (Some(4), None));
/// ```
#[derive(Clone, Debug)]
pub struct PackedArray(BitFieldVec<Words>);

#[derive(Clone, Debug)]
struct Words(Array<u64>);

impl Backend for Words {
    type Word = u64;
}

impl AsRef<[u64]> for Words {
    #[inline(always)]
    fn as_ref(&self) -> &[u64] {
        &self.0
    }
}

/// Up to this width a value is one load, wherever it starts.
const ONE_LOAD: usize = 57;

fn width_for(largest: usize) -> usize {
    (largest | 1).ilog2() as usize + 1
}

impl PackedArray {
    /// Packs `values`, none of which is above `largest`.
    ///
    /// # Panics
    /// If a value needs more bits than `largest`.
    pub fn new(largest: usize, values: impl IntoIterator<Item = usize>) -> Self {
        let values = values.into_iter();
        let mut packed =
            BitFieldVec::<Vec<u64>>::with_capacity(width_for(largest), values.size_hint().0);
        values.for_each(|value| packed.push(value as u64));
        steps::add(packed.len());
        let mut array = PackedArrayBuilder::zeroed(largest, packed.len());
        array.words[..packed.as_slice().len()].copy_from_slice(packed.as_slice());
        array.finish()
    }

    /// The number of values.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value at `index`, if there is one.
    #[inline(always)]
    pub fn at(&self, index: usize) -> Option<usize> {
        steps::add(1);
        let width = self.0.bit_width();
        if index >= self.len() || width > ONE_LOAD {
            std::hint::cold_path();
            return Some(self.0.get_value(index)? as usize);
        }
        // `sux` has this read too, but it is not inlined, and so not compiled for the caller's instructions.
        let (bytes, bit) = (bytemuck::cast_slice(self.0.as_slice()), index * width);
        let word = u64::from_le_bytes(*bytes.get(bit / 8..bit / 8 + 8)?.first_chunk()?);
        Some((word >> (bit % 8) & ((1 << width) - 1)) as usize)
    }

    /// Starts loading the value at `index`, which may be out of bounds.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        let first = self.0.as_slice().as_ptr().cast::<u8>();
        // Seven bytes, so that both lines are asked for if the value lies across two.
        prefetch(first.wrapping_add(index.wrapping_mul(self.0.bit_width()) / 8).cast::<[u8; 7]>());
    }

    /// The bytes that the values take.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(self.0.as_slice()) - size_of::<u64>()
    }
}

impl Stored for PackedArray {
    fn store(&self, name: &str, sections: &mut Sections) {
        let (Words(words), width, len) = self.0.clone().into_raw_parts();
        sections.put(name, "words", &words);
        sections.put(name, "width", &width);
        sections.put(name, "len", &len);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let words: Array<u64> = sections.get(name, "words")?;
        let (width, len): (usize, usize) =
            (sections.get(name, "width")?, sections.get(name, "len")?);
        let needed = len.checked_mul(width).map(|bits| bits.div_ceil(64) + 1);
        if !(1..=64).contains(&width) || needed != Some(words.len()) {
            return Err(SectionError::new(format!("{name}.words")));
        }
        Ok(Self(BitFieldVec::wrap(Words(words), width, len)))
    }
}

/// A [`PackedArray`] that is filled in any order, in the memory that it will keep.
///
/// ```
/// let mut digits = succinct_bits::PackedArrayBuilder::zeroed(9, 3);
/// digits.set(2, 7);
/// assert_eq!(digits.finish().at(2), Some(7));
/// ```
#[derive(Debug)]
pub struct PackedArrayBuilder {
    words: Buffer<u64>,
    width: usize,
    len: usize,
}

impl PackedArrayBuilder {
    /// Room for `len` values up to `largest`.
    pub fn zeroed(largest: usize, len: usize) -> Self {
        let width = width_for(largest);
        let bits = len.checked_mul(width).expect("capacity overflow");
        Self { words: Buffer::zeroed(bits.div_ceil(64) + 1), width, len }
    }

    /// Puts `value` at `index`.
    ///
    /// # Panics
    /// If `index` is out of bounds, or `value` needs more bits than the largest.
    #[inline]
    pub fn set(&mut self, index: usize, value: usize) {
        steps::add(1);
        BitFieldVec::wrap(&mut *self.words, self.width, self.len).set_value(index, value as u64);
    }

    /// The array, without a copy.
    pub fn finish(self) -> PackedArray {
        PackedArray(BitFieldVec::wrap(Words(self.words.into()), self.width, self.len))
    }
}
