//! Text as editors save it, turned into UTF-8 without a byte-order mark.

use std::io;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Peek, Stream};
use crate::error::malformed_stream;

/// Beginnings of files that are not text, or not in an encoding read here, with what to do.
const REFUSED: [(&[u8], &str); 4] = [
    (b"\xff\xfe\0\0", "the text is UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "the text is UTF-32; save it as UTF-8"),
    (b"PK\x03\x04", "this is a zip archive or an Excel workbook; unpack it, or save it as text"),
    (b"\xd0\xcf\x11\xe0", "this is an Excel or Word document; save it as text"),
];

/// What to say when [`decode`] has guessed.
pub(crate) const GUESSED_UTF_16: &str = "it is read as UTF-16, since it has a zero among its first two bytes; a byte-order mark, or UTF-8, settles it";

/// Drops a byte-order mark and converts UTF-16. Anything else passes unchanged. Also returns whether
/// UTF-16 is a guess.
pub(crate) fn decode(stream: Stream<'_>, may_guess: bool) -> io::Result<(Stream<'_>, bool)> {
    let mut peek = Peek::new(stream);
    for (magic, advice) in REFUSED {
        if peek.starts_with(magic)? {
            return Err(malformed_stream(advice));
        }
    }
    if peek.starts_with(b"\xef\xbb\xbf")? {
        return Ok((peek.resume(3), false));
    }
    let (encoding, mark_len) = match peek.head(2)? {
        [0xff, 0xfe] => (UTF_16LE, 2),
        [0xfe, 0xff] => (UTF_16BE, 2),
        // Without a mark, UTF-16 shows in the zero half of its first ASCII character.
        [1..0x80, 0] if may_guess => (UTF_16LE, 0),
        [0, 1..0x80] if may_guess => (UTF_16BE, 0),
        _ => return Ok((peek.resume(0), false)),
    };
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(Some(encoding)).bom_sniffing(false);
    Ok((Box::new(builder.build(peek.resume(mark_len))), mark_len == 0))
}

/// Characters that show as nothing or as a space: the no-break space, the zero-width space, and
/// the byte-order mark that joining files leaves in mid-text.
const INVISIBLE: [&[u8]; 3] = [b"\xc2\xa0", b"\xe2\x80\x8b", b"\xef\xbb\xbf"];

/// `text` without blanks at either end.
#[inline]
pub(crate) fn trim(text: &[u8]) -> &[u8] {
    match text {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => text,
        _ => trim_blanks(text),
    }
}

fn trim_blanks(mut text: &[u8]) -> &[u8] {
    loop {
        let len = text.len();
        text = text.trim_ascii();
        // DOS ends a file with Ctrl-Z.
        text = text.strip_suffix(b"\x1a").unwrap_or(text);
        for blank in INVISIBLE {
            text = text.strip_prefix(blank).unwrap_or(text);
            text = text.strip_suffix(blank).unwrap_or(text);
        }
        if text.len() == len {
            return text;
        }
    }
}
