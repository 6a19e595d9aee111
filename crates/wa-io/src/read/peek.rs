//! Looking at the start of a stream that cannot be rewound.

use std::io::{self, Cursor, ErrorKind, Read};

use super::Stream;

/// A stream, with the bytes taken from it so far.
pub(crate) struct Peek<'a> {
    head: Vec<u8>,
    rest: Stream<'a>,
    ended: bool,
}

impl<'a> Peek<'a> {
    pub(crate) fn new(rest: Stream<'a>) -> Self {
        Self { head: Vec::new(), rest, ended: false }
    }

    /// The first `len` bytes, or all of a shorter stream.
    pub(crate) fn head(&mut self, len: usize) -> io::Result<&[u8]> {
        let mut buffer = [0; 4096];
        while self.head.len() < len && !self.ended {
            match self.rest.read(&mut buffer) {
                Ok(0) => self.ended = true,
                Ok(read) => self.head.extend_from_slice(&buffer[..read]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.head[..len.min(self.head.len())])
    }

    /// Whether the stream begins with `magic`. It waits for no byte past the first that differs,
    /// so a short line typed at a terminal is not held up.
    pub(crate) fn starts_with(&mut self, magic: &[u8]) -> io::Result<bool> {
        for (at, byte) in magic.iter().enumerate() {
            if self.head(at + 1)?.get(at) != Some(byte) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The stream from its byte `offset`, which must have been peeked at.
    pub(crate) fn resume(mut self, offset: usize) -> Stream<'a> {
        self.head.drain(..offset);
        let head = Cursor::new(self.head);
        if self.ended { Box::new(head) } else { Box::new(head.chain(self.rest)) }
    }
}
