//! A bound on the longest repeat at a position, in one byte.

/// A length as a one-byte float: exact up to 32, then in 16 steps to each doubling, until it
/// saturates near 2^19. A greater code means a greater length.
#[inline(always)]
pub(in crate::engines) fn length_code(len: usize) -> u8 {
    let exponent = (len | 16).ilog2() as usize - 4;
    (16 * exponent + (len >> exponent)).min(255) as u8
}

/// The greatest length with each code.
pub(in crate::engines) static LONGEST: [usize; 256] = {
    let mut longest = [usize::MAX; 256];
    let mut code = 0usize;
    while code < 255 {
        let exponent = (code / 16).saturating_sub(1);
        longest[code] = ((code - 16 * exponent + 1) << exponent) - 1;
        code += 1;
    }
    longest
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_code_ends_at_its_longest_length() {
        for code in 0..255 {
            let longest = LONGEST[usize::from(code)];
            assert_eq!([longest, longest + 1].map(length_code), [code, code + 1]);
        }
    }
}
