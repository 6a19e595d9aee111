//! Lines of bytes that are searched without being unpacked.

use std::ops::Range;

use crate::{Array, Buffer, Cpu, Vectors, low_bits, steps, stored, with_vectors};

/// Lines whose offsets count from one start.
const GROUP: usize = 64;
const OFFSET_BITS: usize = 12;
const MAX_WIDTH: usize = 4;
const MAX_HEAD: usize = 1 + 8 * MAX_WIDTH;
const PADDING: usize = MAX_HEAD + 64;

/// Lines of 64 bytes, in less room where most of a line's bytes are close to each other.
///
/// A line has a base and a width `w` of up to 4 bits. It keeps each byte's excess over the base in `w`
/// bit planes, where all ones means that the byte is among the exceptions that follow. With no planes,
/// all are. So a line takes 9 to 64 bytes, and 2 more say where it is. A query reads those, and then
/// two or three adjacent cache lines, and takes constant time.
///
/// ```
/// use succinct_bits::{ByteLines, Portable};
///
/// let mut line = [12; 64];
/// (line[3], line[9]) = (11, 200);
/// let lines = ByteLines::new(1, |_| line);
/// assert_eq!(lines.below(Portable, 0, 12), Some(1 << 3));
/// assert_eq!(lines.least(Portable, 0, 9..10), Some(200));
/// ```
#[derive(Clone, Debug)]
pub struct ByteLines {
    bytes: Array<u8>,
    /// For each line, its offset from its group's start and, above that, its width.
    places: Array<u16>,
    starts: Array<u64>,
}

/// How one line is packed.
#[derive(Clone, Copy)]
struct Form {
    base: u8,
    width: usize,
    exceptions: u64,
}

impl Form {
    /// The smallest of those whose planes cover the line's least bytes or its greatest.
    #[inline(always)]
    fn of(v: impl Vectors, line: &[u8; 64]) -> Self {
        let (least, most) = (v.least_byte(line, 0..64), line.iter().copied().fold(0, u8::max));
        let mut best = Self { base: 0, width: 0, exceptions: u64::MAX };
        for width in 1..=MAX_WIDTH {
            let reach = (1 << width) - 2;
            for base in [least, most.saturating_sub(reach)] {
                let mut exceptions = v.bytes_below(line, base);
                if let Some(end) = base.checked_add(reach + 1) {
                    exceptions |= !v.bytes_below(line, end);
                }
                let form = Self { base, width, exceptions };
                best = if form.size() < best.size() { form } else { best };
            }
        }
        best
    }

    #[inline(always)]
    fn size(self) -> usize {
        head_len(self.width) + self.exceptions.count_ones() as usize
    }

    #[inline(always)]
    fn write(self, v: impl Vectors, line: &[u8; 64], out: &mut [u8]) {
        let (head, tail) = out.split_at_mut(head_len(self.width));
        if let Some((base, planes)) = head.split_first_mut() {
            *base = self.base;
            for (bit, plane) in planes.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                let zeros = v.bytes_below(&line.map(|it| it.wrapping_sub(self.base) & 1 << bit), 1);
                *plane = (!zeros | self.exceptions).to_le_bytes();
            }
        }
        let mut lanes = self.exceptions;
        for byte in tail {
            *byte = line[lanes.trailing_zeros() as usize];
            lanes &= lanes - 1;
        }
    }
}

#[inline(always)]
fn head_len(width: usize) -> usize {
    8 * width + usize::from(width > 0)
}

/// A line as it is read. The planes past its width are zeros.
struct Line<'a> {
    form: Form,
    planes: [u64; MAX_WIDTH],
    /// The exceptions, and whatever follows them.
    whole_bytes: &'a [u8; 64],
}

impl ByteLines {
    /// Packs `count` lines, which `line` gives in order.
    pub fn new(count: usize, line: impl Fn(usize) -> [u8; 64]) -> Self {
        // Only the part that is written takes memory.
        let mut bytes = Buffer::zeroed(64 * count + PADDING);
        let mut places = Buffer::zeroed(count);
        let mut starts = Buffer::zeroed(count.div_ceil(GROUP));
        let end = with_vectors!(Cpu::detect(), v => {
            let mut end = 0;
            for number in 0..count {
                if number % GROUP == 0 {
                    starts[number / GROUP] = end as u64;
                }
                let line = line(number);
                let form = Form::of(v, &line);
                let offset = end - starts[number / GROUP] as usize;
                places[number] = (form.width << OFFSET_BITS | offset) as u16;
                form.write(v, &line, &mut bytes[end..end + form.size()]);
                end += form.size();
            }
            end
        });
        let bytes = Array::from(bytes).slice(0..end + PADDING).expect("no line grows");
        Self { bytes, places: places.into(), starts: starts.into() }
    }

