//! NumPy's `.npy`: a Python dictionary that describes an array, and then its values.

use std::io::Read;

use super::plain::Parted;
use super::{BLOCK_LEN, Format, read_exactly, require_end};
use crate::error::{bail, ensure, fault};
use crate::read::Stream;
use crate::{Result, quoted};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy needs a longer header only for arrays of structures.
const MAX_HEADER_LEN: usize = 65_535;

/// Reads a vector as one record called `name`, or a matrix as rows that are numbered from 1.
pub(super) fn read_npy(mut stream: Stream<'_>, name: &str, into: &mut Parted<'_>) -> Result<()> {
    let Header { integer, shape, by_column } = Header::read(&mut stream)?;
    let (rows, columns) = match shape[..] {
        [] => (1, 1),
        [len] => (1, len),
        [rows, columns] => (rows, columns),
        _ => bail!(
            Malformed,
            "the array has the shape {shape:?}; reshape it to a vector or a matrix"
        ),
    };
    into.records.expect((rows as u64).saturating_mul(columns as u64))?;
    let mut stored = Vec::new();
    let mut read = |count: usize, take: &mut dyn FnMut(&[u32]) -> Result<()>| {
        for done in (0..count).step_by(BLOCK_LEN) {
            stored.resize(BLOCK_LEN.min(count - done) * integer.len, 0);
            read_exactly(&mut stream, &mut stored, Format::Npy)?;
            take(&integer.tokens(&stored)?)?;
        }
        Result::<()>::Ok(())
    };
    // No row is whole before the last column, so such a matrix is held.
    let mut held = Vec::new();
    if by_column {
        into.records.hold((rows as u64).saturating_mul(columns as u64).saturating_mul(8))?;
        read(rows.saturating_mul(columns), &mut |tokens| {
            held.extend_from_slice(tokens);
            Ok(())
        })?;
    }
    for row in 0..rows {
        let mut number = itoa::Buffer::new();
        into.start_record(if shape.len() == 2 { number.format(row + 1) } else { name })?;
        if by_column {
            into.extend_tokens(&Vec::from_iter(held.iter().skip(row).step_by(rows).copied()))?;
        } else {
            read(columns, &mut |tokens| into.extend_tokens(tokens))?;
        }
        into.end_record()?;
    }
    require_end(&mut stream, Format::Npy)
}

struct Header {
    integer: TokenLayout,
    shape: Vec<usize>,
    by_column: bool,
}

impl Header {
    fn read(stream: &mut impl Read) -> Result<Self> {
        let (mut start, mut len) = ([0; 8], [0; 4]);
        read_exactly(stream, &mut start, Format::Npy)?;
        ensure!(start.starts_with(MAGIC), Malformed, "this is not an npy file");
        let width = match start[6] {
            1 => 2,
            2 | 3 => 4,
            version => bail!(Malformed, "npy has the versions 1 to 3, but this is {version}"),
        };
        read_exactly(stream, &mut len[..width], Format::Npy)?;
        let len = u32::from_le_bytes(len) as usize;
        ensure!(
            len <= MAX_HEADER_LEN,
            Malformed,
            "the npy header has {len} bytes; the limit is {MAX_HEADER_LEN}"
        );
        let mut text = vec![0; len];
        read_exactly(stream, &mut text, Format::Npy)?;
        let plain = String::from_utf8_lossy(&text).replace('"', "'").replace(' ', "");
        let unreadable =
            || fault!(Malformed, "the npy header {} cannot be read", quoted(text.trim_ascii()));
        let value = |key| Some(plain.split_once(&format!("'{key}':"))?.1);
        let descr = value("descr").ok_or_else(unreadable)?;
        let descr = descr
            .strip_prefix('\'')
            .and_then(|rest| rest.split('\'').next())
            .unwrap_or("a structure");
        let integer = TokenLayout::parse(descr).ok_or_else(|| {
            let descr = quoted(descr.as_bytes());
            fault!(Malformed, "the array's type is {descr}, but tokens are integers; save it with astype('uint32')")
        })?;
        let by_column = match value("fortran_order") {
            Some(rest) if rest.starts_with("True") => true,
            Some(rest) if rest.starts_with("False") => false,
            _ => return Err(unreadable()),
        };
        let shape = value("shape").and_then(|rest| {
            let sizes = rest.strip_prefix('(')?.split_once(')')?.0.split_terminator(',');
            // Python 2 wrote `3L`.
            sizes.map(|size| size.trim_end_matches('L').parse().ok()).collect::<Option<Vec<_>>>()
        });
        let shape = shape.ok_or_else(unreadable)?;
        Ok(Self { integer, by_column: by_column && shape.len() == 2, shape })
    }
}

