//! The calls into libsais.

use libsais::{LibsaisError, SuffixArrayConstruction};
use succinct_bits::{Array, Buffer, Word, steps};

use crate::text::Codes;
use crate::{Error, Text};

/// Sorts the suffixes, the terminator's first. `W` must hold the text's length.
pub(crate) fn sort<W: Word>(text: &Text) -> Result<Array<W>, Error> {
    // libsais counts in signed integers, so half of the 32-bit range needs its 64-bit form.
    sort_as(text, size_of::<W>() == 4 && text.len() < i32::MAX as usize)
}

fn sort_as<W: Word>(text: &Text, narrow: bool) -> Result<Array<W>, Error> {
    // libsais is linear, but its steps cannot be counted from here.
    steps::add(text.len());
    let failed = |_| Error::OutOfMemory { len: text.len() };
    let positions = if narrow {
        Array::from(sort_32(text).map_err(failed)?).cast()
    } else if size_of::<W>() == 8 {
        Array::from(sort_64(text).map_err(failed)?).cast()
    } else {
        Some(sort_64(text).map_err(failed)?.narrowed(|position| W::new(position as usize)).into())
    };
    Ok(positions.expect("the words have the same size"))
}

/// Runs a construction. libsais tells its forms apart by type, so this cannot be a function.
macro_rules! run {
    ($construction:expr, $output:expr) => {{
        let construction = $construction.in_borrowed_buffer($output);
        #[cfg(not(feature = "openmp"))]
        let construction = construction.single_threaded();
        #[cfg(feature = "openmp")]
        let construction = construction.multi_threaded(libsais::ThreadCount::fixed(
            rayon::current_num_threads().try_into().unwrap_or(u16::MAX),
        ));
        construction.run()?;
    }};
}

macro_rules! sorter {
    ($name:ident, $int:ty) => {
        fn $name(text: &Text) -> Result<Buffer<$int>, LibsaisError> {
            let mut positions = Buffer::<$int>::zeroed(text.len() + 1);
            positions[0] = text.len() as $int;
            let output = &mut positions[1..];
            match text.codes() {
                _ if text.is_empty() => {}
                Codes::U8(codes) => run!(SuffixArrayConstruction::for_text(codes), output),
                Codes::U16(codes) => run!(SuffixArrayConstruction::for_text(codes), output),
                Codes::U32(codes) => {
                    // For large alphabets libsais uses the text as scratch space.
                    let mut copy = Buffer::from_fn(codes.len(), |position| codes[position] as $int);
                    run!(SuffixArrayConstruction::for_text_mut(&mut *copy), output)
                }
            }
            Ok(positions)
        }
    };
}

sorter!(sort_32, i32);
sorter!(sort_64, i64);

/// Sorts the suffixes of a string of dense `names`, which it may change. They come first in the result,
/// which is up to three times as long: libsais is faster with room for its buckets.
pub(crate) fn sort_names(names: &mut [i32]) -> Result<Buffer<i32>, LibsaisError> {
    steps::add(names.len());
    let mut order = Buffer::zeroed((3 * names.len()).min(i32::MAX as usize));
    run!(SuffixArrayConstruction::for_text_mut(names), &mut *order);
    Ok(order)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The route of texts from 2^31 to 2^32 symbols.
    #[test]
    fn a_wide_sort_narrows_to_32_bits() {
        let positions = sort_as::<u32>(&Text::new(b"banana"), false).unwrap();
        assert_eq!(*positions, [6, 5, 3, 1, 0, 4, 2]);
    }
}
