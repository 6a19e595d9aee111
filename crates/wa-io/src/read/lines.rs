//! Lines that end in LF, CRLF or CR, borrowed from one buffer of bounded size.

use std::io::{self, ErrorKind};

use memchr::{memchr2, memrchr2};

use super::Stream;
use crate::Result;
use crate::error::fault;

/// The longest line that is handed over whole.
const MAX_LINE_LEN: usize = 16 << 20;
/// The most that one read asks for: small enough to stay in the cache while it is parsed.
const READ_LEN: usize = 128 << 10;

/// A line without its line end, or a part of a line longer than [`MAX_LINE_LEN`].
pub(crate) struct Piece<'a> {
    pub(crate) bytes: &'a [u8],
    /// The same with the line end.
    pub(crate) written: &'a [u8],
    /// The line's number, from 1.
    pub(crate) number: u64,
    pub(crate) starts_line: bool,
    pub(crate) ends_line: bool,
}

/// Reads a stream line by line.
pub(crate) struct Lines<'a> {
    stream: Stream<'a>,
    buffer: Vec<u8>,
    /// `buffer[start..end]` is unread, and `buffer[start..whole]` is whole lines.
    start: usize,
    whole: usize,
    end: usize,
    number: u64,
    within_line: bool,
    /// A CR ends its line at once, and an LF that comes later is in no piece.
    is_prompt: bool,
    after_cr: bool,
    ended: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(stream: Stream<'a>) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            start: 0,
            whole: 0,
            end: 0,
            number: 0,
            within_line: false,
            is_prompt: false,
            after_cr: false,
            ended: false,
        }
    }

    /// For lines that are answered one by one, and never written again.
    pub(crate) fn prompt(stream: Stream<'a>) -> Self {
        Self { is_prompt: true, ..Self::new(stream) }
    }

    /// Whether the next line is already here, so that asking for it will not wait.
    pub(crate) fn is_ready(&self) -> bool {
        self.start < self.whole
    }

    /// The next line. One longer than [`MAX_LINE_LEN`] is an error.
    pub(crate) fn next_line(&mut self) -> Result<Option<Piece<'_>>> {
        match self.next_piece()? {
            Some(Piece { number, ends_line: false, .. }) => {
                let limit = format_args!("the limit of {MAX_LINE_LEN} bytes");
                Err(fault!(Malformed, "line {number} is longer than {limit}").about_line(number))
            }
            line => Ok(line),
        }
    }

    /// Hands over all pieces, and gives an error of `take` its line.
    #[inline]
    pub(crate) fn for_each(mut self, mut take: impl FnMut(&Piece<'_>) -> Result<()>) -> Result<()> {
        while let Some(piece) = self.next_piece()? {
            take(&piece).map_err(|error| error.on_line(piece.number))?;
        }
        Ok(())
    }

    /// The next line, or the next part of a very long one.
    fn next_piece(&mut self) -> io::Result<Option<Piece<'_>>> {
        while !self.is_ready() && !self.ended && self.end - self.start <= MAX_LINE_LEN {
            self.fill()?;
        }
        let mut unread = &self.buffer[self.start..self.end];
        if unread.is_empty() && !self.within_line {
            return Ok(None);
        } else if !self.is_ready() && !self.ended {
            unread = unread.strip_suffix(b"\r").unwrap_or(unread);
        }
        let line_end = memchr2(b'\n', b'\r', unread);
        let (bytes, rest) = unread.split_at(line_end.unwrap_or(unread.len()));
        let written =
            &unread[..bytes.len() + if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) }];
        self.start += written.len();
        self.after_cr = rest == b"\r";
        let (starts_line, ends_line) = (!self.within_line, line_end.is_some() || self.ended);
        self.within_line = !ends_line;
        self.number += u64::from(starts_line);
        Ok(Some(Piece { bytes, written, number: self.number, starts_line, ends_line }))
    }

    /// Moves the unfinished line to the front and reads once.
    fn fill(&mut self) -> io::Result<()> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.whole, self.end) = (0, 0, self.end - self.start);
        }
        let room = self.end..(self.end + READ_LEN).min(MAX_LINE_LEN + 1);
        if self.buffer.len() < room.end {
            self.buffer.resize(room.end, 0);
        }
        let len = match self.stream.read(&mut self.buffer[room]) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            read => read?,
        };
        if std::mem::take(&mut self.after_cr) && self.buffer[self.end..][..len].starts_with(b"\n") {
            self.start += 1;
        }
        let from = self.end.saturating_sub(1);
        self.end += len;
        let fresh = &self.buffer[from..self.end];
        // An LF may yet follow a CR at the very end.
        let settled = fresh.strip_suffix(b"\r").filter(|_| !self.is_prompt).unwrap_or(fresh);
        if let Some(last) = memrchr2(b'\n', b'\r', settled) {
            self.whole = from + last + 1;
        }
        self.ended = len == 0;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn line_ends_do_not_depend_on_where_reads_stop() {
        for code in 0..3usize.pow(6) {
            let letter = |at| ['a', '\n', '\r'][code / 3usize.pow(at) % 3];
            let text: String = (0..6).map(letter).collect();
            let plain = text.replace("\r\n", "\n").replace('\r', "\n");
            for (cut, is_prompt) in (0..=text.len()).flat_map(|cut| [(cut, false), (cut, true)]) {
                let (front, back) = text.as_bytes().split_at(cut);
                let mut lines = Lines { is_prompt, ..Lines::new(Box::new(front.chain(back))) };
                let mut written = Vec::new();
                for (number, expected) in (1..).zip(plain.lines()) {
                    let line = lines.next_line().unwrap().unwrap();
                    assert_eq!((line.number, line.bytes), (number, expected.as_bytes()));
                    written.extend_from_slice(line.written);
                }
                assert!(is_prompt || written == text.as_bytes(), "{text:?} cut at {cut}");
                assert!(lines.next_line().unwrap().is_none(), "{text:?} cut at {cut}");
            }
        }
    }

    #[test]
    fn a_line_past_the_limit_comes_in_pieces() {
        let long = io::repeat(b'a').take(MAX_LINE_LEN as u64 + 5);
        let mut lines = Lines::new(Box::new(long.chain(&b"\nb"[..])));
        let mut seen = Vec::new();
        while let Some(piece) = lines.next_piece().unwrap() {
            seen.push((piece.number, piece.starts_line, piece.bytes.len()));
        }
        assert_eq!(seen, [(1, true, MAX_LINE_LEN + 1), (1, false, 4), (2, true, 1)]);
    }
}
