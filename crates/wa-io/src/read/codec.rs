//! Decompression, chosen by magic number. Every decoder reads all members of a concatenation.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use super::{Peek, Stream};
use crate::Fault;
use crate::error::malformed_stream;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Codec {
    /// The codec that a file's `extension` names, if it does not name the content.
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "gz" | "bgz" => Some(Self::Gzip),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }

    fn of(peek: &mut Peek<'_>) -> io::Result<Option<Self>> {
        Ok(if peek.starts_with(b"\x1f\x8b\x08")? {
            Some(Self::Gzip)
        } else if is_bzip2(peek)? {
            Some(Self::Bzip2)
        } else if peek.starts_with(b"\xfd7zXZ\0")? {
            Some(Self::Xz)
        } else {
            is_zstd(peek)?.then_some(Self::Zstd)
        })
    }
}

/// Whether a file that begins with `sample` is compressed.
pub(crate) fn is_compressed(sample: &[u8]) -> bool {
    matches!(Codec::of(&mut Peek::new(Box::new(sample))), Ok(Some(_)))
}

/// Wraps `stream` in the decoder that its first bytes call for, if any.
pub(crate) fn decompress(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let mut peek = Peek::new(stream);
    let Some(codec) = Codec::of(&mut peek)? else { return Ok(peek.resume(0)) };
    let stored = BufReader::with_capacity(64 << 10, Marked(peek.resume(0)));
    let (codec, decoder): (_, Stream<'_>) = match codec {
        Codec::Gzip => {
            ("gzip", Box::new(Members::new(stored, |it| Member::Gzip(GzDecoder::new(it).into()))))
        }
        Codec::Bzip2 => {
            ("bzip2", Box::new(Members::new(stored, |it| Member::Bzip2(BzDecoder::new(it)))))
        }
        Codec::Xz => ("xz", Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(stored))),
        Codec::Zstd => {
            let mut decoder = zstd::Decoder::with_buffer(stored)?;
            // Collections of genomes are often packed with `zstd --long=31`.
            decoder.window_log_max(if cfg!(target_pointer_width = "64") { 31 } else { 30 })?;
            ("zstd", Box::new(decoder))
        }
    };
    Ok(Box::new(Labelled { codec, decoder }))
}

/// `BZh` can begin ordinary text, so the mark of the first block, or of the end, must follow.
fn is_bzip2(peek: &mut Peek<'_>) -> io::Result<bool> {
    Ok(peek.starts_with(b"BZh")?
        && matches!(peek.head(10)?.get(4..), Some(b"1AY&SY" | b"\x17rE8P\x90")))
}

/// A data frame, or one of the 16 skippable frames, such as `pzstd` writes first.
fn is_zstd(peek: &mut Peek<'_>) -> io::Result<bool> {
    Ok(match *peek.head(1)? {
        [first @ 0x50..=0x5f] => peek.starts_with(&[first, 0x2a, 0x4d, 0x18])?,
        _ => peek.starts_with(b"\x28\xb5\x2f\xfd")?,
    })
}

/// A decoder that stops at the end of one member.
enum Member<R> {
    Gzip(Box<GzDecoder<R>>),
    Bzip2(BzDecoder<R>),
}

/// One member after another, up to the end or to the zeros with which tapes and `dd` pad a file.
///
/// bgzip writes whole members, so what an interrupted run leaves is valid gzip. Only the lack of
/// the empty member that ends each of its files shows it.
struct Members<R> {
    member: Option<Member<R>>,
    begin: fn(R) -> Member<R>,
    has_data: bool,
    awaits_bgzip_end: bool,
}

impl<R: BufRead> Members<R> {
    fn new(stored: R, begin: fn(R) -> Member<R>) -> Self {
        Self { member: Some(begin(stored)), begin, has_data: false, awaits_bgzip_end: false }
    }

    fn advance(&mut self, ended: Member<R>) -> io::Result<()> {
        let (is_bgzip, mut stored) = match ended {
            Member::Gzip(decoder) => {
                let extra = decoder.header().and_then(|header| header.extra());
                (extra.is_some_and(|it| it.starts_with(b"BC")), decoder.into_inner())
            }
            Member::Bzip2(decoder) => (false, decoder.into_inner()),
        };
        let has_data = std::mem::take(&mut self.has_data);
        let was_cut = self.awaits_bgzip_end && !is_bgzip;
        self.awaits_bgzip_end = is_bgzip && has_data;
        let is_last = stored.fill_buf()?.first().is_none_or(|&byte| byte == 0);
        if was_cut || is_last && self.awaits_bgzip_end {
            let cause = "bgzip's end-of-file block is missing";
            return Err(io::Error::new(ErrorKind::UnexpectedEof, cause));
        }
        if !is_last {
            self.member = Some((self.begin)(stored));
        } else if let Some(other) = stored.bytes().find(|byte| !matches!(byte, Ok(0))) {
            return other.and(Err(io::Error::other("zeros stand between its members")));
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let len = match member {
                Member::Gzip(decoder) => decoder.read(buffer)?,
                Member::Bzip2(decoder) => decoder.read(buffer)?,
            };
            if len > 0 {
                self.has_data = true;
                return Ok(len);
            }
            self.member.take().map_or(Ok(()), |ended| self.advance(ended))?;
        }
        Ok(0)
    }
}

/// The stream under a decoder. Its errors are marked, so that they are not taken for the decoder's.
struct Marked<'a>(Stream<'a>);

impl Read for Marked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => return read.map_err(|error| io::Error::other(Fault::Io(error))),
            }
        }
    }
}

/// A decoder whose errors name the codec.
struct Labelled<'a> {
    codec: &'static str,
    decoder: Stream<'a>,
}

impl Read for Labelled<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let codec = self.codec;
        self.decoder.read(buffer).map_err(|error| {
            let fault = match error.kind() {
                _ if error.get_ref().is_some_and(|inner| inner.is::<Fault>()) => return error,
                // The bindings tell this fault from the others only in their words.
                _ if error.to_string().contains("memory") => {
                    let message =
                        format!("not enough memory to decompress the {codec} data ({error})");
                    return io::Error::other(Fault::Memory(message));
                }
                ErrorKind::UnexpectedEof => "is cut short",
                _ => "is damaged or cut short",
            };
            malformed_stream(format!("the {codec} data {fault} ({error})"))
        })
    }
}