    /// The bytes that [`new`](Self::new) would take for these lines.
    pub fn size_for(count: usize, line: impl Fn(usize) -> [u8; 64]) -> usize {
        steps::add(count);
        with_vectors!(Cpu::detect(), v => {
            let mut len = PADDING + 2 * count + 8 * count.div_ceil(GROUP);
            for number in 0..count {
                len += Form::of(v, &line(number)).size();
            }
            len
        })
    }

    /// Bit `i` tells whether byte `i` of the line `number` is below `threshold`.
    #[inline(always)]
    pub fn below<V: Vectors>(&self, v: V, number: usize, threshold: u8) -> Option<u64> {
        let Line { form, planes, whole_bytes } = self.line(number)?;
        let excess = u64::from(threshold.saturating_sub(form.base)).min(low_bits(form.width));
        let mut below = 0;
        for (bit, plane) in planes.into_iter().enumerate() {
            // The higher bit decides, unless it is equal.
            let ones = (excess >> bit & 1).wrapping_neg();
            below = !plane & ones | below & !(plane ^ ones);
        }
        Some(below | v.deposit(v.bytes_below(whole_bytes, threshold), form.exceptions))
    }

    /// The least of some `lanes` of the line `number`, or 255 if there are none.
    #[inline(always)]
    pub fn least<V: Vectors>(&self, v: V, number: usize, lanes: Range<usize>) -> Option<u8> {
        let Line { form, planes, whole_bytes } = self.line(number)?;
        let (before, up_to) = (low_bits(lanes.start), low_bits(lanes.end));
        let (mut candidates, mut excess) = (up_to & !before & !form.exceptions, 0u8);
        for plane in planes.into_iter().rev() {
            let all_ones = candidates & !plane == 0;
            excess = excess << 1 | u8::from(all_ones);
            candidates &= if all_ones { u64::MAX } else { !plane };
        }
        let least = if candidates == 0 { u8::MAX } else { form.base.saturating_add(excess) };
        let count = |lanes: u64| (form.exceptions & lanes).count_ones() as usize;
        Some(least.min(v.least_byte(whole_bytes, count(before)..count(up_to))))
    }

    /// Starts loading where the line `number` is.
    #[inline(always)]
    pub fn prefetch_place(&self, number: usize) {
        self.places.prefetch(number);
    }

    /// Reads where the line `number` is, and starts loading it.
    #[inline(always)]
    pub fn prefetch(&self, number: usize) {
        if let Some((start, width)) = self.place(number) {
            for offset in [0, head_len(width), head_len(width) + 63] {
                self.bytes.prefetch(start.wrapping_add(offset));
            }
        }
    }

    /// The line's start and width.
    #[inline(always)]
    fn place(&self, number: usize) -> Option<(usize, usize)> {
        let (place, start) =
            (usize::from(self.places.at(number)?), self.starts.at(number / GROUP)?);
        let offset = place & low_bits(OFFSET_BITS) as usize;
        Some(((start as usize).wrapping_add(offset), place >> OFFSET_BITS))
    }

    #[inline(always)]
    fn line(&self, number: usize) -> Option<Line<'_>> {
        let (start, width) = self.place(number)?;
        let [base, words @ ..]: &[u8; MAX_HEAD] = self.bytes.window(start)?;
        let (mut planes, mut exceptions) = ([0; MAX_WIDTH], u64::MAX);
        for (bit, &word) in words.as_chunks::<8>().0.iter().enumerate() {
            let is_plane = u64::from(bit < width).wrapping_neg();
            planes[bit] = u64::from_le_bytes(word) & is_plane;
            exceptions &= planes[bit] | !is_plane;
        }
        let whole_bytes = self.bytes.window(start + head_len(width))?;
        Some(Line { form: Form { base: *base, width, exceptions }, planes, whole_bytes })
    }
}

stored!(ByteLines { bytes: "bytes", places: "places", starts: "starts" });