/// How a file stores each token.
#[derive(Clone, Copy)]
pub(crate) struct TokenLayout {
    len: usize,
    is_signed: bool,
    is_big_endian: bool,
}

impl TokenLayout {
    /// That of a file of this `format` that begins with `sample`, if it holds tokens.
    ///
    /// A matrix is refused, since its rows could not be written with other lengths.
    pub(crate) fn of(format: Format, mut sample: &[u8]) -> Result<Option<Self>> {
        Ok(match format {
            Format::U16 => Self::parse("<u2"),
            Format::U32 => Self::parse("<u4"),
            Format::Npy => {
                let Header { integer, shape, .. } = Header::read(&mut sample)?;
                ensure!(
                    shape.len() < 2,
                    BadOptions,
                    "the rows of a matrix cannot be cut; flatten it, with a separator"
                );
                Some(integer)
            }
            _ => None,
        })
    }

    /// `tokens` as the file holds them. They must have come from such a file.
    pub(crate) fn stored(self, tokens: &[u32]) -> Vec<u8> {
        let mut stored = Vec::with_capacity(self.len * tokens.len());
        for token in tokens.iter().copied().map(u64::from) {
            match self.is_big_endian {
                true => stored.extend(&token.to_be_bytes()[8 - self.len..]),
                false => stored.extend(&token.to_le_bytes()[..self.len]),
            }
        }
        stored
    }

    /// The header of a vector whose values take `size` bytes.
    pub(crate) fn npy_header(self, size: u64) -> Vec<u8> {
        let (order, kind) =
            (if self.is_big_endian { '>' } else { '<' }, if self.is_signed { 'i' } else { 'u' });
        let (len, count) = (self.len, size / self.len as u64);
        let text = format!(
            "{{'descr': '{order}{kind}{len}', 'fortran_order': False, 'shape': ({count},), }}"
        );
        // Version 1, and a length that brings it to 128 bytes.
        [MAGIC, b"\x01\0\x76\0", format!("{text:117}\n").as_bytes()].concat()
    }

    fn parse(descr: &str) -> Option<Self> {
        let &[
            order @ (b'<' | b'>' | b'|'),
            kind @ (b'i' | b'u'),
            len @ (b'1' | b'2' | b'4' | b'8'),
        ] = descr.as_bytes()
        else {
            return None;
        };
        Some(Self {
            len: usize::from(len - b'0'),
            is_signed: kind == b'i',
            is_big_endian: order == b'>',
        })
    }

    fn tokens(self, stored: &[u8]) -> Result<Vec<u32>> {
        let token = |bytes: &[u8]| {
            let append = |number: u64, &byte| number << 8 | u64::from(byte);
            let bits = if self.is_big_endian {
                bytes.iter().fold(0, append)
            } else {
                bytes.iter().rfold(0, append)
            };
            let is_negative = self.is_signed && bits >> (8 * self.len - 1) == 1;
            let value = i128::from(bits) - (i128::from(is_negative) << (8 * self.len));
            u32::try_from(value).map_err(|_| {
                fault!(Malformed, "the array holds {value}, but tokens run from 0 to {}", u32::MAX)
            })
        };
        stored.chunks_exact(self.len).map(token).collect()
    }
}
