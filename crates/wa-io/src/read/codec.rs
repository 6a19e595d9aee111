//! Decompression, chosen by magic number. Every decoder reads all members of a concatenation.

use std::io::{self, ErrorKind, Read};

use super::{Peek, Stream};
use crate::error::malformed_stream;

/// File extensions that name a codec rather than the content.
pub(crate) const EXTENSIONS: [&str; 6] = ["gz", "bgz", "bz2", "xz", "zst", "zstd"];

/// Wraps `stream` in the decoder that its first bytes call for, if any.
pub(crate) fn decompress(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let mut peek = Peek::new(stream);
    let (codec, decoder): (_, Stream<'_>) = if peek.starts_with(b"\x1f\x8b\x08")? {
        let is_bgzip = peek.starts_with(b"\x1f\x8b\x08\x04")? && peek.head(14)?.ends_with(b"BC");
        let stream = AwaitingEnd { stream: peek.resume(0), tail: is_bgzip.then(Vec::new) };
        ("gzip", Box::new(flate2::read::MultiGzDecoder::new(stream)))
    } else if is_bzip2(&mut peek)? {
        ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(peek.resume(0))))
    } else if peek.starts_with(b"\xfd7zXZ\0")? {
        ("xz", Box::new(liblzma::read::XzDecoder::new_multi_decoder(peek.resume(0))))
    } else if is_zstd(&mut peek)? {
        let mut decoder = zstd::Decoder::new(peek.resume(0))?;
        // Collections of genomes are often packed with `zstd --long=31`.
        decoder.window_log_max(if cfg!(target_pointer_width = "64") { 31 } else { 30 })?;
        ("zstd", Box::new(decoder))
    } else {
        return Ok(peek.resume(0));
    };
    Ok(Box::new(Labelled { codec, decoder }))
}

/// `BZh` can begin ordinary text, so the mark of the first block, or of the end, must follow.
fn is_bzip2(peek: &mut Peek<'_>) -> io::Result<bool> {
    Ok(peek.starts_with(b"BZh")?
        && matches!(peek.head(10)?.get(4..), Some(b"1AY&SY" | b"\x17rE8P\x90")))
}

/// A data frame, or the skippable frame that `pzstd` writes first.
fn is_zstd(peek: &mut Peek<'_>) -> io::Result<bool> {
    Ok(peek.starts_with(b"\x28\xb5\x2f\xfd")? || peek.starts_with(b"\x50\x2a\x4d\x18")?)
}

/// bgzip writes whole blocks, so what an interrupted run leaves is valid gzip. Only the lack of
/// the empty block that ends a file shows it.
struct AwaitingEnd<'a> {
    stream: Stream<'a>,
    /// The last bytes read, for as long as that block is awaited.
    tail: Option<Vec<u8>>,
}

impl Read for AwaitingEnd<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const END: &[u8] = b"BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";
        let len = self.stream.read(buffer)?;
        if let Some(tail) = &mut self.tail {
            if len == 0 && !buffer.is_empty() {
                return Err(io::Error::new(
                    ErrorKind::UnexpectedEof,
                    "bgzip's end-of-file block is missing",
                ));
            }
            tail.drain(..tail.len().saturating_sub(END.len()));
            tail.extend_from_slice(&buffer[..len]);
            self.tail.take_if(|tail| memchr::memmem::find(tail, END).is_some());
        }
        Ok(len)
    }
}

/// A decoder whose errors name the codec.
struct Labelled<'a> {
    codec: &'static str,
    decoder: Stream<'a>,
}

impl Read for Labelled<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            let fault = match error.kind() {
                _ if error.raw_os_error().is_some() => return error,
                ErrorKind::UnexpectedEof => "is cut short",
                _ => "is damaged or cut short",
            };
            malformed_stream(format!("the {} data {fault} ({error})", self.codec))
        })
    }
}
